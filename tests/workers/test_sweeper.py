"""Sending jobs again, against a real broker."""

import contextlib
from urllib.parse import urlsplit

from app.store.broker import Broker
from app.store.queue import JobQueue
from app.store.workspace import Workspace
from benchmarks import services
from tests.store.jobs import add_job
from workers.sweeper import sweep


def test_jobs_that_the_broker_missed_are_sent_once_it_is_back_and_not_piled_on_a_backlog(sqlite):
    workspace, queue = Workspace(sqlite, "ours"), JobQueue(sqlite, 3)
    first, second = add_job(workspace), add_job(workspace)
    with services.valkey() as url:
        broker = Broker(url)
        assert broker.send(first)
        assert broker.backlog() == 1
    with contextlib.closing(broker):
        assert not broker.send(second)
        assert broker.backlog() is None
        sweep(queue, broker, stale_seconds=0)
        with services.valkey(urlsplit(url).port):
            assert broker.backlog() == 0
            sweep(queue, broker, stale_seconds=0)
            assert broker.backlog() == 2
            sweep(queue, broker, stale_seconds=0)
            assert broker.backlog() == 2
