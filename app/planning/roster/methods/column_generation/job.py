"""What the threads of one search share: the network, the best roster, and the latest prices."""

import math
import threading

import numpy as np

from app.planning.roster.arrays.instance import instance_of
from app.planning.roster.arrays.timetable import SUNDAY, Floats, Ints
from app.planning.roster.methods import COLUMN_GENERATION
from app.planning.roster.methods.column_generation.network import network_of, part_of
from app.planning.roster.methods.column_generation.parameters import DIVING
from app.planning.roster.methods.column_generation.records import Small
from app.planning.roster.methods.column_generation.subproblem import Demand, Subproblem
from app.planning.roster.methods.mip.conflicts import RosterSearch

PART_SECONDS = 8e-4
"""What it takes to make a small part and to put it back."""
CHECK_SECONDS = 6e-6
"""What it takes to offer a roster, for each person and day."""
CHECKING_SHARE = 0.05
"""Better rosters are held back so that offering them takes no more than this share of the time."""


class RosterJob:
    def __init__(self, search: RosterSearch) -> None:
        self.search, self.instance = search, instance_of(search.plan)
        self.net = network_of(self.instance, lambda: search.remaining <= 0)
        places = self.instance.places
        self.demand = Demand(places.wanted.astype(np.float64), np.array([places.under_cost, places.over_cost]))
        self.scale, self.penalties, self._whole_costs = self._magnitudes()
        self.whole = Subproblem(self.net, self.demand, self.scale, self.spend)
        self.prices: Floats = np.zeros_like(self.demand.wanted)
        """Those of the best bound."""
        self.roster: Small = np.zeros(self.net.cost.shape[:2], np.int32)
        """It is replaced, and never changed in place. So is `costs`."""
        self.costs: Floats = np.full(self.whole.people, np.inf)
        self.cost, self.bound = math.inf, -math.inf
        self.ending = False
        """Asks the threads to end."""
        self._offered, self._offered_at = math.inf, -math.inf
        self._lock = threading.Lock()

    def _magnitudes(self) -> tuple[float, list[float], bool]:
        """The usual cost of a person short, the penalties to try, and whether every roster's cost is whole."""
        net, (under, over) = self.net, self.demand.rates
        hinges = np.abs(net.hinges[:, 1])
        figures = [np.unique(part[np.isfinite(part)]) for part in (net.cost, net.arc_cost, net.end_cost, over, hinges)]
        whole = all(np.array_equal(part, part.round()) for part in (*figures, under))
        others = np.concatenate([np.diff(figures[0]), *figures[1:4], self._hinge_costs()])
        others, short = others[others > 1e-9 * others.max(initial=0)], under[(self.demand.wanted > 0) & (under > 0)]
        scale = float(max(np.median(short) if short.size else 0, np.median(others) if others.size else 0)) or 1.0
        penalties, small = [DIVING.penalty * scale], np.quantile(others, 0.25) if others.size else scale
        while penalties[-1] > 5 * DIVING.penalty_ratio * small and len(penalties) < 8:
            penalties.append(penalties[-1] / DIVING.penalty_ratio)
        return scale, penalties, whole

    def _hinge_costs(self) -> Floats:
        """Of one more shift."""
        resources = self.net.resources[self.net.resources["after_hinge"] > self.net.resources["first_hinge"]]
        return np.unique(np.abs(self.net.hinges[resources["first_hinge"], 1]) * resources["peak"])

    def spend(self, work: float) -> bool:
        """Count work, and say whether to go on."""
        self.search.pace.count(work)
        self.offer()
        return not (self.ending or self.search.should_stop())

    def cut(self, first: int, after: int) -> tuple[int, int]:
        """The least stretch of days that holds these and splits no weekend."""
        splits = [0 < day < self.whole.days and self.instance.times.weekday(day) == SUNDAY for day in (first, after)]
        return first - splits[0], after + splits[1]

    def part(
        self, roster: Small, people: Ints, first: int, after: int, cells: tuple[float, float] | None = None
    ) -> Subproblem:
        """These people on the days of a `cut`, with everything else as it is in the roster."""
        rest = Demand(self.demand.wanted[first:after], np.ascontiguousarray(self.demand.rates[:, first:after]))
        rest = rest._replace(wanted=rest.short(np.delete(roster[:, first:after], people, axis=0)))
        part = Subproblem(part_of(self.net, roster, people, first, after), rest, self.scale, self.spend, cells)
        part.work += (work := PART_SECONDS + 2e-8 * len(people) * roster.shape[1] * part.net.nodes.max())
        self.search.pace.count(work)
        return part

    def state(self) -> tuple[Small, Floats]:
        with self._lock:
            return self.roster, self.costs

    def propose(self, roster: Small, costs: Floats, people: Ints | None = None) -> float:
        """Keep a valid roster if it is no worse, or the best one with these people's schedules. Returns the gain."""
        with self._lock:
            before, candidates = self.cost, [(roster, costs)]
            if people is not None:
                candidates.append((self.roster.copy(), self.costs.copy()))
                candidates[1][0][people], candidates[1][1][people] = roster[people], costs[people]
            for each, own in candidates:
                if (cost := float(own.sum()) + self.demand.cost(each)) <= self.cost * (1 + 1e-12):
                    self.roster, self.costs, self.cost = each, own, min(cost, self.cost)
            gain = before - self.cost
        self.offer()
        return gain if gain > 1e-9 * self.cost else 0.0

    def offer(self, *, now: bool = False) -> None:
        """Give the search the best roster, unless it has that one or had another a moment ago."""
        pace, work = self.search.pace, CHECK_SECONDS * self.roster.size
        with self._lock:
            if self.cost >= self._offered or not (now or pace.spent - self._offered_at >= work / CHECKING_SHARE):
                return
            roster, self._offered, self._offered_at = self.roster, self.cost, pace.spent
        self.search.offer(self.instance.solution(roster.astype(np.int64)))
        pace.count(work)

    def offer_bound(self, bound: float, prices: Floats) -> None:
        if self.bound < bound < math.inf:
            self.bound, self.prices = bound, prices
            self.search.offer_bound(math.ceil(bound - 1e-6) if self._whole_costs else bound, COLUMN_GENERATION)
