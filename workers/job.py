"""Runs one job. Celery workers and the embedded loop share this function."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial

from app.logs import log_context
from app.planning.core.faults import Fault
from app.planning.core.result import Result
from app.planning.kinds import KINDS
from app.runner import Runner
from app.store.database import UNAVAILABLE
from app.store.queue import Claim, JobQueue

HEARTBEAT_SECONDS = 0.5
STORE_PATIENCE = 60
"""Seconds for which a finished attempt waits for a database that is down, before leaving the job to the sweeper."""
STORING_RATE = 12e6
"""Bytes of a result that are parsed, written out again and committed in a second, on a slow machine."""

logger = logging.getLogger(__name__)


class Heartbeat(threading.Thread):
    """Stores progress and reads the stop flag in its own thread, so that a slow database cannot delay a deadline."""

    def __init__(self, queue: JobQueue, claim: Claim) -> None:
        super().__init__(daemon=True)
        self._queue, self._claim = queue, claim
        self._wake = threading.Event()
        self._over = False
        self.latest: Result | None = None
        self.wanted = True

    def on_progress(self, result: Result) -> None:
        first_plan = result.solution is not None and (self.latest is None or self.latest.solution is None)
        self.latest = result
        if first_plan:
            self._wake.set()

    def end(self) -> None:
        self._over = True
        self._wake.set()

    def run(self) -> None:
        stored = None
        while True:
            self._wake.wait(HEARTBEAT_SECONDS)
            self._wake.clear()
            if self._over:
                return
            latest = self.latest
            try:
                self.wanted = self._queue.heartbeat(self._claim, None if latest is stored else latest)
                stored = latest
            except UNAVAILABLE as error:
                logger.warning("A heartbeat was missed: %s", error, extra={"job_id": self._claim.job_id})


def run_next_job(queue: JobQueue, runner: Runner, draining: Callable[[], bool]) -> bool:
    """Claim a job, if one waits, and take it as far as possible. Once `draining` it goes back to the queue."""
    while not draining() and (kind := queue.next_kind()) is not None:
        # Loading the solvers comes before the claim, and so outside the time limit. Another worker may be quicker.
        # A kind that this release lacks is claimed all the same, so that its job fails and does not block the queue.
        if kind in KINDS and not runner.wait_ready(0.2, [kind]):
            continue
        if not draining() and (claim := queue.claim(kind)) is not None:
            with log_context(job_id=claim.job_id, attempt=claim.attempt):
                _attempt(queue, runner, claim, draining)
            return True
    return False


def preload(runner: Runner) -> None:
    """For an idle worker: go on loading the kinds that no job has needed yet, without waiting for them."""
    runner.wait_ready(0.001)


def _attempt(queue: JobQueue, runner: Runner, claim: Claim, draining: Callable[[], bool]) -> None:
    logger.info("Attempt started", extra={"start_objective": claim.best and claim.best.objective})
    options = claim.options if claim.best is None else {**claim.options, "solution": claim.best.solution}
    heartbeat = Heartbeat(queue, claim)
    heartbeat.start()
    failure: Fault | None
    try:
        outcome = runner.run(
            claim.plan,
            options,
            heartbeat.on_progress,
            lambda: draining() or not heartbeat.wanted,
            claim.started,
            STORING_RATE,
        )
    except Exception as error:
        logger.exception("The job could not be run")
        result, failure = None, Fault(code="worker_error", message=f"The worker could not run the job: {error!r}.")
    else:
        result, failure = outcome.result, outcome.failure
    finally:
        heartbeat.end()
    if result is None or failure is not None or (result.stop_reason == "stopped" and heartbeat.wanted):
        _insist(partial(queue.give_up, claim, heartbeat.latest, failure))
        logger.warning("Attempt given up. %s", failure.message if failure else "")
    else:
        _insist(partial(queue.finish, claim, result))
        logger.info("Attempt ended as %s after %.1f s", result.status, result.seconds)


def _insist(write: Callable[[], None]) -> None:
    deadline = time.monotonic() + STORE_PATIENCE
    while True:
        try:
            return write()
        except UNAVAILABLE:
            if time.monotonic() > deadline:
                raise
            time.sleep(1)
