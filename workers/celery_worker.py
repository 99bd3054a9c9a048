"""The Celery worker that `planwell worker` becomes. Its main process does the chores; each pool process runs jobs."""

import ctypes
import functools
import logging
import multiprocessing

from celery import signals

from app.logs import configure_logging
from app.runner import Runner
from app.settings import Settings
from app.store.broker import TASK, celery_app
from app.store.database import UNAVAILABLE, Database
from app.store.queue import JobQueue
from workers.chores import start_chores
from workers.job import run_next_job

logger = logging.getLogger(__name__)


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
    def pool_process() -> tuple[JobQueue, Runner]:
        """Called only after the fork, so that no two processes share a connection."""
        return JobQueue(Database(settings), settings.max_attempts), Runner(settings.memory_limit)

    def run() -> None:
        try:
            run_next_job(*pool_process(), is_draining)
        except UNAVAILABLE as error:
            logger.warning("The database is unavailable: %s", error)

    def start_draining(**_: object) -> None:
        draining.value = True

    signals.worker_process_init.connect(lambda **_: pool_process(), weak=False)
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
