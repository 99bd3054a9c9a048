"""The two limits of a search beside its time: on counted work, and on going without useful progress."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

USEFUL_SHARE_OF_COST, USEFUL_SHARE_OF_GAP = 0.001, 0.1
"""Progress is useful once the cost and the bound together have moved by the smaller of these."""


class Pace:
    """A search's own clock. It shows counted work under a work limit, and seconds otherwise.

    Methods that plan their steps by it, and by nothing else, do the same in every job with a work limit.
    """

    def __init__(self, work_limit: float | None, stall_limit: float | None) -> None:
        self.work_limit, self.stall_limit = work_limit, stall_limit
        self.has_stalled = False
        self._started, self._work = time.monotonic(), 0.0
        self._last: tuple[float, float | None] | None = None  # the cost and the bound at the last useful progress
        self._progressed = 0.0
        self._waiting: list[None] = []  # an entry for each step that may not stall; threads append and pop safely

    @property
    def spent(self) -> float:
        return time.monotonic() - self._started if self.work_limit is None else self._work

    def count(self, work: float) -> None:
        """A unit of work is what takes about a second on one core."""
        self._work += work

    @property
    def out_of_work(self) -> bool:
        return self.work_limit is not None and self._work >= self.work_limit

    def note(self, cost: float, bound: float | None) -> None:
        """Take in the best cost and the bound below it. A search cannot stall before the first call."""
        if self._last is not None and (self._last[1] is None) == (bound is None):
            last_cost, last_bound = self._last
            moved, useful = last_cost - cost, USEFUL_SHARE_OF_COST * abs(last_cost)
            if bound is not None and last_bound is not None:
                moved, useful = moved + bound - last_bound, min(useful, USEFUL_SHARE_OF_GAP * (last_cost - last_bound))
            if moved <= useful:
                return
        self._progressed, self._last = self.spent, (cost, bound)

    @property
    def stalled(self) -> bool:
        """Whether the search should end for lack of progress. Later progress does not take that back."""
        if self.stall_limit is None or self._last is None or self._waiting:
            return False
        if self.spent - self._progressed >= self.stall_limit:
            self.has_stalled = True
        return self.has_stalled

    def ignore_stalls(self) -> None:
        self._waiting.append(None)

    @contextmanager
    def without_stalling(self) -> Iterator[None]:
        """For a step that shows its progress only at its end, or that only reports on the best solution."""
        self._waiting.append(None)
        try:
            yield
        finally:
            self._progressed = self.spent
            self._waiting.pop()
