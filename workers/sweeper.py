"""Recovers jobs whose worker died, and makes up for messages that the broker lost. Any number may run at once."""

import logging
import time

from app.store.broker import Broker
from app.store.queue import JobQueue

MOST_MESSAGES = 100
"""The sweeper tops the broker's backlog up to this, or to the number of queued jobs."""

SETTLING_SECONDS = 2.0
"""After an outage of the database every heartbeat is stale, so living workers get this long to write one."""

logger = logging.getLogger(__name__)


class Sweeper:
    def __init__(self, queue: JobQueue, stale_seconds: float) -> None:
        self._queue, self._stale_seconds = queue, stale_seconds
        self._reachable_since: float | None = None

    def recover(self) -> None:
        since, self._reachable_since = self._reachable_since, None  # and so it stays if a query fails
        if since is None:
            self._queue.count_queued(1)
            since = time.monotonic()
        elif time.monotonic() - since >= SETTLING_SECONDS:
            for job_id in self._queue.recover_stale(self._stale_seconds):
                logger.warning("The job lost its worker", extra={"job_id": job_id})
        self._reachable_since = since


def wake_workers(queue: JobQueue, broker: Broker) -> None:
    if (queued := queue.count_queued(MOST_MESSAGES)) and (backlog := broker.backlog()) is not None:
        for _ in range(queued - backlog):
            if not broker.wake_worker():
                break
