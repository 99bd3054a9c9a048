"""Large-neighbourhood search: a part of the roster is planned again by column generation and a dive.

A part is some people over some weeks. Its shape is drawn so that each shape gets a share of the work in proportion to
what it has lately gained for its work, as in adaptive large-neighbourhood search.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.planning.roster.arrays.timetable import SUNDAY, Ints
from app.planning.roster.methods.column_generation.job import RosterJob
from app.planning.roster.methods.column_generation.network import part_of
from app.planning.roster.methods.column_generation.parameters import DIVING, NEIGHBOURHOODS
from app.planning.roster.methods.column_generation.records import Small
from app.planning.roster.methods.column_generation.root import Root
from app.planning.roster.methods.column_generation.subproblem import Demand, Subproblem

SETUP_SECONDS = 6e-4
"""What it takes to make a part and to put it back."""
FIRST_GUESS = 4e-4
"""The work of a part for each person and day, until one has been measured."""


@dataclass
class Shape:
    people: int
    days: int
    penalty: float
    gain: float = 0.0
    work: float = 0.0
    uses: float = 0.0
    """These three are sums in which earlier uses count less."""

    def record(self, gain: float, work: float) -> None:
        kept = NEIGHBOURHOODS.memory
        self.gain, self.work, self.uses = kept * self.gain + gain, kept * self.work + work, kept * self.uses + 1


class Neighbourhoods:
    """For one thread. The one that has the `root` also dives from it, and raises its bound."""

    def __init__(self, job: RosterJob, rng: np.random.Generator, root: Root | None = None) -> None:
        self._job, self._rng, self._root = job, rng, root
        people, days = job.roster.shape
        sizes = [*(n for n in NEIGHBOURHOODS.people if 1.3 * n < people), people]
        lengths = [*(7 * n for n in NEIGHBOURHOODS.weeks if 9 * n < days), days]
        self._shapes = [Shape(n, length, penalty) for n in sizes for length in lengths for penalty in job.penalties]
        self._cuts = [day for day in range(days + 1) if day in (0, days) or job.instance.times.weekday(day) != SUNDAY]
        self._able = np.isfinite(job.net.cost[:, :, 1:].min(axis=1))
        self._cells, self._work = 1.0, FIRST_GUESS
        self.failures = 0
        """Steps since this thread last gained."""

    def run(self, until: Callable[[], bool] = lambda: False) -> None:
        while self._job.spend(0.0) and not until():
            shape = self._draw()
            gain, work = self._step(shape)
            shape.record(gain, work)
            self._cells, self._work = self._cells + shape.people * shape.days, self._work + work
            self.failures = 0 if gain else self.failures + 1

    def _draw(self) -> Shape:
        shapes, rate = self._shapes, self._work / self._cells
        each = np.array([s.work / s.uses if s.uses else rate * s.people * s.days for s in shapes])
        gains = np.array([s.gain / s.work if s.uses else np.nan for s in shapes])
        best = np.nanmax([*gains, 0.0]) or 1.0
        chances = (np.nan_to_num(gains / best, nan=0.5) + 0.1) / each
        chances *= each <= max(each.min(), NEIGHBOURHOODS.longest_step * self._job.search.left)
        return shapes[self._rng.choice(len(shapes), p=chances / chances.sum())]

    def _step(self, shape: Shape) -> tuple[float, float]:
        """Returns the gain and the work."""
        job, rng = self._job, self._rng
        penalty = shape.penalty * 2 ** rng.uniform(-1, 1)
        if self._root is not None and (shape.people, shape.days) == job.roster.shape:
            before = job.whole.work
            self._root.refine()
            return self._root.dive(penalty), job.whole.work - before
        roster, costs = job.state()
        day, duty = self._trouble(roster)
        first, after = self._days_around(day, shape.days)
        people = self._people_for(duty, shape.people)
        others = np.delete(roster, people, axis=0)
        demand = Demand(job.demand.short(others)[first:after], np.ascontiguousarray(job.demand.rates[:, first:after]))
        part = Subproblem(part_of(job.net, roster, people, first, after), demand, job.scale, job.spend)
        old = np.ascontiguousarray(roster[people, first:after])
        master = part.master(old, job.prices[first:after], int(rng.integers(2**62)))
        for _ in range(2):
            part.generate(master, penalty, 5 + (after - first) // 3)
        new = part.dive(master, penalty, rng.uniform(*DIVING.growth))
        part.descend(new, 2)
        roster, costs = roster.copy(), costs.copy()
        roster[people, first:after] = new
        costs[people] += part.costs(new) - part.costs(old)
        job.spend(SETUP_SECONDS)
        return job.propose(roster, costs, people), part.work + SETUP_SECONDS

    def _trouble(self, roster: Small) -> tuple[int, int]:
        """A day and a duty: half of the time any, and otherwise one whose cover costs more than its price explains."""
        job = self._job
        short, (under, over) = job.demand.short(roster), job.demand.rates
        excess = (np.maximum(under * short, -over * short) - job.demand.clip(job.prices) * short).clip(0).ravel()
        chances = excess / excess.sum() if excess.sum() > 0 and self._rng.random() < 0.5 else None
        return divmod(int(self._rng.choice(excess.size, p=chances)), len(job.net.shift))

    def _days_around(self, day: int, length: int) -> tuple[int, int]:
        """A part never splits a weekend."""
        start = min(max(day - int(self._rng.integers(length)), 0), self._cuts[-1] - length)
        return max(cut for cut in self._cuts if cut <= start), min(cut for cut in self._cuts if cut >= start + length)

    def _people_for(self, duty: int, count: int) -> Ints:
        """Those who can have the duty are the likelier."""
        chances = 1.0 + 2.0 * self._able[:, duty - 1] * (duty > 0)
        return self._rng.choice(len(chances), count, replace=False, p=chances / chances.sum())
