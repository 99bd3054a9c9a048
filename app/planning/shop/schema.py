"""The shop plan and its solution."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Discriminator, Field
from pydantic_core import PydanticCustomError

from app.planning.core.calendars import Calendar, TimeUnit, Timezone
from app.planning.core.documents import (
    SINGLE_FORM,
    UNIT_FORM,
    Amount,
    Count,
    Document,
    Id,
    Metadata,
    Plan,
    Single,
    Text,
    Whole,
    WithUnit,
)
from app.planning.shop.dates import read_date

LATEST_TIME = 4_000_000_000
"""Up to twice this, a double still resolves the millionths in which times are counted."""


def _date_and_time(text: str) -> str:
    if read_date(text) is None:
        raise PydanticCustomError(
            "invalid_date", "Give a date that exists, written like 2027-03-15 or 2027-03-15T06:30"
        )
    return text


Time = Annotated[float, Field(ge=0, le=LATEST_TIME)]
DateTime = Annotated[str, AfterValidator(_date_and_time)]
Moment = Annotated[
    Annotated[Time, Single] | Annotated[DateTime, WithUnit],
    Discriminator(lambda value: UNIT_FORM if isinstance(value, str) else SINGLE_FORM),
]
Units = Annotated[float, Field(ge=0, le=1_000_000)]
Position = Annotated[int, Field(ge=1, le=2**31 - 1), Whole]


class ShopMachine(Document):
    """A machine or a person, doing one operation at a time."""

    id: Id
    """Unique among the machines."""
    budget: Count | None = None
    """The most operations on this machine that run late. Absent: only the plan's `budget` limits them, and if that is
    0 none does."""
    unavailable: list[Annotated[list[Moment], Field(min_length=2, max_length=2)]] = Field(default_factory=list)
    """Downtime, as pairs `[from, to]` of times or dates. Operations and setups pause over it, and no operation starts
    in it."""
    calendar: Id | None = None
    """The id of the calendar on which it works. The time between its windows is downtime too."""
    setups: dict[Id, dict[Id, Time]] = Field(default_factory=dict)
    """The time between two operations in a row, as `{from family: {to family: time}}`. A pair left out takes none. A
    setup can be done before the job arrives."""
    last_family: Id | None = None
    """What it is set up for at time 0. Absent: its first operation needs no setup."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class ShopResource(Document):
    """A crew or a set of tools that operations share, whatever their machines."""

    id: Id
    """Unique among the resources."""
    name: Text | None = None
    """A name for people to read."""
    count: Units = 1
    """How many people or tools there are."""
    calendar: Id | None = None
    """The id of the calendar on which it works. An operation that uses it pauses between the windows."""
    held_in_pauses: bool = True
    """Whether an operation keeps it over downtime, as it keeps a mould. False suits people, who can go to a machine
    that is still working."""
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
    start: Moment | None = None
    """It starts at this time or date, and no other operation interrupts it. It never starts earlier; if operations
    before it run late, it waits for them. Absent: only the machine is fixed."""
    remaining: Time | None = None
    """For work that is running at the plan's `now`: the working time that is still needed then, whatever its
    `duration` says."""


class ShopOperation(Document):
    """One step of a job."""

    options: list[MachineOption]
    """The machines that can do it: at least one."""
    name: Text | None = None
    """A name for people to read."""
    fixed: FixedPlace | None = None
    """Pins it to a machine, and perhaps to a start."""
    min_wait: Time = 0
    """The least time from the end of the job's previous operation to its start, as for cooling. Downtime counts."""
    max_wait: Time | None = None
    """The most such time. At 0 it starts as the previous one ends. Absent: no limit."""
    uses: dict[Id, Units] = Field(default_factory=dict)
    """What it holds from its start to its end, as `{resource: how many}`. Its setup holds nothing."""


class ShopJob(Document):
    """An order that goes through its operations one after the other."""

    id: Id
    """Unique among the jobs."""
    operations: list[ShopOperation] = Field(min_length=1)
    """In the order in which they are done."""
    release: Moment = 0.0
    """The earliest start of its first operation, as a time or a date."""
    due: Moment | None = None
    """The time or date after which it is tardy. A date without a time is 00:00 on that day. Absent: it never is."""
    after: list[Id] = Field(default_factory=list)
    """The ids of jobs that must end before it starts, such as the parts of an assembly."""
    weight: Annotated[float, Field(ge=0, le=1e9)] = 1
    """The cost of each unit of time that it is tardy, for `weighted_tardiness`."""
    family: Id | None = None
    """Its name in the machines' `setups`. Absent: no setup before or after it."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class ShopPlan(Plan):
    """Jobs to schedule on machines. All times are in one unit of your choice, counted from 0 to six decimals, and are
    at most 4,000,000,000. With `start` and `time_unit`, a point in time may also be a date."""

    kind: Literal["shop"]
    """Always `shop`."""
    machines: list[ShopMachine] = Field(min_length=1)
    """The machines."""
    jobs: list[ShopJob] = Field(min_length=1)
    """The jobs."""
    resources: list[ShopResource] = Field(default_factory=list)
    """Crews and tools."""
    now: Moment | None = None
    """The present, as a time or a date. No operation or setup starts before it, unless its start is fixed."""
    start: DateTime | None = None
    """The local date of time 0, such as `2027-03-15` or `2027-03-15T06:00`. Results then show dates."""
    time_unit: TimeUnit | None = None
    """The unit of every time in the plan. `start` needs it."""
    timezone: Timezone | None = None
    """The IANA name of the time zone, such as `Europe/Paris`. Absent: the clocks never change."""
    calendars: list[Calendar] = Field(default_factory=list)
    """When machines and resources work. They need `start`."""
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
