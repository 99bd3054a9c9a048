"""The rules that a timetable must keep when no operation is late."""

import itertools
from collections.abc import Callable, Iterator

from app.planning.core.faults import Fault, quoted
from app.planning.shop.clock import SLACK, exact, shown
from app.planning.shop.evaluation.crews import holdings, levels
from app.planning.shop.evaluation.timetable import Step, Timetable
from app.planning.shop.times import PlanTimes


def broken_rules(timetable: Timetable) -> Iterator[Fault]:
    if timetable.faults:
        yield from timetable.faults
        return
    preemptive, times = timetable.plan.preemptive, timetable.times
    for step in timetable.steps.values():
        yield from _starts_when_ready(step, times)
        yield from _waits_as_allowed(step)
        yield from _pieces_do_the_work(step) if preemptive else _runs_to_its_end(step)
        yield from _stays_where_fixed(step)
    for queue in timetable.queues.values():
        yield from _pieces_do_not_overlap(queue) if preemptive else _one_at_a_time(queue)
    yield from _resources_suffice(timetable)
    yield from beyond_calendars(timetable, lambda step: step.end)
    if timetable.plan.permutation:
        yield from _same_order_everywhere(timetable)
    if not timetable.can_be_run:
        runnable = set(timetable.in_order)
        stuck = next(step for step in timetable.steps.values() if step not in runnable)
        yield stuck.fault("circular_order", "can never start: the jobs and machines wait for each other", "start")


def _starts_when_ready(step: Step, times: PlanTimes) -> Iterator[Fault]:
    def too_soon(code: str, cause: str) -> Fault:
        return step.fault(code, f"starts at {shown(step.start)}, {cause}", "start")

    if step.job_before is None and step.start < (release := times.release(step.job)) - SLACK:
        yield too_soon("before_release", f"before the job's release at {shown(release)}")
    if step.fixed_start is None and step.start < times.now - SLACK:
        yield too_soon("before_now", f"but it is now {shown(times.now)} and its start is not fixed")
    for needed in step.needs:
        if step.start < needed.end - SLACK:
            other = "the one before it" if step.job_before else f"job {quoted(needed.job.id)}"
            yield too_soon("out_of_order", f"before {other} ends at {shown(needed.end)}")
    if step.calendar.finish(step.start, 0) > step.start + SLACK:
        used = [("resource", name, times.resources[name]) for name, count in step.operation.uses.items() if count]
        for noun, name, calendar in [("machine", step.machine, step.machine_calendar), *used]:
            if (resumes := calendar.finish(step.start, 0)) > step.start:
                yield too_soon(f"{noun}_unavailable", f"when {quoted(name)} is unavailable until {shown(resumes)}")


def _waits_as_allowed(step: Step) -> Iterator[Fault]:
    if step.job_before is None or (wait := step.start - step.job_before.end) < -SLACK:
        return
    if wait < step.min_wait - SLACK:
        predicate = f"starts {shown(wait)} after the one before it, but must wait at least {shown(step.min_wait)}"
        yield step.fault("wait_too_short", predicate, "start")
    if step.max_wait is not None and wait > step.max_wait + SLACK:
        predicate = f"starts {shown(wait)} after the one before it, but may wait at most {shown(step.max_wait)}"
        yield step.fault("wait_too_long", predicate, "start")


def _resources_suffice(timetable: Timetable) -> Iterator[Fault]:
    held = holdings(timetable)
    for resource in timetable.plan.resources:
        count, named = exact(resource.count), set[Step]()
        for step, at, level in levels(held[resource.id], resource):
            if level > count and step not in named:
                named.add(step)
                predicate = f"brings the use of {quoted(resource.id)} to {shown(level)} at {shown(at)}"
                yield step.fault("resource_overused", f"{predicate}, but its count is {shown(count)}", "start")


def beyond_calendars(timetable: Timetable, end_of: Callable[[Step], int]) -> Iterator[Fault]:
    times = timetable.times
    if times.end is not None and end_of(last := max(timetable.last_steps, key=end_of)) > times.end:
        predicate = f"can end after {times.shown(times.end)}, which is as far as the plan's calendars are followed"
        yield last.fault("beyond_calendars", predicate, "end")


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
    for step in queue[:1]:
        if step.start < (ready := step.set_up(0)) - SLACK:
            predicate = f"starts at {shown(step.start)}, but the machine's first setup lasts until {shown(ready)}"
            yield step.fault("setup_too_short", predicate, "start")
    for before, step in itertools.pairwise(queue):
        if step.start < before.end - SLACK:
            yield _overlap(step, step.start, before, before.end)
        elif step.setup and step.start < (ready := step.set_up(before.end)) - SLACK:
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
