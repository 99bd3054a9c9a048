"""The edits that a planner can try on a roster: giving or taking away a shift, and pinning one."""

from app.planning.core.edits import raw_label, unknown_edit
from app.planning.core.sheets import Raw
from app.planning.core.views import Edit


def change(plan: Raw, solution: Raw, edit: Edit, value: float | bool) -> None:
    """A shift that is given is also pinned, and so is the day off in place of one that is taken away."""
    match edit.what, list(edit.at):
        case "assign", [employee, date, shift, skill]:
            entry = {"shift": shift, **({"skill": skill} if skill else {})}
            _set(solution, "assignments", employee, date, entry if value else None)
            _set(plan, "fixed_assignments", employee, date, entry if value else {})
        case "pin", [employee, date, shift]:
            _set(plan, "fixed_assignments", employee, date, {"shift": shift} if value else None)
        case _:
            raise unknown_edit(edit)


def _set(owner: Raw, field: str, employee: str, date: str, entry: Raw | None) -> None:
    owner[field] = [
        each for each in owner.get(field, []) if (raw_label(each["employee"]), each["date"]) != (employee, date)
    ]
    if entry is not None:
        owner[field].append({"employee": employee, "date": date, **entry})
