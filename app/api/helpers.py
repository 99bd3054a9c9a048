"""Runs the work on documents in helper processes, each with a memory cap and a deadline.

In a thread, a large plan would hold the interpreter lock and slow every other request, and nothing could end it.

Work queues in one of three lanes, so that small work never waits for large. It begins in the lane for the bytes of its
documents. It moves on when its plan's kind states a larger size (see `workload.py`), or when it has used more processor
time than its lane allows.
"""

import asyncio
import contextlib
import math
import signal
import weakref
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass
from typing import Any, TypeVar, TypeVarTuple, cast

from app.api.errors import ApiError
from app.api.helper_process import ForkServer, Helper, HelperDied, Task
from app.api.workload import Allowance, WrongLane
from app.runner.forking import can_fork
from app.settings import Settings

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

LANE_WIDTH = 2
"""The helpers that work in each lane at once."""
START_SECONDS = 120
"""For the first helper's imports, which do not count as a request's work."""


@dataclass(frozen=True)
class Lane:
    most_bytes: float
    most_cells: float
    cpu_seconds: float
    """0 for no limit but the request's own."""


LANES = (Lane(256 * 2**10, 5_000, 1), Lane(8 * 2**20, 100_000, 10), Lane(math.inf, math.inf, 0))


class _Queue:
    """A workspace has no more in the queue than can work at once, so its backlog does not hold up another's."""

    def __init__(self) -> None:
        self._places = asyncio.Semaphore(LANE_WIDTH)
        self._shares = weakref.WeakValueDictionary[str, asyncio.Semaphore]()

    @contextlib.asynccontextmanager
    async def turn(self, workspace: str) -> AsyncIterator[None]:
        share = self._shares.setdefault(workspace, asyncio.Semaphore(LANE_WIDTH))
        async with share, self._places:
            yield


class Helpers:
    def __init__(self, settings: Settings) -> None:
        self._seconds, self._memory_mb = settings.request_seconds, settings.request_memory_mb
        self._queues = {lane: _Queue() for lane in LANES}
        self._server = ForkServer(self._memory_mb)
        self._idle: dict[Lane, list[Helper]] = defaultdict(list)

    async def run(self, workspace: str, size: int, work: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """`work` is a module's own function, and `size` the bytes of its documents. Cancelling kills the helper."""
        cells, seconds_left, clock = 0.0, self._seconds, asyncio.get_running_loop().time
        for lane in LANES:
            if size > lane.most_bytes or cells > lane.most_cells:
                continue
            task = Task(work, arguments, Allowance(self._seconds, self._memory_mb, lane.most_cells), lane.cpu_seconds)
            async with self._queues[lane].turn(workspace):
                # A helper that was killed from outside, perhaps while idle, says nothing about the document.
                for fresh in (False, True):
                    helper = self._idle[lane].pop() if self._idle[lane] and not fresh else await self._start_helper()
                    started = clock()
                    try:
                        return cast(T, await self._perform(helper, task, seconds_left, lane))
                    except WrongLane as wrong:
                        cells = wrong.cells
                        break
                    except HelperDied as death:
                        if death.exit_code == -signal.SIGPROF:
                            break
                        if death.exit_code not in (None, -signal.SIGKILL):
                            raise _too_much(f"{self._memory_mb} MiB") from None
                    finally:
                        seconds_left -= clock() - started
                else:
                    raise _unavailable("The process that read the document was killed twice.")
        raise _too_much(f"{self._seconds:g} s")

    async def _perform(self, helper: Helper, task: Task, seconds: float, lane: Lane) -> Any:
        """A helper is not kept after large work, since only its end gives all its memory back."""
        reusable = False
        try:
            async with asyncio.timeout(seconds):
                value, error = await helper.perform(task)
            reusable = lane is not LANES[-1] and len(self._idle[lane]) < LANE_WIDTH
        except TimeoutError:
            raise _too_much(f"{self._seconds:g} s") from None
        finally:
            if reusable:
                self._idle[lane].append(helper)
            else:
                helper.kill()
        if error is not None:
            raise error
        return value

    async def _start_helper(self) -> Helper:
        for _ in range(2):  # the first try may be what shows that the process which forks them has died
            with contextlib.suppress(OSError):
                async with asyncio.timeout(START_SECONDS):
                    return await self._server.fork()
        raise _unavailable("The service cannot start a process to read the document.")

    def start_early(self) -> None:
        """Call this before the server starts any thread. Where it can, it saves the helpers their own imports."""
        if can_fork():
            self._server.start_as_fork()

    async def warm_up(self) -> None:
        """Start the first helpers, whose imports would otherwise delay the first requests."""
        with contextlib.suppress(ApiError):  # a request will meet the same fault, and report it
            for _ in range(LANE_WIDTH):
                self._idle[LANES[0]].append(await self._start_helper())


def _too_much(limit: str) -> ApiError:
    return ApiError.of(422, "too_large", f"Working through this document takes more than the {limit} allowed.")


def _unavailable(cause: str) -> ApiError:
    return ApiError.of(503, "helper_unavailable", f"{cause} Try again later.", {"Retry-After": "5"})
