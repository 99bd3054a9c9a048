"""Faults that lie between the fields of a raw plan, and what a valid plan probably does not mean."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ConfigDict, TypeAdapter, ValidationError

from app.planning.core.documents import Amount, Periods, PerPeriod, per_period, period_labels
from app.planning.core.faults import Fault, path_of, quoted
from app.planning.robust_lot_sizing.schema import RobustPlan

T = TypeVar("T")

PER_PERIOD_FIELDS = (
    "demand",
    "cumulative_deviation",
    "capacity",
    "min_production",
    "holding_cost",
    "backlog_cost",
    "setup_cost",
)

_STRICT = ConfigDict(strict=True, allow_inf_nan=False)
_PERIODS: TypeAdapter[int | list[str]] = TypeAdapter(Periods, config=_STRICT)
_PER_PERIOD: TypeAdapter[float | list[float]] = TypeAdapter(PerPeriod, config=_STRICT)
_AMOUNT: TypeAdapter[float] = TypeAdapter(Amount, config=_STRICT)


def _valid(adapter: TypeAdapter[T], value: object) -> T | None:
    """A value of the wrong form is passed over here, because its own field reports it."""
    try:
        return adapter.validate_python(value)
    except ValidationError:
        return None


def plan_faults(plan: Mapping[str, Any]) -> Iterator[Fault]:
    budget = _valid(_AMOUNT, plan.get("budget"))
    if plan.get("budget_type") == "periods" and budget is not None and budget % 1:
        message = f"A budget of periods is a whole number; got {quoted(budget)}."
        yield Fault(code="wrong_type", message=message, path="budget")
    if (periods := _valid(_PERIODS, plan.get("periods"))) is None:
        return
    labels, first = period_labels(periods), dict[str, int]()
    for t, label in enumerate(labels):
        if first.setdefault(label, t) != t:
            message = f"The period {quoted(label)} is already used at periods[{first[label]}]."
            yield Fault(code="duplicate_period", message=message, path=path_of("periods", t))
    for field in PER_PERIOD_FIELDS:
        if isinstance(values := plan.get(field), list) and len(values) != len(labels):
            message = f"Give one number, or a list of {len(labels)}, one for each period; got {len(values)}."
            yield Fault(code="wrong_length", message=message, path=field)
    least, most = (_valid(_PER_PERIOD, plan.get(field)) for field in ("min_production", "capacity"))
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
