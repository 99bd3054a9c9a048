"""What a timetable holds of each resource, and which operations therefore wait for each other."""

from collections import defaultdict
from collections.abc import Iterator

from app.planning.shop.clock import SLACK, exact
from app.planning.shop.evaluation.timetable import Step, Timetable
from app.planning.shop.schema import ShopResource

Holdings = list[tuple[Step, int]]
"""Operations, each with how many it holds, in millionths."""


def holdings(timetable: Timetable) -> dict[str, Holdings]:
    held: dict[str, Holdings] = defaultdict(list)
    for step in timetable.steps.values():
        for name, count in step.operation.uses.items():
            if exact(count) and step.duration:
                held[name].append((step, exact(count)))
    return held


def levels(held: Holdings, resource: ShopResource) -> Iterator[tuple[Step, int, int]]:
    """Each time that an operation starts or resumes, with how many are then held. Rounding makes no overlap."""
    changes, level = [], 0
    for k, (step, count) in enumerate(held):
        due_end = step.calendar.finish(step.start, step.duration)  # a later one is a fault of its own
        for start, end in step.calendar.held(step.start, min(step.end, due_end), resource.held_in_pauses):
            changes += [(start, count, k), (max(end - SLACK, start + 1), -count, k)]
    for at, change, k in sorted(changes):
        level += change
        if change > 0:
            yield held[k][0], at, level


def holding_chain(timetable: Timetable, last: Step) -> list[Step]:
    """The chain to `last` in which each operation starts as soon as the one before frees its job, machine or resource.

    It begins at an operation that waits for none, such as one that was put off to keep a `max_wait`.
    """
    freeing: dict[tuple[str, int], Step] = {}
    for name, held in holdings(timetable).items():
        for holder, _ in held:
            freeing[name, holder.end] = holder
    chain: dict[Step, None] = {}
    step: Step | None = last
    while step is not None and step not in chain:
        chain[step] = None
        causes = [(needed.end + step.min_wait, needed) for needed in step.needs]
        causes += [(step.set_up(before.end), before) for before in filter(None, [step.machine_before])]
        pause = next((stop for stop, resume in step.calendar.downtime if resume == step.start), step.start)
        moments = ((name, at) for name in step.operation.uses for at in (step.start, pause))
        causes += [(freeing[key].end, freeing[key]) for key in moments if key in freeing]
        step = next((cause for ready, cause in causes if step.calendar.finish(ready, 0) >= step.start - SLACK), None)
    return list(reversed(chain))
