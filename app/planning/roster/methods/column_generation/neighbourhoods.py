"""Large-neighbourhood search: a part of the roster is planned again by column generation and a dive.

A part is some people over some weeks. Its shape is drawn so that each shape gets a share of the work in proportion to
what it has lately gained for its work, as in adaptive large-neighbourhood search.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.planning.roster.arrays.timetable import Ints
from app.planning.roster.methods.column_generation.job import RosterJob
from app.planning.roster.methods.column_generation.parameters import DIVING, NEIGHBOURHOODS, PRICING, ROOT
from app.planning.roster.methods.column_generation.records import Small
from app.planning.roster.methods.column_generation.root import Root, first_roots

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
    """For one thread."""

    def __init__(self, job: RosterJob, rng: np.random.Generator) -> None:
        self._job, self._rng = job, rng
        self._roots: list[Root] = []
        people, days = job.roster.shape
        sizes = [*(n for n in NEIGHBOURHOODS.people if 1.3 * n < people), people]
        lengths = [*(7 * n for n in NEIGHBOURHOODS.weeks if 9 * n < days), days]
        self._shapes = [Shape(n, length, penalty) for n in sizes for length in lengths for penalty in job.penalties]
        self._able = np.isfinite(job.net.cost[:, :, 1:].min(axis=1))
        self._cells, self._work = 1.0, FIRST_GUESS
        self._bound_work = 0.0
        self.failures = 0
        """Steps since this thread last gained."""

    def begin_at_root(self) -> None:
        """Solve the whole plan's masters and dive. Later steps raise their bound, and dive again."""
        with self._job.search.pace.without_stalling():
            self._roots = first_roots(self._job, self._rng)
        for shape in self._shapes[-len(self._job.penalties) :]:
            shape.record(0.0, self._roots[-1].dive_work)
        self._bound_work = ROOT.later_share * self._roots[-1].dive_work

    def run(self, until: Callable[[], bool] = lambda: False) -> None:
        while self._job.spend(0.0) and not until():
            self._raise_bound()
            shape = self._draw()
            gain, work = self._step(shape)
            shape.record(gain, work)
            self._cells, self._work = self._cells + shape.people * shape.days, self._work + work
            self.failures = 0 if gain else self.failures + 1

    def _raise_bound(self) -> None:
        if self._roots and self._bound_work < ROOT.later_share * self._work:
            self._bound_work += min(self._roots, key=lambda root: root.bound_work).refine()

    def _draw(self) -> Shape:
        shapes, rate = self._shapes, self._work / self._cells
        each = np.array([s.work / s.uses + 1e-9 if s.uses else rate * s.people * s.days for s in shapes])
        gains = np.array([s.gain / max(s.work, 1e-9) if s.uses else np.nan for s in shapes])
        best = np.nanmax([*gains, 0.0]) or 1.0
        chances = (np.nan_to_num(gains / best, nan=0.5) + 0.1) / each
        chances *= each <= max(each.min(), NEIGHBOURHOODS.longest_step * self._job.search.left)
        return shapes[self._rng.choice(len(shapes), p=chances / chances.sum())]

    def _step(self, shape: Shape) -> tuple[float, float]:
        """Returns the gain and the work."""
        job, rng = self._job, self._rng
        penalty, noise = shape.penalty * 2 ** rng.uniform(-1, 1), float(rng.choice(DIVING.noise))
        width = int(rng.choice(PRICING.widths))
        if self._roots and (shape.people, shape.days) == job.roster.shape:
            root = self._roots[rng.integers(len(self._roots))]
            job.whole.width = width
            return root.dive(penalty, noise), root.dive_work
        roster, costs = job.state()
        day, duty = self._trouble(roster)
        start = min(max(day - int(rng.integers(shape.days)), 0), roster.shape[1] - shape.days)
        first, after = job.cut(start, start + shape.days)
        people = self._people_for(duty, shape.people)
        cells = (PRICING.larger_tables[0],) * 2 if rng.random() < NEIGHBOURHOODS.larger_table_chance else None
        part, old = job.part(roster, people, first, after, cells), np.ascontiguousarray(roster[people, first:after])
        part.width = width
        master = part.master(old, job.prices[first:after], int(rng.integers(2**62)))
        part.settle(master, penalty, 10 + 2 * (after - first) // 3)
        new = part.dive(master, penalty, rng.uniform(*DIVING.growth), noise, rng)
        part.descend(new, 2)
        roster, costs = roster.copy(), costs.copy()
        roster[people, first:after] = new
        costs[people] += part.costs(new) - part.costs(old)
        return job.propose(roster, costs, people), part.work

    def _trouble(self, roster: Small) -> tuple[int, int]:
        """A day and a duty: half of the time any, and otherwise one whose cover costs more than its price explains."""
        job = self._job
        short, (under, over) = job.demand.short(roster), job.demand.rates
        excess = (np.maximum(under * short, -over * short) - job.demand.clip(job.prices) * short).clip(0).ravel()
        chances = excess / excess.sum() if excess.sum() > 0 and self._rng.random() < 0.5 else None
        return divmod(int(self._rng.choice(excess.size, p=chances)), len(job.net.shift))

    def _people_for(self, duty: int, count: int) -> Ints:
        """Those who can have the duty are the likelier."""
        chances = 1.0 + 2.0 * self._able[:, duty - 1] * (duty > 0)
        return self._rng.choice(len(chances), count, replace=False, p=chances / chances.sum())
