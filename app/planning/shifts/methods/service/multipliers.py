"""A local search by the method of multipliers (the augmented Lagrangian). With `lack` = target - service, it minimises

    cost + (max(0, worth + stiffness * lack) ** 2 - worth ** 2) / (2 * stiffness)

over the regular shifts and the recourse, then moves `worth` towards the value at which nothing is lacking. After each
round a copy is brought to the target exactly, and offered.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from app.planning.shifts.arrays import Floats
from app.planning.shifts.demand import scenarios_of
from app.planning.shifts.evaluation.risk import objective_weights
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.local_search import most_alike
from app.planning.shifts.methods.recourse.scenarios import Expired
from app.planning.shifts.methods.rounding import trimmed
from app.planning.shifts.methods.service.day_descent import COST
from app.planning.shifts.methods.service.moves import Effort, Penalty, improve_shifts
from app.planning.shifts.methods.service.staffing import Staffing


class MultiplierParameters(NamedTuple):
    first_worth: float = 1.3  # of all service, in wages of the people needed; below 1, whole days are given up
    doubling_lack: float = 0.5  # of the share that may be late: lacking this much doubles the worth of service
    gain: float = 0.8  # how far a round moves the worth; it falls each time that the direction changes
    moves: int = 60  # tried in a row without a gain before a round ends; each idle round allows as many more
    short_run: int = 2  # rounds in a row without a better solution, after which a search from a new start ends
    long_run: int = 5  # the same from the best staffing; from the third on, trials plan the recourse again
    scales: tuple[float, ...] = (0.8, 1.1, 0.9, 0.6)  # of all regular shifts, in every third perturbation
    most_dropped: int = 12  # different shifts that a perturbation takes out
    alternations: int = 4  # between the regular shifts and the recourse in each round
    rebuilds: int = 2  # of the recourse in each round
    least_gain: float = 5e-4  # the share of the cost that counts as a better solution
    least_doublings: int = 6  # of the worth, before three that bring nothing end an attempt to reach the target
    doublings: int = 24  # of the worth, after which the target counts as out of this search's reach


PARAMETERS = MultiplierParameters()


class ServiceSearch:
    """With `shifts_are_given`, only the recourse is planned."""

    def __init__(self, job: ShiftsJob, shifts_are_given: bool = False) -> None:
        self.job, self.instance, self.shifts_are_given = job, job.instance, shifts_are_given
        self.alike = [] if shifts_are_given else most_alike(job.instance)
        self.best: Staffing | None = None
        """The cheapest that reaches the target; failing that, the one that comes closest."""
        self._rank = (math.inf, math.inf, math.inf)  # the people missing, the service lacking, and the cost
        self._worth, self._perturbations = 0.0, 0

    @property
    def reached(self) -> bool:
        return self._rank[:2] == (0, 0)

    def run(self, counts: Floats, expired: Expired, rounds: int = PARAMETERS.short_run) -> None:
        """Search from these regular shifts."""
        instance = self.instance
        staffing = Staffing(instance, counts, self.job.search.options.seed)
        worth = 1 + PARAMETERS.first_worth * float(
            instance.probability @ scenarios_of(instance.plan).people.sum(axis=1)
        )
        staffing.settle(worth, expired)
        if self.best is None:
            self._conclude(staffing.copy(), worth, Effort(0, replans=False), expired)
        self._iterate(staffing, worth, rounds, expired)

    def deepen(self, expired: Expired) -> bool:
        """Go on from the best staffing, with more patience. Returns whether that gained."""
        assert self.best is not None
        return self._iterate(self.best.copy(), self._worth, PARAMETERS.long_run, expired)

    def perturb(self, expired: Expired) -> bool:
        """Search again from the best staffing, with its regular shifts scaled, or without those of a stretch of time.

        Small moves seldom revise how much to leave to the recourse, or which periods to serve and which to give up.
        """
        assert self.best is not None
        instance, staffing = self.instance, self.best.copy()
        self._perturbations += 1
        if self._perturbations % 3 == 1:
            factor = PARAMETERS.scales[self._perturbations // 3 % len(PARAMETERS.scales)]
            counts = trimmed(instance, factor * staffing.counts)
        else:
            counts = _without_a_stretch(staffing)
        changes = (counts - staffing.counts).astype(np.int64)
        edits = [(j, int(changes[j])) for j in np.flatnonzero(changes).tolist()]
        staffing.counts, worth = counts, self._worth * math.exp(staffing.random.uniform(-0.3, 0.3))
        staffing.run(staffing.now, staffing.now, staffing.order, staffing.prices(worth), edits, window=(0, 0))
        if self._perturbations % 3 == 1:
            staffing.settle(worth, expired)
        return self._iterate(staffing, worth, PARAMETERS.short_run, expired)

    def _iterate(self, staffing: Staffing, worth: float, rounds: int, expired: Expired) -> bool:
        """Until so many rounds in a row gain nothing. Returns whether the best staffing became clearly cheaper."""
        instance, search, before = self.instance, self.job.search, self._rank[2] if self.reached else math.inf
        target, gain, direction = staffing.curves.target, PARAMETERS.gain, 0.0
        idle, lowest, number = 0, math.inf, 0
        while idle < rounds and not expired() and not search.proved:
            number += 1
            effort = Effort(PARAMETERS.moves * (1 + idle), replans=False)
            stiffness = worth / (PARAMETERS.doubling_lack * (1 - target))
            penalty = partial(_augmented, target, worth, stiffness)
            for _ in range(PARAMETERS.alternations):
                if not self._improve(staffing, worth, penalty, effort, expired):
                    break
                staffing.settle(worth, expired)
            if idle > 1 and instance.has_recourse:
                effort = Effort(PARAMETERS.moves * (idle - 1), replans=True)
                self._improve(staffing, worth, penalty, effort, expired)
            for _ in range(PARAMETERS.rebuilds if instance.has_recourse else 0):
                staffing.rebuild(worth, expired)
            cost = self._conclude(staffing.copy(), worth, effort, expired)
            idle, lowest = 0 if cost < lowest * (1 - PARAMETERS.least_gain) else idle + 1, min(lowest, cost)
            change = float(np.clip(math.log(max(1 - staffing.service, 1e-12) / (1 - target)), -0.7, 0.7))
            gain, direction = max(0.3, 0.7 * gain) if change * direction < 0 else gain, change
            worth *= math.exp(gain * change)
            _shift_emphasis(staffing, number)
            staffing.settle(worth, expired)
        return self.reached and self._rank[2] < before * (1 - PARAMETERS.least_gain)

    def _improve(self, staffing: Staffing, worth: float, penalty: Penalty, effort: Effort, expired: Expired) -> bool:
        return not self.shifts_are_given and improve_shifts(staffing, self.alike, worth, penalty, effort, expired)

    def _conclude(self, staffing: Staffing, worth: float, effort: Effort, expired: Expired) -> float:
        """Bring the staffing to the target, and keep it if it is the best. Returns its cost, infinite if short."""
        search = self.job.search
        # Any solution is better than none, so the first may use the time that was kept for later steps.
        hurried = expired if self.best is not None or self.job.infeasible else lambda: search.remaining <= 0
        if not self._reach(staffing, worth, hurried) and not self.reached and not hurried():
            guided = staffing.copy()
            self._cover_every_period(guided, worth, hurried)
            self._reach(guided, worth, hurried)
            staffing = min(staffing, guided, key=lambda each: (each.missing, -each.service))
        if staffing.service >= (wanted := staffing.wanted()) and not staffing.missing:
            self._economise(staffing, worth, wanted, effort, expired)
        lack = max(0.0, staffing.wanted() - staffing.service)
        if (rank := (staffing.missing, lack, staffing.cost())) < self._rank:
            self.best, self._rank, self._worth = staffing, rank, worth
            if self.reached:
                self.job.offer(staffing.counts, staffing.days())
        return math.inf if staffing.missing or lack else staffing.cost()

    def _reach(self, staffing: Staffing, worth: float, expired: Expired) -> bool:
        """Double the worth of service until there is enough. Returns whether there is."""
        dearer, standings = worth, []
        for doubling in range(PARAMETERS.doublings):
            standings.append((staffing.missing, round(staffing.service / (1 - staffing.curves.target), 3)))
            if doubling > PARAMETERS.least_doublings and standings[-1] == standings[-4]:
                break
            wanted = staffing.wanted()
            for factor in (1.05, 1.2, 1.5, 2.0) if doubling == 0 else (2.0,):
                staffing.raise_service(dearer * factor, wanted, expired)
            dearer *= 2
            if (staffing.service >= wanted and not staffing.missing) or expired():
                break
            penalty, effort = partial(_exact, wanted, dearer, 0.0), Effort(PARAMETERS.moves, replans=doubling > 3)
            self._improve(staffing, worth if doubling == 0 else dearer, penalty, effort, expired)
        return staffing.service >= staffing.wanted() and not staffing.missing

    def _cover_every_period(self, staffing: Staffing, worth: float, expired: Expired) -> None:
        """Staff each period for the target, as far as possible. That leads across the flat part of every curve."""
        staffing.require(np.maximum(scenarios_of(self.instance.plan).people, staffing.curves.least))
        staffing.settle(worth, expired)
        penalty, effort = partial(_exact, 1.0, worth, 0.0), Effort(PARAMETERS.moves, replans=True)
        while staffing.missing and self._improve(staffing, worth, penalty, effort, expired):
            pass
        staffing.require(staffing.curves.least)

    def _economise(self, staffing: Staffing, worth: float, wanted: float, effort: Effort, expired: Expired) -> None:
        """Save what the target leaves room for. Where service is interpolated, that can go too far, and is undone."""
        before, penalty = staffing.copy(), partial(_exact, wanted, 1e6 * worth, 0.01 * worth)
        while self._improve(staffing, worth, penalty, effort, expired):
            pass
        staffing.spend_surplus(worth, wanted, expired)
        for factor in (1.05, 1.5, 3.0):
            staffing.raise_service(factor * worth, staffing.wanted() + 1e-12, expired)
        if staffing.service < staffing.wanted():
            staffing.counts, staffing.now = before.counts, before.now


def _without_a_stretch(staffing: Staffing) -> Floats:
    """Its counts, with only the promised people on a few shifts that start one after another."""
    instance, counts, random = staffing.instance, staffing.counts.copy(), staffing.random
    if len(used := np.flatnonzero(counts > instance.lower[: instance.regular])):
        used = np.roll(used[np.argsort(instance.stretches[used, 0], kind="stable")], random.integers(len(used)))
        dropped = used[: random.integers(1, 2 + min(len(used) // 2, PARAMETERS.most_dropped))]
        counts[dropped] = instance.lower[dropped]
    return counts


def _augmented(target: float, worth: float, stiffness: float, service: float) -> float:
    return (max(0.0, worth + stiffness * (target - service)) ** 2 - worth**2) / (2 * stiffness)


def _exact(target: float, of_lack: float, of_surplus: float, service: float) -> float:
    return (target - service) * (of_lack if service < target else of_surplus)


def _shift_emphasis(staffing: Staffing, number: int) -> None:
    """Under `risk`, move each scenario's emphasis towards its weight in the objective, by ever smaller steps."""
    instance = staffing.instance
    if instance.risk is not None:
        weights = objective_weights(staffing.now.totals[:, COST], instance.probability, instance.risk)
        aim = np.clip(weights / np.maximum(instance.probability, 1e-12), 0.05, 20.0)
        staffing.emphasis = staffing.emphasis + (aim - staffing.emphasis) / (number + 4)
