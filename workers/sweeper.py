"""Recovers jobs whose worker died, and sends again those that the broker lost. Any number may run at once."""

import logging
import time
from collections.abc import Callable

from app.store.broker import Broker
from app.store.queue import JobQueue

SWEEP_SECONDS = 1.0
RESEND_BEHIND_BACKLOG = 600.0
"""While the broker has a backlog, a queued job is most likely in it, and repeating it would only lengthen that."""

logger = logging.getLogger(__name__)


def sweep(queue: JobQueue, broker: Broker | None, stale_seconds: float) -> None:
    for job_id in queue.recover_stale(stale_seconds):
        logger.warning("%s lost its worker", job_id)
    if broker is None or (backlog := broker.backlog()) is None:
        return
    for job_id in queue.take_unsent(RESEND_BEHIND_BACKLOG if backlog else stale_seconds / 2):
        if not broker.send(job_id):
            break


def keep_sweeping(queue: JobQueue, broker: Broker | None, stale_seconds: float, done: Callable[[], bool]) -> None:
    while not done():
        try:
            sweep(queue, broker, stale_seconds)
        except Exception as error:
            logger.warning("A sweep failed: %s", error)
            time.sleep(SWEEP_SECONDS * 2)  # running jobs get to write a heartbeat once the database is back
        time.sleep(SWEEP_SECONDS)
