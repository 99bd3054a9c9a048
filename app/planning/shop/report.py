"""The report of a shop result. Times are in the plan's unit, and hold when nothing is late unless they say so.

The fields that end in `_at` are present for a plan with a `start`. They are ISO 8601, with the offset of its time zone.
"""

from app.planning.core.report import Part, Report

Spans = list[list[float]]


class PlacedOperation(Part):
    """An operation on the machine that does it."""

    job: str
    """The job's id."""
    operation: int
    """Its position in the job, from 1."""
    machine: str
    """The machine's id."""


class TimeSpan(Part):
    """When something takes place."""

    start: float
    """When it begins."""
    end: float
    """When it ends."""


class JobDates(Part):
    """When a job is done, and what can be promised."""

    job: str
    """The job's id."""
    start: float
    """When its first operation begins."""
    finish: float
    """When its last operation ends."""
    promised_finish: float
    """The latest that it can end within the budgets."""
    due: float | None
    """Its due time, if it has one."""
    tardiness: float
    """The time by which `finish` is after `due`."""
    worst_tardiness: float
    """The time by which `promised_finish` is after `due`."""
    starts_at: str | None = None
    """`start` as a date, if the plan has dates."""
    ends_at: str | None = None
    """Likewise for `finish`."""
    promised_at: str | None = None
    """Likewise for `promised_finish`."""
    due_at: str | None = None
    """Likewise for `due`."""


class ResourceLoad(Part):
    """The use of a crew or a set of tools from 0 to the makespan."""

    resource: str
    """The resource's id."""
    count: float
    """How many there are."""
    peak: float
    """The most that are held at once."""
    work: float
    """The working time of its operations, times how many each uses."""
    utilization: float
    """`work` as a share of the time that all of them are available."""


class MachineLoad(Part):
    """How a machine spends the time from 0 to the makespan."""

    machine: str
    """The machine's id."""
    operations: int
    """How many it does."""
    work: float
    """Time on operations."""
    setup: float
    """Time on setups."""
    downtime: float
    """Time in which it is unavailable."""
    idle: float
    """The rest of the time."""
    utilization: float
    """The share of its available time that goes on work and setups."""
    unavailable: Spans
    """Each downtime, as `[start, end]`."""


class TimedOperation(PlacedOperation):
    """An operation in the timetable."""

    name: str | None
    """As in the plan."""
    start: float
    """When it begins."""
    end: float
    """When it ends."""
    work: Spans
    """Each `[start, end]` in which it is worked on, between downtimes and interruptions."""
    setup: Spans
    """Each `[start, end]` of its setup, which is shown right after the operation before it."""
    setup_time: float
    """The length of that setup."""
    fixed: bool
    """Whether the plan fixes its start."""
    critical: bool
    """Whether it is on the critical path."""
    late: bool
    """Whether it runs late in the worst scenario."""
    worst: TimeSpan | None
    """Its times in the worst scenario; null without a budget."""
    starts_at: str | None = None
    """`start` as a date, if the plan has dates."""
    ends_at: str | None = None
    """Likewise for `end`."""


class ReplayedOperation(TimeSpan, PlacedOperation):
    """An operation in a scenario that a check was asked to replay."""

    late: bool
    """Whether it runs late there."""


class Threat(PlacedOperation):
    """An operation that is late in the worst scenario."""

    name: str | None
    """As in the plan."""
    deviation: float
    """The time by which it runs late."""
    delay: float
    """What the objective gains in that scenario if this one operation is on time."""


class ValueAtBudget(Part):
    """The schedule's worst value under a smaller budget."""

    budget: int
    """How many operations may run late."""
    objective: float
    """The worst value of the plan's objective."""


class MissedStart(PlacedOperation):
    """A fixed start, or a `max_wait`, that cannot be kept."""

    fixed_start: float
    """As in the plan or, for a `max_wait`, the latest start that keeps it."""
    earliest_start: float
    """When the operation can start."""
    missing_time: float
    """The difference between the two."""
    message: str
    """The cause, for people."""


class ShopReport(Report):
    """Only `minimize` is present for a timetable that cannot be run, and only `shortfalls` for an infeasible plan."""

    minimize: str | None = None
    """The name of the plan's objective."""
    makespan: float | None = None
    """When the last job ends."""
    max_tardiness: float | None = None
    """The largest tardiness of a job."""
    weighted_tardiness: float | None = None
    """The sum of each job's tardiness times its weight."""
    promised_finish: float = 0.0
    """The latest that the last job can end within the budgets."""
    time_unit: str | None = None
    """The plan's, if it states one."""
    starts_at: str | None = None
    """The date of time 0, if the plan has dates."""
    ends_at: str | None = None
    """Likewise for `makespan`."""
    promised_at: str | None = None
    """Likewise for `promised_finish`."""
    resources: list[ResourceLoad] = []
    """In the plan's order, if it has any."""
    jobs: list[JobDates] = []
    """In the plan's order."""
    machines: list[MachineLoad] = []
    """In the plan's order."""
    operations: list[TimedOperation] = []
    """By machine, in the order in which each does them."""
    critical_path: list[PlacedOperation] = []
    """The chain of operations that decides the objective, in the worst scenario. Empty with preemption."""
    threats: list[Threat] = []
    """The largest `delay` first."""
    by_budget: list[ValueAtBudget] = []
    """For each budget from 0 up to the plan's."""
    scenario: list[ReplayedOperation] = []
    """The timetable in the scenario that a check was asked to replay."""
    shortfalls: list[MissedStart] = []
    """Why the plan is infeasible."""
