"""Recovers jobs whose worker died. Any number may run at once."""

import logging
import time

from app.store.queue import JobQueue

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
            self._queue.ping()
            since = time.monotonic()
        elif time.monotonic() - since >= SETTLING_SECONDS:
            for job_id in self._queue.recover_stale(self._stale_seconds):
                logger.warning("The job lost its worker", extra={"job_id": job_id})
        self._reachable_since = since
