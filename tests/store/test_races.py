"""Callers and workers that meet on the same rows of PostgreSQL, where a wrong order of locks is a deadlock."""

import contextlib
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import event, text

from app.planning.core.options import Options
from app.store.queue import JobQueue
from app.store.submissions import NewJob, Once
from app.store.tables import JobRow
from app.store.workspace import NotFound, Workspace
from tests.samples import eventually
from tests.store.jobs import found, new_plan

pytestmark = pytest.mark.parametrize("empty_database", ["postgresql"], indirect=True)

WAITING = text("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'")


@contextlib.contextmanager
def interrupted(database, other):
    """After the first update of a job, `other` runs in a thread until it has to wait for a lock."""
    started = []

    def waits():
        with database.lookup() as session:
            return session.scalar(WAITING)

    def interrupt(connection, cursor, sql, *_):
        if sql.startswith("UPDATE jobs") and not started:
            started.append(None)
            started[0] = pool.submit(other)
            eventually(waits)

    with ThreadPoolExecutor(1) as pool:
        event.listen(database.engine, "after_cursor_execute", interrupt)
        yield
        started[0].result()


STEPS = {
    "progress": lambda queue, claim: queue.heartbeat(claim, found(130)),
    "finish": lambda queue, claim: queue.finish(claim, found(130, "finished")),
    "give up": lambda queue, claim: queue.give_up(claim, None, None),
    "recover": lambda queue, claim: queue.recover_stale(-1),
}


@pytest.mark.parametrize("step", STEPS)
def test_a_plan_is_deleted_while_a_worker_writes_to_its_job(database, step):
    workspace, queue = Workspace(database, "ours"), JobQueue(database, 3)
    job, _ = workspace.add_job(new_plan(), NewJob.of(Options()))
    claim = queue.claim()
    with interrupted(database, lambda: workspace.delete_plan(job.plan_id, None)):
        STEPS[step](queue, claim)
    assert workspace.page(JobRow, {}, None, 10) == []


def test_a_plan_is_deleted_while_its_job_is_stopped(database):
    workspace = Workspace(database, "ours")
    job, _ = workspace.add_job(new_plan(), NewJob.of(Options()), Once("key", "request"))
    with interrupted(database, lambda: workspace.delete_plan(job.plan_id, None)):
        assert workspace.stop_job(job.id).state == "cancelled"
    with pytest.raises(NotFound):
        workspace.revision(job.plan_id)
