"""A solution matched to its plan: each operation with its times, and those that it waits for."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from app.planning.core.faults import Fault, fault, quoted
from app.planning.shop.clock import Calendar, Ints, Span, exact
from app.planning.shop.schema import MachineOption, ScheduledOperation, ShopJob, ShopOperation, ShopPlan, ShopSolution
from app.planning.shop.times import times_of


@dataclass(eq=False)
class Step:
    """One scheduled operation. Times are in millionths."""

    row: int
    entry: ScheduledOperation
    job: ShopJob
    operation: ShopOperation
    machine: str
    calendar: Calendar
    """When both its machine and its resources are available."""
    machine_calendar: Calendar
    duration: int
    deviation: int
    start: int
    end: int
    fixed_start: int | None
    earliest: int
    """By its release, its fixed start, the present and, for the first on a machine, its setup."""
    setup_from: int
    """Its setup begins no earlier."""
    min_wait: int
    max_wait: int | None
    job_before: "Step | None" = field(default=None, repr=False)
    needs: "Sequence[Step]" = field(default=(), repr=False)
    """`job_before` or, for a first operation, the last ones of the jobs that its own comes after."""
    machine_before: "Step | None" = field(default=None, repr=False)
    setup: int = 0

    def set_up(self, free: int) -> int:
        """When its setup ends, if the machine is free from this time."""
        return self.machine_calendar.finish(max(free, self.setup_from), self.setup) if self.setup else free

    def set_up_each(self, free: Ints) -> Ints:
        return self.machine_calendar.finish_each(np.maximum(free, self.setup_from), self.setup) if self.setup else free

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
        self.times = times_of(plan)
        self.calendars = self.times.machines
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
                    steps[key] = self._step(row, entry, job, option)
                else:
                    message = f"{_named(entry)} cannot run on {quoted(entry.machine)}."
                    self._reject("machine_not_eligible", message, row, "machine")
            listed.add(key)
        for job in self.plan.jobs:
            if missing := [str(k) for k in range(1, len(job.operations) + 1) if (job.id, k) not in listed]:
                self._reject("missing_operation", f"Job {quoted(job.id)} lacks operation {', '.join(missing[:20])}.")
        return steps

    def _step(self, row: int, entry: ScheduledOperation, job: ShopJob, option: MachineOption) -> Step:
        times, operation, machine = self.times, job.operations[entry.operation - 1], option.machine
        fixed_start, (duration, deviation) = times.fixed_start(operation), times.work(operation, option)
        min_wait, max_wait = times.waits(operation)
        return Step(
            row,
            entry,
            job,
            operation,
            machine,
            calendar=times.calendar(operation, machine),
            machine_calendar=self.calendars[machine],
            duration=duration,
            deviation=deviation,
            start=exact(entry.start),
            end=exact(entry.end),
            fixed_start=fixed_start,
            earliest=times.earliest(job, operation),
            setup_from=times.now if fixed_start is None else 0,
            min_wait=min_wait,
            max_wait=max_wait,
        )

    def _reject(self, code: str, message: str, *place: str | int) -> None:
        self.faults.append(fault(code, message, "operations", *place))

    def _link(self) -> None:
        machines = {machine.id: machine for machine in self.plan.machines}
        lasts = {job.id: self.steps[job.id, len(job.operations)] for job in self.plan.jobs}
        for step in sorted(self.steps.values(), key=lambda step: (step.start, step.end, step.row)):
            step.job_before = self.steps.get((step.job.id, step.entry.operation - 1))
            step.needs = [step.job_before] if step.job_before else [lasts[name] for name in step.job.after]
            machine, queue = machines[step.machine], self.queues[step.machine]
            if not self.plan.preemptive:
                step.machine_before = queue[-1] if queue else None
                after = machine.setups.get((queue[-1].job.family if queue else machine.last_family) or "")
                if after and not self.times.has_begun(step.operation):
                    step.setup = exact(after.get(step.job.family or "", 0))
                if not queue:
                    step.earliest = max(step.earliest, step.set_up(0))
            queue.append(step)
        self.last_steps = list(lasts.values())

    def _in_order(self) -> list[Step]:
        followers, waits = defaultdict(list), dict.fromkeys(self.steps.values(), 0)
        for step in waits:
            for before in filter(None, (*step.needs, step.machine_before)):
                followers[before].append(step)
                waits[step] += 1
        ready = [step for step, count in waits.items() if not count]
        for step in ready:
            for follower in followers[step]:
                waits[follower] -= 1
                if not waits[follower]:
                    ready.append(follower)
        return ready
