"""The job function, against a solver that misbehaves."""

import pytest

from app.store.queue import JobQueue
from app.store.workspace import Workspace
from tests.store.jobs import add_job, stored
from workers.job import run_job


@pytest.fixture
def workspace(sqlite) -> Workspace:
    return Workspace(sqlite, "ours")


@pytest.fixture
def attempt(sqlite, rogue_runner):
    return lambda job_id, draining=lambda: False: run_job(JobQueue(sqlite, 2), rogue_runner, job_id, draining)


def test_a_message_delivered_twice_runs_once(workspace, attempt):
    job_id = add_job(workspace)
    attempt(job_id)
    attempt(job_id)
    job = workspace.job(job_id)
    assert (job.state, job.attempt, job.objective, job.bound) == ("succeeded", 1, 130, 100)


def test_the_retry_after_a_crash_starts_from_the_plan_found_just_before_it(workspace, attempt):
    job_id = add_job(workspace, "crash_unless_started")
    attempt(job_id)
    assert (workspace.job(job_id).state, workspace.job(job_id).objective) == ("queued", 130)
    attempt(job_id)
    assert (workspace.job(job_id).state, stored(workspace, job_id).objective) == ("succeeded", 130)


def test_a_job_that_always_crashes_fails_with_the_reason_and_keeps_its_plan(workspace, attempt):
    job_id = add_job(workspace, "offer throw")
    attempt(job_id)
    attempt(job_id)
    job, result = workspace.job(job_id), stored(workspace, job_id)
    assert (job.state, job.error_code) == ("failed", "solver_crashed")
    assert "a bug" in job.error_message
    assert (result.objective, result.warnings[-1].code) == (130, "solver_crashed")


def test_a_draining_worker_hands_its_job_back_with_the_plan_so_far(workspace, attempt):
    job_id = add_job(workspace, "offer obey")
    attempt(job_id, draining=lambda: workspace.job(job_id).objective is not None)
    job = workspace.job(job_id)
    assert (job.state, job.failures, job.objective, job.stop_reason) == ("queued", 0, 130, None)
