"""The shifts plan and its solution. Time is in minutes, money in any one currency."""

from typing import Annotated, Literal

from pydantic import Field

from app.planning.core.calendars import Calendar, Date, Weekday
from app.planning.core.documents import (
    MOST_PERIODS,
    Amount,
    ByShape,
    Count,
    Document,
    Id,
    Label,
    Listed,
    Metadata,
    PerPeriod,
    Plan,
    Single,
    Text,
    Whole,
)

MOST_SCENARIOS = 100_000
MOST_DEMAND = 1_000_000

Minutes = Annotated[int, Field(ge=1, le=2**31 - 1), Whole]
Share = Annotated[float, Field(ge=0, le=1)]
Demand = Annotated[list[Annotated[float, Field(ge=0, le=MOST_DEMAND)]], Field(min_length=1, max_length=MOST_PERIODS)]
HandlingTimes = Annotated[
    Annotated[float, Field(gt=0, le=86_400), Single]
    | Annotated[list[Annotated[float, Field(ge=0, le=86_400)]], Listed],
    ByShape,
]
_Shrinkage = Annotated[float, Field(ge=0, le=0.99)]
Shrinkages = Annotated[
    Annotated[_Shrinkage, Single] | Annotated[list[_Shrinkage], Listed],
    ByShape,
]


class Break(Document):
    """A break that everyone on the shift takes once. Its time is chosen on the day."""

    minutes: Minutes
    """Its length."""
    earliest_offset: Count
    """Its earliest start, in minutes into the shift."""
    latest_offset: Count
    """Its latest start, in minutes into the shift."""
    paid: bool = False
    """Whether its minutes are paid."""


class Overtime(Document):
    """A block of work straight after the shift, with no break. A person works at most one."""

    minutes: Minutes
    """Its length."""
    hourly_cost: Amount
    """Money for each hour of the block."""


class ShiftType(Document):
    """A shift that can start at many times."""

    id: Id
    """Unique among the shift types and part-time types together."""
    name: Text | None = None
    """A name for people to read."""
    minutes: Minutes | None = None
    """Its length, breaks included. Give this or `ends_at`."""
    ends_at: Text | None = None
    """Instead of `minutes`: a clock time such as `06:00`. The shift lasts until the local clock next shows it."""
    hourly_cost: Amount
    """Money for each paid hour."""
    breaks: list[Break] = Field(default_factory=list, max_length=20)
    """Their windows must not let two overlap."""
    overtime: list[Overtime] = Field(default_factory=list, max_length=50)
    """The blocks to choose from on the day."""
    start_every: Minutes | None = None
    """Minutes between possible starts, counted on the local clock from the start of the horizon. Absent: a period."""
    earliest_start: Text | None = None
    """A clock time such as `06:30`. Absent: midnight."""
    latest_start: Text | None = None
    """A clock time. One before `earliest_start` makes the window span midnight. Absent: the end of the day."""
    weekdays: Annotated[list[Weekday], Field(min_length=1, max_length=7)] | None = None
    """The days on which it may start, such as `["sat", "sun"]`; needs the plan's `start`. Absent: every day."""
    max_staff: Count | None = None
    """The most people who start this type on one calendar day. Absent: no limit."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class Scenario(Document):
    """One way that demand may turn out over the whole horizon."""

    demand: Demand
    """People needed in each period; with `queue`, arrivals in each period."""
    name: Label | None = None
    """A name for people to read, such as a date. Absent: its number, from 1."""
    probability: Share | None = None
    """Give it for every scenario, adding up to 1, or for none: they are then equally likely."""
    handling_seconds: HandlingTimes | None = None
    """With `queue`: this scenario's own handling time, per period. Absent: the queue's."""


class Forecast(Document):
    """Scenarios drawn as max(0, round(demand * (1 + spread * z))), with z a standard normal AR(1) series."""

    demand: Demand
    """People expected in each period; with `queue`, arrivals in each period."""
    spread: float = Field(ge=0, le=10)
    """The standard deviation of demand, as a share of it."""
    correlation: float = Field(default=0, ge=-1, le=1)
    """Between the errors of one period and the next."""
    count: Annotated[int, Field(ge=1, le=MOST_SCENARIOS), Whole] = 100
    """How many scenarios to draw."""
    seed: Count = 0
    """The same seed draws the same scenarios."""


class Queue(Document):
    """Turns arrivals into people, period by period: by the Erlang C formula, or with `patience_seconds` by Erlang A."""

    handling_seconds: HandlingTimes
    """The mean time that one arrival keeps an agent busy, per period. It may be 0 only in a period without arrivals."""
    answer_within_seconds: Amount
    """The longest wait that counts as answered in time."""
    service_level: float = Field(gt=0, lt=1)
    """The share of arrivals to answer in time. A caller who hangs up is not answered in time."""
    shrinkage: Shrinkages = 0.0
    """The share of people on duty who are not available, per period. People = ceil(agents / (1 - shrinkage))."""
    patience_seconds: float | None = Field(default=None, ge=0.001, le=1e9)
    """The mean time before a waiting caller hangs up. Absent: nobody does."""
    meet_service_level: bool = False
    """Find the cheapest shifts that reach `service_level` over all arrivals of all scenarios, not in each period."""
    min_period_service_level: float | None = Field(default=None, gt=0, lt=1)
    """With `meet_service_level`: the share to answer in time in every period of every scenario. Absent: none."""


class OpeningHours(Calendar):
    """When people may work. A window is `[from, to]` on the local clock. If it does not end after it starts it passes
    midnight, and all of it belongs to the day on which it starts."""

    id: Id = "opening hours"
    """Not needed. It is accepted so that a production plan's calendar can be copied as it is."""


