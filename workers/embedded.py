"""The worker that `planwell serve` starts when no broker is set: a loop over the jobs table.

It hands its jobs back and exits on SIGTERM, or when its standard input closes, which it does however the server ends.
"""

import logging
import os
import signal
import threading

from app.logs import configure_logging
from app.runner import Runner
from app.settings import Settings
from app.store.database import Database
from app.store.queue import JobQueue
from workers.chores import start_chores
from workers.job import preload, run_next_job

POLL_SECONDS = 0.1

logger = logging.getLogger(__name__)


def work(queue: JobQueue, settings: Settings, draining: threading.Event) -> None:
    with Runner(settings.memory_limit) as runner:
        while not draining.is_set():
            try:
                if not run_next_job(queue, runner, draining.is_set):
                    if settings.preload:
                        preload(runner)
                    draining.wait(POLL_SECONDS)
            except Exception:
                logger.exception("The worker will try again")
                draining.wait(2)


def main() -> None:
    settings = Settings()
    configure_logging(settings)
    queue, draining = JobQueue(Database(settings), settings.max_attempts), threading.Event()

    def watch_server() -> None:
        os.read(0, 1)
        draining.set()

    signal.signal(signal.SIGTERM, lambda *_: draining.set())
    threading.Thread(target=watch_server, daemon=True).start()
    start_chores(settings, draining.is_set)
    loops = [threading.Thread(target=work, args=(queue, settings, draining)) for _ in range(settings.concurrency)]
    for loop in loops:
        loop.start()
    for loop in loops:
        loop.join()


if __name__ == "__main__":
    main()
