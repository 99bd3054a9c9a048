"""The roster plan and its solution. A shift belongs to the date on which it starts. Money is in any one currency."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field
from pydantic_core import PydanticCustomError

from app.planning.core.calendars import DAY, Date, Timezone, Weekday, clock_minute
from app.planning.core.documents import Amount, Document, Label, Metadata, Plan, Text, Whole

MOST_DAYS = 731
MOST_PAST_DAYS = 366
MOST_SHIFTS = 200
MOST_RULES = 250
NIGHT = "night"
"""The id or tag of the shifts that count as nights."""


def _clock_time(text: str) -> str:
    if clock_minute(text) is None:
        raise PydanticCustomError("invalid_time", "Give a clock time from 00:00 to 24:00")
    return text


ClockTime = Annotated[str, AfterValidator(_clock_time)]
Labels = Annotated[list[Label], Field(max_length=MOST_SHIFTS)]
Weekdays = Annotated[list[Weekday], Field(max_length=7)]
Limit = Annotated[float, Field(ge=0, le=100_000)]
FullTimeShare = Annotated[float, Field(ge=0, le=10)]
RuleName = Literal[
    "paid_hours",
    "shifts",
    "weekends",
    "rest_hours",
    "rest_hours_after_run",
    "weekly_rest_hours",
    "consecutive_days",
    "consecutive_days_off",
    "whole_weekends",
]


class RosterShift(Document):
    """A shift that people can work on any day that has cover for it. Nobody works two on one date."""

    id: Label
    """Unique among the shifts."""
    name: Text | None = None
    """A name for people to read."""
    starts_at: ClockTime | None = None
    """Its start on the local clock, such as `22:00`. Rules on hours of rest need it."""
    ends_at: ClockTime | None = None
    """Its end on the local clock, on the next day unless it is after the start. Give this or `minutes`."""
    minutes: Annotated[int, Field(ge=1, le=DAY), Whole] | None = None
    """Its length, whatever the clocks do."""
    paid_minutes: Annotated[int, Field(ge=0, le=DAY), Whole] | None = None
    """Its paid time; its length unless given. A change of the clocks that alters its length alters this as much."""
    tags: Labels = Field(default_factory=list)
    """Names for groups of shifts, which serve wherever a list of shifts does. `night` marks a night."""
    not_followed_by: Labels = Field(default_factory=list)
    """Shifts or tags that nobody may work on the day after it."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class CoverNeed(Document):
    """The places on one shift. A person fills one place, so the entries for a shift's skills add up. For one shift and
    skill, an entry with a date replaces one with weekdays, which replaces one with neither."""

    shift: Label
    """The id of the shift."""
    date: Date | None = None
    """The one day for which it holds."""
    weekdays: Weekdays = Field(default_factory=list)
    """The days of each week for which it holds. With neither this nor `date`, it holds every day."""
    skill: Label | None = None
    """What a person needs for these places. Absent: anyone can fill them."""
    people: Annotated[int, Field(ge=0, le=100_000), Whole]
    """How many are wanted."""
    under_cost: Amount = 1000
    """Money for each person short."""
    over_cost: Amount = 0
    """Money for each person too many, beside their wages."""


class RosterRule(Document):
    """A limit on one person's work. It is hard unless it has a `cost`."""

    rule: RuleName
    """What is limited. The three rules on rest take only `min`, and `whole_weekends` takes no limit."""
    min: Limit | None = None
    """The least, in the hours, shifts, weekends or days that the rule names."""
    max: Limit | None = None
    """The most."""
    per: Literal["horizon", "week", "window"] = "horizon"
    """For `paid_hours`, `shifts` and `weekends`: over the horizon, in each week from Monday, or in every window."""
    window_days: Annotated[int, Field(ge=1, le=MOST_PAST_DAYS), Whole] | None = None
    """The length of the rolling window. For `weekends` it is a whole number of weeks."""
    shifts: Labels = Field(default_factory=list)
    """The shifts or tags that it counts, or after which the rest is due. Empty: all."""
    cost: Amount | None = None
    """Money for each hour, shift, weekend or day beyond the limit. Absent: the rule is never broken."""


Rules = Annotated[list[RosterRule], Field(max_length=MOST_RULES)]


