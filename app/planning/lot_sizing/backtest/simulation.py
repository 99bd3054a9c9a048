"""Lives through a history under each policy. A plan is made from `History.before` its first period, and no more."""

from collections.abc import Callable, Mapping
from statistics import median
from typing import Any

from app.planning.core.faults import Fault, fault
from app.planning.core.result import Result
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.backtest.course import Course
from app.planning.lot_sizing.backtest.history import History, average_forecast
from app.planning.lot_sizing.backtest.numbering import extendable
from app.planning.lot_sizing.backtest.schema import Backtest, PolicyName, Settings
from app.planning.lot_sizing.backtest.settling import settled, warnings_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.methods.mrp.master_data import master_data
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution
from app.planning.lot_sizing.wording import named

Raw = dict[str, Any]
Solve = Callable[[Raw, Raw], Result | None]
"""Takes a plan, and the options `method` and `solution`. It returns None to end the backtest."""

_UNCERTAINTY: Raw = {
    "minimize": True,
    "resampling": True,
    "max_items_at_risk": True,
    "items": {"__all__": {"cumulative_deviation", "period_deviation", "budget", "forecast_errors"}},
}
"""Left out of the plans, since the real demand takes its place."""

_REASONS = ("no_mrp_plan", "memory_limit", "solver_crashed")
"""The warnings that say why a job found no plan."""


class Simulation:
    """Raises `InvalidInput`, under a setting's name, `history` or `plan`, if they do not fit together."""

    def __init__(self, plan: LotSizingPlan, history: History, settings: Settings) -> None:
        self.settings = settled(plan, history, settings)
        self._warnings = list(warnings_of(plan, history, self.settings))
        sold = {item.id: history.demand[item.id] for item in plan.items if item.id in history.demand}
        self._history, raw = History(history.labels, sold), plan.model_dump(exclude_unset=True, exclude=_UNCERTAINTY)
        if plan.minimize == "worst_case":
            self._warnings.append(fault("not_applicable", "Every policy minimises the cost on the forecast."))
        if self.settings.forecast == "average":
            raw |= {
                rows: [row for row in raw.get(rows, ()) if row["item"] not in sold] for rows in ("orders", "forecasts")
            }
        self.plan = extendable(LotSizingPlan.model_validate(raw))
        self._change_cost = plan.change_cost if settings.change_cost is None else settings.change_cost
        if settings.change_cost is None and not plan.change_cost:
            self._change_cost = _usual_setup_cost(self.plan)
        if not isinstance(self._change_cost, list):
            self.settings = self.settings.model_copy(update={"change_cost": self._change_cost})
        self.policies: list[PolicyName] = ["auto", "steady", "mrp"]
        if not self._change_cost:
            self.policies.remove("steady")
            self._warnings.append(fault("no_change_cost", "No policy has a cost of change, since it would be 0."))

    def run(self, solve: Solve) -> Backtest:
        """Period by period, so that a backtest that ends early still compares the policies over the same time."""
        settings, history, warnings = self.settings, self._history, list(self._warnings)
        courses = [Course(name, self.plan, settings.notice) for name in self.policies]
        first, everyone, unforeseen = history.labels.index(settings.start), list(courses), list[Fault]()
        turns = ((column, course) for column in range(first, first + settings.periods) for course in list(courses))
        for column, course in turns:
            plan, label = self._plan_for(course, history.before(column)), history.labels[column]
            start = course.remainder and course.remainder.model_dump(exclude_none=True)
            options = {"method": "mrp" if course.name == "mrp" else "auto", "solution": start}
            if (result := solve(plan.model_dump(exclude_unset=True), options)) is None:
                break
            if result.solution is None:
                warnings.append(_no_plan(course.name, label, result))
                courses.remove(course)
                continue
            demand = {item: units[column] or 0.0 for item, units in history.demand.items()}
            unforeseen = unforeseen or self._unforeseen(plan, demand, label)
            course.live(label, plan, LotSizingSolution.model_validate(result.solution), demand)
        courses = courses or [course for course in everyone if course.periods]
        lived = min((len(course.periods) for course in courses), default=0)
        if courses and lived < settings.periods:
            warnings.append(fault("stopped", f"It was stopped after {lived} of {settings.periods} periods."))
        warnings += unforeseen
        return Backtest(
            settings=settings, policies=[each.totals(lived) for each in courses if lived], warnings=warnings
        )

    def _plan_for(self, course: Course, known: History) -> LotSizingPlan:
        plan, changes = course.plan, Raw(change_cost=0.0)
        timeline = arrays_of(plan).timeline
        if self.settings.forecast == "average":
            changes["items"] = items = list(plan.items)
            for i, item in enumerate(items):
                if item.id in known.demand:
                    units = average_forecast(known.demand[item.id], self.settings.lookback, timeline)
                    demand = {"demand": units[: timeline.count], "demand_after": units[timeline.count :]}
                    items[i] = item.model_copy(update=demand)
        if course.name == "steady" and course.remainder is not None:
            cost = self._change_cost
            prices = [*(cost if isinstance(cost, list) else [cost] * self.settings.notice), *[0.0] * timeline.count]
            changes["change_cost"] = prices[: timeline.count]
        return plan.model_copy(update=changes)

    def _unforeseen(self, plan: LotSizingPlan, demand: Mapping[str, float], label: str) -> list[Fault]:
        """Once the plan's own forecast has run out, every policy makes nothing and loses the sales."""
        if self.settings.forecast == "plan":
            items = arrays_of(plan).items
            if blind := [name for name, units in demand.items() if units and not any(items[name].demand)]:
                which = named(blind[0]) + (f" and {len(blind) - 1:,} more items" if blind[1:] else "")
                message = (
                    f"The plan for {named(label)} expects no demand at all for {which}, though there was some. "
                    "Extend the plan's forecasts or demand_after, live fewer periods, or plan on the average."
                )
                return [fault("no_demand_at_end", message)]
        return []


def _usual_setup_cost(plan: LotSizingPlan) -> float:
    costs = [each.setup_cost for each in master_data(Outcome.of_fixed_runs(plan)).values() if each.setup_cost]
    return float(f"{median(costs or [0.0]):.2g}")


def _no_plan(policy: PolicyName, label: str, result: Result) -> Fault:
    reasons = [each["message"] for each in result.report.get("shortfalls", ())]
    reasons += [each.message for each in result.warnings if each.code in _REASONS]
    reason = reasons[0] if reasons else "Give each solve more time."
    return fault(
        "no_plan", f"The policy {policy} cannot go on, since it has no valid plan for {named(label)}. {reason}"
    )
