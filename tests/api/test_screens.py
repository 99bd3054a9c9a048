"""A result tab by tab, and changes that are tried on it."""

import json

from sqlalchemy import func, select

from app.files.result_view import view_of
from app.files.screen import screen_of
from app.planning.core.views import plain
from app.planning.kinds import all_examples
from app.store.tables import JobRow, PlanRow
from tests.api.test_large_results import RAW, RUNS, solved  # noqa: F401 (a fixture)


def evaluated(http, plan, solution):
    job = http.post("/v1/jobs?wait=120", json={"plan": plan, "options": {"task": "evaluate", "solution": solution}})
    return f"/v1/jobs/{job.json()['id']}"


def test_the_parts_of_a_table_add_up_to_it_and_offer_the_same_edits(solved, monkeypatch):  # noqa: F811
    monkeypatch.setattr("app.files.screen.FIRST_CELLS", 100)
    monkeypatch.setattr("app.files.screen.LATER_CELLS", 500)
    rows, edits, offset, parts = [], [], 0, 0
    while offset is not None:
        [part] = screen_of(*solved, "Stock grid", offset=offset).shapes
        rows, edits, offset, parts = rows + part.rows, edits + part.row_edits, part.next_offset, parts + 1
    [whole] = [table for table in view_of(*solved).tables if table.title == "Stock grid"]
    assert (parts, [list(map(plain, row)) for row in rows]) == (3, [list(map(plain, row)) for row in whole.rows])
    assert [edit and (*edit.at, "1") for edit in edits] == [
        getattr(row[2], "edit", None) and row[2].edit.at for row in whole.rows
    ]


def test_changes_are_costed_and_shown_and_only_what_changed_is_handed_back(embedded):
    http = embedded.http
    job = evaluated(http, RAW, {"runs": RUNS})
    move = {"what": "move", "at": ["oven", "2", "item 0", "1", "oven", "1"], "value": True}
    cost = http.post(f"{job}/what-if", json={"changes": [move], "documents": True}).json()
    assert (cost["objective"], cost["plan"], len(cost["solution"]["runs"])) == (598, None, len(RUNS) - 1)
    assert json.dumps(cost["changes"]) == json.dumps([move | {"value": 29.0}])
    demand = {"what": "demand", "at": ["item 0", "1"], "value": 11}
    cost = http.post(f"{job}/what-if", json={"changes": [demand], "documents": True}).json()
    assert (cost["status"], cost["violation_count"], cost["plan"]["items"][0]["demand"][:2]) == ("invalid", 1, [11, 10])
    shown = http.post(f"{job}/screen", json={"changes": [move], "part": "Stock", "subject": "item/item 0"}).json()
    assert (shown["objective"], shown["shapes"][1]["rows"][1][:4]) == (598, ["item 0", "Made on oven", 20, None])
    assert http.post(f"{job}/screen", json={"part": "gone", "subject": "too"}).json()["part"] == "Today"
    [fault] = http.post(f"{job}/screen", json={"changes": [move | {"what": "paint"}]}).json()["errors"]
    assert (fault["code"], fault["path"]) == ("unknown_change", "changes[0]")


def test_a_cost_that_takes_a_solver_is_found_and_leaves_nothing_stored(embedded):
    def stored():
        with embedded.database.transaction() as session:
            return [session.scalar(select(func.count()).select_from(table)) for table in (PlanRow, JobRow)]

    http, plan = embedded.http, all_examples()["garden_chairs"]
    job = http.post("/v1/jobs?wait=120", json={"plan": plan, "options": {"time_limit": 30}}).json()
    job, before = f"/v1/jobs/{job['id']}", stored()
    rows = http.post(f"{job}/screen", json={"part": "Schedule"}).json()["shapes"][0]["rows"]
    edit = next(cell["edit"] for cell in reversed(rows[1]) if isinstance(cell, dict) and cell["edit"])
    trial = {"changes": [edit | {"value": 800}]}
    cost = http.post(f"{job}/what-if", json=trial | {"documents": True}).json()
    assert (cost["objective"], cost["needs_job"]) == (None, True)
    shown = http.post(f"{job}/screen", json=trial | http.post(f"{job}/what-if/evidence", json=trial).json()).json()
    assert stored() == before
    assert (
        shown["objective"] == http.get(evaluated(http, cost["plan"] or plan, cost["solution"])).json()["objective"] < 0
    )
