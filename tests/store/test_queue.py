"""The life cycle of a job, on both databases."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from app.planning.core.faults import Fault
from app.store.queue import JobQueue
from app.store.workspace import Workspace
from tests.store.jobs import add_job, found, stored

CRASH = Fault(code="solver_crashed", message="It broke.")


@pytest.fixture
def workspace(database) -> Workspace:
    return Workspace(database, "ours")


@pytest.fixture
def queue(database) -> JobQueue:
    return JobQueue(database, max_attempts=2)


def test_of_many_workers_one_gets_each_job(workspace, queue):
    jobs = [add_job(workspace) for _ in range(3)]
    with ThreadPoolExecutor(6) as pool:
        claims = [claim for claim in pool.map(lambda _: queue.claim(), range(6)) if claim]
    assert sorted((claim.job_id, claim.attempt) for claim in claims) == [(job, 1) for job in jobs]


def test_a_backlog_does_not_starve_another_workspace(database, workspace, queue):
    backlog = [add_job(workspace) for _ in range(4)]
    late = [add_job(Workspace(database, "theirs")) for _ in range(2)]
    order = []
    while claim := queue.claim():
        order.append(claim.job_id)
        queue.finish(claim, found(130, "finished"))
    assert [set(order[:2]), set(order[2:4]), order[4:]] == [{backlog[0], late[0]}, {backlog[1], late[1]}, backlog[2:]]


def test_a_workspace_with_a_long_job_running_yields_to_one_with_none(database, workspace, queue):
    add_job(workspace)
    queue.claim()
    add_job(workspace)
    for job_id in [add_job(Workspace(database, "theirs")) for _ in range(2)]:
        claim = queue.claim()
        assert claim.job_id == job_id
        queue.finish(claim, found(130, "finished"))


def test_a_retry_gets_the_best_plan_and_the_superseded_attempt_changes_nothing(workspace, queue):
    job_id = add_job(workspace)
    old = queue.claim()
    assert queue.heartbeat(old, found(150))
    assert queue.recover_stale(60) == []
    assert queue.recover_stale(0) == [job_id]
    new = queue.claim()
    assert (new.attempt, new.best) == (2, found(150))

    assert not queue.heartbeat(old, found(1))
    queue.finish(old, found(2, "finished"))
    queue.give_up(old, found(3), CRASH)
    assert (workspace.job(job_id).state, stored(workspace, job_id)) == ("running", found(150))

    queue.finish(new, found(130, "finished"))
    queue.finish(new, found(4, "finished"))
    assert (workspace.job(job_id).state, stored(workspace, job_id)) == ("succeeded", found(130, "finished"))
    assert queue.claim() is None


def test_a_retry_that_finds_nothing_keeps_the_earlier_plan(workspace, queue):
    job_id = add_job(workspace)
    queue.give_up(queue.claim(), found(150), CRASH)
    retry = queue.claim()
    queue.heartbeat(retry, found(None))
    queue.finish(retry, found(None, "time_limit"))
    assert stored(workspace, job_id) == found(150, "time_limit")


def test_failures_count_towards_the_cap_and_shutdowns_do_not(workspace, queue):
    job_id = add_job(workspace)
    for failure in (None, None, CRASH):
        queue.give_up(queue.claim(), None, failure)
        assert workspace.job(job_id).state == "queued"
    queue.claim()
    queue.recover_stale(0)
    job = workspace.job(job_id)
    assert (job.state, job.error_code, job.attempt) == ("failed", "worker_lost", 4)
    assert job.finished_at >= job.started_at >= job.created_at


def test_a_stop_cancels_only_a_job_without_a_plan(workspace, queue):
    assert workspace.stop_job(add_job(workspace)).state == "cancelled"
    assert queue.claim() is None

    empty, retrying, orphaned = (add_job(workspace) for _ in range(3))
    claim = queue.claim()
    assert workspace.stop_job(empty).state == "running"
    assert not queue.heartbeat(claim)
    queue.finish(claim, found(None, "stopped"))
    assert (workspace.job(empty).state, workspace.result(empty)[1]) == ("cancelled", None)

    queue.give_up(queue.claim(), found(150), CRASH)
    workspace.stop_job(retrying)
    queue.heartbeat(queue.claim(), found(150))
    workspace.stop_job(orphaned)
    queue.recover_stale(0)
    for job_id in (retrying, orphaned):
        assert (workspace.job(job_id).state, stored(workspace, job_id)) == ("succeeded", found(150, "stopped"))
