"""Reads from a production plan or a shop when its crews work, for a plan of shifts."""

from collections.abc import Collection, Sequence

from app.planning.core.calendars import SECONDS
from app.planning.core.faults import Fault, InvalidInput, fault
from app.planning.core.raw import Names, number
from app.planning.handovers.crews_to_shifts import Crews, Work, shifts_for
from app.planning.handovers.production import Production
from app.planning.handovers.request import Handed, Request, not_carried, refusal, some
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution
from app.planning.shop.evaluation.timetable import Timetable
from app.planning.shop.schema import ShopPlan, ShopSolution


def from_production(plan: LotSizingPlan, solution: LotSizingSolution, request: Request) -> Handed:
    """Each line works through a period's runs from its first window on, changeovers included."""
    production = Production(plan, solution, request)
    chosen, warnings = _chosen([each.id for each in plan.resources], request.resources)
    work, untimed = list[Work](), list[str]()
    for run in production.runs:
        if not (people := sum(count for name, count in production.uses(run).items() if name in chosen)):
            continue
        if shift := production.clock.shift(production.line_number[run.line], production.period_of(run)):
            work += [Work(start, end, people) for start, end in shift.pieces(run.start - run.changeover, run.end)]
        else:
            untimed.append(run.line)
    if untimed and not work:
        raise refusal(
            "missing_field", f"People are needed by the clock, so give a calendar to {some(untimed)}.", "lines"
        )
    if untimed:
        warnings.append(not_carried(f"Runs on {some(untimed)} have no calendar, so their people are left out."))
    if any(production.timeline.lengths[t] > 1 for t in production.periods if production.timeline.days):
        warnings.append(fault("assumed", "In a period of several days, all work is placed at the start of the period."))
    crews = [each for each in plan.resources if each.id in chosen]
    costs = [production.outcome.arrays.resources[each.id].time_cost[production.periods[0]] for each in crews]
    calendars = {each.calendar for each in crews} - {None} or {line.calendar for line in plan.lines}
    counts = [max(n) if isinstance(n := 1.0 if each.count is None else each.count, list) else n for each in crews]
    found = Crews(
        work,
        plan.timezone,
        calendars=[each for each in plan.calendars if each.id in calendars],
        hourly_cost=max(costs) * 3600 / SECONDS[plan.time_unit or "hour"],
        size=sum(counts) if all(each.calendar for each in crews) else None,
    )
    return shifts_for(plan, found, request.into, warnings)


def from_shop(plan: ShopPlan, solution: ShopSolution, request: Request) -> Handed:
    """People are needed while an operation is worked on, and not in its pauses."""
    timetable = Timetable(plan, solution)
    if (dates := timetable.times.dates) is None:
        raise refusal("missing_field", "People are needed by the clock, so give the shop start and time_unit.", "start")
    chosen, warnings = _chosen([each.id for each in plan.resources], request.resources)
    work, with_setups = list[Work](), list[str]()
    for step in timetable.steps.values():
        if people := sum(count for name, count in step.operation.uses.items() if name in chosen):
            spans = step.calendar.available(max(step.start, timetable.times.now), step.end)
            work += [Work(dates.local(start).timestamp(), dates.local(end).timestamp(), people) for start, end in spans]
            with_setups += [step.machine] if step.setup else []
    if with_setups:
        warnings.append(
            not_carried(f"Setups hold no crew in a shop, so nobody is counted for those on {some(with_setups)}.")
        )
    crews = [each for each in plan.resources if each.id in chosen]
    sources = [source for each in crews if isinstance(source := (each.metadata or {}).get("source"), dict)]
    calendars = {each.calendar for each in crews} - {None} or {machine.calendar for machine in plan.machines}
    found = Crews(
        work,
        plan.timezone,
        calendars=[each for each in plan.calendars if each.id in calendars],
        hourly_cost=max((number(source.get("hourly_cost")) or 0.0 for source in sources), default=0.0),
        size=sum(each.count for each in crews),
    )
    return shifts_for(plan, found, request.into, warnings)


def _chosen(known: Sequence[str], asked: Sequence[str]) -> tuple[Collection[str], list[Fault]]:
    if not known:
        raise refusal("nothing_to_carry", "The plan has no resources, so it does not say who is needed.", "resources")
    names = Names("resource", known)
    if faults := [each for name in asked for each in names.faults(name, "resource")]:
        raise InvalidInput(faults)
    if asked or len(known) == 1:
        return set(asked or known), []
    message = f"All of {some(known)} are counted as one pool of people. Name the crew with the option resource."
    return set(known), [fault("assumed", message)]
