"""Moves an operation within a timetable, and shifts the others to fit."""

from collections.abc import Iterator

from app.planning.core.edits import refusal
from app.planning.core.faults import parse, quoted
from app.planning.core.sheets import Raw
from app.planning.shop.clock import SLACK, plain
from app.planning.shop.evaluation.check import check
from app.planning.shop.evaluation.timetable import Step, Timetable
from app.planning.shop.evaluation.worst_case import run
from app.planning.shop.schema import ShopPlan, ShopSolution
from app.planning.shop.times import has_waits_or_crews

Key = tuple[str, int]
"""A job's id and an operation's number."""

OPERATIONS_TRIED, FEWEST_PLACES = 50_000, 5
"""The search for the cheapest place costs the whole timetable for each, so a large shop tries only the nearest."""


class Sequences:
    """The order of the operations on each machine, and the starts that the others do not explain.

    An operation that waits for nothing in its job or on its machine was put there on purpose, and never moves earlier.
    Neither does any where one may be waiting for a resource, or to keep a `max_wait`. The others close up.
    """

    def __init__(self, plan: Raw, solution: Raw) -> None:
        self.timetable = Timetable(parse(ShopPlan, plan), parse(ShopSolution, solution))
        if not self.timetable.can_be_run:
            raise refusal("This timetable cannot be run, so nothing in it can be moved. Undo the last change.")
        self.plan, keeps_all = self.timetable.plan, has_waits_or_crews(self.timetable.plan)
        self.queues = {machine: [key_of(step) for step in queue] for machine, queue in self.timetable.queues.items()}
        self.not_before = {key: s.start for key, s in self.timetable.steps.items() if keeps_all or _waits(s)}

    def read_plan(self, plan: Raw) -> None:
        """Call this after a change to the plan."""
        self.plan = parse(ShopPlan, plan)

    def solution(self, queues: dict[str, list[Key]] | None = None) -> Raw | None:
        """With every operation as early as it may be. None if jobs and machines would wait for each other."""
        in_order = [
            {"job": job, "operation": number, "machine": machine, "start": rank, "end": rank}
            for machine, queue in (queues or self.queues).items()
            for rank, (job, number) in enumerate(queue)
        ]
        timetable = Timetable(self.plan, parse(ShopSolution, {"operations": in_order}))
        if not timetable.can_be_run:
            return None
        for key, step in timetable.steps.items():
            step.start = self.not_before.get(key, 0)
        times = run(timetable, (), only_later=True).items()
        return {"operations": [step.reference | {"start": plain(a), "end": plain(b)} for step, (a, b) in times]}

    def others_on(self, machine: str, key: Key) -> list[Key]:
        return [each for each in self.queues[machine] if each != key]

    def with_place(self, key: Key, machine: str, index: int) -> Raw | None:
        """Where all machines take the jobs in one order, the job moves on all of them."""
        queues = {name: self.others_on(name, key) for name in self.queues}
        queues[machine].insert(index, key)
        if self.plan.permutation:
            ranks = {job: rank for rank, (job, _) in enumerate(queues[machine])}
            queues = {name: sorted(queue, key=lambda each: ranks.get(each[0], 0)) for name, queue in queues.items()}
        return self.solution(queues)

    def index_at(self, key: Key, machine: str, time: int) -> int:
        """After each operation that is more than half done by then."""
        steps = (self.timetable.steps[each] for each in self.others_on(machine, key))
        return sum(step.start + step.end < 2 * time for step in steps)

    def cheapest(self, key: Key, machine: str) -> int:
        """The place with the fewest broken rules, then the best objective, and then the soonest ends."""
        now, count = self.index_at(key, machine, self.timetable.steps[key].start), len(self.others_on(machine, key))
        nearest = sorted(range(count + 1), key=lambda index: abs(index - now))

        def ranks() -> Iterator[tuple[int, float, float, int]]:
            for index in nearest[: max(OPERATIONS_TRIED // len(self.timetable.steps), FEWEST_PLACES)]:
                if solution := self.with_place(key, machine, index):
                    found = check(self.plan, parse(ShopSolution, solution))
                    ends = sum(each["end"] for each in solution["operations"])
                    yield len(found.violations), found.objective or 0.0, ends, index

        return min(ranks(), default=(now,))[-1]


def key_of(step: Step) -> Key:
    return step.job.id, step.entry.operation


def _waits(step: Step) -> bool:
    causes = [step.earliest, *(needed.end + step.min_wait for needed in step.needs)]
    causes += [step.set_up(step.machine_before.end)] if step.machine_before else []
    return step.start > step.calendar.finish(max(causes), 0) + SLACK


def move(plan: Raw, solution: Raw, key: Key, machine: str, *, index: int | None = None, time: int | None = None) -> int:
    """After `index` others of the machine, or no sooner than `time`, or else where it costs least. Says after how many.

    A pin goes with its operation.
    """
    sequences = Sequences(plan, solution)
    step = sequences.timetable.steps[key]
    named = f"O{step.label[1:]}"
    if all(option.machine != machine for option in step.operation.options):
        raise refusal(f"{named} cannot run on {quoted(machine)}.")
    operation = next(job for job in plan["jobs"] if job["id"] == key[0])["operations"][key[1] - 1]
    if sequences.timetable.times.has_begun(step.operation):
        raise refusal(f"{named} has begun, and cannot be moved.")
    if pin := operation.pop("fixed", None):
        sequences.read_plan(plan)
    sequences.not_before[key] = time or 0
    if index is None:
        index = sequences.cheapest(key, machine) if time is None else sequences.index_at(key, machine, time)
    if (moved := sequences.with_place(key, machine, index)) is None:
        raise refusal(f"{named} cannot go there: it would wait for an operation that waits for it.")
    solution.update(moved)
    if pin:
        start = next(each["start"] for each in moved["operations"] if (each["job"], each["operation"]) == key)
        operation["fixed"] = {"machine": machine} | ({} if step.fixed_start is None else {"start": start})
    return index
