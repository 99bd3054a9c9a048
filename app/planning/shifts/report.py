"""The report of a shifts result, and its worst scenario. Means are weighted by the scenarios' probabilities."""

from typing import Literal

from app.planning.core.report import Part, Report
from app.planning.shifts.schema import Shift

ShortfallType = Literal["unreachable_demand", "staff_limit"]


class RosteredShift(Part):
    """People who start one type of regular shift together."""

    type: str
    """The shift type's id."""
    start_minute: int
    """Minutes from the start of the horizon."""
    start: str
    """The start on the clock, with its date if the plan has one."""
    end: str
    """The end on the clock, before any overtime."""
    count: int
    """People."""
    cost: float
    """Their wages."""


class PeopleBand(Part):
    """A number of people over the scenarios. Each list has a number for each period."""

    mean: list[float]
    """The mean."""
    p10: list[float]
    """The 10th percentile."""
    p50: list[float]
    """The median."""
    p90: list[float]
    """The 90th percentile."""


class StaffCoverage(Part):
    """People against demand, by period. `at_work` and `uncovered` are absent without evidence."""

    demand: PeopleBand
    """People needed."""
    rostered: list[float]
    """People on regular shifts, breaks included."""
    at_work: PeopleBand | None = None
    """People working, after breaks, overtime and part-time shifts."""
    uncovered: PeopleBand | None = None
    """People missing."""


class ConfidenceInterval(Part):
    """Student's interval for a mean, taking the scenarios as independent draws."""

    level: float
    """The confidence, as a share."""
    low: float
    """The lower limit."""
    high: float
    """The upper limit."""


class CostDistribution(Part):
    """The cost over the scenarios, in money."""

    mean: float
    """The mean."""
    standard_deviation: float
    """The standard deviation."""
    min: float
    """In the cheapest scenario."""
    p5: float
    """The 5th percentile."""
    p10: float
    """The 10th percentile."""
    p25: float
    """The 25th percentile."""
    p50: float
    """The median."""
    p75: float
    """The 75th percentile."""
    p90: float
    """The 90th percentile."""
    p95: float
    """The 95th percentile."""
    max: float
    """In the dearest scenario."""
    tail_mean: float | None
    """The mean over the dearest share `risk.tail` (the conditional value at risk); null without `risk`."""
    confidence_interval: ConfidenceInterval | None
    """Of the mean; null for one scenario."""


class Stretch(Part):
    """A stretch of a person's day."""

    start_minute: int
    """Minutes from the start of the horizon."""
    minutes: int
    """Its length."""
    start: str
    """The start on the clock."""
    end: str
    """The end on the clock."""


class TakenBreak(Stretch):
    """A break as one person takes it."""

    paid: bool
    """Whether it is paid."""


class PersonDay(Stretch):
    """One person's shift."""

    person: int
    """A number from 1, within the list."""
    type: str
    """The shift type's id."""
    breaks: list[TakenBreak]
    """In the order of the day."""
    overtime: Stretch | None
    """Null if the person works none."""


class DaySheet(Part):
    """One scenario, person by person."""

    scenario: str | None = None
    """Its name."""
    people: list[PersonDay]
    """Those on regular shifts."""
    part_timers: list[PersonDay]
    """Those to call in."""


class ServiceFigures(Part):
    """What the queue formula gives for the people at work, after recourse and shrinkage."""

    service_level: float
    """The share of arrivals that are answered in time; 1 without arrivals."""
    abandon_rate: float
    """The share of arrivals that hang up; 0 without `queue.patience_seconds`."""
    occupancy: float
    """The share of the agents' time in which they are busy."""


class ScenarioService(ServiceFigures):
    """The service in one scenario."""

    index: int
    """Its position among the scenarios, from 0."""
    name: str
    """Its name."""


class PeriodService(Part):
    """The service over all scenarios. Each list has an entry for each period."""

    arrivals: list[float]
    """The mean number of arrivals."""
    service_level: list[float | None]
    """Null for a period without arrivals."""
    abandon_rate: list[float | None]
    """Null for a period without arrivals."""
    occupancy: list[float | None]
    """Null for a period without agents."""


class Service(ServiceFigures):
    """The service over all arrivals of all scenarios."""

    formula: Literal["erlang_c", "erlang_a"]
    """The queue formula."""
    target: float
    """The plan's `queue.service_level`."""
    target_met: bool
    """Whether `service_level` reaches it."""
    worst_scenario: ScenarioService
    """The scenario with the lowest service level."""
    by_period: PeriodService
    """The same figures for each period."""
    scenario_service_levels: list[float]
    """The service level in each scenario."""


class ValueOfPlanning(Part):
    """What planning for uncertainty is worth, as mean costs. A warning says why a figure is null or estimated."""

    wait_and_see: float | None
    """WS: if each scenario were known before the regular shifts are chosen."""
    this_plan: float | None
    """RP: with this solution."""
    mean_demand_plan: float | None
    """EEV: with the shifts that are best for mean demand."""
    saving: float | None
    """EEV - RP, the value of the stochastic solution."""
    saving_share: float | None
    """The saving as a share of EEV."""
    value_of_information: float | None
    """RP - WS, the expected value of perfect information."""
    mean_demand_shifts: list[Shift] | None
    """The shifts that are best for mean demand."""


class MissingPeople(Part):
    """A period whose demand cannot be covered."""

    type: ShortfallType
    """Whether nobody can be at work then, or the limits on staff leave too few."""
    period: int
    """Its position, from 0."""
    start_minute: int
    """Minutes from the start of the horizon."""
    time: str
    """The same on the clock."""
    amount: float
    """People missing."""
    scenario: str
    """The name of the scenario that lacks most."""
    path: str
    """The place of that demand in the plan."""
    message: str
    """The cause, for people."""


class ShiftsReport(Report):
    """What depends on the day's recourse is absent if the solution carries no evidence."""

    periods: list[str] = []
    """The start of each period on the clock."""
    scenario_count: int | None = None
    """The number of scenarios."""
    shifts: list[RosteredShift] = []
    """The regular shifts, earliest first."""
    staff: int | None = None
    """The people on them."""
    distinct_shifts: int | None = None
    """The number of different regular shifts."""
    service: Service | None = None
    """With a `queue`: how well arrivals are served. For an infeasible plan, that is with `closest_shifts`."""
    coverage: StaffCoverage | None = None
    """People against demand."""
    hours: dict[str, float] = {}
    """Mean hours, under the names of the result's `costs`."""
    coverage_rate: float | None = None
    """The share of the people needed who are at work. With a `queue`, it says little about `service`."""
    cost_distribution: CostDistribution | None = None
    """How the cost varies with demand."""
    scenario_costs: list[float] = []
    """The cost in each scenario."""
    day_sheet: DaySheet | None = None
    """For a plan with one scenario; null for more than 100,000 people."""
    value_of_planning: ValueOfPlanning | None = None
    """Present once a solve has ended, unless the plan has `queue.meet_service_level`."""
    shortfalls: list[MissingPeople] = []
    """Why the plan is infeasible."""
    closest_shifts: list[Shift] = []
    """Where limits on staff make it so: the shifts that lack the fewest people, among those found."""


class DearestScenario(Part):
    """The scenario in which the shifts cost most."""

    index: int
    """Its position among the scenarios, from 0."""
    name: str
    """Its name."""
    probability: float
    """Its probability."""
    demand: list[float]
    """People needed, by period."""
    at_work: list[float]
    """People working, by period."""
