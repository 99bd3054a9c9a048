"""Carries out the edits that a result's tables offer."""

from app.planning.core.edits import position, unknown_edit
from app.planning.core.faults import parse
from app.planning.core.sheets import Raw
from app.planning.core.views import Edit
from app.planning.shop.clock import exact, plain
from app.planning.shop.evaluation.timetable import Timetable
from app.planning.shop.evaluation.worst_case import run
from app.planning.shop.schema import ScheduledOperation, ShopPlan, ShopSolution
from app.planning.shop.times import has_waits_or_crews


def change(plan: Raw, solution: Raw, edit: Edit, value: float | bool) -> None:
    """A new duration shifts the rest, in the same order. A new start moves only that operation, and may break rules."""
    jobs = plan["jobs"]
    match edit.what, list(edit.at):
        case "due", [job]:
            jobs[position(edit, job, [each["id"] for each in jobs])]["due"] = value
        case "duration" | "start" | "pin", [job, number] if not plan.get("preemptive"):
            timetable = Timetable(parse(ShopPlan, plan), parse(ShopSolution, solution))
            steps = {(name, str(k)): step for (name, k), step in timetable.steps.items()}
            if (step := steps.get((job, number))) is None:
                raise unknown_edit(edit)
            entry, owner = solution["operations"][step.row], jobs[position(edit, job, [each["id"] for each in jobs])]
            operation = owner["operations"][step.entry.operation - 1]
            if edit.what == "pin":
                place = {"machine": step.machine, "start": entry["start"]}
                operation["fixed"] = (operation.get("fixed") or {}) | place if value else None
            elif edit.what == "start":
                start = parse(ScheduledOperation, entry | {"start": value}).start
                entry |= {
                    "start": start,
                    "end": plain(step.calendar.finish(exact(start), step.duration)),
                    "pieces": None,
                }
            else:
                next(each for each in operation["options"] if each["machine"] == step.machine)["duration"] = value
                (operation.get("fixed") or {}).pop("remaining", None)
                _shift_to_fit(plan, solution)
        case _:
            raise unknown_edit(edit)


def _shift_to_fit(plan: Raw, solution: Raw) -> None:
    """Nothing moves earlier where an operation may be waiting for a resource, or to keep a `max_wait`."""
    timetable = Timetable(parse(ShopPlan, plan), parse(ShopSolution, solution))
    if timetable.can_be_run:
        entries = solution["operations"]
        solution["operations"] = [
            entries[step.row] | {"start": plain(start), "end": plain(end), "pieces": None}
            for step, (start, end) in run(timetable, (), has_waits_or_crews(timetable.plan)).items()
        ]
