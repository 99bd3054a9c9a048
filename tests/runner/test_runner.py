"""Whatever a solver does, the runner returns its best plan in time and leaves nothing behind."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from app.planning.core.faults import InvalidInput
from app.planning.core.options import Options
from app.planning.core.result import Result
from app.planning.core.search import Search
from app.planning.kinds import parse_plan
from app.runner import Runner, WarmUpFailed, solve, with_report
from app.runner.child import CHECKED, FINAL
from app.runner.processes import python_environment
from app.runner.warm_process import Fork
from app.runner.watch import Watch
from tests.samples import BEST_COST, eventually, living, runs, small_plan


class Traces:
    """What the rogue step `spawn` creates."""

    def __init__(self, folder: Path) -> None:
        self.note = folder / "note.json"

    def plan(self, steps: str) -> dict:
        return small_plan(name=steps, metadata={"note": str(self.note)})

    def __getitem__(self, fact: str):
        return json.loads(self.note.read_text())[fact]

    def processes(self) -> list[psutil.Process]:
        return living(process for process in psutil.process_iter() if process.pid in self["pids"])

    def gone(self) -> bool:
        return not self.processes() and not Path(self["directory"]).exists()


@pytest.fixture
def traces(tmp_path) -> Traces:
    return Traces(tmp_path)


def test_solve_gives_the_optimum_with_its_report_and_the_memory_used():
    seen = []
    outcome = solve(small_plan(), {"time_limit": 30}, seen.append)
    result = outcome.result
    assert (result.status, result.stop_reason, outcome.failure) == ("optimal", "finished", None)
    assert result.objective == pytest.approx(BEST_COST)
    assert result.report
    assert outcome.peak_memory > 2**20
    assert all(progress.stop_reason is None for progress in seen)


def test_solve_refuses_faulty_options():
    with pytest.raises(InvalidInput, match="time_limit"):
        solve(small_plan(), {"time_limit": 0})


def test_a_frozen_solver_is_killed_by_the_deadline_and_its_last_improvement_kept(rogue_runner, traces):
    plan = traces.plan("spawn offer freeze")
    rogue_runner.wait_ready(kinds=["lot_sizing"])
    started = time.monotonic()
    outcome = rogue_runner.run(plan, {"time_limit": 0.5})
    assert time.monotonic() - started <= 0.5 * 1.1 + 2
    result = outcome.result
    assert (result.status, result.stop_reason, outcome.failure) == ("feasible", "time_limit", None)
    assert (result.objective, result.bound, result.solution["runs"]) == (130, 100, runs(40, 90)["runs"])
    assert with_report(result, plan).report
    eventually(traces.gone, 5)


def test_a_stop_ends_an_obedient_search_and_the_programs_it_left(rogue_runner, traces):
    result = rogue_runner.run(
        traces.plan("offer spawn obey"), {"time_limit": 600}, should_stop=traces.note.exists
    ).result
    assert (result.objective, result.stop_reason) == (130, "stopped")
    assert result.report, "only a search that ends by itself sends its report"
    eventually(traces.gone, 5)


def test_a_search_that_ignores_a_stop_is_killed(rogue_runner, traces, monkeypatch):
    monkeypatch.setattr("app.runner.watch.STOP_GRACE", 0.2)
    outcome = rogue_runner.run(traces.plan("offer spawn freeze"), {"time_limit": 600}, should_stop=traces.note.exists)
    assert (outcome.result.objective, outcome.result.stop_reason, outcome.failure) == (130, "stopped", None)
    eventually(traces.gone, 5)


@pytest.mark.parametrize(
    ("step", "code", "words"),
    [("crash", "solver_crashed", "Killed"), ("throw", "solver_crashed", "a bug"), ("swell", "memory_limit", "MiB")],
)
def test_a_search_that_breaks_off_says_why_and_keeps_its_plan(rogue_runner, traces, step, code, words):
    outcome = rogue_runner.run(traces.plan(f"spawn offer {step}"), {"time_limit": 60})
    assert outcome.failure.code == code
    assert words in outcome.failure.message
    assert outcome.failure in outcome.result.warnings
    assert outcome.result.objective == 130
    eventually(traces.gone, 5)


def test_a_dead_warm_process_is_replaced_outside_the_time_limit(rogue_runner, traces):
    def kill_the_warm_process() -> bool:
        if traces.note.exists():
            psutil.Process(traces["warm"]).kill()
        return traces.note.exists()

    rogue_runner.run(traces.plan("spawn obey"), {}, should_stop=kill_the_warm_process)
    eventually(traces.gone, 5)
    result = rogue_runner.run(small_plan(name="offer"), {"time_limit": 0.25}).result
    assert result.objective == 130


def test_a_killed_supervisor_takes_the_search_its_programs_and_their_files_with_it(traces, tmp_path):
    spaced = tmp_path / "with space"
    spaced.mkdir()
    script = f"""
