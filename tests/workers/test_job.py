"""The job function, against a solver that misbehaves."""

import pytest

from app.runner import Runner
from app.store.queue import JobQueue
from app.store.workspace import Workspace
from tests.samples import eventually
from tests.store.jobs import add_job, stored
from workers.job import preload, run_next_job


@pytest.fixture
def workspace(sqlite) -> Workspace:
    return Workspace(sqlite, "ours")


@pytest.fixture
def attempt(sqlite, rogue_runner):
    return lambda draining=lambda: False: run_next_job(JobQueue(sqlite, 2), rogue_runner, draining)


def test_a_message_delivered_twice_runs_once(workspace, attempt):
    job_id = add_job(workspace)
    attempt()
    attempt()
    job = workspace.job(job_id)
    assert (job.state, job.attempt, job.objective, job.bound) == ("succeeded", 1, 130, 100)


def test_the_retry_after_a_crash_starts_from_the_plan_found_just_before_it(workspace, attempt):
    job_id = add_job(workspace, "crash_unless_started")
    attempt()
    assert (workspace.job(job_id).state, workspace.job(job_id).objective) == ("queued", 130)
    attempt()
    assert (workspace.job(job_id).state, stored(workspace, job_id).objective) == ("succeeded", 130)


@pytest.mark.parametrize(
    ("step", "code", "words"), [("throw", "solver_crashed", "a bug"), ("swell", "memory_limit", "memory limit")]
)
def test_a_job_that_always_breaks_off_fails_with_the_reason_and_keeps_its_plan(workspace, attempt, step, code, words):
    job_id = add_job(workspace, f"offer {step}")
    assert [attempt() for _ in range(3)] == [True, True, False]
    job, result = workspace.job(job_id), stored(workspace, job_id)
    assert (job.state, job.error_code) == ("failed", code)
    assert words in job.error_message
    assert (result.objective, result.warnings[-1].code) == (130, code)


def test_a_draining_worker_hands_its_job_back_with_the_plan_so_far(workspace, attempt):
    job_id = add_job(workspace, "offer obey")
    attempt(draining=lambda: workspace.job(job_id).objective is not None)
    job = workspace.job(job_id)
    assert (job.state, job.failures, job.objective, job.stop_reason) == ("queued", 0, 130, None)


def test_a_worker_loads_a_kind_before_it_claims_its_job_and_no_other_until_it_is_idle(sqlite, workspace):
    job_id, queue = add_job(workspace), JobQueue(sqlite, 2)
    assert (queue.next_kind(), queue.claim("shop"), workspace.job(job_id).attempt) == ("lot_sizing", None, 0)
    with Runner(warm_module="tests.runner.rogue") as runner:

        def draining() -> bool:
            assert "lot_sizing" in runner.loaded or workspace.job(job_id).state == "queued"
            return False

        assert run_next_job(queue, runner, draining)
        assert (set(runner.loaded), workspace.job(job_id).state) == ({"lot_sizing"}, "succeeded")
        eventually(lambda: preload(runner) or len(runner.loaded) > 1)
