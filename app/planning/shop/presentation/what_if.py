"""Carries out the edits that a result's tables and its Gantt chart offer."""

from app.planning.core.edits import position, unknown_edit
from app.planning.core.faults import parse
from app.planning.core.sheets import Raw
from app.planning.core.views import Edit, Settled
from app.planning.shop.clock import exact, plain
from app.planning.shop.evaluation.timetable import Timetable
from app.planning.shop.presentation.axis import Axis
from app.planning.shop.presentation.job_edits import add_job, remove_job
from app.planning.shop.presentation.moves import Key, Sequences, move
from app.planning.shop.schema import ScheduledOperation, ShopPlan, ShopSolution
from app.planning.shop.times import times_of


def change(plan: Raw, solution: Raw, edit: Edit, value: float | bool) -> Settled | None:
    """A new start moves only that operation, and may break rules. After any other edit the rest shifts to fit."""
    jobs = plan["jobs"]

    def job_named(name: str) -> Raw:
        job: Raw = jobs[position(edit, name, [each["id"] for each in jobs])]
        return job

    def key(job: str, number: str) -> Key:
        return job, 1 + position(edit, number, [str(k + 1) for k in range(len(job_named(job)["operations"]))])

    match edit.what, list(edit.at):
        case "due", [job]:
            job_named(job)["due"] = value
        case _ if plan.get("preemptive"):
            raise unknown_edit(edit)
        case "move", [job, number, machine, _]:
            return edit, move(plan, solution, key(job, number), machine, index=None if value is True else int(value))
        case "move_to_time", [job, number, machine]:
            time = Axis(times_of(parse(ShopPlan, plan)).dates).time_of(value)
            move(plan, solution, key(job, number), machine, time=time)
        case "add", [job, machine, slot, *given] if all(map(str.isdecimal, given)):
            places = add_job(plan, solution, job_named(job), machine, value, list(map(int, given)))
            return Edit("add", (job, machine, slot, *map(str, places))), value
        case "remove", [job, _]:
            remove_job(plan, solution, job_named(job))
        case "duration" | "resize" | "start" | "pin", [job, number]:
            timetable = Timetable(parse(ShopPlan, plan), parse(ShopSolution, solution))
            steps = {(name, str(k)): step for (name, k), step in timetable.steps.items()}
            if (step := steps.get((job, number))) is None:
                raise unknown_edit(edit)
            entry, operation = solution["operations"][step.row], job_named(job)["operations"][step.entry.operation - 1]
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
                sequences = Sequences(plan, solution) if timetable.can_be_run else None
                next(each for each in operation["options"] if each["machine"] == step.machine)["duration"] = value
                (operation.get("fixed") or {}).pop("remaining", None)
                if sequences is not None:
                    sequences.read_plan(plan)
                    solution.update(sequences.solution() or {})
        case _:
            raise unknown_edit(edit)
    return None
