"""The Celery worker that `planwell worker` becomes. Its main process does the chores; each pool process runs jobs."""

import ctypes
import functools
import logging
import multiprocessing
import os
import threading
import time
from collections.abc import Callable

from celery import signals

from app.logs import configure_logging
from app.runner import Runner
from app.settings import Settings
from app.store.broker import TASK, celery_app
from app.store.database import UNAVAILABLE, Database
from app.store.queue import JobQueue
from workers.chores import start_chores
from workers.job import preload, run_next_job

LOOK_SECONDS = 2.0
DRAIN_SECONDS = 15.0

logger = logging.getLogger(__name__)


class Slot:
    """A pool process's place for one job. A message fills it at once; failing that, its own look at the table does.

    So no job depends on the broker, nor on Celery's recovery from losing it.
    """

    def __init__(self, settings: Settings, draining: Callable[[], bool]) -> None:
        self._queue, self._runner = JobQueue(Database(settings), settings.max_attempts), Runner(settings.memory_limit)
        self._draining, self._taken, self._preloads = draining, threading.Lock(), settings.preload

    def run_one(self) -> bool:
        with self._taken:
            try:
                if run_next_job(self._queue, self._runner, self._draining):
                    return True
                if self._preloads:
                    preload(self._runner)
            except UNAVAILABLE as error:
                logger.warning("The database is unavailable: %s", error)
            except Exception:
                logger.exception("The worker will try again")
            return False

    def start_looking(self) -> None:
        def look() -> None:
            while not self._draining():
                if not self.run_one():
                    time.sleep(LOOK_SECONDS)

        threading.Thread(target=look, daemon=True).start()

    def wait_until_free(self) -> None:
        self._taken.acquire(timeout=DRAIN_SECONDS)


def main() -> None:
    settings = Settings()
    configure_logging(settings)
    if (url := settings.broker_url) is None:
        raise SystemExit("A worker needs PLANWELL_BROKER_URL.")
    # Only the main process hears of a shutdown, so it tells the pool through shared memory.
    draining = multiprocessing.RawValue(ctypes.c_bool, False)

    def is_draining() -> bool:
        return bool(draining.value)

    @functools.cache
    def slot() -> Slot:
        """Called only after the fork, so that no two processes share a connection."""
        return Slot(settings, is_draining)

    def run() -> None:
        slot().run_one()

    def start_draining(**_: object) -> None:
        draining.value = True
        # Celery can hang in its shutdown after losing the broker. By then the jobs are long handed back.
        last_resort = threading.Timer(DRAIN_SECONDS, os._exit, [0])
        last_resort.daemon = True
        last_resort.start()

    signals.worker_process_init.connect(lambda **_: slot().start_looking(), weak=False)
    signals.worker_process_shutdown.connect(lambda **_: slot().wait_until_free(), weak=False)
    signals.setup_logging.connect(lambda **_: None, weak=False)  # with a receiver, Celery leaves logging alone
    signals.worker_ready.connect(lambda **_: start_chores(settings, is_draining), weak=False)
    signals.worker_shutting_down.connect(start_draining, weak=False)
    celery = celery_app(url)
    celery.task(name=TASK)(run)
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    celery.worker_main(
        ["--quiet", "worker", f"--concurrency={settings.concurrency}", f"--loglevel={settings.log_level}", *alone]
    )


if __name__ == "__main__":
    main()
