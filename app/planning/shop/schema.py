"""The shop plan and its solution."""

from typing import Annotated, Literal

from pydantic import Field

from app.planning.core.documents import Amount, Count, Document, Id, Metadata, Plan, Text, Whole

LATEST_TIME = 4_000_000_000
"""Up to twice this, a double still resolves the millionths in which times are counted."""

Time = Annotated[float, Field(ge=0, le=LATEST_TIME)]
Position = Annotated[int, Field(ge=1, le=2**31 - 1), Whole]


class ShopMachine(Document):
    """A machine or a person, doing one operation at a time."""

    id: Id
    """Unique among the machines."""
    budget: Count | None = None
    """The most operations on this machine that run late. Absent: only the plan's `budget` limits them, and if that is
    0 none does."""
    unavailable: list[Annotated[list[Time], Field(min_length=2, max_length=2)]] = Field(default_factory=list)
    """Downtime, as pairs `[from, to]`. Operations and setups pause over it, and no operation starts in it."""
    setups: dict[Id, dict[Id, Time]] = Field(default_factory=dict)
    """The time between two operations in a row, as `{from family: {to family: time}}`. A pair left out takes none. A
    setup can be done before the job arrives."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class MachineOption(Document):
    """A machine that can do an operation."""

    machine: Id
    """The machine's id."""
    duration: Time
    """The working time that the operation normally takes there."""
    deviation: Time = 0
    """The extra time that it takes there when it runs late."""


class FixedPlace(Document):
    """What is already decided about an operation."""

    machine: Id
    """It runs on this machine, which is one of its options."""
    start: Time | None = None
    """It starts at this time, and no other operation interrupts it. It never starts earlier; if operations before it
    run late, it waits for them. Absent: only the machine is fixed."""


class ShopOperation(Document):
    """One step of a job."""

    options: list[MachineOption]
    """The machines that can do it: at least one."""
    name: Text | None = None
    """A name for people to read."""
    fixed: FixedPlace | None = None
    """Pins it to a machine, and perhaps to a start."""


class ShopJob(Document):
    """An order that goes through its operations one after the other."""

    id: Id
    """Unique among the jobs."""
    operations: list[ShopOperation] = Field(min_length=1)
    """In the order in which they are done."""
    release: Time = 0
    """The earliest start of its first operation."""
    due: Time | None = None
    """The time after which it is tardy. Absent: it never is."""
    weight: Annotated[float, Field(ge=0, le=1e9)] = 1
    """The cost of each unit of time that it is tardy, for `weighted_tardiness`."""
    family: Id | None = None
    """Its name in the machines' `setups`. Absent: no setup before or after it."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class ShopPlan(Plan):
    """Jobs to schedule on machines. All times are in one unit of your choice, counted from 0 to six decimals, and are
    at most 4,000,000,000."""

    kind: Literal["shop"]
    """Always `shop`."""
    machines: list[ShopMachine] = Field(min_length=1)
    """The machines."""
    jobs: list[ShopJob] = Field(min_length=1)
    """The jobs."""
    budget: Count = 0
    """The most operations that run late in the whole shop. At 0, only the machines' own budgets count."""
    preemptive: bool = False
    """An operation may be interrupted at no cost, and resumes on the same machine."""
    permutation: bool = False
    """All jobs have the same route, and every machine takes them in the same order."""
    minimize: Literal["makespan", "max_tardiness", "weighted_tardiness"] = "makespan"
    """The end of the last job, the largest tardiness of a job, or the sum of weight times tardiness. With a budget, its
    worst value."""


class OperationRef(Document):
    """Names an operation."""

    job: Id
    """The job's id."""
    operation: Position
    """The operation's position in its job, from 1."""


class ScheduledOperation(OperationRef):
    """Where and when an operation runs if none is late."""

    machine: Id
    """The machine's id."""
    start: Amount
    """When work on it starts."""
    end: Amount
    """When work on it ends, after any pauses."""
    pieces: list[Annotated[list[Amount], Field(min_length=2, max_length=2)]] | None = None
    """In a preemptive plan, the times `[from, to]` at which it is worked on, in order. Absent: from start to end."""


class ShopSolution(Document):
    """The decisions."""

    operations: list[ScheduledOperation]
    """Every operation once. A machine takes its operations by start, then by end, then in the order of this list."""


class LateOperation(OperationRef):
    """An operation that takes its deviation on top of its duration."""

    machine: Id | None = None
    """If given, it is late only on this machine."""


class ShopScenario(Document):
    """What goes wrong. It need not lie within the plan's budgets."""

    late: list[LateOperation]
    """The operations that run late."""
