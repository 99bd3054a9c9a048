"""Exports over HTTP: the preview, saved mappings, and every route that takes demand."""

import json

from tests.api.calls import code
from tests.api.test_rolling import solved, stock
from tests.files.exports.samples import WEEKLY, workbook
from tests.files.exports.test_mappings import EXPORT, MAPPING
from tests.files.sheets import CLEAN


def stored(http, address):
    found = http.get(address).json()
    return found["revision"], [item["demand"] for item in found["plan"]["items"]]


def test_a_reading_is_previewed_corrected_saved_and_used_again(http):
    address = http.post("/v1/plans", json=WEEKLY).headers["location"]
    preview, file = f"/v1/exports/preview?plan_id={address.rpartition('/')[2]}", {"file": ("a.csv", EXPORT.encode())}
    first = http.post(preview, files=file).json()
    assert [(each["code"], "mapping" in each) for each in first["errors"]] == [("missing_column", True)]
    assert http.put(f"{address}/demand", files=file).json()["errors"][0]["mapping"] == first["errors"][0]["mapping"]
    second = http.post(preview, files=file, data={"mapping": json.dumps({"tables": [MAPPING]})}).json()
    assert (second["errors"], second["tables"][0]["totals"]) == ([], {"quantity": 13.5})
    assert stored(http, address) == (1, [0, 0])

    assert http.put("/v1/mappings/Werk Nord", json=second["mapping"] | {"description": "Open orders"}).is_success
    assert ("Werk Nord", "Open orders") in [
        (m["name"], m["description"]) for m in http.get("/v1/mappings").json()["items"]
    ]
    assert http.put(f"{address}/demand?mapping=Werk Nord", content=EXPORT).is_success
    assert stored(http, address) == (2, [[12, 0], [0, 1.5]])

    assert http.delete("/v1/mappings/Werk Nord").status_code == 204
    assert http.put(f"{address}/demand?mapping=Werk Nord", content=EXPORT).status_code == 404


def test_a_fault_in_the_last_line_changes_nothing(embedded):
    address = embedded.http.post("/v1/plans", json=WEEKLY).headers["location"]
    export = "Item,Qty,Due\n" + "A100,1,2027-03-01\n" * 500 + "A100,1,soon\n"
    [fault] = embedded.http.put(f"{address}/demand", content=export).json()["errors"]
    assert (fault["row"], fault["column"], stored(embedded.http, address)) == (502, "C", (1, [0, 0]))


def test_a_sheet_is_chosen_for_a_plan_that_is_not_stored(embedded):
    book = workbook(**{site: [["item", "2027-03-01"], ["A100", units]] for site, units in (("North", 1), ("South", 2))})
    form = {"files": {"file": ("b.xlsx", book)}, "data": {"plan": json.dumps(WEEKLY)}}
    preview = embedded.http.post("/v1/exports/preview?sheet=South", **form).json()
    assert [sheet["title"] for sheet in preview["sheets"]] == ["North", "South"]
    assert (preview["plan"]["items"][0]["demand"], preview["mapping"]["tables"][0]["sheet"]) == ([2, 0], "South")


def test_a_new_plan_takes_a_mapping(embedded):
    texts = {title: text for title, text in CLEAN.items() if title != "Lines"} | {"Öfen": "Name,Minuten\noven,2500"}
    files = [("file", (f"{title}.csv", text.encode())) for title, text in texts.items()]
    mapping = {"tables": [{"table": "lines", "sheet": "Öfen", "columns": {"line": "Name", "capacity": "Minuten"}}]}
    address = embedded.http.post("/v1/plans", files=files, data={"mapping": json.dumps(mapping)}).headers["location"]
    assert embedded.http.get(address).json()["plan"]["lines"][0]["capacity"] == 2500


def test_a_roll_takes_a_saved_mapping(embedded):
    http, (address, query) = embedded.http, solved(embedded.http)
    table = {"table": "counted", "columns": {"quantity": "Kisten"}, "factors": [{"factor": 6}]}
    assert http.put("/v1/mappings/stock", json={"tables": [table]}).is_success
    files = {"file": ("MB52.csv", b"Ware;Kisten;Wert\nBREAD;9;1\n")}
    assert http.post(f"{address}/roll", params=query | {"mapping": "stock"}, files=files).is_success
    assert stock(http, address) == 54


def test_faulty_mappings_are_refused(embedded):
    http = embedded.http
    assert code(http.put("/v1/mappings/a", json={"tables": [{"colums": {}}]})) == (422, "unknown_field")
    assert code(http.put("/v1/mappings/odoo", json={})) == (409, "name_taken")
    assert http.get("/v1/mappings/a").status_code == 404
    address = http.post("/v1/plans", json=WEEKLY).headers["location"]
    assert code(http.put(f"{address}/demand?mapping=odoo", content=EXPORT)) == (422, "not_applicable")
    assert code(http.post("/v1/exports/preview?purpose=demand", content=EXPORT)) == (422, "missing_field")
