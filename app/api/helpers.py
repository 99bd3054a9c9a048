"""Runs the work on documents in helper processes, each with a memory cap and a deadline.

In a thread, a large plan would hold the interpreter lock and slow every other request, and nothing could end it.
"""

import contextlib
import os
import resource
import signal
import sys
from collections.abc import Callable
from functools import cache
from typing import TypeVar, TypeVarTuple

import anyio
import anyio.to_process
import psutil

from app.api.errors import ApiError
from app.planning.core.faults import InvalidInput
from app.planning.kinds import KINDS
from app.settings import Settings

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

LARGE_BYTES = 256 * 1024
LANE_WIDTH = 2
"""Large and small documents each have this many helpers, so a small one never queues behind a large one."""
HELPER_DIED = (anyio.BrokenWorkerProcess, ProcessLookupError)
"""AnyIO kills a helper that ends before its greeting, and raises the second if the helper is gone by then."""


class Helpers:
    def __init__(self, settings: Settings) -> None:
        self._seconds, self._memory_mb = settings.request_seconds, settings.request_memory_mb
        self._lanes = {large: anyio.Semaphore(LANE_WIDTH) for large in (False, True)}
        self._all = anyio.CapacityLimiter(2 * LANE_WIDTH)

    async def run(self, size: int, work: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """`work` is a module's own function, and `size` the bytes of the documents that it gets."""
        async with self._lanes[size > LARGE_BYTES]:
            # Compiled code that runs out of memory takes its process down. A second try tells that from a stray kill.
            for _ in range(2):
                try:
                    with anyio.fail_after(self._seconds), contextlib.suppress(*HELPER_DIED):
                        return await anyio.to_process.run_sync(
                            _confined, self._memory_mb, work, arguments, cancellable=True, limiter=self._all
                        )
                except TimeoutError:
                    raise _too_much(f"{self._seconds:g} s") from None
                except MemoryError:
                    break
                except OSError:  # from the work, or from a system that has no process to spare
                    await self._prove_alive()
                    raise
            await self._prove_alive()
            raise _too_much(f"{self._memory_mb} MiB")

    async def _prove_alive(self) -> None:
        """If a helper cannot even start, the document is not at fault."""
        try:
            await anyio.to_process.run_sync(os.getpid, cancellable=True, limiter=self._all)
        except (anyio.BrokenWorkerProcess, OSError):
            message = "The service cannot start a process to read the document. Try again later."
            raise ApiError.of(503, "helper_unavailable", message) from None

    async def warm_up(self, load: Callable[[], None]) -> None:
        """Start the first helpers, whose imports would otherwise delay the first requests."""
        with contextlib.suppress(Exception):  # a request will meet the same fault, and report it
            async with anyio.create_task_group() as group:
                for _ in range(LANE_WIDTH):
                    group.start_soon(self.run, LARGE_BYTES + 1, load)


def _too_much(limit: str) -> ApiError:
    return ApiError.of(422, "too_large", f"Working through this document takes more than the {limit} allowed.")


def _confined(memory_mb: int, work: Callable[..., T], arguments: tuple[object, ...]) -> T:
    _confine(memory_mb)
    try:
        return work(*arguments)
    except InvalidInput as error:
        raise ApiError(422, error.faults) from None
    except BaseException as error:
        if isinstance(error, Exception):
            raise
        os._exit(1)  # a panic in Rust, which is how Pydantic fails to allocate; it cannot be pickled


@cache
def _confine(memory_mb: int) -> None:
    list(KINDS.values())  # their libraries must not count against the cap
    for number in (signal.SIGINT, signal.SIGTERM):  # the server drains first, and its exit ends the helpers
        signal.signal(number, signal.SIG_IGN)
    if sys.platform == "linux":  # elsewhere the limit misses most allocations
        wanted = psutil.Process().memory_info().data + memory_mb * 2**20
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (wanted if soft < 0 else min(wanted, soft), hard))
