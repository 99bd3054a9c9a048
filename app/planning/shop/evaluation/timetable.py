"""A solution matched to its plan: each operation with its times, and those that it waits for."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from app.planning.core.faults import Fault, fault, quoted
from app.planning.shop.clock import Calendar, Span, exact
from app.planning.shop.schema import ScheduledOperation, ShopJob, ShopOperation, ShopPlan, ShopSolution


@dataclass(eq=False)
class Step:
    """One scheduled operation. Times are in millionths."""

    row: int
    entry: ScheduledOperation
    job: ShopJob
    operation: ShopOperation
    machine: str
    calendar: Calendar
    duration: int
    deviation: int
    start: int
    end: int
    job_before: "Step | None" = field(default=None, repr=False)
    machine_before: "Step | None" = field(default=None, repr=False)
    setup: int = 0

    @property
    def fixed_start(self) -> int | None:
        fixed = self.operation.fixed
        return None if fixed is None or fixed.start is None else exact(fixed.start)

    @property
    def earliest(self) -> int:
        return max(exact(self.job.release), self.fixed_start or 0)

    @property
    def pieces(self) -> list[Span]:
        return [(exact(start), exact(end)) for start, end in self.entry.pieces or ()] or [(self.start, self.end)]

    @property
    def label(self) -> str:
        return f"operation {self.entry.operation} of job {quoted(self.job.id)}"

    @property
    def reference(self) -> dict[str, Any]:
        return {"job": self.job.id, "operation": self.entry.operation, "machine": self.machine}

    def fault(self, code: str, predicate: str, at: str) -> Fault:
        return fault(code, f"O{self.label[1:]} {predicate}.", "operations", self.row, at)


def _named(entry: ScheduledOperation) -> str:
    return f"Operation {entry.operation} of job {quoted(entry.job)}"


class Timetable:
    def __init__(self, plan: ShopPlan, solution: ShopSolution) -> None:
        self.plan = plan
        self.calendars = {machine.id: Calendar.of(machine.unavailable) for machine in plan.machines}
        self.faults: list[Fault] = []
        """What keeps the solution from being matched. With any, there is nothing to cost."""
        self.steps = self._match(solution)
        self.queues: dict[str, list[Step]] = {machine.id: [] for machine in plan.machines}
        self.last_steps: list[Step] = []
        if not self.faults:
            self._link()
        self.in_order = self._in_order()
        """Each step after those that it waits for. Steps that wait for each other are left out."""

    @property
    def can_be_run(self) -> bool:
        return not self.faults and len(self.in_order) == len(self.steps)

    def _match(self, solution: ShopSolution) -> dict[tuple[str, int], Step]:
        jobs, steps, listed = {job.id: job for job in self.plan.jobs}, {}, set()
        for row, entry in enumerate(solution.operations):
            key = entry.job, entry.operation
            if (job := jobs.get(entry.job)) is None:
                self._reject("unknown_job", f"There is no job {quoted(entry.job)}.", row, "job")
            elif entry.operation > len(job.operations):
                self._reject("unknown_operation", f"{_named(entry)} does not exist.", row, "operation")
            elif key in listed:
                self._reject("duplicate_operation", f"{_named(entry)} is listed twice.", row, "operation")
            else:
                operation = job.operations[entry.operation - 1]
                if option := next((each for each in operation.options if each.machine == entry.machine), None):
                    times = map(exact, (option.duration, option.deviation, entry.start, entry.end))
                    duration, deviation, start, end = times
                    machine, calendar = entry.machine, self.calendars[entry.machine]
                    steps[key] = Step(row, entry, job, operation, machine, calendar, duration, deviation, start, end)
                else:
                    message = f"{_named(entry)} cannot run on {quoted(entry.machine)}."
                    self._reject("machine_not_eligible", message, row, "machine")
            listed.add(key)
        for job in self.plan.jobs:
            if missing := [str(k) for k in range(1, len(job.operations) + 1) if (job.id, k) not in listed]:
                self._reject("missing_operation", f"Job {quoted(job.id)} lacks operation {', '.join(missing[:20])}.")
        return steps

    def _reject(self, code: str, message: str, *place: str | int) -> None:
        self.faults.append(fault(code, message, "operations", *place))

    def _link(self) -> None:
        setups = {machine.id: machine.setups for machine in self.plan.machines}
        for step in sorted(self.steps.values(), key=lambda step: (step.start, step.end, step.row)):
            step.job_before = self.steps.get((step.job.id, step.entry.operation - 1))
            if (queue := self.queues[step.machine]) and not self.plan.preemptive:
                step.machine_before = queue[-1]
                if after := setups[step.machine].get(queue[-1].job.family or ""):
                    step.setup = exact(after.get(step.job.family or "", 0))
            queue.append(step)
        self.last_steps = [self.steps[job.id, len(job.operations)] for job in self.plan.jobs]

    def _in_order(self) -> list[Step]:
        followers, waits = defaultdict(list), dict.fromkeys(self.steps.values(), 0)
        for step in waits:
            for before in filter(None, (step.job_before, step.machine_before)):
                followers[before].append(step)
                waits[step] += 1
        ready = [step for step, count in waits.items() if not count]
        for step in ready:
            for follower in followers[step]:
                waits[follower] -= 1
                if not waits[follower]:
                    ready.append(follower)
        return ready
