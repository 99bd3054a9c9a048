"""Making up for lost workers."""

import pytest
from sqlalchemy import exc

from app.store.queue import JobQueue
from app.store.workspace import Workspace
from tests.store.jobs import add_job
from workers.sweeper import Sweeper


def test_after_an_outage_living_workers_get_time_to_write_a_heartbeat(sqlite, monkeypatch):
    def down(*_):
        raise exc.OperationalError("", None, OSError())

    workspace, queue, clock = Workspace(sqlite, "ours"), JobQueue(sqlite, 3), [0]
    monkeypatch.setattr("workers.sweeper.time", type("Clock", (), {"monotonic": lambda: clock[0]}))
    job_id, sweeper = add_job(workspace), Sweeper(queue, stale_seconds=0)
    queue.claim()
    sweeper.recover()
    clock[0] = 100
    with monkeypatch.context() as outage, pytest.raises(exc.OperationalError):
        outage.setattr(queue, "recover_stale", down)
        sweeper.recover()
    for clock[0], state in ((200, "running"), (201, "running"), (203, "queued")):
        sweeper.recover()
        assert workspace.job(job_id).state == state
