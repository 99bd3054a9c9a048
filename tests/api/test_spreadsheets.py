"""Spreadsheets in and out over HTTP, and what-ifs."""

import csv
import io

import openpyxl
import pytest

from app.files.plan_files import plan_workbook
from app.planning.kinds import all_examples, parse_plan
from tests.api.calls import code
from tests.files.sheets import CLEAN, PLAN
from tests.samples import impossible_plan

FORMULA = "=1+1"


def test_a_workbook_is_stored_as_a_body_or_a_form_and_downloads_again(http):
    workbook, once = plan_workbook(PLAN | {"name": 'Crème "13"\r\nX: y'}), {"Idempotency-Key": "a workbook"}
    first = http.post("/v1/plans", content=workbook, headers=once).json()
    assert http.post("/v1/plans", files={"file": ("a.xlsx", workbook)}, headers=once).json()["id"] == first["id"]
    for format in ("xlsx", "zip"):
        file = http.get(f"/v1/plans/{first['id']}?format={format}")
        assert file.headers["content-disposition"] == f'attachment; filename="Creme-13-X-y.{format}"'
        assert http.put(f"/v1/plans/{first['id']}", content=file.content).is_success
    assert http.get(f"/v1/plans/{first['id']}").json()["plan"] == PLAN | {"name": first["name"]}


def test_faults_name_their_cells_and_a_setting_decides(embedded):
    texts = CLEAN | {"Demand": "item,03/04/2027\n007,5\n"}
    files = [("file", (f"{title}.csv", text.encode())) for title, text in texts.items()]
    [fault] = embedded.http.post("/v1/plans", files=files).json()["errors"]
    assert [fault[field] for field in ("code", "sheet", "row", "column")] == ["ambiguous_date", "Demand.csv", 1, "B"]
    assert embedded.http.post("/v1/plans/validate?date_order=dmy", files=files).json()["valid"]
    assert code(embedded.http.post("/v1/jobs", content=plan_workbook(PLAN))) == (400, "invalid_json")
    cut = {"content": b"--b\r\n", "headers": {"content-type": "multipart/form-data; boundary=b"}}
    assert code(embedded.http.post("/v1/plans", **cut)) == (400, "invalid_form")


def test_a_table_of_demand_makes_a_revision(embedded):
    http = embedded.http
    address, table = http.post("/v1/plans", json=PLAN).headers["location"], "item,2027-04-13\n007,3\n"
    assert code(http.put(f"{address}/demand", content=table, headers={"If-Match": '"7"'})) == (412, "stale_revision")
    assert http.put(f"{address}/demand", content=table).json()["revision"] == 2
    assert [item["demand"] for item in http.get(address).json()["plan"]["items"]] == [[1200, 3], [0, 7]]


@pytest.mark.parametrize("name", all_examples())
def test_every_example_goes_to_cells_and_back(embedded, name):
    cells = embedded.http.post("/v1/sheets", content=embedded.http.get(f"/v1/examples/{name}?format=xlsx").content)
    again = embedded.http.post("/v1/sheets", json={"sheets": cells.json()["sheets"]}).json()
    assert parse_plan(again["plan"])[1] == parse_plan(all_examples()[name])[1]


def test_a_result_in_every_format_keeps_text_as_text(embedded):
    line = {"id": "<script>", "capacity": 9, "products": [{"item": FORMULA, "unit_time": 1, "unit_cost": 2}]}
    plan = {
        "kind": "lot_sizing",
        "name": FORMULA,
        "periods": 1,
        "items": [{"id": FORMULA, "demand": 2.5}],
        "lines": [line],
    }
    job = embedded.http.post("/v1/jobs?wait=120", json={"plan": plan}).json()

    def result(query):
        return embedded.http.get(f"/v1/jobs/{job['id']}/result?format={query}")

    book = openpyxl.load_workbook(io.BytesIO(result("xlsx").content))
    assert book.sheetnames == ["Summary", "Production orders", "Stock grid", "Line load", "Costs"]
    assert [cell.value for cell in book["Summary"][4]] == ["Cost", 5]
    texts = [cell for sheet in book for row in sheet for cell in row if cell.value == FORMULA]
    assert len(texts) > 3 and {cell.data_type for cell in texts} == {"s"}
    rows = list(csv.reader(io.StringIO(result("csv&separator=semicolon&decimal=comma").text), delimiter=";"))
    assert rows[1][:4] == ["<script>", "1", f"'{FORMULA}", "2,5"]
    assert result("csv&table=shortages").text == "Item,Period,Lost,Late,Cause,Why\r\n"
    assert code(result("csv&table=order")) == (422, "unknown_choice")
    assert '<td class="text">&lt;script&gt;</td>' in result("html").text


def test_an_infeasible_result_exports_its_shortfalls(embedded):
    job = embedded.http.post("/v1/jobs?wait=120", json={"plan": impossible_plan()}).json()
    book = openpyxl.load_workbook(io.BytesIO(embedded.http.get(f"/v1/jobs/{job['id']}/result?format=xlsx").content))
    assert (book["Summary"]["A2"].value.startswith("No plan can"), book["Shortfalls"].max_row > 1) == (True, True)


def what_if(http, plan, solution, *changes):
    listed = [dict(zip(("what", "at", "value"), change, strict=True)) for change in changes]
    return http.post("/v1/what-if", json={"plan": plan, "solution": solution, "changes": listed})


def test_pins_keep_the_order_of_the_runs_and_follow_their_quantities(embedded):
    rye, walnut = (("oven", "Mon", item) for item in ("rye", "walnut"))
    edits = [("run", walnut, 20), ("run", rye, 40), ("pin", rye, True), ("pin", walnut, True), ("run", rye, 45)]
    answer = what_if(embedded.http, all_examples()["bakery"], {"runs": []}, *edits).json()
    assert [(run["item"], run["quantity"]) for run in answer["plan"]["fixed_runs"]] == [("walnut", 20), ("rye", 45)]
    # Too much for the oven: a broken rule while the runs are free, and a warning once they are decided.
    free = what_if(embedded.http, all_examples()["bakery"], answer["solution"]).json()
    assert [fault["code"] for fault in free["view"]["violations"]] == ["capacity_exceeded"]
    assert (answer["view"]["violations"], [fault["path"] for fault in answer["view"]["warnings"]]) == (
        [],
        ["lines[0].capacity"],
    )
    dropped = what_if(embedded.http, answer["plan"], answer["solution"], ("run", rye, 0), ("pin", walnut, False)).json()
    assert (dropped["plan"]["fixed_runs"], len(dropped["solution"]["runs"])) == ([], 1)


def test_shifts_can_be_changed_and_pinned(embedded):
    edits = [("shift", ("short day", "60"), 3), ("pin", ("short day", "60"), True), ("demand", ("1",), 99)]
    answer = what_if(embedded.http, all_examples()["call_centre"], {"shifts": []}, *edits).json()
    assert answer["plan"]["fixed_shifts"][-1] == {"type": "short day", "start_minute": 60, "count": 3}
    assert (answer["plan"]["forecast"]["demand"][1], answer["needs_job"], answer["view"]["objective"]) == (
        99,
        True,
        None,
    )


def test_a_change_that_names_nothing_is_refused(embedded):
    for change in (("demand", ("spelt", "Mon"), 1), ("pin", ("oven", "Mon", "rye"), True), ("paint", (), 1)):
        [fault] = what_if(embedded.http, all_examples()["bakery"], {"runs": []}, change).json()["errors"]
        assert (fault["code"], fault["path"]) == ("unknown_change", "changes[0]")
