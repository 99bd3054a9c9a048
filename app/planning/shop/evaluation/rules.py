"""The rules that a timetable must keep when no operation is late."""

import itertools
from collections.abc import Iterator

from app.planning.core.faults import Fault, quoted
from app.planning.shop.clock import SLACK, exact, shown
from app.planning.shop.evaluation.timetable import Step, Timetable


def broken_rules(timetable: Timetable) -> Iterator[Fault]:
    if timetable.faults:
        yield from timetable.faults
        return
    preemptive = timetable.plan.preemptive
    for step in timetable.steps.values():
        yield from _starts_when_ready(step)
        yield from _pieces_do_the_work(step) if preemptive else _runs_to_its_end(step)
        yield from _stays_where_fixed(step)
    for queue in timetable.queues.values():
        yield from _pieces_do_not_overlap(queue) if preemptive else _one_at_a_time(queue)
    if timetable.plan.permutation:
        yield from _same_order_everywhere(timetable)
    if not timetable.can_be_run:
        runnable = set(timetable.in_order)
        stuck = next(step for step in timetable.steps.values() if step not in runnable)
        yield stuck.fault("circular_order", "can never start: the jobs and machines wait for each other", "start")


def _starts_when_ready(step: Step) -> Iterator[Fault]:
    starts = f"starts at {shown(step.start)}"
    if (before := step.job_before) is None:
        if step.start < (release := exact(step.job.release)) - SLACK:
            yield step.fault("before_release", f"{starts}, before the job's release at {shown(release)}", "start")
    elif step.start < before.end - SLACK:
        yield step.fault("out_of_order", f"{starts}, before the one before it ends at {shown(before.end)}", "start")
    if (resumes := step.calendar.finish(step.start, 0)) > step.start + SLACK:
        predicate = f"{starts}, when {quoted(step.machine)} is unavailable until {shown(resumes)}"
        yield step.fault("machine_unavailable", predicate, "start")


def _runs_to_its_end(step: Step) -> Iterator[Fault]:
    if abs(step.end - (end := step.calendar.finish(step.start, step.duration))) > SLACK:
        predicate = f"ends at {shown(end)} if it starts at {shown(step.start)}, not at {shown(step.end)}"
        yield step.fault("wrong_duration", predicate, "end")
    elif step.pieces not in ([(step.start, step.end)], list(step.calendar.available(step.start, step.end))):
        yield step.fault("interrupted", "may only be interrupted by downtime", "pieces")


def _pieces_do_the_work(step: Step) -> Iterator[Fault]:
    if step.fixed_start is not None or not step.duration:
        yield from _runs_to_its_end(step)
        return
    pieces, worked = step.pieces, step.calendar.working_time
    times = [time for piece in pieces for time in piece]
    if times != sorted(times) or abs(times[0] - step.start) > SLACK or abs(times[-1] - step.end) > SLACK:
        yield step.fault("wrong_pieces", "needs pieces that run in order from its start to its end", "pieces")
    elif abs((work := sum(worked(end) - worked(start) for start, end in pieces)) - step.duration) > SLACK * len(pieces):
        yield step.fault("wrong_duration", f"is worked on for {shown(work)}, but takes {shown(step.duration)}", "end")


def _stays_where_fixed(step: Step) -> Iterator[Fault]:
    if (fixed := step.operation.fixed) is not None and fixed.machine != step.machine:
        yield step.fault("fixed_moved", f"is fixed to {quoted(fixed.machine)}, not {quoted(step.machine)}", "machine")
    if (start := step.fixed_start) is not None and abs(step.start - start) > SLACK:
        yield step.fault("fixed_moved", f"is fixed to start at {shown(start)}, not at {shown(step.start)}", "start")


def _one_at_a_time(queue: list[Step]) -> Iterator[Fault]:
    for before, step in itertools.pairwise(queue):
        if step.start < before.end - SLACK:
            yield _overlap(step, step.start, before, before.end)
        elif step.setup and step.start < (ready := step.calendar.finish(before.end, step.setup)) - SLACK:
            predicate = f"starts at {shown(step.start)}, but the setup after {before.label} lasts until {shown(ready)}"
            yield step.fault("setup_too_short", predicate, "start")


def _pieces_do_not_overlap(queue: list[Step]) -> Iterator[Fault]:
    pieces = sorted((*piece, k) for k, step in enumerate(queue) for piece in step.pieces if piece[1] > piece[0])
    for (_, end, other), (start, _, k) in itertools.pairwise(pieces):
        if start < end - SLACK:
            yield _overlap(queue[k], start, queue[other], end)


def _overlap(step: Step, start: int, other: Step, end: int) -> Fault:
    predicate = f"needs {quoted(step.machine)} at {shown(start)}, but {other.label} has it until {shown(end)}"
    return step.fault("overlap", predicate, "start")


def _same_order_everywhere(timetable: Timetable) -> Iterator[Fault]:
    first, *others = (queue for queue in timetable.queues.values() if queue)
    for queue in others:
        if pair := next(((a, b) for a, b in zip(first, queue, strict=True) if a.job is not b.job), None):
            usual, step = pair
            predicate = f"comes before job {quoted(usual.job.id)}, but after it on {quoted(usual.machine)}"
            yield step.fault("not_a_permutation", predicate, "start")
