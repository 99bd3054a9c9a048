"""What a front-end needs to let a plan be typed."""

import pytest

from app.api.sheet_guides import guides_of
from app.files.sheets.writer import write_sheets
from app.planning.kinds import all_examples


@pytest.mark.parametrize("plan", all_examples().values(), ids=all_examples())
def test_every_column_that_is_written_is_described(plan):
    guides = guides_of(plan["kind"])
    described = {sheet.title: {column.header for column in sheet.columns} for sheet in guides.sheets}
    settings, *sheets = write_sheets(plan)
    assert {row[0] for row in settings.rows} <= {setting.header for setting in guides.settings}
    for sheet in sheets:
        assert {column.header.replace("period", "date") for column in sheet.columns} <= {
            header.replace("period", "date") for header in described[sheet.title]
        }


def test_a_row_is_known_by_its_ids_and_not_by_its_figures(embedded):
    sheets = {sheet["title"]: sheet for sheet in embedded.http.get("/v1/kinds/lot_sizing/sheets").json()["sheets"]}
    assert [c["header"] for c in sheets["Products"]["columns"] if c["identifies"]] == ["line", "item"]
    assert [title for title, sheet in sheets.items() if sheet["required"]] == ["Items", "Lines"]
    assert embedded.http.get("/v1/kinds/lot_size/sheets").status_code == 404


def test_a_faulty_plan_still_tells_its_kind_and_periods(embedded):
    rows = [["kind", "lot_sizing"], ["horizon.start", "2027-03-15"], ["horizon.days", 2]]
    answer = embedded.http.post("/v1/sheets", json={"sheets": [{"title": "Plan", "rows": rows}]}).json()
    assert (answer["plan"], answer["kind"], answer["periods"]) == (None, "lot_sizing", ["2027-03-15", "2027-03-16"])


def test_a_plan_that_is_only_laid_out_has_the_same_sheets(embedded):
    plan = all_examples()["bakery"]
    quick, whole = (embedded.http.post("/v1/sheets", json={"plan": plan, "check": c}).json() for c in (False, True))
    assert whole["periods"] == plan["periods"]
    assert quick == whole | {"plan": None, "warnings": []}
