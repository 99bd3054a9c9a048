"""Faults that lie between the fields of a raw plan, and what a valid plan probably does not mean."""

from collections.abc import Iterator

from pydantic import TypeAdapter

from app.planning.core.documents import PerPeriod, per_period
from app.planning.core.faults import Fault, path_of, quoted
from app.planning.core.raw import STRICT, Raw, duplicate_periods, labels_of, length_faults, number, valid
from app.planning.robust_lot_sizing.schema import RobustPlan

PER_PERIOD_FIELDS = (
    "demand",
    "cumulative_deviation",
    "capacity",
    "min_production",
    "holding_cost",
    "backlog_cost",
    "setup_cost",
)

_PER_PERIOD: TypeAdapter[float | list[float]] = TypeAdapter(PerPeriod, config=STRICT)


def plan_faults(plan: Raw) -> Iterator[Fault]:
    budget = number(plan.get("budget"))
    if plan.get("budget_type") == "periods" and budget is not None and budget % 1:
        message = f"A budget of periods is a whole number; got {quoted(budget)}."
        yield Fault(code="wrong_type", message=message, path="budget")
    if (labels := labels_of(plan)) is None:
        return
    yield from duplicate_periods(labels)
    yield from length_faults(plan, PER_PERIOD_FIELDS, len(labels))
    least, most = (valid(_PER_PERIOD, plan.get(field)) for field in ("min_production", "capacity"))
    if least is not None and most is not None:
        limits = zip(labels, per_period(least, len(labels)), per_period(most, len(labels)), strict=False)
        for t, (label, low, high) in enumerate(limits):
            if low > high:
                message = f"Period {quoted(label)} must make at least {low:.12g}, above its capacity of {high:.12g}."
                path = path_of("min_production", t) if isinstance(least, list) else "min_production"
                yield Fault(code="conflicting_fields", message=message, path=path)
                if not isinstance(least, list):
                    return


def plan_warnings(plan: RobustPlan) -> list[Fault]:
    warnings = []
    if not plan.budget or not any(per_period(plan.cumulative_deviation, 1)):
        field = "cumulative_deviation" if plan.budget else "budget"
        message = f"With a {field} of 0, demand always follows the forecast."
        warnings.append(Fault(code="no_uncertainty", message=message, path=field))
    if not plan.price and not any(per_period(plan.backlog_cost, 1)):
        message = "With no backlog_cost and no price, unserved demand costs nothing, so nothing is worth making."
        warnings.append(Fault(code="free_backlog", message=message, path="backlog_cost"))
    return warnings
