"""Times as whole millionths, so that sums and comparisons are exact, and a machine's working hours."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Span = tuple[int, int]

MILLION = 1_000_000
SLACK = 2
"""Millionths by which a given timetable may miss a rule, since each of its times is rounded."""


def exact(time: float) -> int:
    whole = int(time)
    return whole * MILLION + (0 if time == whole else round((time - whole) * MILLION))


def plain(millionths: int) -> float:
    return int(millionths) / MILLION


def shown(millionths: int) -> str:
    return f"{plain(millionths):.6f}".rstrip("0").rstrip(".")


class Calendar:
    """Converts between the clock and the time that a machine has been available for, its working time."""

    def __init__(self, downtime: Iterable[Span]) -> None:
        self.stops: list[int] = []
        self.resumes = [0]
        """When each stretch of availability begins. All but the last end at the stop with the same index."""
        self.worked = [0]
        """The working time at which each stretch begins."""
        for start, end in sorted(downtime):
            if self.stops and start <= self.resumes[-1]:
                self.resumes[-1] = max(self.resumes[-1], end)
            elif end > start:
                self.worked.append(self.worked[-1] + start - self.resumes[-1])
                self.stops.append(start)
                self.resumes.append(end)

    @property
    def downtime(self) -> list[Span]:
        return list(zip(self.stops, self.resumes[1:], strict=True))

    def working_time(self, time: int) -> int:
        k = bisect_right(self.stops, time)
        return self.worked[k] + max(0, time - self.resumes[k])

    def finish(self, start: int, work: int) -> int:
        """When `work` ends if it may begin at `start`. No work at all still waits for the machine to be available."""
        if not self.stops:
            return start + work
        target = self.working_time(start) + work
        k = (bisect_left if work else bisect_right)(self.worked, target) - 1
        return self.resumes[k] + target - self.worked[k]

    def finish_each(self, starts: Ints, work: int) -> Ints:
        if not self.stops:
            return starts + work
        stops, resumes, worked = self._arrays
        k = np.searchsorted(stops, starts, side="right")
        targets = worked[k] + np.maximum(0, starts - resumes[k]) + work
        k = np.searchsorted(worked, targets, side="left" if work else "right") - 1
        return np.asarray(resumes[k] + targets - worked[k])

    @cached_property
    def _arrays(self) -> tuple[Ints, Ints, Ints]:
        return np.array(self.stops), np.array(self.resumes), np.array(self.worked)

    def held(self, start: int, end: int, in_pauses: bool) -> list[Span]:
        """When work over this span holds a resource."""
        return [(start, end)] if in_pauses else list(self.available(start, end))

    def available(self, start: int, end: int) -> Iterator[Span]:
        """The parts of a span that are not downtime."""
        for k in range(bisect_right(self.stops, start), len(self.resumes)):
            if (begin := max(start, self.resumes[k])) >= end:
                return
            yield begin, min(end, self.stops[k]) if k < len(self.stops) else end
