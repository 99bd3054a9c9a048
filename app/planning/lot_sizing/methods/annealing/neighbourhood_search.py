"""One thread's large-neighbourhood search (Shaw, 1998), with restarts and crossover.

Ever longer anneals of the whole plan come first. Then windows of a few periods are annealed again. When that stops
paying, the thread restarts, improves the new plan in the same way, and tries two-point crossovers with the incumbent.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.planning.lot_sizing.methods.annealing.annealer import Candidate
from app.planning.lot_sizing.methods.annealing.incumbent import SharedIncumbent
from app.planning.lot_sizing.methods.annealing.slot_search import SlotSearch
from app.planning.lot_sizing.methods.instance import Ints


class SearchParameters(NamedTuple):
    """A sweep is one move for each possible run."""

    first_sweeps: int = 4  # the length of the first anneal; more delays the first good plan
    growth: int = 4  # each anneal of the whole plan is this many times as long as the one before
    sweeps_per_run: float = 0.3  # the longest anneal, for each possible run: small plans gain more from many short ones
    fewest_sweeps: int = 80  # the longest anneal of a small plan
    first_share: float = 0.1  # the most of the time left that the first anneal takes
    long_share: float = 0.7  # the same for a later one
    window_periods: int = 6  # the mean width of a window; wider ones change more, and take longer
    window_hotness: float = 0.7  # the mean hotness from which a window cools; a higher one keeps less of the plan
    window_sweeps: int = 100  # the length of a window's anneal
    patience: float = 0.7  # the windows without a gain, for each period, before a restart
    sample_hotness: float = 0.7  # below this, drafts are sized into plans while the anneal goes on
    sample_share: float = 0.5  # the share of the time that this sizing may take
    sequenced_sample_share: float = 0.1  # the same with changeovers, where early drafts are rarely the best
    long_sweep: float = 20.0  # seconds of counted work; sizing a whole plan takes about as long as a sweep
    descent_share: float = 0.6  # the search only descends if a long sweep takes more than this share of the time left
    descent_steps: int = 8  # the plans that it offers during one sweep
    slot_rounds: int = 12  # the most rounds of one slot search


SEARCH = SearchParameters()

_NOWHERE = np.zeros(0, dtype=np.int64)


class NeighbourhoodSearch:
    """Create it in the thread that runs it, whose random generator it seeds."""

    def __init__(self, incumbent: SharedIncumbent, number: int) -> None:
        self._incumbent, self._search, self._pace = incumbent, incumbent.search, incumbent.search.pace
        self._annealer = annealer = incumbent.annealer(number + 1)
        self._slots = SlotSearch(annealer)
        cell, self._periods = incumbent.data.cell, incumbent.instance.periods
        line = incumbent.data.product["line"][annealer.free // self._periods]
        self._slotted_share = float((cell["slot_length"][line, 0] > 0).sum() / max(len(line), 1))
        self._mostly_slots = self._slotted_share > 0.5
        self._sample_share = SEARCH.sequenced_sample_share if cell["sequenced"].any() else SEARCH.sample_share
        self._most_sweeps = max(SEARCH.sweeps_per_run * len(annealer.free), SEARCH.fewest_sweeps)
        self._restart: Candidate | None = None
        self._found: Candidate | None = None  # in the running anneal
        self._sampled: set[int] = set()  # likewise
        self._sweep_length = self._finishing = 0.0  # as last measured, on the search's clock
        self._next_sample = math.inf
        sweep = len(annealer.free) * annealer.work_of_move
        self._only_descends = sweep > max(SEARCH.long_sweep, SEARCH.descent_share * self._search.left)

    def first(self) -> None:
        """Find a quick plan, far better than the greedy one."""
        if len(self._annealer.free) and not self._only_descends:
            self._anneal_afresh(SEARCH.first_sweeps, SEARCH.first_share)

    def run(self, until: Callable[[], bool] = lambda: False) -> None:
        """Go on from `first` for as long as the job lasts."""

        def going() -> bool:
            return len(self._annealer.free) > 0 and self._search.left > 0 and not until()

        while self._only_descends and going():
            self._descend()
        if going():
            with self._pace.without_stalling():  # these long steps show their worth only at their end
                (self._book_slots if self._mostly_slots else self._lengthen_anneals)(going)
        while going():
            began = self._pace.spent
            self._improve_windows(going)
            if self._restart is not None:
                self._recombine(self._restart, going)
                self._restart = None
            elif going() and self._search.left > self._pace.spent - began:
                self._restart = self._anneal_afresh(self._most_sweeps)

    @property
    def _current(self) -> Candidate:
        return self._restart or self._incumbent.best(self._annealer)

    @property
    def _allowance(self) -> float:
        """The longest that an anneal may search for and still be finished in time."""
        return max(self._search.left - 1.5 * self._finishing - 0.1, self._search.left / 4)

    def _priced(self) -> Candidate:
        """The incumbent, at the bound's prices if there are any yet."""
        best, multiplier = self._incumbent.best(self._annealer), self._incumbent.multiplier
        return replace(best, multiplier=multiplier) if multiplier.any() else best

    def _descend(self) -> None:
        """For a plan so large that the time would end before its first anneal was sized."""
        annealer = self._annealer
        region = annealer.random.choice(annealer.free, 1 + len(annealer.free) // SEARCH.descent_steps, replace=False)
        self._incumbent.propose(annealer.descend(self._incumbent.best(annealer), region))

    def _lengthen_anneals(self, going: Callable[[], bool]) -> None:
        sweeps = SEARCH.first_sweeps * SEARCH.growth
        while going() and 2 * sweeps < self._most_sweeps and 6 * sweeps * self._sweep_length < self._allowance:
            self._anneal_afresh(sweeps)
            sweeps *= SEARCH.growth
        if going():
            self._anneal_afresh(self._most_sweeps)

    def _book_slots(self, going: Callable[[], bool]) -> None:
        for rounds in (0, SEARCH.slot_rounds):
            if going():
                self._rebook(self._priced(), rounds)

    def _improve_windows(self, going: Callable[[], bool]) -> None:
        idle = 0
        while going() and idle < SEARCH.patience * self._periods:
            start, random, share = self._current, self._annealer.random, self._slotted_share
            if random.random() < share * (0.7 if self._mostly_slots else 0.3):
                found = self._rebook(start, round(SEARCH.slot_rounds * share * random.random()))
            else:
                found = self._anneal_window(start)
            idle = 0 if found.beats(start) else idle + 1
            if self._restart is not None and found.beats(self._restart):
                self._restart = found

    def _anneal_afresh(self, sweeps: float, share: float = SEARCH.long_share) -> Candidate:
        began = self._pace.spent
        found = self._anneal(self._priced(), self._annealer.free, sweeps, 1.0, share * self._allowance)
        self._sweep_length = (self._pace.spent - began - self._finishing) / sweeps
        return found

    def _anneal_window(self, start: Candidate) -> Candidate:
        free, random = self._annealer.free, self._annealer.random
        period = free % self._periods
        weights = self._annealer.importance(start)[free] if self._annealer.cooling.rigid else np.ones(len(free))
        middle, width = (
            random.choice(period, p=weights / weights.sum()),
            round(SEARCH.window_periods * random.uniform(0.5, 1.5)),
        )
        first = int(middle - random.integers(width))
        region = free[(period >= first) & (period < first + width)]
        sweeps = SEARCH.first_sweeps if self._mostly_slots else min(SEARCH.window_sweeps, self._most_sweeps)
        found = self._anneal(start, region, sweeps, SEARCH.window_hotness * random.uniform(0.6, 1.4), self._allowance)
        if found.beats(start) and (moved_on := self._current) is not start and moved_on.beats(found):
            self._cross(moved_on, found, slice(max(0, first - 1), first + width + 1))  # another thread was quicker
        return found

    def _anneal(self, start: Candidate, region: Ints, sweeps: float, hotness: float, allowance: float) -> Candidate:
        self._found, self._sampled = None, set()
        self._annealer.cooling.vary(self._annealer.random, everywhere=self._search.best is None)
        found = self._finish(self._annealer.cool(start, region, sweeps, hotness, allowance, self._sample), region)
        return min(found, self._found or found, key=lambda each: each.cost)

    def _sample(self, hotness: float, draft: Candidate) -> None:
        """Prices keep swinging as the search cools, so an earlier draft may size better than the last."""
        if hotness < SEARCH.sample_hotness and (began := self._pace.spent) >= self._next_sample:
            runs = hash(np.packbits(draft.schedule.quantity > 0).tobytes())
            if runs in self._sampled:
                return
            self._sampled.add(runs)
            sized = self._annealer.finish(draft, _NOWHERE)
            self._incumbent.propose(sized)
            self._found = sized if self._found is None or sized.beats(self._found) else self._found
            self._next_sample = began + (self._pace.spent - began) / self._sample_share

    def _rebook(self, start: Candidate, rounds: int) -> Candidate:
        return self._finish(self._slots.rebook(start, rounds, self._allowance), self._annealer.free, keep_slots=True)

    def _recombine(self, restart: Candidate, going: Callable[[], bool]) -> None:
        for _ in range(3 * self._periods):
            first, last = sorted(self._annealer.random.integers(-2, self._periods + 2, 2).clip(0, self._periods - 1))
            best, periods = self._incumbent.best(self._annealer), slice(first, last + 1)
            differs = ((best.schedule.quantity > 0) != (restart.schedule.quantity > 0))[:, periods].any()
            if differs and going():
                self._cross(best, restart, periods)

    def _cross(self, base: Candidate, donor: Candidate, periods: slice) -> None:
        child = replace(base, schedule=base.schedule.crossed(donor.schedule, periods))
        self._incumbent.propose(self._annealer.finish(child, _NOWHERE, keep_slots=True))

    def _finish(self, draft: Candidate, region: Ints, *, keep_slots: bool = False) -> Candidate:
        began = self._pace.spent
        finished = self._annealer.finish(draft, region, keep_slots=keep_slots)
        self._incumbent.propose(finished)
        self._finishing = self._pace.spent - began
        self._next_sample = began + self._finishing / self._sample_share
        return finished
