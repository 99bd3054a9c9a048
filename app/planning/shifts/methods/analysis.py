"""What planning for uncertainty is worth (Pacqueau 2011, section 5.1.3).

WS, wait and see, is the mean cost if each scenario were known before the regular shifts are chosen. RP is the mean cost
of the solution. EEV is the mean cost of the shifts that are best for mean demand.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from app.planning.core.faults import Fault
from app.planning.shifts.arrays import Floats
from app.planning.shifts.demand import scenarios_of
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.recourse.day_model import DayModel
from app.planning.shifts.methods.recourse.scenarios import Days, Expired
from app.planning.shifts.report import ValueOfPlanning
from app.planning.shifts.schema import Scenario

MOST_EXACT_VARIABLES = 40_000
"""With up to this many variables over all scenarios, WS is found in whole numbers."""

MOST_EXACT_ROWS = 800
"""With more, branch-and-bound on a scenario whose regular shifts are free rarely finds any solution."""

LEAST_SAMPLE = 5
"""WS is not estimated from fewer scenarios."""
_WS, _EEV = "The cost if demand were known (WS)", "The cost of the plan for mean demand (EEV)"

NEAR_ENOUGH, TOO_FAR = 1e-3, 0.25
"""Gaps of the shifts for mean demand. Within the first they count as the best; beyond the second they are not used."""


@dataclass
class Analysis:
    """The parts that do not depend on the solution."""

    job: ShiftsJob
    find_shifts: Callable[[ShiftsJob], None]
    foresight: Floats | None = None
    """A bound on each scenario's cost if it were known beforehand; NaN where time ran out."""
    foresight_is_exact: bool = False
    mean_shifts: Floats | None = None
    mean_cost: float | None = None
    mean_doubts: list[Fault] = field(default_factory=list)

    def study(self) -> None:
        if len(self.job.instance.demand) == 1:
            return
        model = DayModel(self.job.instance, None)
        self._plan_for_mean_demand(model)
        self._wait_and_see(model)

    def _plan_for_mean_demand(self, model: DayModel) -> None:
        job, instance, gap = self.job, self.job.instance, self.job.search.options.gap
        if (counts := self._best_for_mean_demand(model)) is None:
            return
        self.mean_shifts, days = counts, job.recourse.whole(counts, job.after(0.8))
        covers = job.coverable(counts, days, job.after(0.3))
        if covers is False:
            message = f"{_EEV} is null: its shifts cannot cover every scenario."
            self._doubt("mean_plan_cannot_cover", message)
        elif covers is None or not days.reached:
            self.mean_doubts.clear()
            self._doubt("figure_left_out", f"{_EEV} is left out: time ran out before its shifts met every scenario.")
        else:
            job.polish(days, job.after(0.25, _effort(job)), gap / 10)
            self.mean_cost = float(instance.cost[: instance.regular] @ counts + instance.probability @ days.cost)
            if instance.probability @ (days.cost - days.bound) > max(gap, 1e-7) * self.mean_cost:
                self._doubt(
                    "figure_estimated", f"{_EEV} may be slightly high: some of its days were not proved the best."
                )
            job.offer(counts, days)

    def _best_for_mean_demand(self, model: DayModel) -> Floats | None:
        """By branch-and-bound; where that does not come close, by the search that serves any plan."""
        job, instance = self.job, self.job.instance
        near = max(job.search.options.gap, NEAR_ENOUGH)
        mean = (instance.probability @ scenarios_of(instance.plan).people).round(9)
        day = Days(model, instance.to_cover(mean[None]))
        if len(model.rhs) <= MOST_EXACT_ROWS:
            self._solve_knowing_demand(day, job.after(0.2, _effort(job)))
        cost, bound = float(day.cost[0]), float(day.bound[0])
        counts = self._counts(day, 0) if math.isfinite(cost) else None
        if (counts is None or cost * (1 - near) > bound) and job.search.remaining > 0:
            one_day = {"scenarios": [Scenario.model_construct(demand=mean.tolist())], "forecast": None}
            plan = instance.plan.model_copy(update={**one_day, "queue": None, "risk": None})
            inner = ShiftsJob(job.search.aside(plan, job.clock(0.3, 2 * _effort(job))(), near))
            self.find_shifts(inner)
            bound = max(bound, (inner.search.bound or 0.0) / instance.unit)
            if inner.best is not None and inner.search.objective < cost * instance.unit:
                counts, cost = inner.best[0], inner.search.objective / instance.unit
        if counts is None or cost * (1 - max(near, TOO_FAR)) > bound:
            self._doubt("figure_left_out", f"{_EEV} is left out: no good one was found in time.")
            return None
        if cost * (1 - near) > bound:
            message = f"its shifts are proved only within {1 - bound / cost:.2%} of the best for mean demand."
            self._doubt("figure_estimated", f"{_EEV} is an estimate: {message}")
        return counts

    def _doubt(self, code: str, message: str) -> None:
        self.mean_doubts.append(Fault(code=code, message=message))

    def _solve_knowing_demand(self, days: Days, expired: Expired) -> None:
        recourse, instance, gap = self.job.recourse, self.job.instance, self.job.search.options.gap
        recourse.improve(days, 1, expired)
        for s in range(len(days.cost)):  # the simplex knows no cap on distinct shifts, and prices missing people
            if not instance.allows(self._counts(days, s)) or (instance.mandatory and days.short[s]):
                days.cost[s] = math.inf
        open_days = np.flatnonzero(np.isinf(days.cost) | (days.cost * (1 - min(gap, 0.5)) > days.bound + 1e-5))
        recourse.settle(days, open_days, expired, covered=instance.mandatory, gap=gap / 2)

    def _counts(self, days: Days, s: int) -> Floats:
        regular = self.job.instance.regular
        return np.bincount(*days.taken[s], minlength=regular)[:regular].astype(np.float64)

    def _wait_and_see(self, model: DayModel) -> None:
        """Scenarios are taken in random order, so that those which time reaches are a fair sample."""
        job, demand = self.job, self.job.instance.demand
        order = np.random.default_rng(job.search.options.seed).permutation(len(demand))
        self.foresight = np.empty(len(demand))
        self.foresight[order] = job.recourse.relax(model, demand[order], job.after(0.8)).cost
        small = len(demand) * len(model.cost) <= MOST_EXACT_VARIABLES and len(model.rhs) <= MOST_EXACT_ROWS
        if small and not np.isnan(self.foresight).any():
            days = Days(model, demand)
            self._solve_knowing_demand(days, job.after(0.3, _effort(job)))
            self.foresight = np.maximum(self.foresight, days.bound)
            slack = max(job.search.options.gap, 1e-7) * self.foresight + 1e-5
            self.foresight_is_exact = bool((days.cost <= self.foresight + slack).all())
            if self.foresight_is_exact:
                self.foresight = days.cost

    def publish(self) -> None:
        """Put the figures into the best solution's report, and say which are not exact."""
        job, instance = self.job, self.job.instance
        if job.best is None:
            return
        costs = instance.cost[: instance.regular] @ job.best[0] + job.best[1].cost
        own = float(instance.probability @ costs)
        if len(costs) == 1:  # demand is known, so all three figures come from the same problem
            self.mean_shifts, self.mean_cost, self.foresight, self.foresight_is_exact = job.best[0], own, costs, True
            if not job.search.proved:
                self._doubt(
                    "figure_estimated", "The costs that this plan is set against (WS and EEV) may be high by the gap."
                )
        same = self.mean_cost is not None and self.mean_shifts is not None and (self.mean_shifts == job.best[0]).all()
        mean_cost = own if same else self.mean_cost
        foresight = self._mean_foresight(costs)
        job.search.warnings += self.mean_doubts

        def money(amount: float | None) -> float | None:
            return None if amount is None else round(amount * instance.unit, 9) + 0.0

        saving = None if mean_cost is None else mean_cost - own
        mean_shifts = None if self.mean_shifts is None else instance.shifts(self.mean_shifts)
        job.search.add_findings(
            value_of_planning=ValueOfPlanning(
                wait_and_see=money(foresight),
                this_plan=money(own),
                mean_demand_plan=money(mean_cost),
                saving=money(saving),
                saving_share=None if saving is None else round(saving / (mean_cost or 1.0), 6) + 0.0,
                value_of_information=money(None if foresight is None else own - foresight),
                mean_demand_shifts=mean_shifts,
            )
        )

    def _mean_foresight(self, costs: Floats) -> float | None:
        """From a sample, it is the solution's own mean cost less the sample's mean gain from knowing demand."""
        probability, warn = self.job.instance.probability, self.job.search.warn
        reached = np.zeros(len(costs), np.bool_) if self.foresight is None else ~np.isnan(self.foresight)
        if self.foresight is None or not (reached.all() or np.count_nonzero(probability[reached]) >= LEAST_SAMPLE):
            warn("figure_left_out", f"{_WS} is left out: time ran out.")
            return None
        if not reached.all():
            warn("figure_estimated", f"{_WS} is estimated from {reached.sum():,} of the {len(costs):,} scenarios.")
        elif not self.foresight_is_exact:
            warn("figure_estimated", f"{_WS} may be slightly low, since it allows fractions of people.")
        gain = np.maximum(costs - self.foresight, 0.0)[reached]
        return float(probability @ costs - np.average(gain, weights=probability[reached]))


def _effort(job: ShiftsJob) -> float:
    """Seconds for making one figure exact: enough for a small plan, and in proportion to the search for a large one."""
    return max(1.5, 0.25 * job.search.elapsed)
