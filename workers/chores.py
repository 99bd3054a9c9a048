"""What every worker does beside running jobs. Each chore has a thread, so a slow one delays no other."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial

from app.settings import Settings
from app.store.database import UNAVAILABLE, Database
from app.store.outbox import Outbox
from app.store.queue import JobQueue
from app.store.retention import delete_expired
from workers.sweeper import Sweeper
from workers.webhooks import Sender

logger = logging.getLogger(__name__)


def start_chores(settings: Settings, done: Callable[[], bool]) -> None:
    database = Database(settings)
    queue = JobQueue(database, settings.max_attempts)

    def every(seconds: float, chore: Callable[[], object]) -> None:
        threading.Thread(target=_repeat, args=(chore, seconds, done), daemon=True).start()

    every(1, Sweeper(queue, settings.stale_seconds).recover)
    every(0.5, Sender(Outbox(database), settings.webhook_hosts).send_due)
    if (days := settings.retention_days) is not None:
        every(min(60, max(1, days * 86_400 / 10)), partial(_apply_retention, database, days))


def _repeat(chore: Callable[[], object], seconds: float, done: Callable[[], bool]) -> None:
    while not done():
        try:
            chore()
        except UNAVAILABLE as error:
            logger.warning("The database is unavailable: %s", error)
        except Exception:
            logger.exception("A chore failed, and will be tried again")
        time.sleep(seconds)


def _apply_retention(database: Database, days: float) -> None:
    while deleted := delete_expired(database, days):
        logger.info("Deleted %d expired jobs and plans", deleted)
        time.sleep(0.1)
