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
            if len(_others(plan, "pinned_shifts", (name, int(minute)))) < len(plan.get("pinned_shifts", [])):
                _pin(plan, (name, int(minute)), value)
        case "head_count", [name, minute] if minute.isdecimal():  # pinned, or a new search would put it back
            _set_count(solution, "shifts", (name, int(minute)), value)
            _pin(plan, (name, int(minute)), value)
        case "pin", [name, minute] if minute.isdecimal():
            _pin(plan, (name, int(minute)), _count(solution["shifts"], (name, int(minute))) if value else None)
        case _:
            raise unknown_edit(edit)


def _pin(plan: Raw, key: tuple[str, int], count: float | None) -> None:
    """Hold a shift at exactly this count, or with None free it. Clients also look for a pin among `fixed_shifts`."""
    _set_count(plan, "fixed_shifts", key, count or 0)
    plan["pinned_shifts"] = _others(plan, "pinned_shifts", key)
    if count is not None:
        plan["pinned_shifts"].append({"type": key[0], "start_minute": key[1], "count": count})


def _others(owner: Raw, field: str, key: tuple[str, int]) -> list[Raw]:
    return [shift for shift in owner.get(field, []) if (shift["type"], shift["start_minute"]) != key]


def _count(shifts: list[Raw], key: tuple[str, int]) -> float:
    return float(sum(shift["count"] for shift in shifts if (shift["type"], shift["start_minute"]) == key))


def _set_count(owner: Raw, field: str, key: tuple[str, int], count: float) -> None:
    owner[field] = _others(owner, field, key)
    if count:
        owner[field].append({"type": key[0], "start_minute": key[1], "count": count})
