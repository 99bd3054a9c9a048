"""What follows from a timetable: the dates to promise, what threatens them, and how busy the machines are."""

from collections.abc import Iterator
from typing import Any

from app.planning.core.faults import Fault, InvalidInput, fault, parse, quoted
from app.planning.core.report import as_json
from app.planning.core.result import Evaluation
from app.planning.shop.budgets import budgets_of, has_budget
from app.planning.shop.clock import SLACK, Span, exact, plain, shown
from app.planning.shop.evaluation.check import deciding_step, tardiness, value_of, worst_chain
from app.planning.shop.evaluation.crews import Holdings, holding_chain, holdings, levels
from app.planning.shop.evaluation.rules import broken_rules
from app.planning.shop.evaluation.timetable import Step, Timetable
from app.planning.shop.evaluation.worst_case import LatestEnds, ends_without_each, run
from app.planning.shop.report import (
    JobDates,
    MachineLoad,
    PlacedOperation,
    ReplayedOperation,
    ResourceLoad,
    ShopReport,
    Threat,
    TimedOperation,
    TimeSpan,
    ValueAtBudget,
)
from app.planning.shop.schema import ShopPlan, ShopResource, ShopScenario, ShopSolution
from app.planning.shop.times import has_waits_or_crews

MOST_MOVED = 5
"""Operations that are named for starting later than the promise assumes."""


def report(plan: ShopPlan, solution: ShopSolution) -> ShopReport:
    return _report(Timetable(plan, solution))


def replay(plan: ShopPlan, solution: ShopSolution, scenario: object) -> Evaluation:
    """The value and the timetable if the given operations run late."""
    named, counts = parse(ShopScenario, scenario).late, {job.id: len(job.operations) for job in plan.jobs}
    faults = [
        fault("unknown_operation", message, "late", k)
        for k, each in enumerate(named)
        if each.operation > counts.get(each.job, 0)
        for message in [f"There is no operation {each.operation} of job {quoted(each.job)}."]
    ]
    if plan.preemptive:
        faults.append(fault("not_applicable", "A preemptive plan has no scenario to replay."))
    if has_waits_or_crews(plan):
        faults.append(fault("not_applicable", "A plan with max_wait or uses has no scenario to replay."))
    if faults:
        raise InvalidInput(faults)
    timetable = Timetable(plan, solution)
    violations, details = list(broken_rules(timetable)), _report(timetable)
    if not timetable.can_be_run:
        return Evaluation(violations=violations, report=as_json(details))
    steps = ((timetable.steps[each.job, each.operation], each.machine) for each in named)
    late = {step for step, machine in steps if machine in (None, step.machine)}
    times = run(timetable, late)
    value = value_of(plan, (times[step][1] for step in timetable.last_steps))
    details.scenario = [
        ReplayedOperation(**step.reference, **dict(_span(times[step])), late=step in late) for step in times
    ]
    return Evaluation(violations=violations, objective=value, costs={plan.minimize: value}, report=as_json(details))


def _report(timetable: Timetable) -> ShopReport:
    plan = timetable.plan
    if not timetable.can_be_run:
        return ShopReport(minimize=plan.minimize)
    ends = [step.end for step in timetable.last_steps]
    latest = LatestEnds(timetable, budgets_of(plan)) if has_budget(plan) else None
    promised = [latest.of(step) for step in timetable.last_steps] if latest else ends
    chain, held = _critical_path(timetable, latest), holdings(timetable)
    late = [step for step, is_late in chain.items() if is_late]
    worst = run(timetable, set(late)) if latest else {}
    return ShopReport(
        minimize=plan.minimize,
        makespan=value_of(plan, ends, "makespan"),
        max_tardiness=value_of(plan, ends, "max_tardiness"),
        weighted_tardiness=value_of(plan, ends, "weighted_tardiness"),
        promised_finish=plain(max(promised)),
        jobs=[_job(timetable, step, end) for step, end in zip(timetable.last_steps, promised, strict=True)],
        machines=[_machine(timetable, machine, max(ends)) for machine in timetable.queues],
        operations=[
            _operation(timetable, step, chain.get(step), worst.get(step))
            for queue in timetable.queues.values()
            for step in queue
        ],
        critical_path=[PlacedOperation(**step.reference) for step in chain],
        threats=_threats(timetable, late, value_of(plan, promised)),
        by_budget=_by_budget(timetable, latest) if latest and plan.budget else [],
        warnings=list(_ignored_starts(timetable, latest)) if latest else [],
        **_dates(timetable, starts_at=0, ends_at=max(ends), promised_at=max(promised)),
        **_if_any(
            time_unit=plan.time_unit,
            resources=[_resource(timetable, each, held[each.id], max(ends)) for each in plan.resources],
        ),
    )


def _if_any(**parts: object) -> dict[str, Any]:
    return {name: part for name, part in parts.items() if part}


def _dates(timetable: Timetable, **times: int | None) -> dict[str, Any]:
    """Nothing for a plan without dates."""
    dates = timetable.times.dates
    return {name: dates.text(time) for name, time in times.items() if time is not None} if dates else {}


