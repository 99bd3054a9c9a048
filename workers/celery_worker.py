"""The Celery worker that `planwell worker` becomes. Its main process does the chores; each pool process runs jobs."""

import contextlib
import os
import signal
import threading
import time

import billiard
import psutil
from celery import signals

from app.logs import configure_logging
from app.settings import Settings
from app.store.broker import Broker, celery_app
from workers import pool
from workers.chores import start_chores

POOL_START_SECONDS = 120
"""A spawned pool process imports everything anew. Celery's own 4 s would have it killed on a busy machine."""


def _drain_pool() -> None:
    """The signal is repeated for a pool process that was still starting, and ignored it."""
    deadline = time.monotonic() + pool.DRAIN_SECONDS
    while time.monotonic() < deadline:
        for child in psutil.Process().children():
            with contextlib.suppress(psutil.Error):
                child.send_signal(pool.DRAIN_SIGNAL)
        time.sleep(0.2)
    os._exit(0)  # Celery can hang in its shutdown after losing the broker. By now the jobs are long handed back.


def main() -> None:
    settings = Settings()
    configure_logging(settings)
    if settings.broker_url is None:
        raise SystemExit("A worker needs PLANWELL_BROKER_URL.")
    with contextlib.closing(Broker(settings)) as broker:
        broker.check_tls()
    draining = threading.Event()

    def start_draining(**_: object) -> None:
        draining.set()
        threading.Thread(target=_drain_pool, daemon=True).start()

    signal.signal(pool.DRAIN_SIGNAL, signal.SIG_IGN)  # inherited by every child, until it sets its own handler
    if billiard.get_start_method() != "fork":
        os.environ["FORKED_BY_MULTIPROCESSING"] = "1"  # Celery before 5.7 must be told to set a new interpreter up
    signals.worker_ready.connect(lambda **_: start_chores(settings, draining.is_set), weak=False)
    signals.worker_shutting_down.connect(start_draining, weak=False)
    celery = celery_app(settings)
    celery.conf.update(include=[pool.__name__], worker_proc_alive_timeout=POOL_START_SECONDS)
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    celery.worker_main(
        ["--quiet", "worker", f"--concurrency={settings.concurrency}", f"--loglevel={settings.log_level}", *alone]
    )


if __name__ == "__main__":
    main()
