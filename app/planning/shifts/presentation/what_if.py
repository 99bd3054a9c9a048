"""The edits that a planner can try on a staff plan: a demand, the people on a shift, and pinning a shift."""

from app.planning.core.edits import position, unknown_edit
from app.planning.core.sheets import Raw
from app.planning.core.views import Edit


def change(plan: Raw, solution: Raw, edit: Edit, value: float | bool) -> None:
    match edit.what, list(edit.at):
        case "demand", [period] if plan.get("forecast") or len(plan["scenarios"]) == 1:
            demand = (plan.get("forecast") or plan["scenarios"][0])["demand"]
            demand[position(edit, period, [str(t) for t in range(len(demand))])] = value
        case "shift", [name, minute] if minute.isdecimal():
            _set_count(solution, "shifts", (name, int(minute)), value)
            if _count(plan.get("fixed_shifts", []), (name, int(minute))) > value:
                _set_count(plan, "fixed_shifts", (name, int(minute)), value)
        case "pin", [name, minute] if minute.isdecimal():
            count = _count(solution["shifts"], (name, int(minute)))
            _set_count(plan, "fixed_shifts", (name, int(minute)), count if value else 0)
        case _:
            raise unknown_edit(edit)


def _count(shifts: list[Raw], key: tuple[str, int]) -> float:
    return float(sum(shift["count"] for shift in shifts if (shift["type"], shift["start_minute"]) == key))


def _set_count(owner: Raw, field: str, key: tuple[str, int], count: float) -> None:
    owner[field] = [shift for shift in owner.get(field, []) if (shift["type"], shift["start_minute"]) != key]
    if count:
        owner[field].append({"type": key[0], "start_minute": key[1], "count": count})