class Premium(Document):
    """A window in which every paid minute costs more: of regular shifts, part-time shifts and overtime alike."""

    name: Text | None = None
    """A name for people to read."""
    factor: float = Field(ge=0, le=1000)
    """Multiplies the hourly cost: 1.5 is time and a half."""
    weekdays: list[Weekday] = Field(default_factory=list, max_length=7)
    """The weekdays on which the window starts; needs the plan's `start`. With no `dates` either: every day."""
    dates: list[Date] = Field(default_factory=list, max_length=1000)
    """Dates on which it starts, beside those weekdays; needs the plan's `start`."""
    start_time: Text = "00:00"
    """A clock time such as `22:00`."""
    end_time: Text = "24:00"
    """A clock time. One that is not after `start_time` is on the next day."""


class Risk(Document):
    """Makes the objective (1 - weight) * mean + weight * the mean of the dearest `tail` share of days (CVaR)."""

    weight: Share
    """From 0 (the mean alone) to 1 (the tail alone)."""
    tail: Share
    """The share of probability that counts as the tail; 0 is the single worst day."""


class Shift(Document):
    """People who start the same regular shift together."""

    type: Id
    """The shift type's id."""
    start_minute: Count
    """Minutes from the start of the horizon."""
    count: Count
    """People."""


class ShiftsPlan(Plan):
    """Uncertain demand for people over a day or a week, and the shifts that can meet it."""

    kind: Literal["shifts"]
    """Always `shifts`."""
    period_minutes: Annotated[int, Field(ge=1, le=1440), Whole]
    """The grid. Every length and offset is a multiple of it. The horizon is as long as a scenario."""
    start: Text | None = None
    """The local date and time at which the horizon begins, such as `2027-03-22T07:00`. Absent: a midnight."""
    timezone: Text | None = None
    """An IANA name such as `Europe/Paris`; needs `start`. Periods and shifts last their minutes of real time."""
    cyclic: bool = False
    """Shifts and overtime may wrap from the end of the horizon to its start. Otherwise they lie inside it."""
    shift_types: list[ShiftType] = Field(min_length=1, max_length=500)
    """Regular shifts, chosen before demand is known."""
    part_time_types: list[ShiftType] = Field(default_factory=list, max_length=500)
    """Shifts that are called in on the day."""
    uncovered_hourly_cost: PerPeriod | None = None
    """Money for each missing person-hour, per period. Absent: demand must be covered in every scenario. It is not
    used with `queue.meet_service_level`."""
    scenarios: Annotated[list[Scenario], Field(min_length=1, max_length=MOST_SCENARIOS)] | None = None
    """The demand to plan for. Give this or `forecast`."""
    forecast: Forecast | None = None
    """Instead of `scenarios`: how to draw them."""
    queue: Queue | None = None
    """With it, demand is arrivals such as calls. Absent: demand is people."""
    risk: Risk | None = None
    """Absent: the objective is the mean cost."""
    opening_hours: OpeningHours | None = None
    """Nobody works outside them; needs `start`. Absent: always open."""
    premiums: list[Premium] = Field(default_factory=list, max_length=200)
    """Times at which work costs more. Where several hold, the highest factor does."""
    fixed_shifts: list[Shift] = Field(default_factory=list)
    """Shifts already promised, as minimum counts."""
    pinned_shifts: list[Shift] = Field(default_factory=list)
    """Shifts whose counts hold exactly. A count of 0 rules that shift out."""
    max_people_per_day: Count | None = None
    """The most people who start a regular shift of any type on one calendar day. Absent: no limit."""
    max_paid_hours: Amount | None = None
    """The most paid hours of all regular shifts over the horizon, without overtime. Absent: no limit."""
    max_distinct_shifts: Count | None = None
    """The most different pairs of regular type and start in use. Absent: no limit."""


class Today(Document):
    """Demand that is now known, for which a day sheet is wanted."""

    demand: Demand
    """People needed in each period of the plan; with `queue`, arrivals in each period."""
    handling_seconds: HandlingTimes | None = None
    """With `queue`: today's handling time, per period. Absent: the queue's."""
    name: Label = "today"
    """A name for the day."""


class Action(Document):
    """Something that a manager can decide on the day, for people on one shift."""

    action: Literal["part_time", "break", "overtime"]
    """Call in a part-timer, place a break, or add overtime."""
    type: Id
    """The id of the shift type or part-time type."""
    start_minute: Count
    """The start of that shift, in minutes from the start of the horizon."""
    option: Count = 0
    """Which of the type's `breaks` or `overtime` blocks, from 0. Otherwise 0."""
    offset: Count = 0
    """For a break: its start, in minutes into the shift. Otherwise 0."""


class DayActions(Document):
    """What is done in one scenario."""

    actions: list[Annotated[int, Field(ge=0, le=2**31 - 1)]]
    """Positions in the evidence's `actions`, from 0."""
    counts: list[Annotated[int, Field(ge=0, le=2**31 - 1)]]
    """People, for each of those actions."""


class Evidence(Document):
    """The recourse of every scenario, from which the objective follows without a solver."""

    actions: list[Action]
    """Every action that some scenario takes."""
    scenarios: list[DayActions]
    """One entry for each of the plan's scenarios, in their order."""


class ShiftsSolution(Document):
    """The decisions."""

    shifts: list[Shift]
    """The regular shifts to publish. Entries with the same type and start add up."""
    evidence: Evidence | None = None
    """Written by a job, and shown only on request. Without it, only a job can find the objective."""
