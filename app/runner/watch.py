"""Follows one solve process until it answers, dies, or passes its deadline or memory cap."""

import contextlib
import json
import logging
import select
import signal
import time
from collections.abc import Callable

from app.planning.core.faults import Fault
from app.planning.core.result import Result, StopReason
from app.runner.child import BOUND, CHECKED, DRAFT, ERROR, FINAL
from app.runner.processes import family_memory
from app.runner.warm_process import Fork

STOP_GRACE = 3.0
"""Seconds that a search has to end by itself once asked to."""

_TICK = 0.05
_NEGLIGIBLE = 0.1
"""A result that takes fewer seconds than this to store is taken however late it comes."""
_MEMORY_TICK = 0.2

logger = logging.getLogger(__name__)


class Watch:
    """Never blocks on the solve process, which may freeze in the middle of a message.

    It ends early enough for its latest result to be stored by the deadline, at `storing_rate` bytes a second.
    """

    def __init__(self, blank: Result, deadline: float, memory_limit: int | None, storing_rate: float) -> None:
        self.latest = blank
        self.final = False
        self.stopping = False
        self.peak_memory = 0
        self._deadline = deadline
        self._memory_limit = memory_limit
        self._storing_rate = storing_rate
        self._storing_seconds = 0.0
        self._out_of_time = False
        self._error: str | None = None
        self._ended = False
        self._never_asked = False
        self._incoming = bytearray()

    def follow(
        self, fork: Fork, request: bytes, on_progress: Callable[[Result], None], should_stop: Callable[[], bool]
    ) -> None:
        fork.channel.setblocking(False)
        outgoing, measured = bytearray(request), 0.0
        while not (self.final or self._ended or self._over_memory or self._out_of_time):
            if (now := time.monotonic()) + self._storing_seconds >= self._deadline:
                break
            if not self.stopping and should_stop():
                self.stopping = True
                self._deadline = min(self._deadline, now + STOP_GRACE + self._storing_seconds)
                outgoing += b"."
            if now - measured >= _MEMORY_TICK:
                self.peak_memory, measured = max(self.peak_memory, family_memory(fork.pid)), now
            readable, writable, _ = select.select([fork.channel], [fork.channel] if outgoing else [], [], _TICK)
            if writable:
                with contextlib.suppress(BlockingIOError, ConnectionError):
                    del outgoing[: fork.channel.send(outgoing)]
            if readable and self._receive(fork) and self.latest.stop_reason is None:
                on_progress(self.latest)
        self._never_asked = len(outgoing) >= len(request) and not self.stopping
        if not self._ended:
            self._receive(fork)

    @property
    def _over_memory(self) -> bool:
        return self._memory_limit is not None and self.peak_memory > self._memory_limit

    def _receive(self, fork: Fork) -> bool:
        """Take in what has arrived, and say whether `latest` changed."""
        whole_lines = False
        try:
            while chunk := fork.channel.recv(1 << 20):
                self._incoming += chunk
                whole_lines = whole_lines or b"\n" in chunk
            self._ended = True
        except BlockingIOError:
            pass
        except ConnectionError:
            self._ended = True
        if not whole_lines:
            return False
        *lines, self._incoming = self._incoming.split(b"\n")
        before = self.latest
        for line in lines:
            tag, _, payload = line.partition(b" ")
            if tag == ERROR:
                self._error, trace = json.loads(payload)
                logger.error("The search failed:\n%s", trace)
            elif self.final or self._out_of_time:
                break  # a thread of the search can outlive it, and a later bound's gap is that of a later solution
            elif tag in (DRAFT, CHECKED, FINAL):
                self._take(bytes(tag), payload)
            elif tag == BOUND:
                bound, gap = json.loads(payload)
                self.latest = self.latest.model_copy(update={"bound": bound, "gap": gap})
        return self.latest is not before

    def _take(self, tag: bytes, payload: bytearray) -> None:
        """A result that is too large to store in time is left, unless it is a search's first solution."""
        seconds = len(payload) / self._storing_rate
        is_needed = tag == DRAFT and self.latest.solution is None
        if is_needed or seconds < _NEGLIGIBLE or time.monotonic() + seconds <= self._deadline:
            self.latest, self.final = Result.model_validate_json(payload), tag == FINAL
            self._storing_seconds = seconds
        else:
            self._out_of_time = True

    def stop_reason(self) -> StopReason:
        """For a search whose final result was not taken."""
        if self.latest.stop_reason is not None:
            return self.latest.stop_reason
        if self.latest.status in ("optimal", "infeasible"):
            return "finished"
        broke_off = (self._ended and not self._out_of_time) or self._over_memory
        return "stopped" if self.stopping or broke_off else "time_limit"

    def failure(self, exit_code: int | None) -> Fault | None:
        """Why the search broke off, unless it was for time or on request."""
        if self.final or self._out_of_time:
            return None
        if self._over_memory:
            message = f"The search was ended at {self.peak_memory / 2**20:.0f} MiB, above its memory limit."
            return Fault(code="memory_limit", message=message)
        if self._never_asked and not self._ended:
            return Fault(code="worker_error", message="The worker was held up until the time limit had passed.")
        if not self._ended and self._error is None:
            return None
        killed = exit_code is not None and exit_code < 0
        cause = f"it got the signal {signal.strsignal(-(exit_code or 0))!r}" if killed else "its process ended"
        return Fault(code="solver_crashed", message=f"The search broke off: {self._error or cause}.")
