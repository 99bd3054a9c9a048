"""One task that looks at the jobs of all waiting callers together.

A caller who waits holds no thread and no database connection, and is woken only when there is something to tell.
"""

import asyncio
import contextlib
import contextvars
import logging
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from fastapi.concurrency import run_in_threadpool

from app.api.views import Job
from app.store.database import UNAVAILABLE, Database
from app.store.keys import Keys
from app.store.progress import Progress, progress_of, read_jobs, read_progress, valid_keys
from app.store.tables import ACTIVE, JobRow

FIRST_PAUSE, USUAL_PAUSE, LONGEST_PAUSE = 0.02, 0.25, 1.0
"""Seconds between looks. Many jobs end at once, so a new caller's job is looked at sooner than the others."""
SHARE_OF_A_CORE = 0.02
"""The usual pause grows, up to the longest, where looking at every job would take more than this."""

logger = logging.getLogger(__name__)


async def _wait(event: asyncio.Event, seconds: float) -> None:
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
    event.clear()


@dataclass(eq=False, slots=True)
class Follower:
    """One waiting caller."""

    job: Job
    """As last seen."""
    progress: Progress
    key_id: str | None
    """None on a service without keys."""
    every_change: bool
    """Otherwise only the job's end wakes the caller."""
    woken: asyncio.Event = field(default_factory=asyncio.Event)
    over: bool = False
    """No more will come: the job has ended or is deleted, the key is revoked, or the server is closing."""
    deleted: bool = False

    def dismiss(self) -> None:
        self.over = True
        self.woken.set()

    async def wait(self, seconds: float) -> None:
        await _wait(self.woken, seconds)


@dataclass(frozen=True)
class _News:
    behind: list[Follower]
    """Those whose job has changed or is gone."""
    jobs: dict[str, tuple[Job, Progress]]
    admitted: set[str | None]
    """Those of their keys that still hold."""


class Watcher:
    def __init__(self, database: Database, closing: Callable[[], bool]) -> None:
        self._database, self._closing = database, closing
        self._followers: set[Follower] = set()
        self._newcomers: dict[Follower, tuple[float, float]] = {}  # the time of the next look, and the pause before it
        self._look_seconds = 0.0
        self._arrival = asyncio.Event()
        self._task: asyncio.Task[None] | None = None

    @property
    def waiting(self) -> int:
        return len(self._followers)

    @contextlib.contextmanager
    def following(self, row: JobRow, key_id: str | None, *, every_change: bool) -> Iterator[Follower]:
        follower = Follower(Job.of(row), progress_of(row), key_id, every_change, over=row.state not in ACTIVE)
        if not follower.over:
            self._followers.add(follower)
            self._newcomers[follower] = time.monotonic(), FIRST_PAUSE
            if self._task is None or self._task.done():
                self._arrival = asyncio.Event()
                # In a context of its own, so that its log lines do not carry this request's id.
                self._task = asyncio.create_task(self._watch(), context=contextvars.Context())
            self._arrival.set()
        try:
            yield follower
        finally:
            self._followers.discard(follower)
            self._newcomers.pop(follower, None)

    async def _watch(self) -> None:
        all_due = time.monotonic() + USUAL_PAUSE
        while self._followers:
            if not self._newcomers:
                await _wait(self._arrival, min(all_due - time.monotonic(), USUAL_PAUSE))
            await asyncio.sleep(FIRST_PAUSE)
            if self._closing():
                for follower in self._followers:
                    follower.dismiss()
            elif time.monotonic() >= all_due:
                await self.look(list(self._followers))
                all_due = time.monotonic() + min(max(USUAL_PAUSE, self._look_seconds / SHARE_OF_A_CORE), LONGEST_PAUSE)
            elif due := self._due_newcomers():
                await self.look(due)

    def _due_newcomers(self) -> list[Follower]:
        now = time.monotonic()
        due = [follower for follower, (moment, _) in self._newcomers.items() if moment <= now]
        for follower in due:
            if (pause := 1.5 * self._newcomers.pop(follower)[1]) < USUAL_PAUSE:
                self._newcomers[follower] = now + pause, pause
        return due

    async def look(self, followers: Sequence[Follower]) -> None:
        """Only those who came before the look are told, so nobody gets a status older than the one that they have."""
        try:
            news = await run_in_threadpool(self._read, followers)
        except UNAVAILABLE:
            return  # an outage only postpones the look
        except Exception:
            logger.exception("The jobs that callers wait for could not be read")
            await asyncio.sleep(LONGEST_PAUSE)
            return
        for follower in news.behind:
            if follower.job.id not in news.jobs:
                follower.deleted = True
                follower.dismiss()
            elif follower.key_id not in news.admitted:
                follower.dismiss()
            else:
                follower.job, follower.progress = news.jobs[follower.job.id]
                if follower.job.state not in ACTIVE:
                    follower.dismiss()
                elif follower.every_change:
                    follower.woken.set()

    def _read(self, followers: Sequence[Follower]) -> _News:
        started = time.thread_time()
        progress = read_progress(self._database, {follower.job.id for follower in followers})
        behind = [follower for follower in followers if progress.get(follower.job.id) != follower.progress]
        self._look_seconds = time.thread_time() - started
        if not behind:
            return _News([], {}, set())
        rows = read_jobs(self._database, {follower.job.id for follower in behind})
        keys = {follower.key_id for follower in behind}
        admitted: set[str | None] = {*valid_keys(self._database, [key for key in keys if key is not None])}
        if None in keys and not Keys(self._database).ever_created():
            admitted.add(None)
        return _News(behind, {row.id: (Job.of(row), progress_of(row)) for row in rows}, admitted)
