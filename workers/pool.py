"""What runs in a Celery worker's pool processes.

They are forked on Linux and spawned on macOS. A spawned one inherits only the environment and imports this module, so
nothing here may depend on the main process's memory.
"""

import functools
import logging
import os
import signal
import threading
import time

from celery import shared_task, signals

from app.logs import configure_logging
from app.runner import Runner
from app.settings import Settings
from app.store.broker import TASK
from app.store.database import UNAVAILABLE, Database
from app.store.queue import JobQueue
from workers.job import preload, run_next_job

LOOK_SECONDS = 2.0
DRAIN_SECONDS = 15.0
DRAIN_SIGNAL = signal.SIGUSR2
"""Only the main process hears of a shutdown. It passes that on with this signal."""

logger = logging.getLogger(__name__)


class Slot:
    """A pool process's place for one job. A message fills it at once; failing that, its own look at the table does.

    So no job depends on the broker, nor on Celery's recovery from losing it.
    """

    def __init__(self, settings: Settings) -> None:
        self._queue, self._runner = JobQueue(Database(settings), settings.max_attempts), Runner(settings.memory_limit)
        self._taken, self._preloads = threading.Lock(), settings.preload
        self._parent, self._told_to_drain = os.getppid(), False

    def drain(self) -> None:
        self._told_to_drain = True

    def _draining(self) -> bool:
        """Only Linux kills a pool process with its parent."""
        return self._told_to_drain or os.getppid() != self._parent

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
        self.drain()
        self._taken.acquire(timeout=DRAIN_SECONDS)


@functools.cache
def _slot() -> Slot:
    """Called only in a pool process, so that no two processes share a connection."""
    return Slot(Settings())


def _start(**_: object) -> None:
    configure_logging(Settings())
    slot = _slot()
    signal.signal(DRAIN_SIGNAL, lambda *_: slot.drain())
    slot.start_looking()


def _run() -> None:
    _slot().run_one()


shared_task(name=TASK)(_run)
signals.worker_process_init.connect(_start, weak=False)
signals.worker_process_shutdown.connect(lambda **_: _slot().wait_until_free(), weak=False)
signals.setup_logging.connect(lambda **_: None, weak=False)  # with a receiver, Celery leaves logging alone
