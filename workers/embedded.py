"""The worker that `planwell serve` starts when no broker is set: a loop over the jobs table.

It hands its jobs back and exits on SIGTERM, or when its standard input closes, which it does however the server ends.
"""

import logging
import os
import signal
import threading

from app.runner import Runner
from app.settings import LOG_FORMAT, Settings
from app.store.database import Database
from app.store.queue import JobQueue
from workers.job import run_job
from workers.sweeper import keep_sweeping

POLL_SECONDS = 0.1

logger = logging.getLogger(__name__)


def work(queue: JobQueue, settings: Settings, draining: threading.Event) -> None:
    with Runner(settings.memory_limit) as runner:
        while not draining.is_set():
            try:
                if (job_id := queue.next_queued()) is None:
                    draining.wait(POLL_SECONDS)
                else:
                    run_job(queue, runner, job_id, draining.is_set)
            except Exception:
                logger.exception("The worker will try again")
                draining.wait(2)


def main() -> None:
    settings = Settings()
    logging.basicConfig(level=settings.log_level.upper(), format=LOG_FORMAT)
    queue, draining = JobQueue(Database(settings), settings.max_attempts), threading.Event()

    def watch_server() -> None:
        os.read(0, 1)
        draining.set()

    signal.signal(signal.SIGTERM, lambda *_: draining.set())
    threading.Thread(target=watch_server, daemon=True).start()
    sweeping = (queue, None, settings.stale_seconds, draining.is_set)
    threading.Thread(target=keep_sweeping, args=sweeping, daemon=True).start()
    loops = [threading.Thread(target=work, args=(queue, settings, draining)) for _ in range(settings.concurrency)]
    for loop in loops:
        loop.start()
    for loop in loops:
        loop.join()


if __name__ == "__main__":
    main()
