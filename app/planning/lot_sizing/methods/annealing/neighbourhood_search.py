"""One thread's search for plans, as a series of episodes that each end in a plan.

Ever longer anneals from scratch come first. Then a few periods at a time are annealed again. When that stops paying,
the thread starts a rival plan from scratch, improves it in the same way, and grafts its best parts onto the leader.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from app.planning.lot_sizing.methods.annealing.annealer import Candidate
from app.planning.lot_sizing.methods.annealing.incumbent import Leader
from app.planning.lot_sizing.methods.annealing.slot_search import Booker
from app.planning.lot_sizing.methods.instance import Ints

FIRST_SWEEPS, GROWTH = 4, 4
"""Of the anneals from scratch."""

SWEEPS_PER_RUN, FEWEST_SWEEPS = 0.3, 80
"""The longest anneal, for each possible run. Small plans gain more from many short ones."""

FIRST_SHARE, LONG_SHARE = 0.1, 0.7
"""Of the time left, the most for the first anneal and for that one."""

WINDOW_PERIODS, WINDOW_WARMTH = 6, 0.7
"""On average."""

WINDOW_SWEEPS = 100
PATIENCE = 0.7
"""Windows without a gain, for each period, before a plan counts as settled."""

SAMPLE_WARMTH = 0.7
SAMPLE_SHARE, SEQUENCED_SAMPLE_SHARE = 0.5, 0.1
"""Of the time below that warmth, for sizing drafts on the way."""

BOOKING_ROUNDS = 12

_NOWHERE = np.zeros(0, dtype=np.int64)


class Episodes:
    """Create it in its thread."""

    def __init__(self, leader: Leader, number: int) -> None:
        self._leader, self._search = leader, leader.search
        self._annealer = annealer = leader.annealer(number + 1)
        self._booker = Booker(annealer)
        cell, self._periods = leader.plant.cell, leader.instance.periods
        line = leader.plant.product["line"][annealer.free // self._periods]
        self._slotted_share = float((cell["slot_length"][line, 0] > 0).sum() / max(len(line), 1))
        self._mostly_slots = self._slotted_share > 0.5
        self._sample_share = SEQUENCED_SAMPLE_SHARE if cell["sequenced"].any() else SAMPLE_SHARE
        self._most_sweeps = max(SWEEPS_PER_RUN * len(annealer.free), FEWEST_SWEEPS)
        self._rival: Candidate | None = None
        self._found: Candidate | None = None  # in the running anneal
        self._sampled: set[int] = set()  # likewise
        self._sweep_seconds = self._finishing = 0.0  # as last measured
        self._next_sample = math.inf

    def first(self) -> None:
        """A quick plan, far better than the greedy one."""
        if len(self._annealer.free):
            self._anneal_afresh(FIRST_SWEEPS, FIRST_SHARE)

    def run(self, until: Callable[[], bool] = lambda: False) -> None:
        """Go on from `first` for as long as the job lasts."""

        def going() -> bool:
            return len(self._annealer.free) > 0 and not (self._search.should_stop() or until())

        if self._mostly_slots:
            self._book_slots(going)
        else:
            self._lengthen_anneals(going)
        while going():
            began = self._search.elapsed
            self._settle(going)
            if self._rival is not None:
                self._graft_rival(self._rival, going)
                self._rival = None
            elif going() and self._search.remaining > self._search.elapsed - began:
                self._rival = self._anneal_afresh(self._most_sweeps)

    @property
    def _current(self) -> Candidate:
        return self._rival or self._leader.best(self._annealer)

    @property
    def _seconds(self) -> float:
        """The longest that an episode may search for and still be finished in time."""
        return max(self._search.remaining - 1.5 * self._finishing - 0.1, self._search.remaining / 4)

    def _priced(self) -> Candidate:
        """The leader, at the bound's prices if there are any yet."""
        best, scarcity = self._leader.best(self._annealer), self._leader.scarcity
        return replace(best, scarcity=scarcity) if scarcity.any() else best

    def _lengthen_anneals(self, going: Callable[[], bool]) -> None:
        sweeps = FIRST_SWEEPS * GROWTH
        while going() and 2 * sweeps < self._most_sweeps and 6 * sweeps * self._sweep_seconds < self._seconds:
            self._anneal_afresh(sweeps)
            sweeps *= GROWTH
        if going():
            self._anneal_afresh(self._most_sweeps)

    def _book_slots(self, going: Callable[[], bool]) -> None:
        for rounds in (0, BOOKING_ROUNDS):
            if going():
                self._rebook(self._priced(), rounds)

    def _settle(self, going: Callable[[], bool]) -> None:
        idle = 0
        while going() and idle < PATIENCE * self._periods:
            start, random, share = self._current, self._annealer.random, self._slotted_share
            if random.random() < share * (0.7 if self._mostly_slots else 0.3):
                found = self._rebook(start, round(BOOKING_ROUNDS * share * random.random()))
            else:
                found = self._anneal_window(start)
            idle = 0 if found.beats(start) else idle + 1
            if self._rival is not None and found.beats(self._rival):
                self._rival = found

    def _anneal_afresh(self, sweeps: float, share: float = LONG_SHARE) -> Candidate:
        began = self._search.elapsed
        found = self._anneal(self._priced(), self._annealer.free, sweeps, 1.0, share * self._seconds)
        self._sweep_seconds = (self._search.elapsed - began - self._finishing) / sweeps
        return found

    def _anneal_window(self, start: Candidate) -> Candidate:
        free, random = self._annealer.free, self._annealer.random
        period = free % self._periods
        middle, width = random.choice(period), round(WINDOW_PERIODS * random.uniform(0.5, 1.5))
        first = int(middle - random.integers(width))
        region = free[(period >= first) & (period < first + width)]
        sweeps = FIRST_SWEEPS if self._mostly_slots else min(WINDOW_SWEEPS, self._most_sweeps)
        found = self._anneal(start, region, sweeps, WINDOW_WARMTH * random.uniform(0.6, 1.4), self._seconds)
        if found.beats(start) and (moved_on := self._current) is not start and moved_on.beats(found):
            self._graft(moved_on, found, slice(max(0, first - 1), first + width + 1))  # another thread was quicker
        return found

    def _anneal(self, start: Candidate, region: Ints, sweeps: float, warmth: float, seconds: float) -> Candidate:
        self._found, self._sampled = None, set()
        self._annealer.cooling.vary(self._annealer.random, everywhere=self._search.best is None)
        found = self._finish(self._annealer.cool(start, region, sweeps, warmth, seconds, self._sample), region)
        return min(found, self._found or found, key=lambda each: each.cost)

    def _sample(self, warmth: float, draft: Candidate) -> None:
        """Prices keep swinging as the search cools, so an earlier draft may size better than the last."""
        if warmth < SAMPLE_WARMTH and (began := self._search.elapsed) >= self._next_sample:
            runs = hash(np.packbits(draft.schedule.quantity > 0).tobytes())
            if runs in self._sampled:
                return
            self._sampled.add(runs)
            sized = self._annealer.finish(draft, _NOWHERE)
            self._leader.propose(sized)
            self._found = sized if self._found is None or sized.beats(self._found) else self._found
            self._next_sample = began + (self._search.elapsed - began) / self._sample_share

    def _rebook(self, start: Candidate, rounds: int) -> Candidate:
        return self._finish(self._booker.rebook(start, rounds, self._seconds), self._annealer.free, keep_slots=True)

    def _graft_rival(self, rival: Candidate, going: Callable[[], bool]) -> None:
        for _ in range(3 * self._periods):
            first, last = sorted(self._annealer.random.integers(-2, self._periods + 2, 2).clip(0, self._periods - 1))
            best, periods = self._leader.best(self._annealer), slice(first, last + 1)
            differs = ((best.schedule.quantity > 0) != (rival.schedule.quantity > 0))[:, periods].any()
            if differs and going():
                self._graft(best, rival, periods)

    def _graft(self, base: Candidate, donor: Candidate, periods: slice) -> None:
        child = replace(base, schedule=base.schedule.grafted(donor.schedule, periods))
        self._leader.propose(self._annealer.finish(child, _NOWHERE, keep_slots=True))

    def _finish(self, draft: Candidate, region: Ints, *, keep_slots: bool = False) -> Candidate:
        began = self._search.elapsed
        finished = self._annealer.finish(draft, region, keep_slots=keep_slots)
        self._leader.propose(finished)
        self._finishing = self._search.elapsed - began
        self._next_sample = began + self._finishing / self._sample_share
        return finished
