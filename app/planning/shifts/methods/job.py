"""What the methods of one job share: the instance, the clock, and the ways to try a set of regular shifts."""

import math
from collections.abc import Callable

import numpy as np

from app.planning.core.method import Method
from app.planning.shifts.arrays import Floats
from app.planning.shifts.evaluation.risk import objective_weights
from app.planning.shifts.methods import L_SHAPED
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.l_shaped.cuts import cuts_from
from app.planning.shifts.methods.l_shaped.master import DEAREST, VIOLATION_PRICE, Master
from app.planning.shifts.methods.recourse.day_model import DayModel
from app.planning.shifts.methods.recourse.scenarios import SHORT, Days, Expired, Recourse, ShiftsSearch
from app.planning.shifts.methods.rounding import trimmed
from app.planning.shifts.schema import ShiftsSolution

GRACE_SECONDS = 0.5
"""Past the time limit, a first solution may still take this long."""

REPORT_SHARE = 0.03
"""The share of the time limit that is kept for ending the solvers and writing the report."""

ANALYSIS_PASSES, MOST_ANALYSIS_SHARE = 4, 0.4
"""The analysis needs about this many times as long as the recourse of one solution. It gets at most this share."""


class ShiftsJob:
    def __init__(self, search: ShiftsSearch, analysis_follows: bool = False) -> None:
        self.search, self.instance = search, Instance(search.plan)
        self.recourse = Recourse(self.instance, search)
        self.best: tuple[Floats, Days] | None = None
        self.infeasible = False
        """Proved; the shortfalls are still to be found."""
        self.analysis_follows = analysis_follows
        """While true, the clocks keep time back for it."""
        self._pass_seconds = 0.0
        self._tried: set[bytes] = set()

    def clock(self, share: float, most: float = math.inf) -> Callable[[], float]:
        """The seconds left of a step that may take a share of the remaining time, and `most` seconds at most."""
        search = self.search
        end = search.elapsed + min(share * self._spare_seconds(), most)
        return lambda: max(0.0, min(self._spare_seconds(), end - search.elapsed))

    def _spare_seconds(self) -> float:
        search = self.search
        if search.best is None:
            return search.remaining
        kept = REPORT_SHARE * search.options.time_limit
        if self.analysis_follows:
            kept += min(ANALYSIS_PASSES * self._pass_seconds, MOST_ANALYSIS_SHARE * search.options.time_limit)
        return max(0.0, search.remaining - kept)

    def after(self, share: float, most: float = math.inf) -> Expired:
        left = self.clock(share, most)
        return lambda: left() <= 0

    def offer_bound(self, bound: float, source: Method = L_SHAPED) -> None:
        self.search.offer_bound(max(0.0, bound) * self.instance.unit, source)

    def separate(self, master: Master, counts: Floats, left: Callable[[], float]) -> float | None:
        """Add the cuts at `counts`. Returns their cost with relaxed recourse, or None if time ran out."""
        instance, demand = self.instance, self.instance.demand
        relaxed = self.recourse.relax(DayModel(instance, counts), demand, lambda: left() <= 0)
        if left() <= 0:
            return None
        value = master.add_optimality_cuts(counts, *cuts_from(instance, demand, relaxed.prices))
        worst = np.argsort(-relaxed.missing)[:DEAREST]
        if len(short := demand[worst[relaxed.missing[worst] > SHORT]]):
            least = self.recourse.relax(DayModel(instance, counts, shortage_only=True), short, lambda: left() <= 0)
            constant, slopes = cuts_from(instance, short, least.prices, shortage_only=True)
            missing = constant - slopes @ counts
            master.add_feasibility_cuts(constant[missing > SHORT], slopes[missing > SHORT])
            value += VIOLATION_PRICE * missing[missing > 10 * SHORT].max(initial=0.0)
        return value

    def resume(self, start: ShiftsSolution) -> None:
        """Try a user's or an earlier attempt's shifts, trimmed to what the plan now allows."""
        instance, known = self.instance, self.search.best
        counts = trimmed(instance, instance.counts(start.shifts))
        if known is None or start.evidence is None:
            self.try_shifts(counts)
        else:
            self.best = counts, Days.replaying(instance, counts, start.evidence)

    def try_shifts(self, counts: Floats) -> None:
        """Find whole-number recourse for whole `counts`, and offer the solution."""
        search = self.search
        if counts.tobytes() in self._tried or not self.instance.allows(counts):
            return
        if search.best is not None and search.remaining <= 0:
            return
        self._tried.add(counts.tobytes())
        began = search.elapsed
        grace = began + GRACE_SECONDS if search.best is None else 0.0
        days = self.recourse.whole(counts, lambda: search.remaining <= 0 and search.elapsed >= grace)
        self._pass_seconds = search.elapsed - began
        if self.instance.mandatory and days.short.any() and days.short.sum() <= max(DEAREST, len(days.short) // 10):
            self.recourse.improve(days, 4, self.after(0.3))
        self.offer(counts, days)

    def offer(self, counts: Floats, days: Days) -> None:
        """Better recourse for the best shifts is kept even if `risk` gives its scenarios no weight."""
        instance, search, before = self.instance, self.search, self.search.best
        if instance.mandatory and days.short.any():
            return
        weights = objective_weights(days.cost, instance.probability, instance.risk)
        cost = (instance.cost[: instance.regular] @ counts + weights @ days.cost) * instance.unit
        same_shifts = self.best is not None and self.best[1] is days
        if cost < search.objective * (1 - 1e-12) or same_shifts:
            search.offer(days.solution(instance, counts), wins_ties=same_shifts)
        if search.best is not before:
            self.best = counts, days

    def polish(self, days: Days, expired: Expired, gap: float = 0.0) -> None:
        """Close what is left between each scenario's recourse and its bound, down to a mean share of `gap`."""
        probability, days.polished = self.instance.probability, True
        for attempts in (4, 12, None):
            if probability @ (days.cost - days.bound) < gap * (probability @ days.cost):
                return
            if attempts is None:
                self.recourse.settle(days, days.unproved, expired, covered=self.instance.mandatory)
            else:
                self.recourse.improve(days, attempts, expired)

    def coverable(self, counts: Floats, days: Days, expired: Expired) -> bool | None:
        """Where demand must be covered, make `days` do so. False is a proof that some scenario cannot be."""
        if not self.instance.mandatory or not days.short.any():
            return True
        short = np.flatnonzero(days.short)
        least = self.recourse.relax(DayModel(self.instance, counts, shortage_only=True), days.demand[short], expired)
        hopeless = least.missing > 1e-3
        if self.recourse.settle(days, short[~hopeless], expired, covered=True) or hopeless.any():
            return False
        return None if days.short.any() else True