from app.planning.core.options import Options
from app.planning.core.result import Result
from app.planning.core.search import Search
from app.planning.kinds import parse_plan
from app.runner.child import CHECKED, FINAL
from app.runner.warm_process import Fork
from app.runner.watch import Watch
from app.runner import Runner
Runner(warm_module="tests.runner.rogue").run({traces.plan("spawn freeze")!r}, {{"time_limit": 600}})"""
    with subprocess.Popen([sys.executable, "-c", script], env=python_environment({"TMPDIR": str(spaced)})) as parent:
        try:
            eventually(traces.note.exists)
            warm = psutil.Process(traces["warm"])
            assert len(traces.processes()) == 2
            assert " " not in traces["directory"]
        finally:
            parent.kill()
    eventually(lambda: traces.gone() and not living([warm]), 10)


def test_solver_programs_can_be_interrupted_under_a_parent_that_ignores_interrupts():
    """Celery's pool processes ignore SIGINT, and programs inherit that."""
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        runner = Runner(warm_module="tests.runner.rogue")
    finally:
        signal.signal(signal.SIGINT, before)
    with runner:
        assert runner.run(small_plan(name="interrupt"), {}).result.warnings[-1].message == str(-signal.SIGINT)


def evaluation_under_watch(storable_bytes: int):
    """Follows a solve process that has sent all of an evaluation, with ten minutes to store so many bytes."""
    kind, plan = parse_plan(small_plan())
    checked = []
    final = Search(kind, plan, Options(task="evaluate", solution=runs(40, 90))).run(checked.append)
    final.report["padding"] = "x" * 4000
    blank = Result(kind=kind.name, method="evaluate", solver=None, seconds=0, status="unknown", stop_reason=None)
    watch, progress = Watch(blank, time.monotonic() + 600, None, storable_bytes / 600), []
    ours, theirs = socket.socketpair()
    with ours, theirs:
        for tag, result in ((CHECKED, *checked), (FINAL, final)):
            theirs.sendall(b"%s %s\n" % (tag, result.model_dump_json().encode()))
        theirs.shutdown(socket.SHUT_WR)
        watch.follow(Fork(os.getpid(), ours), b"", progress.append, lambda: False)
    assert (progress, watch.failure(0)) == ([], None)
    return watch


@pytest.mark.parametrize(
    ("storable_bytes", "ending", "has_report"),
    [(10**6, (130, "finished"), True), (3000, (130, "finished"), False), (100, (None, "time_limit"), False)],
)
def test_an_evaluation_keeps_as_much_as_can_be_stored_by_the_deadline(storable_bytes, ending, has_report):
    watch = evaluation_under_watch(storable_bytes)
    assert (watch.latest.objective, watch.stop_reason()) == ending
    assert bool(watch.latest.report) == has_report


def test_an_evaluation_that_runs_out_of_time_says_what_to_do(rogue_runner):
    options = {"task": "evaluate", "solution": runs(40, 90), "time_limit": 600}
    result = rogue_runner.run(small_plan(), options, storing_rate=1e-3).result
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")
    assert (result.warnings[-1].code, "600 s" in result.warnings[-1].message) == ("time_limit_too_short", True)
    in_time = rogue_runner.run(small_plan(), options, storing_rate=1e6).result
    assert (in_time.objective, in_time.warnings, bool(in_time.report)) == (130, [], True)


def test_solvers_that_cannot_load_are_an_error_and_not_a_hang():
    with Runner(warm_module="tests.runner.no_such_module") as runner, pytest.raises(WarmUpFailed):
        runner.wait_ready()


def test_a_bound_contradicted_in_the_solve_process_reaches_the_result_and_the_tests(rogue_runner, contradictions):
    result = rogue_runner.run(small_plan(name="overclaim offer"), {}).result
    assert (result.status, result.bound, result.warnings[-1].code) == ("feasible", 100, "bound_contradicted")
    assert "a faulty model" in contradictions()[0]


def test_a_crash_in_compiled_code_is_followed_by_cbc_from_the_best_plan(rogue_runner):
    outcome = rogue_runner.run(small_plan(name="fault_unless_cbc"), {"time_limit": 300})
    assert (outcome.result.objective, outcome.result.stop_reason, outcome.failure) == (BEST_COST, "finished", None)
    assert [warning.code for warning in outcome.result.warnings] == ["solver_failed"]


def test_a_search_that_was_never_started_in_time_is_a_failure_to_retry_and_not_an_answer(rogue_runner):
    outcome = rogue_runner.run(small_plan(), {"time_limit": 1}, started=time.monotonic() - 60)
    assert (outcome.result.solution, outcome.failure.code) == (None, "worker_error")