def _critical_path(timetable: Timetable, latest: LatestEnds | None) -> dict[Step, bool]:
    if timetable.plan.preemptive:
        return {}
    if has_waits_or_crews(timetable.plan):
        return dict.fromkeys(holding_chain(timetable, deciding_step(timetable, lambda step: step.end)), False)
    return worst_chain(timetable, latest or LatestEnds(timetable, budgets_of(timetable.plan)))


def _ignored_starts(timetable: Timetable, latest: LatestEnds) -> Iterator[Fault]:
    """A promise assumes that nothing waits for its printed start. Operations that only follow one are not named."""
    moved = []
    for step in timetable.in_order:
        causes = [needed.end + step.min_wait for needed in step.needs]
        causes += [step.set_up(step.machine_before.end)] if step.machine_before else []
        if step.start > (ready := step.calendar.finish(max([step.earliest, *causes]), 0)) + SLACK:
            moved.append((step, ready))
    for step, ready in sorted(moved, key=lambda each: each[1] - each[0].start)[:MOST_MOVED]:
        last, show = timetable.steps[step.job.id, len(step.job.operations)], timetable.times.shown
        predicate = (
            f"starts {shown(step.start - ready)} later than it could. The objective and the promises ignore that: its "
            f"job ends at {show(last.end)} as scheduled, and is promised for {show(latest.of(last))}. To make this "
            "start count, pin it with fixed"
        )
        yield step.fault("promise_ignores_start", predicate, "start")


def _resource(timetable: Timetable, resource: ShopResource, held: Holdings, makespan: int) -> ResourceLoad:
    calendar = timetable.times.resources[resource.id]
    work = sum(plain(count) * plain(step.duration) for step, count in held)
    available = plain(exact(resource.count)) * plain(calendar.working_time(makespan))
    return ResourceLoad(
        resource=resource.id,
        count=resource.count,
        peak=plain(max((level for _, _, level in levels(held, resource)), default=0)),
        work=round(work, 6),
        utilization=round(work / available, 6) if available else 0.0,
    )


def _span(span: Span) -> TimeSpan:
    return TimeSpan(start=plain(span[0]), end=plain(span[1]))


def _job(timetable: Timetable, last: Step, promised: int) -> JobDates:
    start, due = timetable.steps[last.job.id, 1].start, timetable.times.due(last.job)
    return JobDates(
        job=last.job.id,
        start=plain(start),
        finish=plain(last.end),
        promised_finish=plain(promised),
        due=None if due is None else plain(due),
        tardiness=plain(tardiness(due, last.end)),
        worst_tardiness=plain(tardiness(due, promised)),
        **_dates(timetable, starts_at=start, ends_at=last.end, promised_at=promised, due_at=due),
    )


def _machine(timetable: Timetable, machine: str, makespan: int) -> MachineLoad:
    queue, calendar = timetable.queues[machine], timetable.calendars[machine]
    work, setup = sum(step.duration for step in queue), sum(step.setup for step in queue)
    available = calendar.working_time(makespan)
    return MachineLoad(
        machine=machine,
        operations=len(queue),
        work=plain(work),
        setup=plain(setup),
        downtime=plain(makespan - available),
        idle=plain(max(0, available - work - setup)),
        utilization=round((work + setup) / available, 6) if available else 0.0,
        unavailable=[[plain(start), plain(min(end, makespan))] for start, end in calendar.downtime if start < makespan],
    )


def _operation(timetable: Timetable, step: Step, late: bool | None, worst: Span | None) -> TimedOperation:
    """`late` is None off the critical path. A setup is shown right after the operation before it."""
    free = max(step.machine_before.end if step.machine_before else 0, step.setup_from)
    setup = step.machine_calendar.available(free, step.set_up(free)) if step.setup else ()
    return TimedOperation(
        job=step.job.id,
        operation=step.entry.operation,
        machine=step.machine,
        name=step.operation.name,
        start=plain(step.start),
        end=plain(step.end),
        work=[[plain(a), plain(b)] for piece in step.pieces for a, b in step.calendar.available(*piece)],
        setup=[[plain(a), plain(b)] for a, b in setup],
        setup_time=plain(step.setup),
        fixed=step.fixed_start is not None,
        critical=late is not None,
        late=bool(late),
        worst=worst and _span(worst),
        **_dates(timetable, starts_at=step.start, ends_at=step.end),
    )


def _threats(timetable: Timetable, late: list[Step], worst_value: float) -> list[Threat]:
    if not late:
        return []
    ends = ends_without_each(timetable, late)
    threats = [
        Threat(
            **step.reference,
            name=step.operation.name,
            deviation=plain(step.deviation),
            delay=round(worst_value - value_of(timetable.plan, ends[:, k]), 6),
        )
        for k, step in enumerate(late)
    ]
    return sorted(threats, key=lambda threat: -threat.delay)


def _by_budget(timetable: Timetable, latest: LatestEnds) -> list[ValueAtBudget]:
    columns = zip(*(latest.by_budget(step) for step in timetable.last_steps), strict=True)
    return [
        ValueAtBudget(budget=budget, objective=value_of(timetable.plan, ends)) for budget, ends in enumerate(columns)
    ]
