"""Making up for lost messages and lost workers."""

import contextlib

import pytest
from sqlalchemy import exc

from app.store.broker import Broker
from app.store.queue import JobQueue
from app.store.workspace import Workspace
from benchmarks.services import Valkey
from tests.store.jobs import add_job
from workers.sweeper import Sweeper, wake_workers


def test_messages_that_the_broker_missed_are_sent_once_it_is_back_and_not_piled_on_a_backlog(sqlite):
    workspace, queue = Workspace(sqlite, "ours"), JobQueue(sqlite, 3)
    add_job(workspace), add_job(workspace)
    with contextlib.closing(Valkey()) as valkey, contextlib.closing(Broker(valkey.url)) as broker:
        assert broker.wake_worker()
        assert broker.backlog() == 1
        valkey.crash()
        assert not broker.wake_worker()
        assert broker.backlog() is None
        wake_workers(queue, broker)
        valkey.start()
        assert broker.backlog() == 0
        for _ in range(2):
            wake_workers(queue, broker)
            assert broker.backlog() == 2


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
