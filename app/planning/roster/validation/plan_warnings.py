"""What is valid in a plan, but probably a mistake."""

from collections.abc import Iterator

from app.planning.core.calendars import date_of, ordinal
from app.planning.core.faults import Fault, fault, quoted, suggestion
from app.planning.core.raw import Path
from app.planning.roster.arrays.timetable import usual_minutes
from app.planning.roster.schema import NIGHT, RosterPlan


def plan_warnings(plan: RosterPlan) -> list[Fault]:
    return [*_skills(plan), *_dates(plan), *_wages(plan), *_idle_fields(plan), *_contracts(plan)]


def _skills(plan: RosterPlan) -> Iterator[Fault]:
    known = {skill for person in plan.employees for skill in person.skills}
    missing = {need.skill: k for k, need in enumerate(plan.cover) if need.people and need.skill not in known}
    for n, (skill, k) in enumerate(missing.items()):
        if skill is not None:
            hint = suggestion(skill, sorted(known)) if n < 20 else ""
            yield fault("nobody_qualified", f"Nobody has the skill {quoted(skill)}.{hint}", "cover", k, "skill")


def _dates(plan: RosterPlan) -> Iterator[Fault]:
    """Leave is often listed for the whole year, so it is not among these."""
    last = date_of(ordinal(plan.start) + plan.days - 1)
    dates: dict[str, list[tuple[str | None, Path]]] = {
        "cover": [(need.date, ("cover", k)) for k, need in enumerate(plan.cover)],
        "wishes": [
            (wish.date, ("employees", k, "wishes", n))
            for k, person in enumerate(plan.employees)
            for n, wish in enumerate(person.wishes)
        ],
        "published_assignments": [
            (a.date, ("published_assignments", k)) for k, a in enumerate(plan.published_assignments)
        ],
    }
    for name, dated in dates.items():
        if outside := [path for date, path in dated if date is not None and not plan.start <= date <= last]:
            message = (
                f"Entries of {name} outside the horizon, {plan.start} to {last}, are left aside: {len(outside):,}."
            )
            yield fault("outside_horizon", message, *outside[0], "date")


def _wages(plan: RosterPlan) -> Iterator[Fault]:
    cheapest: dict[str | None, float] = {}
    for person in plan.employees:
        for skill in (None, *person.skills):
            cheapest[skill] = min(person.hourly_cost, cheapest.get(skill, person.hourly_cost))
    hours = {shift.id: usual_minutes(shift)[1] / 60 for shift in plan.shifts}
    for k, need in enumerate(plan.cover):
        if need.people and (wage := cheapest.get(need.skill, 0) * hours[need.shift]) > need.under_cost:
            message = f"Leaving this place open costs {need.under_cost:g}, less than anyone's wage for it, {wage:g}."
            yield fault("cheaper_unfilled", f"{message} Raise under_cost to have it filled.", "cover", k, "under_cost")
            return


def _idle_fields(plan: RosterPlan) -> Iterator[Fault]:
    if plan.published_assignments and not plan.change_cost:
        yield fault("no_effect", "Changes to the published roster cost nothing, so any may be made.", "change_cost")
    if plan.change_cost and not plan.published_assignments:
        yield fault("no_effect", "There are no published_assignments to change.", "change_cost")
    if plan.fairness and plan.fairness.nights and not any(NIGHT in (s.id, *s.tags) for s in plan.shifts):
        yield fault("no_effect", f"No shift has the id or tag {quoted(NIGHT)}.", "fairness", "nights")


def _contracts(plan: RosterPlan) -> Iterator[Fault]:
    if plan.contracts and (free := [k for k, p in enumerate(plan.employees) if p.contract is None and not p.rules]):
        message = f"Employees without a contract or rules may work every day. There are {len(free):,}."
        yield fault("no_rules", message, "employees", free[0], "contract")
