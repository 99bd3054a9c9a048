"""The Celery worker that `planwell worker` becomes. Its main process sweeps; each pool process runs jobs."""

import ctypes
import functools
import multiprocessing
import threading

from celery import signals

from app.runner import Runner
from app.settings import LOG_FORMAT, Settings
from app.store.broker import TASK, Broker, celery_app
from app.store.database import Database
from app.store.queue import JobQueue
from workers.job import run_job
from workers.sweeper import keep_sweeping


def main() -> None:
    settings = Settings()
    if (url := settings.broker_url) is None:
        raise SystemExit("A worker needs PLANWELL_BROKER_URL.")
    # Only the main process hears of a shutdown, so it tells the pool through shared memory.
    draining = multiprocessing.RawValue(ctypes.c_bool, False)

    def is_draining() -> bool:
        return bool(draining.value)

    def open_queue() -> JobQueue:
        return JobQueue(Database(settings), settings.max_attempts)

    @functools.cache
    def pool_process() -> tuple[JobQueue, Runner]:
        """Called only after the fork, so that no two processes share a connection."""
        return open_queue(), Runner(settings.memory_limit)

    def run(job_id: str) -> None:
        run_job(*pool_process(), job_id, is_draining)

    def start_sweeper(**_: object) -> None:
        arguments = (open_queue(), Broker(url), settings.stale_seconds, is_draining)
        threading.Thread(target=keep_sweeping, args=arguments, daemon=True).start()

    def start_draining(**_: object) -> None:
        draining.value = True

    signals.worker_process_init.connect(lambda **_: pool_process(), weak=False)
    signals.worker_ready.connect(start_sweeper, weak=False)
    signals.worker_shutting_down.connect(start_draining, weak=False)
    celery = celery_app(url)
    celery.conf.worker_log_format = LOG_FORMAT
    celery.task(name=TASK)(run)
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    celery.worker_main(
        ["--quiet", "worker", f"--concurrency={settings.concurrency}", f"--loglevel={settings.log_level}", *alone]
    )


if __name__ == "__main__":
    main()
