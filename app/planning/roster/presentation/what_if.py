"""The edits that a planner can try on a roster: giving or taking away a shift, swapping, and pinning."""

from app.planning.core.edits import raw_label, unknown_edit
from app.planning.core.faults import InvalidInput, fault
from app.planning.core.sheets import Raw
from app.planning.core.views import Edit

Slot = tuple[str, str]
"""An employee and a date."""


def change(plan: Raw, solution: Raw, edit: Edit, value: float | bool) -> None:
    """A shift that is given is also pinned, and so is the day off in place of one that is taken away."""
    match edit.what, list(edit.at):
        case "assign", [employee, date, *duty] if len(duty) <= 2:
            given = {field: name for field, name in zip(("shift", "skill"), duty, strict=False) if name}
            _give(plan, solution, (employee, date), given if value else {})
        case "swap", [employee, date, other, other_date]:
            _swap(plan, solution, (employee, date), (other, other_date))
        case "pin", [employee, date, shift]:
            _set(plan, "fixed_assignments", (employee, date), {"shift": shift} if value else None)
        case "pin", [employee, date]:
            if (
                not value
                and date < (plan.get("replan_from") or "")
                and not _at(plan, "fixed_assignments", employee, date)
            ):
                message = (
                    f"The published roster stands before {plan['replan_from']}. Change replan_from to free this day."
                )
                raise InvalidInput([fault("published_day", message)])
            _set(plan, "fixed_assignments", (employee, date), _duty(solution, (employee, date)) if value else None)
        case _:
            raise unknown_edit(edit)


def _swap(plan: Raw, solution: Raw, first: Slot, second: Slot) -> None:
    """Two people exchange what they do on both days, which keeps the cover. One person exchanges two of their days."""
    pairs = [(first, second)]
    if first[0] != second[0]:
        pairs = [((first[0], date), (second[0], date)) for date in dict.fromkeys((first[1], second[1]))]
    for one, other in pairs:
        if (duty := _duty(solution, one)) != (other_duty := _duty(solution, other)):
            _give(plan, solution, one, other_duty)
            _give(plan, solution, other, duty)


def _at(owner: Raw, field: str, employee: str, date: str) -> list[Raw]:
    return [each for each in owner.get(field, []) if (raw_label(each["employee"]), each["date"]) == (employee, date)]


def _duty(solution: Raw, slot: Slot) -> Raw:
    """Its shift and any skill. Empty for a day off."""
    worked = _at(solution, "assignments", *slot)[:1]
    return {field: each[field] for each in worked for field in ("shift", "skill") if each.get(field) is not None}


def _give(plan: Raw, solution: Raw, slot: Slot, duty: Raw) -> None:
    _set(solution, "assignments", slot, duty or None)
    _set(plan, "fixed_assignments", slot, duty)


def _set(owner: Raw, field: str, slot: Slot, entry: Raw | None) -> None:
    replaced = _at(owner, field, *slot)
    owner[field] = [each for each in owner.get(field, []) if each not in replaced]
    if entry is not None:
        owner[field].append({"employee": slot[0], "date": slot[1], **entry})
