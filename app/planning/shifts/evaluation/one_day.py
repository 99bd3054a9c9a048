"""Narrows a plan to one scenario or to today's demand. The report of such a plan has a day sheet."""

from typing import Any

from app.planning.core.faults import InvalidInput, fault, quoted, suggestion
from app.planning.core.raw import length_faults
from app.planning.shifts.demand import meets_service_level, scenarios_of
from app.planning.shifts.evaluation.check import evidence_faults
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.schema import Scenario, ShiftsPlan, ShiftsSolution, Today


def for_today(plan: ShiftsPlan, today: Today | None) -> dict[str, Any]:
    """Without `today`, a forecast is taken to come true exactly."""
    if today is not None:
        day, periods = today.model_dump(exclude_none=True), Horizon.of(plan).periods
        faults = list(length_faults(day, ["handling_seconds"], periods))
        if len(today.demand) != periods:
            message = f"Give {periods} figures, one for each period of the plan; got {len(today.demand)}."
            faults.insert(0, fault("wrong_length", message, "demand"))
        if faults:
            raise InvalidInput(faults)
    elif plan.forecast is not None:
        day = {"name": "today", "demand": plan.forecast.demand}
    else:
        day = (plan.scenarios or [])[_position(plan, None)].model_dump(exclude_none=True)
    rules = plan.model_dump(mode="json", exclude_unset=True, exclude={"scenarios", "forecast", "risk", "external_id"})
    return rules | {"name": _title(plan, day.get("name", "today")), "scenarios": [day]}


def as_forecast(plan: dict[str, Any]) -> dict[str, Any]:
    if not plan.get("scenarios"):
        return plan
    rules = {field: value for field, value in plan.items() if field != "scenarios"}
    return rules | {"forecast": {"demand": plan["scenarios"][0]["demand"], "spread": 0, "count": 1}}


def of_scenario(
    plan: ShiftsPlan, solution: ShiftsSolution, name: str | int | None
) -> tuple[ShiftsPlan, ShiftsSolution]:
    """An integer is a position. The recourse is that which the solution was costed with."""
    scenarios, evidence = scenarios_of(plan), solution.evidence
    s = name if isinstance(name, int) else _position(plan, name)
    if evidence is None or any(evidence_faults(plan, evidence)):
        raise InvalidInput([fault("no_recourse", "The result has no breaks, overtime or part-timers to list.")])
    demand = scenarios.people if scenarios.calls is None else scenarios.calls.arrivals
    handling = plan.scenarios[s].handling_seconds if plan.scenarios else None
    day = Scenario.model_construct(demand=demand[s].tolist(), name=scenarios.names[s], handling_seconds=handling)
    changes: dict[str, Any] = {"name": _title(plan, scenarios.names[s]), "scenarios": [day], "forecast": None}
    if plan.queue is not None and meets_service_level(plan):  # the target is for all days together, so one may miss it
        queue = plan.queue.model_copy(update={"meet_service_level": False, "min_period_service_level": None})
        changes |= {"queue": queue, "uncovered_hourly_cost": 0.0}
    own = evidence.model_copy(update={"scenarios": [evidence.scenarios[s]]})
    return plan.model_copy(update=changes | {"risk": None}), solution.model_copy(update={"evidence": own})


def _position(plan: ShiftsPlan, name: str | None) -> int:
    """A scenario goes by its name, or else by its number from 1."""
    names = scenarios_of(plan).names
    numbers = [str(s + 1) for s in range(len(names))]
    if name is None and len(names) == 1:
        return 0
    if name is not None and names.count(name) == 1:
        return names.index(name)
    if name is not None and name in numbers:
        return numbers.index(name)
    choice = f"Give a scenario's name, such as {quoted(names[0])}, or its number from 1 to {len(names):,}."
    if name is None:
        raise InvalidInput([fault("missing_field", f"The plan has several scenarios. {choice}", "scenario")])
    if name in names:
        message = f"Several scenarios are named {quoted(name)}. Give the number, such as {names.index(name) + 1}."
        raise InvalidInput([fault("ambiguous_scenario", message, "scenario")])
    message = f"The plan has no scenario {quoted(name)}. {choice}{suggestion(name, names[:1000])}"
    raise InvalidInput([fault("unknown_scenario", message, "scenario")])


def _title(plan: ShiftsPlan, day: str) -> str:
    return f"{plan.name[:280]}: {day}" if plan.name else f"Day sheet: {day}"
