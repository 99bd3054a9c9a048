"""The search on the example: limits, threads, starts, replanning and units."""

import copy
import json
import re

import numpy as np
import pytest

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.roster.kind import ROSTER
from app.planning.roster.methods.column_generation import construction, layers, root, subproblem
from app.planning.roster.methods.column_generation.job import RosterJob
from app.planning.roster.methods.column_generation.repair import repair
from app.planning.roster.report import RosterReport
from benchmarks import roster_plans
from tests.manual import pages
from tests.planning.roster.plans import one_person, solved

WARD = ROSTER.examples()["ward"]
MANUAL = pages("kinds/roster.md", "methods/roster.md")


@pytest.fixture(scope="module")
def ward():
    return solved(WARD, work_limit=0.5)


def test_the_ward_is_fully_covered_and_raises_no_doubt(ward):
    assert (ward.report["places_unfilled"], ward.warnings) == (0, [])
    assert 0 < ward.bound <= ward.objective


def test_a_work_limit_gives_the_same_roster_again():
    first, again = (solved(roster_plans.ward(10, 3), work_limit=0.4, threads=threads) for threads in (1, 2))
    assert (again.stop_reason, again.solution, again.bound) == ("work_limit", first.solution, first.bound)


def test_a_search_that_stops_gaining_ends_as_stalled():
    assert solved(roster_plans.ward(10, 2), work_limit=500, stall_limit=0.05, gap=0).stop_reason == "stalled"


def test_threads_end_together_once_the_gap_is_reached():
    assert solved(WARD, threads=3, gap=0.7, method="column_generation").status == "optimal"


def test_replanning_after_sickness_keeps_the_past_and_changes_little(ward):
    raw, published = copy.deepcopy(WARD), ward.solution["assignments"]
    lost = next(each for each in published if each["date"] == "2027-10-27" and each["shift"] == "L")
    sick = next(person for person in raw["employees"] if person["id"] == lost["employee"])
    sick.setdefault("absences", []).append({"first_day": lost["date"], "allows_night_before": True})
    raw |= {"published_assignments": published, "change_cost": 100, "replan_from": "2027-10-27"}
    result = solved(raw, work_limit=0.3)
    changes = result.report["changes"]
    assert {"employee": sick["id"], "date": "2027-10-27", "before": "L", "after": None} in changes
    assert min(each["date"] for each in changes) == "2027-10-27"
    assert result.objective == pytest.approx(solved(raw, method="mip").objective)
    assert result.costs["changes"] == 100 * len(changes)
    assert ROSTER.compare(ward, result)["assignments"] == sorted(changes, key=lambda c: (c["date"], c["employee"]))


def test_a_start_that_breaks_a_rule_is_repaired_and_other_schedules_stay(ward):
    raw, first = copy.deepcopy(WARD), ward.solution["assignments"][0]
    raw["employees"][0]["absences"] = [{"first_day": first["date"]}]
    result = solved(raw, solution=ward.solution, work_limit=1e-9)
    assert first not in result.solution["assignments"]
    assert [p["days"] for p in result.report["people"][1:]] == [p["days"] for p in ward.report["people"][1:]]


@pytest.mark.parametrize("money", [1e-6, 1e6])
def test_the_unit_of_money_does_not_matter(money):
    wishes = [{"weekdays": ["mon"], "work": False, "weight": 3 * money}]
    staff = [{"id": str(k), "rules": [{"rule": "shifts", "max": 3}], "wishes": wishes} for k in range(2)]
    raw = one_person(
        employees=staff,
        cover=[
            {"shift": "E", "people": 2, "weekdays": ["mon", "tue", "wed", "thu"], "under_cost": 50 * money},
            {"shift": "L", "people": 0},
        ],
    )
    result = solved(raw, method="column_generation", work_limit=1, gap=0.01)
    assert (result.status, result.objective) == ("optimal", pytest.approx(100 * money))


def test_side_rows_alone_give_a_valid_bound_and_after_repair_a_roster_near_it(monkeypatch):
    monkeypatch.setattr(root, "ROOT", root.ROOT._replace(rounds_for_each_day=1e9))
    monkeypatch.setattr(subproblem, "PRICING", subproblem.PRICING._replace(table_cells=(0, 0)))
    rules = [
        {"rule": "shifts", "min": 30, "max": 31},
        {"rule": "weekends", "max": 3},
        {"rule": "consecutive_days", "max": 5},
    ]
    raw = one_person(
        days=63, employees=[{"id": k, "rules": rules} for k in range(4)], cover=[{"shift": "E", "people": 2}]
    )
    result = solved(raw, work_limit=2)
    assert (result.status, result.objective) == ("optimal", 12_000)  # 12 weekends cover 24 of the 36 weekend places


def test_a_schedule_beyond_its_limits_is_repaired_within_one_stretch():
    raw = one_person({"rule": "shifts", "max": 100}, days=112, cover=[{"shift": "E", "people": 1}])
    job, roster = (
        RosterJob(Search(ROSTER, ROSTER.parse_plan(raw), Options(time_limit=600))),
        np.ones((1, 112), np.int32),
    )
    assert repair(job, roster)
    assert sorted([roster[0, :56].sum(), roster[0, 56:].sum()]) == [44, 56]


def test_the_model_supplies_a_first_schedule_that_pricing_misses(monkeypatch):
    monkeypatch.setattr(construction, "PRICING", construction.PRICING._replace(attempts=0))
    assert solved(one_person({"rule": "shifts", "min": 2, "max": 3}, people=1), work_limit=0.1).objective == 18_000


def test_rules_with_too_many_states_go_to_the_model(monkeypatch):
    monkeypatch.setattr(layers, "MOST_NODES", 2)
    result = solved(one_person({"rule": "consecutive_days", "max": 3}, people=1))
    assert (result.status, result.objective, result.warnings[0].code) == ("optimal", 15_000, "too_many_states")


def test_the_worked_example_has_the_printed_cost_and_reasons():
    result = solved(json.loads(re.search(r"```json\n(.*?)```", MANUAL, re.DOTALL)[1]))
    [place] = result.report["unfilled"]
    assert (result.status, result.objective) == ("optimal", 1000)
    assert [(each["employee"], each["message"]) for each in place["people"]] == re.findall(
        r"\| (N\d) \| (.*) \|", MANUAL
    )


def test_the_manual_explains_every_part_of_the_report_every_cost_and_every_method(ward):
    names = (*(RosterReport.model_fields.keys() - {"warnings"}), *ward.costs, *ROSTER.methods)
    assert [name for name in names if f"`{name}`" not in MANUAL] == []
