"""A shop's timetable as a Gantt chart to work on."""

import re

from app.planning.core.boards import Board, BoardChoice, BoardLane, BoardSlot, BoardTask, BoardWords
from app.planning.core.panels import PanelLink
from app.planning.core.result import Result
from app.planning.shop.clock import exact, plain
from app.planning.shop.presentation.axis import Axis
from app.planning.shop.report import ShopReport
from app.planning.shop.schema import ShopJob, ShopPlan
from app.planning.shop.times import times_of

SLOT = "all"
"""A machine's operations have one order over the whole axis."""
ROOM = 1.15
"""The axis goes on beyond the last job, so that an operation can be dropped there."""

WORDS = BoardWords(
    task="operation",
    choice="job",
    lane="machine",
    amount="duration",
    add="Add a job like another",
    remove="Remove its job",
    remark="The other operations keep their order, and shift to fit. A job that is added copies the route and the "
    "dates of another, with the duration of its first operation as given.",
)


def name_of(job: ShopJob) -> str:
    """A job of one operation, such as a production run, goes by that operation's name. Its id is often a mere code."""
    first, *others = job.operations
    return job.id if others else first.name or job.id


def _detail(job: ShopJob, number: int) -> str:
    if name_of(job) != job.id:
        return job.id
    name = job.operations[number - 1].name
    return f"{name} (operation {number})" if name else f"operation {number}"


def board(plan: ShopPlan, result: Result, report: ShopReport) -> Board:
    times, jobs = times_of(plan), {job.id: job for job in plan.jobs}
    axis, troubles, unit = Axis(times.dates), _troubles(result, report), plan.time_unit and f"{plan.time_unit}s"
    last = ROOM * max(report.promised_finish, report.makespan or 0) or 1.0
    tasks, durations = [], {}
    for each in report.operations:
        key, operation = (each.job, each.operation), jobs[each.job].operations[each.operation - 1]
        option = next(option for option in operation.options if option.machine == each.machine)
        durations[key] = plain(times.work(operation, option)[0])
        tasks.append(
            BoardTask(
                at=(each.job, str(each.operation)),
                of=each.job,
                lane=each.machine,
                slot=SLOT,
                work=axis.stretches(each.work or [(each.start, each.end)]),
                changeover=axis.stretches(each.setup),
                amount=durations[key],
                rate=axis.time_per_unit,
                is_pinned=each.fixed,
                detail=_detail(jobs[each.job], each.operation),
                lanes=[option.machine for option in operation.options],
                trouble=troubles.get(key),
            )
        )
    lanes = [
        BoardLane(name, name, axis.stretches((plain(a), plain(b)) for a, b in calendar.available(0, exact(last))))
        for name, calendar in times.machines.items()
    ]
    choices = [
        BoardChoice(
            id=job.id,
            name=name_of(job),
            lanes=[option.machine for option in job.operations[0].options],
            amount=durations[job.id, 1],
            unit=unit,
            link=PanelLink(name_of(job), "Schedule", find=job.id),
        )
        for job in plan.jobs
    ]
    marks = [(axis.at(plain(times.now)), "Now")] if times.now else []
    marks += [(axis.at(report.promised_finish), "Promise")] if result.worst_case else []
    start, end, first_day = axis.at(0), axis.at(last), axis.first_day.isoformat() if axis.first_day else None
    slots = [BoardSlot(SLOT, start, end)]
    return Board("Operations and setups", WORDS, lanes, slots, choices, tasks, start, end, first_day, (), marks, True)


def _troubles(result: Result, report: ShopReport) -> dict[tuple[str, int], str]:
    """The first rule that each operation breaks or, for the last one of a job, that the job is late."""
    lasts = {each.job: each.operation for each in sorted(report.operations, key=lambda each: each.operation)}
    found = {(job.job, lasts[job.job]): "Its job ends after it is due." for job in report.jobs if job.tardiness}
    for fault in reversed(result.violations):
        if match := re.match(r"operations\[([0-9]+)\]", fault.path):
            entry = (result.solution or {})["operations"][int(match[1])]
            found[entry["job"], entry["operation"]] = fault.message
    return found
