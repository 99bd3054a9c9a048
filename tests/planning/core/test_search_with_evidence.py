"""A search on a kind whose objective takes evidence."""

from app.planning.shifts import solve as solver
from app.planning.shifts.kind import SHIFTS
from tests.planning.shifts.jobs import evaluate, hourly, search_for, shift

PLAN = hourly([1, 1, 1], uncovered_hourly_cost=20)


def staffed(count):
    evidence = {"actions": [], "scenarios": [{"actions": [], "counts": []}]}
    return SHIFTS.parse_solution({"shifts": [shift(0, count)], "evidence": evidence})


def test_a_solution_without_evidence_is_not_kept():
    search = search_for(PLAN)
    assert search.offer(SHIFTS.parse_solution({"shifts": [shift(0)]})).objective is None
    assert search.best is None


def test_findings_belong_to_one_solution():
    search = search_for(PLAN)
    search.offer(staffed(2))
    search.add_findings(note="two")
    assert search.result().report["note"] == "two"
    search.offer(staffed(1))
    assert "note" not in search.result().report


def test_a_tie_replaces_the_best_only_on_request():
    search = search_for(PLAN)
    search.offer(nobody := staffed(0))
    search.offer(two := staffed(2))
    assert search.best.solution is nobody
    search.offer(two, wins_ties=True)
    assert search.best.solution is two


def test_evidence_is_left_out_of_a_copy_of_the_result():
    result = evaluate(PLAN, shift(0))
    assert (result.without_evidence().solution, result.objective) == ({"shifts": [shift(0)]}, 30)
    assert "evidence" in result.solution


def test_an_evaluation_that_finds_no_evidence_in_time_is_unknown(monkeypatch):
    monkeypatch.setattr(solver, "with_evidence", lambda search, solution: None)
    result = evaluate(PLAN, shift(0))
    assert (result.status, result.objective) == ("unknown", None)


def test_a_search_on_the_side_stops_with_its_parent():
    search = search_for(PLAN)
    inner = search.aside(search.plan, seconds=100, gap=0.1)
    assert 0 < inner.remaining <= 100
    search.stop()
    assert inner.should_stop()
