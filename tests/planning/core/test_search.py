"""A search keeps only checked solutions and believable bounds, and claims no more than they show."""

from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from app.planning.core.kind import Kind
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.kinds import parse_plan
from tests.samples import runs, small_plan


def new_search(on_progress=None, **options) -> Search:
    return Search(*parse_plan(small_plan()), Options(**options), on_progress)


def offer(search: Search, *quantities: float):
    return search.offer(search.kind.parse_solution(runs(*quantities)))


@pytest.fixture
def run_with(monkeypatch):
    def run(solve, **options):
        monkeypatch.setattr(Kind, "load_solver", lambda _: SimpleNamespace(solve=solve))
        return new_search(**options).run()

    return run


def test_only_valid_improvements_are_kept_and_announced():
    seen = []
    search = new_search(lambda search: seen.append((search.objective, search.bound)))
    offer(search, 40, 60, 30)
    assert offer(search, 130).violations
    offer(search, 100, 30)
    search.offer_bound(90)
    search.offer_bound(80)
    search.offer_bound(float("nan"))
    offer(search, 40, 90)
    assert seen == [(150, None), (150, 90), (130, 90)]


@pytest.mark.parametrize(("check_seconds", "kept"), [(0.1, 0), (5, 9), (100, 100)])
def test_a_search_whose_checks_are_slow_keeps_time_for_its_report(monkeypatch, check_seconds, kept):
    clock = SimpleNamespace(monotonic=lambda: 0, thread_time=iter([0, check_seconds]).__next__)
    monkeypatch.setattr("app.planning.core.search.time", clock)
    search = new_search(time_limit=1000)
    offer(search, 40, 60, 30)
    assert search.remaining == 1000 - kept


def test_offers_from_many_threads_end_with_the_best():
    search = new_search()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda early: offer(search, 40 + early, 90 - early), range(59, -1, -1)))
    assert search.objective == 130


@pytest.mark.parametrize("plan_first", [False, True])
def test_a_contradicted_source_is_distrusted_and_the_others_still_count(plan_first, contradictions, caplog):
    search = new_search()
    if plan_first:
        offer(search, 40, 90)
    search.offer_bound(120, "the faulty model")
    search.offer_bound(140, "the faulty model")
    search.offer_bound(100, "the relaxation")
    offer(search, 40, 90)
    assert (search.bound, search.result().status) == (100, "feasible")
    search.offer_bound(130, "the faulty model")
    search.offer_bound(110, "the relaxation")
    assert (search.bound, search.result().status) == (110, "feasible")
    (warning,) = (warning for warning in search.result().warnings if warning.code == "bound_contradicted")
    assert "the faulty model, no plan is better than 140, but a checked plan has the objective 130" in warning.message
    assert warning.message in caplog.text
    assert len(contradictions()) == 1


def test_a_source_contradicted_on_a_related_plan_is_distrusted_for_the_whole_job(contradictions):
    search = new_search()
    search.offer_bound(120, "the faulty model")
    inner = search.aside(search.plan, 60, 0)
    inner.offer_bound(140, "the faulty model")
    offer(inner, 40, 90)
    assert (search.bound, search.warnings[-1].code, len(contradictions())) == (None, "bound_contradicted", 1)


@pytest.mark.parametrize(("gap", "status"), [(0.1, "optimal"), (0.09, "feasible")])
def test_optimal_means_proved_within_the_gap(gap, status):
    search = new_search(gap=gap)
    offer(search, 40, 60, 30)
    search.offer_bound(135)
    assert (search.result().status, search.result().gap) == (status, pytest.approx(0.1))
    assert search.should_stop() == (status == "optimal")


def test_a_checked_solution_overrules_a_claim_of_infeasibility(contradictions):
    search = new_search()
    assert search.result().status == "unknown"
    search.prove_infeasible({"shortfalls": ["some"]})
    assert (search.result().status, search.result().report) == ("infeasible", {"shortfalls": ["some"]})
    offer(search, 40, 90)
    assert (search.result().status, search.warnings[-1].code) == ("feasible", "bound_contradicted")
    assert "there is no plan" in contradictions()[0]


def test_a_result_without_its_report_lacks_nothing_else():
    search = new_search()
    offer(search, 40, 90)
    light, full = search.result(report=False), search.result()
    assert (light.report, bool(full.report)) == ({}, True)
    assert light.model_dump(exclude={"report", "seconds"}) == full.model_dump(exclude={"report", "seconds"})


def test_a_valid_start_is_never_lost(run_with):
    assert run_with(lambda search: offer(search, 40, 60, 30), solution=runs(40, 90)).objective == 130


def test_the_reason_for_stopping_is_told_apart_from_the_status(run_with):
    assert run_with(lambda search: None).stop_reason == "finished"
    assert run_with(lambda search: None, time_limit=1e-9).stop_reason == "time_limit"
    assert run_with(Search.stop).stop_reason == "stopped"


def test_evaluating_calls_no_solver(run_with):
    result = run_with(lambda search: pytest.fail("solved"), task="evaluate", solution=runs(130))
    assert (result.status, result.method, bool(result.violations)) == ("invalid", "evaluate", True)