class Contract(Document):
    """Rules that many employees share."""

    id: Label
    """Unique among the contracts."""
    name: Text | None = None
    """A name for people to read."""
    fte: FullTimeShare = 1
    """Its share of full time, which sets a person's fair share of nights, weekends and hours."""
    rules: Rules = Field(default_factory=list)
    """They hold for each person on the contract."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class Absence(Document):
    """Days or shifts that a person cannot work: leave, sickness, or a standing commitment."""

    first_day: Date | None = None
    """Its first date. It may be left out when `weekdays` or `shifts` is given."""
    last_day: Date | None = None
    """Its last date. Absent: `first_day` alone, or with `weekdays` every week from then on."""
    weekdays: Weekdays = Field(default_factory=list)
    """It holds only on these days of the week. Empty: on all."""
    shifts: Labels = Field(default_factory=list)
    """It holds only for these shifts or tags. Empty: for the whole day."""
    paid_hours: Annotated[float, Field(ge=0, le=24)] = 0
    """For each of its days, the hours that count towards those `paid_hours` rules that name no shifts."""
    allows_night_before: bool = False
    """Whether a shift of the day before may run past midnight into a whole day of absence."""
    reason: Text | None = None
    """Such as `Annual leave`. Explanations quote it."""


class Wish(Document):
    """What a person would like on a date, or on some days of every week."""

    date: Date | None = None
    """The one day for which it holds."""
    weekdays: Weekdays = Field(default_factory=list)
    """The days of each week for which it holds. With neither this nor `date`, it holds every day."""
    shift: Label | None = None
    """A shift or a tag. Absent: any shift."""
    work: bool
    """True to work it, false not to."""
    weight: Amount = 1
    """Money for each day on which it is refused."""


class PastShift(Document):
    """A shift worked before the horizon."""

    date: Date
    """At most 366 days before `start`."""
    shift: Label
    """The id of the shift."""


class Employee(Document):
    """A person to roster."""

    id: Label
    """Unique among the employees."""
    name: Text | None = None
    """A name for people to read."""
    skills: Labels = Field(default_factory=list)
    """They can fill the places that ask for one of these, and those that ask for none."""
    contract: Label | None = None
    """The id of their contract."""
    fte: FullTimeShare | None = None
    """Replaces the contract's share of full time."""
    hourly_cost: Amount = 0
    """Money for each paid hour of a shift. Leave it at 0 for a fixed salary."""
    rules: Rules = Field(default_factory=list)
    """Their own. A `min` or `max` here replaces the contract's for the same rule, span and shifts, if both are hard
    or both have a cost."""
    absences: list[Absence] = Field(default_factory=list)
    """Leave and other unavailability, which always holds."""
    wishes: list[Wish] = Field(default_factory=list)
    """What they would like, which may be refused."""
    previous_shifts: list[PastShift] = Field(default_factory=list)
    """Every shift that they worked from some day up to the horizon. Rest, runs, weeks and windows carry on from it."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class RosterAssignment(Document):
    """One person on one shift."""

    employee: Label
    """The id of the person."""
    date: Date
    """The day on which the shift starts."""
    shift: Label
    """The id of the shift."""
    skill: Label | None = None
    """The skill of the place that they fill. Absent: a place that asks for none."""


class FixedAssignment(Document):
    """A shift, or a day off, that is already decided."""

    employee: Label
    """The id of the person."""
    date: Date
    """A day of the horizon."""
    shift: Label | None = None
    """The id of the shift. Absent: a day off."""
    skill: Label | None = None
    """The skill of the place. Absent: any place on the shift."""


class Fairness(Document):
    """The weights of sharing out the work that cover asks for, in proportion to `fte`. Each applies to the distance
    from a person's share. The second, third and further shifts of that distance cost 2, 3 and 4 times as much."""

    nights: Amount = 0
    """Money for each night."""
    weekends: Amount = 0
    """Money for each weekend."""
    hours: Amount = 0
    """Money for each paid hour."""


class RosterPlan(Plan):
    """Who works which shift on each day."""

    kind: Literal["roster"]
    """Which problem the plan states."""
    start: Date
    """The first day."""
    days: Annotated[int, Field(ge=1, le=MOST_DAYS), Whole]
    """The length of the horizon."""
    timezone: Timezone | None = None
    """Such as `Europe/Paris`. Absent: the clocks never change."""
    shifts: list[RosterShift] = Field(min_length=1, max_length=MOST_SHIFTS)
    """The shifts that can be worked."""
    cover: list[CoverNeed] = Field(min_length=1)
    """The people wanted. Nobody is put on a shift and skill that has no entry for the day, unless they are fixed."""
    employees: list[Employee] = Field(min_length=1, max_length=5000)
    """The people to roster."""
    contracts: list[Contract] = Field(default_factory=list, max_length=5000)
    """Rules that employees share."""
    fairness: Fairness | None = None
    """Absent: nothing is shared out."""
    fixed_assignments: list[FixedAssignment] = Field(default_factory=list)
    """Pins, which every roster keeps."""
    published_assignments: list[RosterAssignment] = Field(default_factory=list)
    """The roster that people already know. From its first date to its last, a day that it does not list is off."""
    change_cost: Amount = 0
    """Money for each person and day with another shift than was published, or with one more or less."""
    replan_from: Date | None = None
    """Before this date the published roster stands, except for shifts that an absence or a pin rules out."""


class RosterSolution(Document):
    """A roster."""

    assignments: list[RosterAssignment]
    """Every shift that is worked."""
