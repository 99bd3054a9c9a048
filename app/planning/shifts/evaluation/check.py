"""A solution in, broken rules and costs out. Nothing here needs a solver or shares a formulation's model.

The regular shifts can always be checked. The objective needs the solution's evidence, which is replayed.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from app.planning.core.faults import Fault, fault, path_of, quoted
from app.planning.core.report import as_json
from app.planning.core.result import Evaluation, WorstCase, rounded_costs, total_of
from app.planning.shifts.demand import meets_service_level, scenarios_of, uncovered_prices
from app.planning.shifts.evaluation.replay import Replay, head_counts, sparse_table
from app.planning.shifts.evaluation.risk import objective_weights
from app.planning.shifts.evaluation.service import service_of, shortfall_in_words
from app.planning.shifts.evaluation.shift_rules import broken_regular_rules
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.report import DearestScenario
from app.planning.shifts.schema import Action, Evidence, ShiftsPlan, ShiftsSolution, ShiftType


def check(plan: ShiftsPlan, solution: ShiftsSolution) -> Evaluation:
    violations = list(broken_regular_rules(plan, solution.shifts))
    if solution.evidence is None:
        return Evaluation(violations=violations)
    if unreadable := list(evidence_faults(plan, solution.evidence)):
        return Evaluation(violations=violations + unreadable)
    replay = Replay(plan, solution.shifts, solution.evidence)
    violations += [*_breaks_and_overtime_match_people(replay), *_part_timers_exist(replay), *_demand_is_covered(replay)]
    violations += _service_level_is_met(replay)
    weights = objective_weights(replay.totals, replay.scenarios.probability, plan.risk)
    costs = rounded_costs({name: weights @ amounts for name, amounts in replay.costs.items()})
    return Evaluation(violations=violations, objective=total_of(costs), costs=costs, worst_case=_worst_case(replay))


def evidence_faults(plan: ShiftsPlan, evidence: Evidence) -> Iterator[Fault]:
    """What keeps the evidence from being replayed on this plan."""
    horizon, count = Horizon.of(plan), len(scenarios_of(plan).names)
    if len(evidence.scenarios) != count:
        message = f"The evidence has {len(evidence.scenarios)} scenarios; the plan has {count}."
        yield Fault(code="wrong_length", message=message, path="evidence.scenarios")
    for s, day in enumerate(evidence.scenarios):
        if len(day.actions) != len(day.counts) or max(day.actions, default=-1) >= len(evidence.actions):
            message = "Give one count for each action, and only positions that evidence.actions has."
            yield fault("unknown_action", message, "evidence", "scenarios", s)
    part_time = {shift.id: shift for shift in plan.part_time_types}
    types = {shift.id: shift for shift in plan.shift_types} | part_time
    for a, action in enumerate(evidence.actions):
        shift = (part_time if action.action == "part_time" else types).get(action.type)
        if reason := "the plan has no such type" if shift is None else _objection(action, shift, horizon):
            message = f"No {action.action} for {quoted(action.type)} at minute {action.start_minute}: {reason}."
            yield fault("action_not_allowed", message, "evidence", "actions", a)


def _objection(action: Action, shift: ShiftType, horizon: Horizon) -> str | None:
    if (action.offset and action.action != "break") or (action.option and action.action == "part_time"):
        return "only a break has an offset, and a part-time shift has no option"
    if action.action == "break":
        if action.option >= len(shift.breaks):
            return "the type has no such break"
        if action.offset not in horizon.break_offsets(shift, action.start_minute, action.option):
            closed = ", or leaves people at work outside the opening hours" if horizon.opening_hours else ""
            return f"the offset {action.offset} is outside the break's window or off the grid{closed}"
    if action.action == "overtime":
        if action.option >= len(shift.overtime):
            return "the type has no such block"
        if not horizon.allows_overtime(shift, action.start_minute, action.option):
            return f"it would end after the horizon{' or the opening hours' if horizon.opening_hours else ''}"
    return horizon.objection(shift, action.start_minute)


def _breaks_and_overtime_match_people(replay: Replay) -> Iterator[Fault]:
    """Everyone takes each break once, and at most one block of overtime."""
    regular = {shift.id for shift in replay.plan.shift_types}
    staffed = {key: count for key, count in head_counts(replay.shifts).items() if key[0] in regular}
    groups: dict[tuple[str, int], list[int]] = defaultdict(list, {key: [] for key in staffed})
    for a, action in enumerate(replay.actions):
        groups[action.type, action.start_minute].append(a)
    taken = replay.taken.tocsc()
    for (name, start), members in groups.items():
        counts, actions = taken[:, members].toarray(), [replay.actions[a] for a in members]
        people = staffed.get((name, start), 0) + counts @ np.array([a.action == "part_time" for a in actions])
        for option in range(len(replay.types[name].breaks)):
            resting = counts @ np.array([a.action == "break" and a.option == option for a in actions])
            for s in np.flatnonzero(resting != people)[:1]:
                message = f"{people[s]:.0f} people work {quoted(name)} at minute {start}, but {resting[s]:.0f} take "
                yield _in_scenario("break_not_taken_once", f"{message}breaks[{option}].", s)
        staying = counts @ np.array([a.action == "overtime" for a in actions])
        for s in np.flatnonzero(staying > people)[:1]:
            message = f"{people[s]:.0f} people work {quoted(name)} at minute {start}, but {staying[s]:.0f} stay on."
            yield _in_scenario("too_much_overtime", message, s)


def _part_timers_exist(replay: Replay) -> Iterator[Fault]:
    horizon = replay.horizon
    days = max(map(horizon.day, range(0, horizon.minutes, horizon.period_minutes))) + 1
    for shift in replay.plan.part_time_types:
        if shift.max_staff is None:
            continue
        calls = [
            (a, horizon.day(action.start_minute), 1.0)
            for a, action in enumerate(replay.actions)
            if action.action == "part_time" and action.type == shift.id
        ]
        called = (replay.taken @ sparse_table(calls, (len(replay.actions), days))).toarray()
        for s, day in np.argwhere(called > shift.max_staff)[:1]:
            message = f"{called[s, day]:.0f} people start {quoted(shift.id)} on day {day + 1}; its max_staff is "
            yield _in_scenario("above_max_staff", f"{message}{shift.max_staff}.", s)


def _demand_is_covered(replay: Replay) -> Iterator[Fault]:
    if uncovered_prices(replay.plan) is not None:
        return
    short = np.maximum(0.0, replay.scenarios.to_cover - replay.at_work)
    purpose = " for min_period_service_level" if meets_service_level(replay.plan) else ""
    for t in np.flatnonzero(short.any(axis=0)):
        missing = short[:, t]
        s = int(missing.argmax())
        message = (
            f"At {replay.horizon.time(int(t) * replay.plan.period_minutes)}, {missing[s]:g} people are missing"
            f"{purpose} in scenario {quoted(replay.scenarios.names[s])}. "
            f"Scenarios short then: {np.count_nonzero(missing)}."
        )
        yield Fault(code="uncovered_demand", message=message, path=demand_path(replay.plan, s, int(t)))


def _service_level_is_met(replay: Replay) -> Iterator[Fault]:
    if meets_service_level(replay.plan) and not (service := service_of(replay.scenarios, replay.at_work)).target_met:
        yield fault("service_level_missed", shortfall_in_words(service), "queue", "service_level")


def demand_path(plan: ShiftsPlan, scenario: int, period: int) -> str:
    return path_of("forecast", "demand", period) if plan.forecast else path_of("scenarios", scenario, "demand", period)


def _in_scenario(code: str, message: str, scenario: int | np.integer) -> Fault:
    return fault(code, message, "evidence", "scenarios", int(scenario))


def _worst_case(replay: Replay) -> WorstCase:
    s = int(replay.totals.argmax())
    scenario = DearestScenario(
        index=s,
        name=replay.scenarios.names[s],
        probability=float(replay.scenarios.probability[s]),
        demand=replay.scenarios.people[s].tolist(),
        at_work=replay.at_work[s].tolist(),
    )
    costs = rounded_costs({name: amounts[s] for name, amounts in replay.costs.items()})
    total = total_of(costs)
    return WorstCase(objective=total, scenario=as_json(scenario), proved=True, bound=total, costs=costs)
