# Generated from the OpenAPI document by `make client`. Do not edit.
"""The documents of the API."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import AwareDatetime, Field, SerializeAsAny

from planwell_client.base import MaybeNone, Model, Number


class Absence(Model):
    """Days or shifts that a person cannot work: leave, sickness, or a standing commitment."""

    first_day: str | None = None
    """Its first date. It may be left out when `weekdays` or `shifts` is given."""
    last_day: str | None = None
    """Its last date. Absent: `first_day` alone, or with `weekdays` every week from then on."""
    weekdays: list[Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"] | str] = []
    """It holds only on these days of the week. Empty: on all."""
    shifts: list[str | int] = []
    """It holds only for these shifts or tags. Empty: for the whole day."""
    paid_hours: Number = 0
    """For each of its days, the hours that count towards those `paid_hours` rules that name no shifts."""
    allows_night_before: bool = False
    """Whether a shift of the day before may run past midnight into a whole day of absence."""
    reason: str | None = None
    """Such as `Annual leave`. Explanations quote it."""


class Action(Model):
    """Something that a manager can decide on the day, for people on one shift."""

    action: Literal["part_time", "break", "overtime"] | str
    """Call in a part-timer, place a break, or add overtime."""
    type: str
    """The id of the shift type or part-time type."""
    start_minute: int
    """The start of that shift, in minutes from the start of the horizon."""
    option: int = 0
    """Which of the type's `breaks` or `overtime` blocks, from 0. Otherwise 0."""
    offset: int = 0
    """For a break: its start, in minutes into the shift. Otherwise 0."""


class Bar(Model):
    """A stretch of time on one lane."""

    lane: str
    """One of the chart's `lanes`."""
    start: Number
    """On the time axis."""
    end: Number
    """Likewise."""
    label: str
    """Written on the bar where it fits. Bars with one label and no tone share a colour."""
    note: str = ""
    """Shown on pointing at it."""
    tone: Literal["main", "second", "muted", "good", "warning", "bad"] | str | None = None
    """`muted` for a changeover, `second` for downtime, `bad` for what is late or at risk."""


class BoardAlert(Model):
    """Trouble of a whole lane in one slot."""

    lane: str
    """The lane's id."""
    slot: str
    """The slot's id."""
    text: str
    """Such as by how much it is overloaded."""
    tone: Literal["main", "second", "muted", "good", "warning", "bad"] | str
    """How grave it is."""


class BoardLane(Model):
    """A line or a machine."""

    id: str
    """What edits call it."""
    name: str
    """What people call it."""
    open: list[list[Number]] | None = None
    """When it works. Null: always."""


class BoardSlot(Model):
    """A stretch of the axis within which the tasks of a lane have an order, such as a period."""

    id: str
    """What edits and people call it."""
    start: Number
    """On the axis."""
    end: Number
    """Likewise."""


class BoardTask(Model):
    """A run or an operation."""

    at: list[str]
    """What edits call it."""
    of: str
    """The id of its choice."""
    lane: str
    """The lane's id."""
    slot: str
    """The slot's id."""
    work: list[list[Number]]
    """When it is worked on: at least one stretch, and several if it pauses."""
    changeover: list[list[Number]]
    """When its lane is made ready for it."""
    amount: Number
    """Its quantity or duration."""
    rate: Number | None
    """The amount that one more unit of the axis would add, while its lane works. Null if its amount takes no time."""
    is_pinned: bool
    """A new search keeps it."""
    detail: str = ""
    """What tells it from the other tasks of its choice, such as "operation 2"."""
    lanes: list[str] | None = None
    """Where it can go. Null: the lanes of its choice."""
    trouble: str | None = None
    """What is wrong with it."""


class BoardWords(Model):
    """What the kind's planners call things, in lower case."""

    task: str
    """Such as "run"."""
    choice: str
    """Such as "item"."""
    lane: str
    """Such as "line"."""
    amount: str
    """Such as "quantity"."""
    add: str
    """The label of the button that adds."""
    remove: str
    """The label of the button that removes."""
    remark: str
    """Sentences on what its edits do."""


class BothCosts(Model):
    """What one solution costs on the forecast and in its worst case."""

    forecast_cost: Number | None
    """Money, if demand follows the forecast."""
    worst_cost: Number
    """Money, in the dearest scenario found."""
    worst_cost_bound: Number
    """No scenario costs more than this."""
    worst_cost_proved: bool
    """Whether no scenario is dearer than the one found."""


class Break(Model):
    """A break that everyone on the shift takes once. Its time is chosen on the day."""

    minutes: int
    """Its length."""
    earliest_offset: int
    """Its earliest start, in minutes into the shift."""
    latest_offset: int
    """Its latest start, in minutes into the shift."""
    paid: bool = False
    """Whether its minutes are paid."""


class Calendar(Model):
    """When work is possible. A window is `[from, to]` on the local clock. If it does not end after it starts it passes midnight, and all of it belongs to the day on which it starts."""

    id: str
    """Unique among the calendars."""
    name: str | None = None
    """A name for people to read."""
    week: dict[str, list[list[str]]] = {}
    """The windows of each weekday, such as `{"mon": [["06:00", "22:00"]]}`. A day that is not listed has none."""
    closed: list[str] = []
    """Dates without any window."""
    exceptions: dict[str, list[list[str]]] = {}
    """Dates with windows of their own, in place of their weekday's."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class Change(Model):
    """The `edit` of a cell in a result's view, with the cell's new value."""

    what: str
    """Such as `demand`, `run` or `pin`."""
    at: list[str]
    """Which one."""
    value: Number | bool
    """A run or a shift of 0 is dropped."""


class ColumnGuide(Model):
    """A column of a sheet, or a setting of the plan."""

    header: str
    """As Planwell writes it."""
    meaning: str
    """For people. It may be empty."""
    holds: Literal["text", "number", "other"] | str
    """In `text`, 007 is not 7. `other` is a flag, JSON, or a field with several forms."""
    required: bool
    """Whether every row must fill it."""
    identifies: bool
    """Whether it is among the columns that say what a row is about."""
    usual: bool
    """Whether an empty sheet should offer it."""
    choices: list[str]
    """Its values, where it takes only some."""


class ColumnReading(Model):
    """One column of a table."""

    column: str
    """Its letter."""
    position: int
    """From 1."""
    header: str
    """Empty if it has none."""
    role: str | None
    """What it was taken for. Null if it was left out."""
    period: bool
    """Whether its header was read as a period or an item, and its cells as the figures of that."""
    found_by: Literal["mapping", "header", "ids", "content", "layout"] | str | None
    """What gave it its role. With `layout` the file has no such column: it was made from headings or units."""
    values: list[str]
    """Its first distinct values, at most 20, from which to choose a filter."""


class ConfidenceInterval(Model):
    """Student's interval for a mean, taking the scenarios as independent draws."""

    level: Number
    """The confidence, as a share."""
    low: Number
    """The lower limit."""
    high: Number
    """The upper limit."""


class ConflictingRule(Model):
    """A hard rule, an absence or a pin."""

    message: str
    """What it asks for."""
    path: str
    """Its place in the plan."""


class ConstraintStanding(Model):
    """How the solution meets one constraint. A certain one has only `id`, `relation`, `limit`, `mean`, `uncertain`."""

    probability: Number | None = None
    """How often the limit holds, or all limits together. With the method `bound`, the lower limit."""
    probability_method: Literal["exact", "bound", "estimate"] | str | None = None
    """With `bound` the truth lies within the limits. An `estimate` is simulated, with 99.9% confidence limits."""
    probability_limits: list[Number] | None = None
    """`[lower, upper]`."""
    id: str
    """The constraint's id."""
    relation: Literal["at_most", "at_least", "equals"] | str
    """How the sum must stand to the limit."""
    limit: Number
    """The limit, or its mean."""
    mean: Number
    """The mean of the sum."""
    uncertain: bool
    """Whether any of its numbers follows a law."""
    required: Number | None = None
    """The probability that it asks for."""
    expected_overrun: Number | None = None
    """By how much the limit is missed, as a mean over all outcomes. With a `bounded` law, an upper limit."""
    worst_overrun: Number | None = None
    """By how much it is missed at worst; null where a law has no worst value."""
    budget: Number | None = None
    """The budget that it must survive, if it has one."""


class CostDistribution(Model):
    """The cost over the scenarios, in money."""

    mean: Number
    """The mean."""
    standard_deviation: Number
    """The standard deviation."""
    min: Number
    """In the cheapest scenario."""
    p5: Number
    """The 5th percentile."""
    p10: Number
    """The 10th percentile."""
    p25: Number
    """The 25th percentile."""
    p50: Number
    """The median."""
    p75: Number
    """The 75th percentile."""
    p90: Number
    """The 90th percentile."""
    p95: Number
    """The 95th percentile."""
    max: Number
    """In the dearest scenario."""
    tail_mean: Number | None
    """The mean over the dearest share `risk.tail` (the conditional value at risk); null without `risk`."""
    confidence_interval: ConfidenceInterval | None
    """Of the mean; null for one scenario."""


class Counted(Model):
    """Stock of an item or of a material. Rows for the same one add up."""

    item: str | None = None
    """The id of an item or, where no item has it, of a material. Give this or `material`."""
    material: str | None = None
    """The material's id."""
    quantity: Number
    """Units. A negative count is owed."""
    usable_until: str | int | None = None
    """The last date or period of use. Absent: it follows from the shelf life."""


class CoverNeed(Model):
    """The places on one shift. A person fills one place, so the entries for a shift's skills add up. For one shift and skill, an entry with a date replaces one with weekdays, which replaces one with neither."""

    shift: str | int
    """The id of the shift."""
    date: str | None = None
    """The one day for which it holds."""
    weekdays: list[Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"] | str] = []
    """The days of each week for which it holds. With neither this nor `date`, it holds every day."""
    skill: str | int | None = None
    """What a person needs for these places. Absent: anyone can fill them."""
    people: int
    """How many are wanted."""
    under_cost: Number = 1000
    """Money for each person short."""
    over_cost: Number = 0
    """Money for each person too many, beside their wages."""


class CoverageGroup(Model):
    """Points that share equipment, such as the interfaces of a router."""

    id: str
    """A name that no other group has."""
    cost: Number
    """Money, paid once if any of its points is chosen."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class CoverageSolution(Model):
    """The decisions."""

    points: list[str]
    """The ids of the chosen points."""


class DayActions(Model):
    """What is done in one scenario."""

    actions: list[int]
    """Positions in the evidence's `actions`, from 0."""
    counts: list[int]
    """People, for each of those actions."""


class DayDemand(Model):
    """A form whose figures go to `POST /v1/jobs/{id}/day-sheet` as `today.demand`."""

    title: str
    """What the figures count."""
    periods: list[str]
    """Their names."""
    expected: list[Number]
    """The figures to start from."""
    part: str
    """The panel that shows the new job's day sheet."""
    type: Literal["day_demand"]
    """Tells it from other shapes."""


class Days(Model):
    """A duration in days, for a plan whose periods are dates. A bare number counts periods."""

    days: Number
    """Calendar days."""


class DearestScenario(Model):
    """The scenario in which the shifts cost most."""

    index: int
    """Its position among the scenarios, from 0."""
    name: str
    """Its name."""
    probability: Number
    """Its probability."""
    demand: list[Number]
    """People needed, by period."""
    at_work: list[Number]
    """People working, by period."""


class Delivery(Model):
    """An order of a material, arriving at the start of a period."""

    material: str
    """The material's id."""
    period: str | int
    """The period's label."""
    lots: Number
    """Lots, each of the material's `lot_size`."""


class DemandCourse(Model):
    """One course of demand and what it leaves. Each list has a number for each period."""

    demand: list[Number]
    """Units wanted."""
    closing_stock: list[Number]
    """Units in stock at the end of the period."""
    backlog: list[Number]
    """Units still waiting at the end of the period."""


class DemandForecast(Model):
    """The demand expected over a range of days. Orders due in it consume it; the rest is spread over its days."""

    item: str
    """The item's id. Its forecasts must not overlap."""
    from_: Annotated[str, Field(alias="from")]
    """The first day. The share of days before the horizon is past, and is left out."""
    to: str
    """The last day."""
    quantity: Number
    """Units over the whole range."""


class Difference(Model):
    """One figure of both results."""

    name: str
    """What it measures."""
    before: str | Number | bool | None
    """In the first result."""
    after: str | Number | bool | None
    """In the second."""
    change: Number | None = None
    """The second less the first. Null where that would mean nothing."""
    share: bool = False
    """All three are fractions, shown as percentages."""
    tone: Literal["main", "second", "muted", "good", "warning", "bad"] | str | None = None
    """`good` or `bad`, where the change is one or the other."""


class Duty(Model):
    """Something that a person can do on a day."""

    at: list[str]
    """What an edit calls it."""
    name: str
    """Short enough for a cell."""
    detail: str | None
    """Such as a skill."""
    about: str
    """Such as its full name and its hours."""
    colour: int
    """Duties with the same number share a colour."""


class Edit(Model):
    """Something in a plan or its solution that a what-if can set."""

    what: str
    """Such as `demand`, `run` or `pin`."""
    at: list[str]
    """Which one, such as an item's id and a period's label."""


class Evidence(Model):
    """The recourse of every scenario, from which the objective follows without a solver."""

    actions: list[Action]
    """Every action that some scenario takes."""
    scenarios: list[DayActions]
    """One entry for each of the plan's scenarios, in their order."""


class Excess(Model):
    """Closing stock of a scenario that the item's cap has no room for."""

    item: str
    """The item's id."""
    period: str
    """The period's label."""
    units: Number
    """Above the cap."""


class Expedite(Model):
    """An open purchase order that is wanted sooner."""

    material: str
    """The material's id."""
    name: str | None
    """The material's name."""
    supplier: str | None
    """The material's supplier."""
    quantity: Number
    """Units on order."""
    unit: str | None
    """The material's."""
    due: str
    """The period in which it is to arrive."""
    needed_on: str
    """The first period that lacks it."""
    needed: Number
    """The units of it that are wanted sooner."""
    items: list[str]
    """The items that go short for lack of it."""


class Fairness(Model):
    """The weights of sharing out the work that cover asks for, in proportion to `fte`. Each applies to the distance from a person's share. The second, third and further shifts of that distance cost 2, 3 and 4 times as much."""

    nights: Number = 0
    """Money for each night."""
    weekends: Number = 0
    """Money for each weekend."""
    hours: Number = 0
    """Money for each paid hour."""


class FamilySetup(Model):
    """What a line spends once in each period in which any item of a family runs."""

    time: Number = 0
    """Time. It holds the resources that the line `uses`."""
    cost: Number = 0
    """Money."""


class Fault(Model):
    """An error, a warning or a broken rule."""

    code: str
    """A stable name for programs to test, such as `unknown_field`."""
    message: str
    """The cause, for people."""
    path: str = ""
    """The place in the document, such as `items[2].demand[0]`; empty for the whole document."""
    sheet: str | None = None
    """For a spreadsheet: the sheet, or the CSV file."""
    row: int | None = None
    """The row of that sheet, from 1."""
    column: str | None = None
    """The column of that sheet, such as `C`."""
    mapping: dict[str, Any] | None = None
    """For an export: a mapping with which to read it again, as the message proposes."""


class FixedAssignment(Model):
    """A shift, or a day off, that is already decided."""

    employee: str | int
    """The id of the person."""
    date: str
    """A day of the horizon."""
    shift: str | int | None = None
    """The id of the shift. Absent: a day off."""
    skill: str | int | None = None
    """The skill of the place. Absent: any place on the shift."""


class FixedPlace(Model):
    """What is already decided about an operation."""

    machine: str
    """It runs on this machine, which is one of its options."""
    start: Number | str | None = None
    """It starts at this time or date, and no other operation interrupts it. It never starts earlier; if operations before it run late, it waits for them. Absent: only the machine is fixed."""
    remaining: Number | None = None
    """For work that is running at the plan's `now`: the working time that is still needed then, whatever its `duration` says."""


class Flow(Model):
    """Units of an item. Rows for the same item and period add up."""

    item: str
    """The item's id."""
    period: str | int | None = None
    """A period's label, or a date. Absent: all the periods that have passed, together."""
    quantity: Number
    """Units."""


class Forecast(Model):
    """Scenarios drawn as max(0, round(demand * (1 + spread * z))), with z a standard normal AR(1) series."""

    demand: list[Number]
    """People expected in each period; with `queue`, arrivals in each period."""
    spread: Number
    """The standard deviation of demand, as a share of it."""
    correlation: Number = 0
    """Between the errors of one period and the next."""
    count: int = 100
    """How many scenarios to draw."""
    seed: int = 0
    """The same seed draws the same scenarios."""


class Gantt(Model):
    """Bars on lanes. Like charts, those that share a title are chosen by `subject`."""

    title: str
    """What it shows."""
    lanes: list[str]
    """From the top."""
    bars: list[Bar]
    """Later ones are drawn on top."""
    x_title: str
    """Of the time axis."""
    ticks: list[list[Number | str]]
    """Places on the time axis with their labels. Empty: numbers."""
    marks: list[list[Number | str]]
    """Upright lines with their labels, such as a promised date."""
    subject: str | None
    """Such as a range of periods."""
    type: Literal["gantt"]
    """Tells it from a chart of series."""


class Health(Model):
    """A passed check."""

    status: str
    """Always `ok`: a failed check gets a 503."""


class Horizon(Model):
    """Periods of a day, then of a week, then of a month. Each is labelled with its first day."""

    start: str
    """The first day."""
    days: int = 0
    """Daily periods. Where weeks follow, they run on to a Monday."""
    weeks: int = 0
    """Weekly periods."""
    months: int = 0
    """Monthly periods. Each ends with a calendar month, so the first may be shorter."""


class HubCard(Model):
    """A block of capacity."""

    ports: int
    """How many ports it has."""
    port_capacity: Number
    """The traffic that one port carries in each direction."""
    cost: Number
    """Money for each card."""


class HubLimit(Model):
    """How surely one limit of a hub holds."""

    probability: Number | None = None
    """How often the limit holds, or all limits together. With the method `bound`, the lower limit."""
    probability_method: Literal["exact", "bound", "estimate"] | str | None = None
    """With `bound` the truth lies within the limits. An `estimate` is simulated, with 99.9% confidence limits."""
    probability_limits: list[Number] | None = None
    """`[lower, upper]`."""
    expected_overrun: Number
    """By how much it is missed, as a mean over all outcomes: in ports for access, and otherwise in traffic."""


class HubLink(Model):
    """A way to attach a site to another. Only the listed links can be used."""

    site: str
    """The id of the site that is attached."""
    hub: str
    """The id of a candidate hub."""
    cost: Number
    """Money for using the link."""


class HubSite(Model):
    """A place that sends and receives traffic. It is attached to one hub; a hub is attached to itself."""

    id: str
    """A name that no other site has."""
    can_be_hub: bool = True
    """Whether it is a candidate hub."""
    hub_cost: Number = 0
    """Money for being a hub, besides its cards."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class HubSizingSolution(Model):
    """The decisions. The cards follow from them."""

    hubs: dict[str, str]
    """For the id of each site, that of its hub."""


class HubTransport(Model):
    """The price of carrying traffic from one hub to another, in that direction only."""

    origin: str
    """The id of a candidate hub."""
    destination: str
    """The id of another."""
    cost: Number
    """Money for each unit of mean traffic."""


class Indicator(Model):
    """One headline figure."""

    name: str
    """What it measures."""
    value: str | Number | bool | None
    """The figure."""
    share: bool
    """The value is a fraction, shown as a percentage."""
    tone: Literal["main", "second", "muted", "good", "warning", "bad"] | str | None
    """How it stands out."""


class ItemGrid(Model):
    """The stock of one item, in units."""

    id: str
    """The item's id."""
    service_rate: Number
    """The share of its demand that is served at all."""
    on_time_rate: Number
    """The share of its demand that is served in its own period."""
    waste_rate: Number
    """What expires, as a share of opening stock, receipts and output."""
    opening_stock: list[Number]
    """As each period starts."""
    demand: list[Number]
    """With orders, unconsumed forecasts and negative stock."""
    receipts: list[Number]
    """What was already on its way."""
    output: list[Number]
    """In the period in which it leaves quarantine."""
    served: list[Number]
    """In the period in which it is handed over."""
    late: list[Number]
    """Of the period's demand, served in a later period."""
    lost: list[Number]
    """Of the period's demand, never served."""
    backlog: list[Number]
    """Still waiting as the period ends."""
    waste: list[Number]
    """What expires with the period."""
    closing_stock: list[Number]
    """As each period ends."""
    target: list[Number]
    """The safety stock."""
    used: list[Number] | None = None
    """For a component: what the runs of other items take."""
    missing: list[Number] | None = None
    """For a component: what those runs need and do not find."""


class ItemHistory(Model):
    """What one item sold."""

    id: str
    """Returned with its proposal."""
    demand: list[Number | None]
    """Units in each past period, oldest first. Null where it is not known."""
    forecast: list[Number | None] | None = None
    """What had been forecast for the same periods. Absent: for each window, the mean of the periods before it."""


class Job(Model):
    """The light status of a job."""

    id: str
    """The job's id."""
    state: Literal["queued", "running", "succeeded", "failed", "cancelled"] | str
    """`queued`, `running`, `succeeded` (a result exists, whatever its `status`), `failed` (see `error`) or `cancelled` (stopped before any solution)."""
    plan_id: str
    """The plan that it works on."""
    revision: int
    """The revision of that plan. Later ones do not change the job."""
    kind: str
    """That revision's `kind`."""
    external_id: str | None
    """That revision's `external_id`."""
    task: str
    """`solve` or `evaluate`."""
    time_limit: Number
    """Seconds for each attempt."""
    attempt: int
    """How many times a worker has taken it."""
    stop_requested: bool
    """Whether it was asked to stop."""
    created_at: AwareDatetime
    """When it was accepted."""
    started_at: AwareDatetime | None
    """When its latest attempt began."""
    finished_at: AwareDatetime | None
    """When it ended."""
    status: Literal["optimal", "feasible", "infeasible", "unknown", "invalid"] | str | None
    """The `status` of its result, or of its best solution so far."""
    stop_reason: Literal["finished", "time_limit", "stopped", "stalled", "work_limit"] | str | None
    """Why the search ended."""
    objective: Number | None
    """The value of the best solution so far."""
    bound: Number | None
    """The best proved bound so far."""
    gap: Number | None
    """The relative distance between the two."""
    error: Fault | None
    """Why it failed."""


class JobDates(Model):
    """When a job is done, and what can be promised."""

    job: str
    """The job's id."""
    start: Number
    """When its first operation begins."""
    finish: Number
    """When its last operation ends."""
    promised_finish: Number
    """The latest that it can end within the budgets."""
    due: Number | None
    """Its due time, if it has one."""
    tardiness: Number
    """The time by which `finish` is after `due`."""
    worst_tardiness: Number
    """The time by which `promised_finish` is after `due`."""
    starts_at: str | None = None
    """`start` as a date, if the plan has dates."""
    ends_at: str | None = None
    """Likewise for `finish`."""
    promised_at: str | None = None
    """Likewise for `promised_finish`."""
    due_at: str | None = None
    """Likewise for `due`."""


class JobPage(Model):
    """Some jobs, newest first."""

    items: list[Job]
    """The jobs."""
    next_cursor: str | None
    """The `cursor` of the next page; null on the last."""


class KindView(Model):
    """A kind of plan that this service solves."""

    name: str
    """The value of a plan's `kind`."""
    description: str
    """The problem that it states."""
    methods: dict[str, str]
    """Each value of the option `method`, and what it does."""
    solvers: list[str]
    """The values of the option `solver`, beside `auto`."""
    options: list[str]
    """Which it takes of the options that only some kinds do."""
    takes_demand: bool
    """Whether a table of demand can update its plans, at `PUT /v1/plans/{id}/demand`."""
    rolls: bool
    """Whether its plans can be rolled forward, at `POST /v1/plans/{id}/roll`."""
    examples: list[str]
    """Names for `GET /v1/examples/{name}`."""
    plan_schema: dict[str, Any]
    """The JSON Schema of its plans."""
    solution_schema: dict[str, Any]
    """The JSON Schema of its solutions."""
    options_schema: dict[str, Any]
    """JSON Schema of the options of its jobs."""
    report_schema: dict[str, Any]
    """JSON Schema of the `report` of its results."""


class LateOperation(Model):
    """An operation that takes its deviation on top of its duration."""

    job: str
    """The job's id."""
    operation: int
    """The operation's position in its job, from 1."""
    machine: str | None = None
    """If given, it is late only on this machine."""


class Law(Model):
    """An uncertain number. Each is drawn independently of every other, except for paired samples."""

    law: Literal["uniform", "triangular", "two_point", "normal", "samples", "bounded"] | str
    """Its shape. `bounded` says that only the range and the mean are known."""
    low: Number | None = None
    """The least value, for all but `normal` and `samples`."""
    high: Number | None = None
    """The greatest value, for all but `normal` and `samples`."""
    mode: Number | None = None
    """The likeliest value of a `triangular` law. Absent: the middle of the range."""
    probability_high: Number | None = None
    """How often a `two_point` law is at `high`. Otherwise it is at `low`."""
    mean: Number | None = None
    """The mean of a `normal` or `bounded` law."""
    standard_deviation: Number | None = None
    """The standard deviation of a `normal` law."""
    values: list[Number] | None = None
    """The equally likely values of a `samples` law, such as past observations."""


class LineGrid(Model):
    """The time of one line."""

    id: str
    """The line's id."""
    capacity: list[Number]
    """Planned time."""
    production: list[Number]
    """Spent on making units."""
    setups: list[Number]
    """Spent on the setups of runs and families."""
    changeovers: list[Number]
    """Spent between runs."""
    used: list[Number]
    """All three together or, on a line with slots, the time booked."""
    overtime: list[Number]
    """Used above the capacity."""
    idle: list[Number]
    """Capacity that is not used."""
    slots: list[int] | None
    """How many are booked; null on a line without slots."""


class LotShortfall(Model):
    """Something that an infeasible plan lacks."""

    type: str
    """`demand` that would go unserved, a `component` that runs lack, or the `capacity` or `material` to be added."""
    alternative: str | None
    """Entries with the same one form a way out, and any one way is enough. Null: needed in any case."""
    item: str | None = None
    """The item concerned."""
    line: str | None = None
    """The line concerned."""
    material: str | None = None
    """The material concerned."""
    resource: str | None = None
    """The crew or tool concerned."""
    period: str
    """The period's label."""
    amount: Number
    """Units or time."""
    message: str
    """The same in words."""


class LotSizingScenario(Model):
    """A course of demand to replay. It need not lie within the items' limits."""

    demand: dict[str, Number | list[Number]]
    """Units per period, by item. Other items keep their forecast, and all keep their targets."""


class MachineLoad(Model):
    """How a machine spends the time from 0 to the makespan."""

    machine: str
    """The machine's id."""
    operations: int
    """How many it does."""
    work: Number
    """Time on operations."""
    setup: Number
    """Time on setups."""
    downtime: Number
    """Time in which it is unavailable."""
    idle: Number
    """The rest of the time."""
    utilization: Number
    """The share of its available time that goes on work and setups."""
    unavailable: list[list[Number]]
    """Each downtime, as `[start, end]`."""


class MachineOption(Model):
    """A machine that can do an operation."""

    machine: str
    """The machine's id."""
    duration: Number
    """The working time that the operation normally takes there."""
    deviation: Number = 0
    """The extra time that it takes there when it runs late."""


class Made(Model):
    """Output. It replaces the planned runs of its item in its period, and uses up its recipe."""

    item: str
    """The item's id."""
    period: str | int | None = None
    """A period's label, or a date. Absent: all the periods that have passed, together."""
    quantity: Number
    """Units."""
    line: str | None = None
    """The line's id. Absent: all lines together."""


class MappingSummary(Model):
    """A saved mapping."""

    name: str
    """Give it as `mapping` with an export."""
    description: str | None
    """The mapping's own."""
    updated_at: AwareDatetime
    """When it was last saved."""


class MaterialGrid(Model):
    """The stock of one material, in units."""

    id: str
    """The material's id."""
    opening_stock: list[Number]
    """As each period starts."""
    delivered: list[Number]
    """Ordered by the plan, on open orders or imposed."""
    used: list[Number]
    """Taken by runs."""
    missing: list[Number]
    """What runs need and do not find."""
    waste: list[Number]
    """What expires with the period."""
    closing_stock: list[Number]
    """As each period ends."""
    target: list[Number] | None = None
    """The safety stock, if it has one."""


class MissedStart(Model):
    """A fixed start, or a `max_wait`, that cannot be kept."""

    job: str
    """The job's id."""
    operation: int
    """Its position in the job, from 1."""
    machine: str
    """The machine's id."""
    fixed_start: Number
    """As in the plan or, for a `max_wait`, the latest start that keeps it."""
    earliest_start: Number
    """When the operation can start."""
    missing_time: Number
    """The difference between the two."""
    message: str
    """The cause, for people."""


class MissingPeople(Model):
    """A period whose demand cannot be covered."""

    type: Literal["unreachable_demand", "staff_limit"] | str
    """Whether nobody can be at work then, or the limits on staff leave too few."""
    period: int
    """Its position, from 0."""
    start_minute: int
    """Minutes from the start of the horizon."""
    time: str
    """The same on the clock."""
    amount: Number
    """People missing."""
    scenario: str
    """The name of the scenario that lacks most."""
    path: str
    """The place of that demand in the plan."""
    message: str
    """The cause, for people."""


class Obstacle(Model):
    """Why one person does not fill a place, with the rest of the roster as it is."""

    employee: str
    """The person's id."""
    code: str
    """`absent`, `fixed`, `other_shift`, `succession`, `overlap` or the name of a hard rule; `costs_more` if they could at a higher cost; `available` if nothing stands in the way."""
    message: str
    """The same for people, with every hard rule that the shift would break."""
    path: str
    """The first such rule, absence or pin in the plan; empty if there is none."""


class OpeningHours(Model):
    """When people may work. A window is `[from, to]` on the local clock. If it does not end after it starts it passes midnight, and all of it belongs to the day on which it starts."""

    id: str = "opening hours"
    """Not needed. It is accepted so that a production plan's calendar can be copied as it is."""
    name: str | None = None
    """A name for people to read."""
    week: dict[str, list[list[str]]] = {}
    """The windows of each weekday, such as `{"mon": [["06:00", "22:00"]]}`. A day that is not listed has none."""
    closed: list[str] = []
    """Dates without any window."""
    exceptions: dict[str, list[list[str]]] = {}
    """Dates with windows of their own, in place of their weekday's."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class Options(Model):
    """How to work on a plan. Every field is optional."""

    task: Literal["solve", "evaluate"] | str = "solve"
    """`solve` searches for the best solution; `evaluate` costs the one in `solution`."""
    solution: Any | None = None
    """The solution to evaluate, or to start from. A start that the plan no longer allows is repaired."""
    time_limit: Number = 60
    """Seconds. The job ends within this plus 10% plus 2 s, with the best solution found."""
    stall_limit: Number | None = None
    """Seconds, or units of work under a `work_limit`. Once there is a solution, the job ends as `stalled` after this long in which its objective and bound together moved by neither 0.1% nor a tenth of the gap. Absent: it goes on."""
    gap: Number = 0.0001
    """The search ends as `optimal` once the proved relative gap is at most this."""
    method: str = "auto"
    """One of the kind's methods, which `GET /v1/kinds` lists."""
    solver: str = "auto"
    """`cbc` or `highs` for the mixed-integer models; `auto` takes the better one for each."""
    threads: int | None = None
    """The most processor cores to use. The default is 2, or 1 on a machine with one core."""
    seed: int = 0
    """Seeds the random choices of the search."""
    threshold: Number | None = None
    """For the method `extended_benders`. At 1 a round adds only the worst scenarios; at 0, the default, also the worst for every smaller use of the budget."""
    budget_factors: list[Number] | None = None
    """For a plan with uncertain demand: solve it again with its budgets multiplied by each of these, and list the forecast cost and the worst cost in `report.price_of_protection`. That takes up to half of the time limit."""
    service_levels: list[Number] | None = None
    """For a plan that must hold with a probability: solve it again at each of these, and list the value of each in `report.service_levels`. That takes up to half of the time limit."""
    work_limit: Number | None = None
    """Units of counted work, each about a second on one core. The job runs on one core, and if it ends as `work_limit`, the same plan and options give the same solution again. `time_limit` still holds."""
    baseline: Literal["mrp"] | None = None
    """For a production plan: also plan it with this method, and give the saving over that in `report.baseline`. That takes up to half of the time limit."""
    webhook_url: str | None = None
    """Gets a signed POST when the job ends. Its host must be one that the operator has listed."""


class Order(Model):
    """A customer's order."""

    id: str
    """Unique among the orders."""
    item: str
    """The item's id."""
    due: str | int
    """A date, or a period's label. An order that is overdue counts in the first period."""
    quantity: Number
    """Units."""
    customer: str | None = None
    """Who ordered it."""
    priority: int | None = None
    """Where a period's demand is short, 1 is served before 2, and orders without a priority come last."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class OrderStatus(Model):
    """What becomes of a customer order."""

    id: str
    """The order's id."""
    customer: str | None
    """As given."""
    priority: int | None
    """As given."""
    item: str
    """The item's id."""
    item_name: str | None
    """The item's name."""
    due: str
    """As given."""
    quantity: Number
    """Units ordered."""
    unit: str | None
    """The item's."""
    status: Literal["on_time", "late", "short", "after_horizon"] | str
    """`short` if any of it is never served, or else `late` if any is served after the period of its due date."""
    on_time: Number
    """Units served in the period of its due date."""
    late: Number
    """Units served after that. All of an order that was due before the horizon is late."""
    short: Number
    """Units never served."""
    served_by: str | None
    """The period in which its last served unit is handed over."""
    cause: str | None
    """For a late or short order: that of its period's shortage, or `overdue`."""
    message: str | None
    """The cause in words."""


class Overtime(Model):
    """A block of work straight after the shift, with no break. A person works at most one."""

    minutes: int
    """Its length."""
    hourly_cost: Number
    """Money for each hour of the block."""


class PaidBreach(Model):
    """A rule with a cost that the roster breaks."""

    employee: str
    """The person's id."""
    rule: str
    """Its name."""
    message: str
    """The limit, the days and what the person has."""
    cost: Number
    """What that adds to `costs.rules`."""
    path: str
    """The rule in the plan."""


class PanelLink(Model):
    """Leads to another tab of the same result."""

    label: str
    """Its text."""
    part: str | None
    """The title of a panel or a table. Null: there is nowhere to go, and it is only a name."""
    subject: str | None = None
    """The id of one of that panel's subjects."""
    find: str | None = None
    """Text to search for there."""
    slot: str | None = None
    """In a Gantt chart: the id of the slot to show."""


class PastShift(Model):
    """A shift worked before the horizon."""

    date: str
    """At most 366 days before `start`."""
    shift: str | int
    """The id of the shift."""


class PeopleBand(Model):
    """A number of people over the scenarios. Each list has a number for each period."""

    mean: list[Number]
    """The mean."""
    p10: list[Number]
    """The 10th percentile."""
    p50: list[Number]
    """The median."""
    p90: list[Number]
    """The 90th percentile."""


class PerDay(Model):
    """A cost for each day, for a plan whose periods are dates. A bare number is a cost for each period."""

    per_day: Number
    """Money for each unit and calendar day."""


class PeriodService(Model):
    """The service over all scenarios. Each list has an entry for each period."""

    arrivals: list[Number]
    """The mean number of arrivals."""
    service_level: list[Number | None]
    """Null for a period without arrivals."""
    abandon_rate: list[Number | None]
    """Null for a period without arrivals."""
    occupancy: list[Number | None]
    """Null for a period without agents."""


class PlacedOperation(Model):
    """An operation on the machine that does it."""

    job: str
    """The job's id."""
    operation: int
    """Its position in the job, from 1."""
    machine: str
    """The machine's id."""


class Plan(Model):
    """A plan of any kind."""

    kind: str
    name: str | None = None
    """A name for people to read."""
    external_id: str | None = None
    """The plan's id in your own system."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class PlanException(Model):
    """One trouble of an item, material, line or resource, over periods in a row."""

    type: Literal["lost", "late", "below_target", "waste", "overload"] | str
    """An `overload` is overtime, or a resource's peak above its count."""
    cost: Number | None
    """Money. Waste counts with what its units cost to make or buy. Null for lost demand that must be served."""
    of: Literal["item", "material", "line", "resource"] | str
    """What it concerns."""
    id: str
    """Its id."""
    name: str | None
    """Its name."""
    period: str
    """The first period."""
    until: str
    """The last period."""
    amount: Number
    """Units or time over those periods. For stock below target and for a peak, the most in any of them."""
    unit: str | None
    """Of the amount, where the plan states it."""
    cause: str
    """In its dearest period. Later releases may add causes."""
    message: str
    """The cause in words."""


class PlanFigures(Model):
    """One side of a comparison with a baseline, if demand follows the forecast."""

    cost: Number
    """Money."""
    costs: dict[str, Number]
    """Its named parts."""
    service_rate: Number
    """The share of demand that is served at all."""
    runs: int
    """How many there are."""


class PlanReceipt(Model):
    """A plan that was just stored."""

    id: str
    """The same for all its revisions."""
    revision: int
    """Counts from 1. In quotes, it is also the `ETag`."""
    kind: str
    """The document's `kind`."""
    name: str | None
    """The document's `name`."""
    external_id: str | None
    """The document's `external_id`."""
    created_at: AwareDatetime
    """When the first revision was stored."""
    updated_at: AwareDatetime
    """When this revision was stored."""
    warnings: list[Fault]
    """What is allowed, but probably a mistake."""


class PlanSummary(Model):
    """A stored plan, without its document."""

    id: str
    """The same for all its revisions."""
    revision: int
    """Counts from 1. In quotes, it is also the `ETag`."""
    kind: str
    """The document's `kind`."""
    name: str | None
    """The document's `name`."""
    external_id: str | None
    """The document's `external_id`."""
    created_at: AwareDatetime
    """When the first revision was stored."""
    updated_at: AwareDatetime
    """When this revision was stored."""


class PointChoice(Model):
    """A point, and whether it is measured."""

    id: str
    """The point's id."""
    group: str | None
    """Its group's id."""
    chosen: bool
    """Whether the solution has it."""
    mean_volume: Number
    """The mean of its volume."""


class Premium(Model):
    """A window in which every paid minute costs more: of regular shifts, part-time shifts and overtime alike."""

    name: str | None = None
    """A name for people to read."""
    factor: Number
    """Multiplies the hourly cost: 1.5 is time and a half."""
    weekdays: list[Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"] | str] = []
    """The weekdays on which the window starts; needs the plan's `start`. With no `dates` either: every day."""
    dates: list[str] = []
    """Dates on which it starts, beside those weekdays; needs the plan's `start`."""
    start_time: str = "00:00"
    """A clock time such as `22:00`."""
    end_time: str = "24:00"
    """A clock time. One that is not after `start_time` is on the next day."""


class Product(Model):
    """An item as one line makes it."""

    item: str
    """The item's id."""
    unit_time: Number = 0
    """Time for each unit."""
    unit_cost: Number = 0
    """Money for each unit."""
    setup_time: Number = 0
    """Time for every run."""
    setup_cost: Number = 0
    """Money for every run."""
    uses: dict[str, Number] = {}
    """How many of each resource a run holds, with its setup and changeover. A resource listed here overrides the line's figure."""


class Proposal(Model):
    """Limits for one item, ready to be copied into a plan."""

    id: str
    """As given."""
    cumulative_deviation: list[Number]
    """Units, for each period of the horizon."""
    budget: Number
    """Units."""
    period_deviation: list[Number]
    """Units, for each period of the horizon."""
    windows: int
    """The past stretches of that many periods that have no gap. They overlap."""
    covered: Number
    """The share of those windows that the limits cover."""
    bias: Number
    """Units by which a window's total demand was above its forecast, on average."""
    forecast_errors: list[Number]
    """Units of demand less forecast, for the same past periods on every item, for a plan's likely range."""


class Proposals(Model):
    """Uncertainty estimated from history."""

    items: list[Proposal]
    """In the order given, without the items whose history holds no window."""
    max_items_at_risk: int
    """For a plan of these items. In the share `coverage` of past windows, they together used no more of their limits than this many items have."""
    warnings: list[Fault]
    """Items that are left out, or whose history is too short to trust."""


class ProtectionPoint(Model):
    """The plan solved again for another budget."""

    forecast_cost: Number | None
    """Money, if demand follows the forecast."""
    worst_cost: Number
    """Money, in the dearest scenario found."""
    worst_cost_bound: Number
    """No scenario costs more than this."""
    worst_cost_proved: bool
    """Whether no scenario is dearer than the one found."""
    budget_factor: Number
    """One of the job's `budget_factors`."""
    budget: Number
    """The budget that this gives; with several items, the sum of theirs."""
    status: Literal["optimal", "feasible", "infeasible", "unknown", "invalid"] | str
    """As in a result."""
    gap: Number | None
    """As in a result."""
    solution: dict[str, Any] | None
    """The decisions for that budget."""


class Purchase(Model):
    """A proposal to order a material."""

    material: str
    """The material's id."""
    name: str | None
    """The material's name."""
    supplier: str | None
    """The material's supplier."""
    quantity: Number
    """Units."""
    unit: str | None
    """The material's."""
    cost: Number
    """Money, with the `order_cost`."""
    order_on: str | None
    """The last date or period on which to order. Null where an edited solution breaks the lead time."""
    needed_on: str
    """The period at whose start it must be there."""


class Queue(Model):
    """Turns arrivals into people, period by period: by the Erlang C formula, or with `patience_seconds` by Erlang A."""

    handling_seconds: Number | list[Number]
    """The mean time that one arrival keeps an agent busy, per period. It may be 0 only in a period without arrivals."""
    answer_within_seconds: Number
    """The longest wait that counts as answered in time."""
    service_level: Number
    """The share of arrivals to answer in time. A caller who hangs up is not answered in time."""
    shrinkage: Number | list[Number] = 0.0
    """The share of people on duty who are not available, per period. People = ceil(agents / (1 - shrinkage))."""
    patience_seconds: Number | None = None
    """The mean time before a waiting caller hangs up. Absent: nobody does."""
    meet_service_level: bool = False
    """Find the cheapest shifts that reach `service_level` over all arrivals of all scenarios, not in each period."""
    min_period_service_level: Number | None = None
    """With `meet_service_level`: the share to answer in time in every period of every scenario. Absent: none."""


class Reason(Model):
    """Why one person does not fill an open place."""

    person: str
    """Their id."""
    message: str
    """In a sentence."""
    is_free: bool
    """They could take it without breaking a rule or leaving another place."""


class Received(Model):
    """A delivery. It replaces all that was to arrive of its item or material in the period."""

    item: str | None = None
    """The id of an item or, where no item has it, of a material. Give this or `material`."""
    material: str | None = None
    """The material's id."""
    quantity: Number
    """Units."""
    usable_until: str | int | None = None
    """The last date or period of use. Absent: it follows from the shelf life."""
    period: str | int | None = None
    """A period's label, or a date. Absent: all the periods that have passed, together."""


class RefusedWish(Model):
    """A wish that is not granted on one day."""

    employee: str
    """The person's id."""
    date: str
    """The day."""
    message: str
    """What they wanted, and what they have."""
    cost: Number
    """Its weight."""
    path: str
    """The wish in the plan."""


class ReplayedOperation(Model):
    """An operation in a scenario that a check was asked to replay."""

    job: str
    """The job's id."""
    operation: int
    """Its position in the job, from 1."""
    machine: str
    """The machine's id."""
    start: Number
    """When it begins."""
    end: Number
    """When it ends."""
    late: bool
    """Whether it runs late there."""


class Resampling(Model):
    """How the likely range draws paths of demand from the items' `forecast_errors`."""

    paths: int | None = None
    """How many. Absent: 500, and down to 40 on a large plan."""
    seed: int = 0
    """The same seed gives the same paths, for every solution."""
    days: int | None = None
    """The days that each error covers. Needed where periods differ in length. Absent: one period of the plan."""
    last_day: str | None = None
    """With daily errors, the date of the last one. A day then repeats only the errors of its own weekday."""


class Resource(Model):
    """A crew or a tool that lines share. Its total time in each period is limited."""

    id: str
    """Unique among the resources."""
    name: str | None = None
    """A name for people to read."""
    capacity: Number | list[Number] | None = None
    """Time of all its people or tools together, per period. Give this or `calendar`."""
    calendar: str | None = None
    """The id of the calendar on which it works."""
    count: Number | list[Number] | None = None
    """With `calendar`: how many people or tools there are, per period. Absent: one."""
    max_overtime: Number | list[Number] = 0
    """Time by which they may exceed the capacity together, per period."""
    time_cost: Number | list[Number] = 0
    """Money for each unit of time used, per period."""
    overtime_cost: Number | list[Number] = 0
    """Surcharge in money for each unit of time above the capacity, per period."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class ResourceGrid(Model):
    """The time of one crew or tool, over all its people or pieces."""

    id: str
    """The resource's id."""
    capacity: list[Number]
    """Planned time."""
    used: list[Number]
    """Taken by runs, with their setups and changeovers."""
    overtime: list[Number]
    """Used above the capacity."""
    idle: list[Number]
    """Capacity that is not used."""
    count: list[Number] | None
    """How many there are; null for a resource that only states its capacity."""
    peak: list[Number]
    """The most that runs hold at once. It may exceed `count`, since only the total of a period is limited."""
    peak_at: list[str | None]
    """When the peak begins, if all the lines that hold the resource have a calendar."""


class ResourceLoad(Model):
    """The use of a crew or a set of tools from 0 to the makespan."""

    resource: str
    """The resource's id."""
    count: Number
    """How many there are."""
    peak: Number
    """The most that are held at once."""
    work: Number
    """The working time of its operations, times how many each uses."""
    utilization: Number
    """`work` as a share of the time that all of them are available."""


class RevisionSummary(Model):
    """One revision of a plan, without its document."""

    revision: int
    """Counts from 1."""
    kind: str
    """The document's `kind`."""
    name: str | None
    """The document's `name`."""
    created_at: AwareDatetime
    """When it was stored."""


class Risk(Model):
    """Makes the objective (1 - weight) * mean + weight * the mean of the dearest `tail` share of days (CVaR)."""

    weight: Number
    """From 0 (the mean alone) to 1 (the tail alone)."""
    tail: Number
    """The share of probability that counts as the tail; 0 is the single worst day."""


class RobustPlan(Plan):
    """One item, its forecast, and how wrong the forecast may be."""

    kind: Literal["robust_lot_sizing"] = "robust_lot_sizing"
    """Always `robust_lot_sizing`."""
    periods: int | list[str | int]
    """A count (the labels are then "1", "2", ...), or a list of labels such as dates."""
    demand: Number | list[Number]
    """The forecast in units, per period."""
    cumulative_deviation: Number | list[Number]
    """Units by which the running sum of demand may differ from the forecast's, per period."""
    budget: Number
    """The most that those differences add up to over all periods, in units; or the most periods that differ."""
    budget_type: Literal["units", "periods"] | str = "units"
    """What `budget` counts."""
    capacity: Number | list[Number] | None = None
    """The most units made, per period. Absent: no limit."""
    min_production: Number | list[Number] = 0
    """The fewest units made, per period. Above 0, the period always has a setup."""
    initial_stock: Number = 0
    """Units at the start."""
    holding_cost: Number | list[Number] = 0
    """Money for each unit in stock at the end of a period, per period."""
    backlog_cost: Number | list[Number] = 0
    """Money for each unit of demand still waiting at the end of a period, per period."""
    setup_cost: Number | list[Number] = 0
    """Money for making anything, per period."""
    price: Number = 0
    """Money earned for each unit sold by the end of the horizon."""


class RobustRound(Model):
    """One round of planning against the scenarios so far, and finding that plan's worst one."""

    round: int
    """From 1."""
    worst_cost: Number | None
    """Of this round's plan."""
    bound: Number | None
    """The best proved bound after this round."""
    seconds: Number
    """Since the job began."""


class RobustScenario(Model):
    """A course of demand to replay. It need not lie within the plan's limits."""

    cumulative_demand: list[Number]
    """The running sum of demand, one number for each period. It never falls."""


class RoleOffer(Model):
    """What a column can be taken for."""

    name: str
    """Its key in a mapping's `columns`."""
    type: (
        Literal["text", "number", "date", "period", "day", "moment", "time", "interval", "seconds", "flag", "cell"]
        | str
    )
    """What its cells hold."""
    required: bool
    """Whether the table needs it. Periods across the top stand for both the date and the quantity."""
    about: str
    """For people."""


class RosterAssignment(Model):
    """One person on one shift."""

    employee: str | int
    """The id of the person."""
    date: str
    """The day on which the shift starts."""
    shift: str | int
    """The id of the shift."""
    skill: str | int | None = None
    """The skill of the place that they fill. Absent: a place that asks for none."""


class RosterChange(Model):
    """A day on which a person's shift differs between two rosters."""

    employee: str
    """The person's id."""
    date: str
    """The day."""
    before: str | None
    """The earlier shift; null for a day off."""
    after: str | None
    """The shift now."""


class RosterRule(Model):
    """A limit on one person's work. It is hard unless it has a `cost`."""

    rule: (
        Literal[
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
        | str
    )
    """What is limited. The three rules on rest take only `min`, and `whole_weekends` takes no limit."""
    min: Number | None = None
    """The least, in the hours, shifts, weekends or days that the rule names."""
    max: Number | None = None
    """The most."""
    per: Literal["horizon", "week", "window"] | str = "horizon"
    """For `paid_hours`, `shifts` and `weekends`: over the horizon, in each week from Monday, or in every window."""
    window_days: int | None = None
    """The length of the rolling window. For `weekends` it is a whole number of weeks."""
    shifts: list[str | int] = []
    """The shifts or tags that it counts, or after which the rest is due. Empty: all."""
    cost: Number | None = None
    """Money for each hour, shift, weekend or day beyond the limit. Absent: the rule is never broken."""


class RosterShift(Model):
    """A shift that people can work on any day that has cover for it. Nobody works two on one date."""

    id: str | int
    """Unique among the shifts."""
    name: str | None = None
    """A name for people to read."""
    starts_at: str | None = None
    """Its start on the local clock, such as `22:00`. Rules on hours of rest need it."""
    ends_at: str | None = None
    """Its end on the local clock, on the next day unless it is after the start. Give this or `minutes`."""
    minutes: int | None = None
    """Its length, whatever the clocks do."""
    paid_minutes: int | None = None
    """Its paid time; its length unless given. A change of the clocks that alters its length alters this as much."""
    tags: list[str | int] = []
    """Names for groups of shifts, which serve wherever a list of shifts does. `night` marks a night."""
    not_followed_by: list[str | int] = []
    """Shifts or tags that nobody may work on the day after it."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class RosterSolution(Model):
    """A roster."""

    assignments: list[RosterAssignment]
    """Every shift that is worked."""


class RosteredPerson(Model):
    """One row of the grid, with its totals."""

    employee: str
    """The person's id."""
    name: str | None
    """Their name."""
    days: list[str | None]
    """The shift on each of `dates`; null for a day without one."""
    shifts: int
    """Shifts worked."""
    hours: Number
    """Paid hours of those shifts, without paid absence."""
    nights: int
    """Shifts with the id or tag `night`."""
    weekends: int
    """Weekends with a shift that starts on the Saturday or the Sunday."""
    wishes_refused: int
    """Counted once for each day."""
    fair_shares: dict[str, Number]
    """Their share of each of `nights`, `weekends` and `hours` that has a weight in `fairness`."""


class RosteredShift(Model):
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
    cost: Number
    """Their wages."""


class RowFilter(Model):
    """Give `keep` or `drop`. Case and spaces do not matter, and the empty text stands for an empty cell."""

    column: str | int
    """A role, a header or a position."""
    keep: list[str | Number | bool] | None = None
    """Only the rows with one of these values are read."""
    drop: list[str | Number | bool] | None = None
    """The rows with one of these values are left out."""


class RuleConflict(Model):
    """A person for whom no schedule exists."""

    employee: str
    """The person's id."""
    message: str
    """The conflict in one sentence."""
    rules: list[ConflictingRule]
    """These cannot all hold, given the shifts and places that the person can work."""
    minimal: bool
    """Whether each of them is proved to be needed for the conflict. False if time ran out first."""


class Run(Model):
    """One item made on one line in one period."""

    line: str
    """The line's id."""
    period: str | int
    """The period's label."""
    item: str
    """The item's id."""
    quantity: Number
    """Units."""
    id: str | None = None
    """Your own reference, such as a production order number. A fixed run keeps it in every solution."""
    metadata: dict[str, Any] | None = None
    """A small free object. A fixed run keeps it in every solution."""


class RunChange(Model):
    """A difference between the solution and the published runs."""

    type: Literal["added", "dropped", "moved", "resized"] | str
    """A run has `moved` if it went to another line or period with the same quantity."""
    item: str
    """The item's id."""
    line: str | None
    """The line's id. This and the next two are null for a run that is dropped."""
    period: str | None
    """The period's label."""
    quantity: Number | None
    """Units."""
    published_line: str | None
    """As published. This and the next two are null for a run that is added."""
    published_period: str | None
    """As published."""
    published_quantity: Number | None
    """As published."""
    cost: Number
    """Its part of the cost `changes`."""


class SavedMapping(Model):
    """A saved mapping, with its document."""

    name: str
    """Give it as `mapping` with an export."""
    description: str | None
    """The mapping's own."""
    updated_at: AwareDatetime
    """When it was last saved."""
    mapping: dict[str, Any]
    """A `Mapping`."""


class Scenario(Model):
    """One way that demand may turn out over the whole horizon."""

    demand: list[Number]
    """People needed in each period; with `queue`, arrivals in each period."""
    name: str | int | None = None
    """A name for people to read, such as a date. Absent: its number, from 1."""
    probability: Number | None = None
    """Give it for every scenario, adding up to 1, or for none: they are then equally likely."""
    handling_seconds: Number | list[Number] | None = None
    """With `queue`: this scenario's own handling time, per period. Absent: the queue's."""


class ScenarioService(Model):
    """The service in one scenario."""

    service_level: Number
    """The share of arrivals that are answered in time; 1 without arrivals."""
    abandon_rate: Number
    """The share of arrivals that hang up; 0 without `queue.patience_seconds`."""
    occupancy: Number
    """The share of the agents' time in which they are busy."""
    index: int
    """Its position among the scenarios, from 0."""
    name: str
    """Its name."""


class ScheduledOperation(Model):
    """Where and when an operation runs if none is late."""

    job: str
    """The job's id."""
    operation: int
    """The operation's position in its job, from 1."""
    machine: str
    """The machine's id."""
    start: Number
    """When work on it starts."""
    end: Number
    """When work on it ends, after any pauses."""
    pieces: list[list[Number]] | None = None
    """In a preemptive plan, the times `[from, to]` at which it is worked on, in order. Absent: from start to end."""


class ScreenRequest(Model):
    """Which tab of a result to give, and with what changes."""

    changes: list[Change] = []
    """Made in this order."""
    part: str | None = None
    """One of the answer's `panels` or `tables`. Absent: the first."""
    subject: str | None = None
    """The id of one of that tab's `subjects`. Absent: the first."""
    offset: int = 0
    """For a table: its `next_offset`."""
    evidence: Any = None
    """What the route `what-if/evidence` gave for the same changes."""


class Series(Model):
    """One line, band or set of bars."""

    name: str
    """For the legend."""
    values: list[Number | None]
    """One for each `x` of the chart."""
    style: Literal["line", "dashed", "step", "bar", "band", "points"] | str = "line"
    """The bars of one chart are stacked."""
    tone: Literal["main", "second", "muted", "good", "warning", "bad"] | str = "main"
    """Its colour."""
    upper: list[Number | None] | None = None
    """For a band, whose lower edge is `values`."""


class Service(Model):
    """The service over all arrivals of all scenarios."""

    service_level: Number
    """The share of arrivals that are answered in time; 1 without arrivals."""
    abandon_rate: Number
    """The share of arrivals that hang up; 0 without `queue.patience_seconds`."""
    occupancy: Number
    """The share of the agents' time in which they are busy."""
    formula: Literal["erlang_c", "erlang_a"] | str
    """The queue formula."""
    target: Number
    """The plan's `queue.service_level`."""
    target_met: bool
    """Whether `service_level` reaches it."""
    worst_scenario: ScenarioService
    """The scenario with the lowest service level."""
    by_period: PeriodService
    """The same figures for each period."""
    scenario_service_levels: list[Number]
    """The service level in each scenario."""


class ServiceConstraint(Model):
    """A limit on a weighted sum of the variables. It has one of `at_most`, `at_least` and `equals`."""

    id: str
    """A name that no other constraint has."""
    terms: dict[str, Number | Law]
    """The coefficient of each variable, by its id. All units of a variable share one draw of its coefficient."""
    probability: Number | None = None
    """How surely an uncertain constraint must hold, up to 1."""
    budget: Number | None = None
    """In place of `probability`: it must hold when any this many of its uncertain numbers are at their worst, and the others at their best. A fraction counts that part of one more."""
    at_most: Number | Law | None = None
    """The most that the sum may be."""
    at_least: Number | Law | None = None
    """The least that the sum may be."""
    equals: Number | None = None
    """What the sum must be. The terms are then certain."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class ServiceLevelPoint(Model):
    """The plan solved again for another probability."""

    probability: Number | None = None
    """How often the limit holds, or all limits together. With the method `bound`, the lower limit."""
    probability_method: Literal["exact", "bound", "estimate"] | str | None = None
    """With `bound` the truth lies within the limits. An `estimate` is simulated, with 99.9% confidence limits."""
    probability_limits: list[Number] | None = None
    """`[lower, upper]`."""
    service_level: Number
    """One of the job's `service_levels`."""
    status: Literal["optimal", "feasible", "infeasible", "unknown", "invalid"] | str
    """As in a result."""
    objective: Number | None
    """As in a result."""
    bound: Number | None
    """As in a result."""
    gap: Number | None
    """As in a result."""
    solution: dict[str, Any] | None
    """The decisions for that level."""


class ServiceLevelSolution(Model):
    """The decisions."""

    values: dict[str, Number]
    """The value of each variable, by its id. One that is left out is 0."""


class ServiceVariable(Model):
    """A decision, such as whether to accept an order."""

    id: str
    """A name that no other variable has."""
    type: Literal["binary", "integer", "continuous"] | str = "binary"
    """Yes or no (1 or 0), a whole number, or any number."""
    objective: Number = 0
    """What each unit adds to the objective."""
    min: Number = 0
    """The least value. It cannot be negative if the variable has an uncertain coefficient."""
    max: Number | None = None
    """The greatest value. Absent: 1 for a binary variable, and otherwise no limit."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class SheetCells(Model):
    """One sheet."""

    title: str
    """Or the name of a CSV file."""
    rows: list[list[str | Number | bool]]
    """From the first row and column. An empty cell is the empty text."""
    separator: str | None = None
    """If it was a CSV file."""


class SheetGuide(Model):
    """One sheet of a plan."""

    title: str
    """As Planwell writes it."""
    about: str
    """For whoever fills it in."""
    required: bool
    """Whether every plan has rows in it."""
    columns: list[ColumnGuide]
    """All but those of the periods."""
    periods: Literal["across", "down", "numbered"] | str | None
    """Whether it has a column or a row for each period, or further columns numbered from 1."""


class SheetGuides(Model):
    """The sheets of a kind of plan."""

    settings: list[ColumnGuide]
    """The rows of the sheet `Plan`."""
    sheets: list[SheetGuide]
    """The other sheets, each after those that it refers to."""


class SheetSample(Model):
    """One sheet of the file."""

    title: str
    """Or the name of a CSV file."""
    rows: int
    """How many it has."""
    sample: list[list[str]]
    """Its first 40 rows as they lie, up to column 100."""


class SheetsAnswer(Model):
    """Sheets, and the plan that they state."""

    sheets: list[SheetCells]
    """Every sheet, also those that are no part of the plan."""
    plan: dict[str, Any] | None
    """Ready to post. Null if there are errors."""
    errors: list[Fault]
    """Each with its sheet, row and column, as far as it has them."""
    warnings: list[Fault]
    """What was left out or assumed, and what is probably a mistake."""
    kind: str | None
    """The kind of plan that the sheets are, even with errors. Null if they do not tell, or are an ERP's tables."""
    periods: list[str]
    """The labels of the plan's periods. With errors, those that its settings state."""


class SheetsRequest(Model):
    """Give `plan` or `sheets`."""

    plan: dict[str, Any] | None = None
    """A valid plan, to lay out as sheets."""
    sheets: list[SheetCells] | None = None
    """Sheets as this route gave them, perhaps changed."""
    check: bool = True
    """False only lays out a `plan`, which is quicker. The answer then has no `plan` and no warnings."""


class Shift(Model):
    """People who start the same regular shift together."""

    type: str
    """The shift type's id."""
    start_minute: int
    """Minutes from the start of the horizon."""
    count: int
    """People."""


class ShiftCover(Model):
    """The places of one shift and skill on one day."""

    date: str
    """The day on which the shift starts."""
    shift: str
    """Its id."""
    skill: str | None
    """What the places ask for."""
    wanted: int
    """People."""
    assigned: int
    """People."""


class ShiftType(Model):
    """A shift that can start at many times."""

    id: str
    """Unique among the shift types and part-time types together."""
    name: str | None = None
    """A name for people to read."""
    minutes: int | None = None
    """Its length, breaks included. Give this or `ends_at`."""
    ends_at: str | None = None
    """Instead of `minutes`: a clock time such as `06:00`. The shift lasts until the local clock next shows it."""
    hourly_cost: Number
    """Money for each paid hour."""
    breaks: list[Break] = []
    """Their windows must not let two overlap."""
    overtime: list[Overtime] = []
    """The blocks to choose from on the day."""
    start_every: int | None = None
    """Minutes between possible starts, counted on the local clock from the start of the horizon. Absent: a period."""
    earliest_start: str | None = None
    """A clock time such as `06:30`. Absent: midnight."""
    latest_start: str | None = None
    """A clock time. One before `earliest_start` makes the window span midnight. Absent: the end of the day."""
    weekdays: list[Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"] | str] | None = None
    """The days on which it may start, such as `["sat", "sun"]`; needs the plan's `start`. Absent: every day."""
    max_staff: int | None = None
    """The most people who start this type on one calendar day. Absent: no limit."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class ShiftsPlan(Plan):
    """Uncertain demand for people over a day or a week, and the shifts that can meet it."""

    kind: Literal["shifts"] = "shifts"
    """Always `shifts`."""
    period_minutes: int
    """The grid. Every length and offset is a multiple of it. The horizon is as long as a scenario."""
    start: str | None = None
    """The local date and time at which the horizon begins, such as `2027-03-22T07:00`. Absent: a midnight."""
    timezone: str | None = None
    """An IANA name such as `Europe/Paris`; needs `start`. Periods and shifts last their minutes of real time."""
    cyclic: bool = False
    """Shifts and overtime may wrap from the end of the horizon to its start. Otherwise they lie inside it."""
    shift_types: list[ShiftType]
    """Regular shifts, chosen before demand is known."""
    part_time_types: list[ShiftType] = []
    """Shifts that are called in on the day."""
    uncovered_hourly_cost: Number | list[Number] | None = None
    """Money for each missing person-hour, per period. Absent: demand must be covered in every scenario. It is not used with `queue.meet_service_level`."""
    scenarios: list[Scenario] | None = None
    """The demand to plan for. Give this or `forecast`."""
    forecast: Forecast | None = None
    """Instead of `scenarios`: how to draw them."""
    queue: Queue | None = None
    """With it, demand is arrivals such as calls. Absent: demand is people."""
    risk: Risk | None = None
    """Absent: the objective is the mean cost."""
    opening_hours: OpeningHours | None = None
    """Nobody works outside them; needs `start`. Absent: always open."""
    premiums: list[Premium] = []
    """Times at which work costs more. Where several hold, the highest factor does."""
    fixed_shifts: list[Shift] = []
    """Shifts already promised, as minimum counts."""
    pinned_shifts: list[Shift] = []
    """Shifts whose counts hold exactly. A count of 0 rules that shift out."""
    max_people_per_day: int | None = None
    """The most people who start a regular shift of any type on one calendar day. Absent: no limit."""
    max_paid_hours: Number | None = None
    """The most paid hours of all regular shifts over the horizon, without overtime. Absent: no limit."""
    max_distinct_shifts: int | None = None
    """The most different pairs of regular type and start in use. Absent: no limit."""


class ShiftsSolution(Model):
    """The decisions."""

    shifts: list[Shift]
    """The regular shifts to publish. Entries with the same type and start add up."""
    evidence: Evidence | None = None
    """Written by a job, and shown only on request. Without it, only a job can find the objective."""


class ShopMachine(Model):
    """A machine or a person, doing one operation at a time."""

    id: str
    """Unique among the machines."""
    budget: int | None = None
    """The most operations on this machine that run late. Absent: only the plan's `budget` limits them, and if that is 0 none does."""
    unavailable: list[list[Number | str]] = []
    """Downtime, as pairs `[from, to]` of times or dates. Operations and setups pause over it, and no operation starts in it."""
    calendar: str | None = None
    """The id of the calendar on which it works. The time between its windows is downtime too."""
    setups: dict[str, dict[str, Number]] = {}
    """The time between two operations in a row, as `{from family: {to family: time}}`. A pair left out takes none. A setup can be done before the job arrives."""
    last_family: str | None = None
    """What it is set up for at time 0. Absent: its first operation needs no setup."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class ShopOperation(Model):
    """One step of a job."""

    options: list[MachineOption]
    """The machines that can do it: at least one."""
    name: str | None = None
    """A name for people to read."""
    fixed: FixedPlace | None = None
    """Pins it to a machine, and perhaps to a start."""
    min_wait: Number = 0
    """The least time from the end of the job's previous operation to its start, as for cooling. Downtime counts."""
    max_wait: Number | None = None
    """The most such time. At 0 it starts as the previous one ends. Absent: no limit."""
    uses: dict[str, Number] = {}
    """What it holds from its start to its end, as `{resource: how many}`. Its setup holds nothing."""


class ShopResource(Model):
    """A crew or a set of tools that operations share, whatever their machines."""

    id: str
    """Unique among the resources."""
    name: str | None = None
    """A name for people to read."""
    count: Number = 1
    """How many people or tools there are."""
    calendar: str | None = None
    """The id of the calendar on which it works. An operation that uses it pauses between the windows."""
    held_in_pauses: bool = True
    """Whether an operation keeps it over downtime, as it keeps a mould. False suits people, who can go to a machine that is still working."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class ShopScenario(Model):
    """What goes wrong. It need not lie within the plan's budgets."""

    late: list[LateOperation]
    """The operations that run late."""


class ShopSolution(Model):
    """The decisions."""

    operations: list[ScheduledOperation]
    """Every operation once. A machine takes its operations by start, then by end, then in the order of this list."""


class Shortage(Model):
    """Demand for one item in one period that is not served in full and on time."""

    item: str
    """The item's id."""
    period: str
    """The period of the demand."""
    lost: Number
    """Units never served."""
    late: Number
    """Units served in a later period."""
    cause: str
    """Such as `capacity`, `resource`, `supplier_lead_time` or `lot_rule`. Later releases may add more."""
    line: str | None
    """The line concerned, which may be that of a component."""
    material: str | None
    """The material concerned."""
    message: str
    """The cause in words, down the bill of materials."""
    component: str | None = None
    """The component at which the cause lies."""
    resource: str | None = None
    """The crew or tool concerned."""


class SimplerPlan(Model):
    """The best solution of a simpler model, with its true probability."""

    probability: Number | None = None
    """How often the limit holds, or all limits together. With the method `bound`, the lower limit."""
    probability_method: Literal["exact", "bound", "estimate"] | str | None = None
    """With `bound` the truth lies within the limits. An `estimate` is simulated, with 99.9% confidence limits."""
    probability_limits: list[Number] | None = None
    """`[lower, upper]`."""
    status: Literal["optimal", "feasible", "infeasible", "unknown", "invalid"] | str
    """Of the simpler model."""
    objective: Number | None
    """Its value."""
    gain: Number | None
    """The share by which the job's solution is better; null if the simpler model was not solved closely enough."""
    solution: dict[str, Any] | None
    """Its decisions."""


class SizedHub(Model):
    """A hub with its sites and its cards."""

    id: str
    """The id of the site that is the hub."""
    sites: list[str]
    """The ids of the sites attached to it, itself included."""
    access_cards: int
    """Cards for the traffic of those sites."""
    core_cards: int
    """Cards for the traffic with other hubs."""
    mean_core_out: Number
    """The mean traffic that it sends to other hubs."""
    mean_core_in: Number
    """The mean traffic that it receives from them."""
    access: HubLimit
    """Whether the access ports suffice."""
    core_out: HubLimit
    """Whether the core ports carry what it sends."""
    core_in: HubLimit
    """Whether they carry what it receives."""


class Sold(Model):
    """Units handed over to customers. They replace all that the item was to sell in the period."""

    item: str
    """The item's id."""
    period: str | int | None = None
    """A period's label, or a date. Absent: all the periods that have passed, together."""
    quantity: Number
    """Units."""
    order: str | None = None
    """The id of the customer order that they served. Absent: the oldest demand, and orders before forecasts."""


class Spread(Model):
    """One figure over all paths of demand. Nine paths in ten lie between `p5` and `p95`."""

    mean: Number
    """The average."""
    p5: Number
    """The 5th percentile: one path in twenty is below it."""
    median: Number
    """Half of the paths are below it."""
    p95: Number
    """The 95th percentile: one path in twenty is above it."""


class StaffCoverage(Model):
    """People against demand, by period. `at_work` and `uncovered` are absent without evidence."""

    demand: PeopleBand
    """People needed."""
    rostered: list[Number]
    """People on regular shifts, breaks included."""
    at_work: PeopleBand | None = None
    """People working, after breaks, overtime and part-time shifts."""
    uncovered: PeopleBand | None = None
    """People missing."""


class StaffDay(Model):
    """One person on one day."""

    duty: int | None = None
    """A position in the grid's `duties`. Null: a day off."""
    pinned: bool = False
    """A new search keeps it."""
    absent: bool = False
    """They are on leave all day."""
    note: str | None = None
    """Such as a rule that it breaks."""
    tone: Literal["main", "second", "muted", "good", "warning", "bad"] | str | None = None
    """How the note stands out."""


class StaffNeed(Model):
    """The places of one duty on one day."""

    wanted: int
    """People."""
    assigned: int
    """People."""
    reasons: list[Reason] | None = []
    """Where people are missing: one for each who is qualified. Null if there are too many to explain."""


class StaffRow(Model):
    """One person."""

    id: str
    """What an edit calls them."""
    name: str | None
    """What people call them."""
    days: list[StaffDay]
    """One for each of the grid's `days`."""
    totals: list[Number]
    """One for each of the grid's `totals`."""
    duties: list[int]
    """Those that they are qualified for."""


class Step(Model):
    """One hand-over."""

    to: str
    """The kind of the new plan."""
    title: str
    """What people call that plan."""
    about: str
    """What it decides."""
    periods: list[str]
    """The choices for `first` and `last`. Empty if it takes neither."""
    usual_last: str | None
    """The last period that starts in the first week or, without dates, the last of all."""
    resources: dict[str, str]
    """The choices for `resource`: each id with its name."""
    needs_employees: bool
    """Whether a new plan needs employees."""
    obstacle: str | None
    """Why it cannot be taken, if the plan alone shows that."""


class StockLot(Model):
    """Opening stock that expires together."""

    quantity: Number
    """Units."""
    usable_until: str | int | None = None
    """The last period that it can serve: a period's label, or a later number or ISO date where the labels are such. Absent: fresh in the first period. A lot that has expired is left out, with a warning."""


class StoredPlan(Model):
    """One revision of a plan, with its document."""

    id: str
    """The same for all its revisions."""
    revision: int
    """Counts from 1. In quotes, it is also the `ETag`."""
    kind: str
    """The document's `kind`."""
    name: str | None
    """The document's `name`."""
    external_id: str | None
    """The document's `external_id`."""
    created_at: AwareDatetime
    """When the first revision was stored."""
    updated_at: AwareDatetime
    """When this revision was stored."""
    warnings: list[Fault]
    """What is allowed, but probably a mistake."""
    plan: SerializeAsAny[Plan]
    """The document, exactly as it was posted."""


class Stretch(Model):
    """A stretch of a person's day."""

    start_minute: int
    """Minutes from the start of the horizon."""
    minutes: int
    """Its length."""
    start: str
    """The start on the clock."""
    end: str
    """The end on the clock."""


class Subject(Model):
    """One of several things to choose from."""

    id: str
    """What a request or an edit calls it."""
    name: str
    """What people call it."""


class TableOffer(Model):
    """What a table can be read as."""

    name: str
    """A mapping's `table`."""
    about: str
    """For people."""
    roles: list[RoleOffer]
    """Those of its columns."""


class TableReading(Model):
    """One table of an export."""

    table: str
    """What it was read as."""
    sheet: str
    """The sheet, or the CSV file."""
    header_row: int
    """From 1; 0 if it has no header."""
    columns: list[ColumnReading]
    """Every column, also those that were left out."""
    rows: int
    """The rows under the header that are not empty."""
    rows_read: int
    """Those that were used."""
    rows_left_out: dict[str, int]
    """The others, by cause."""
    totals: dict[str, Number]
    """For each role that adds up, its sum over the rows that were used, after unit factors."""
    distinct: dict[str, int]
    """For each role that names things of the plan, how many it names."""
    first_date: str | None
    """Of the rows that were used."""
    last_date: str | None
    """Of the rows that were used."""


class TakenBreak(Model):
    """A break as one person takes it."""

    start_minute: int
    """Minutes from the start of the horizon."""
    minutes: int
    """Its length."""
    start: str
    """The start on the clock."""
    end: str
    """The end on the clock."""
    paid: bool
    """Whether it is paid."""


class Threat(Model):
    """An operation that is late in the worst scenario."""

    job: str
    """The job's id."""
    operation: int
    """Its position in the job, from 1."""
    machine: str
    """The machine's id."""
    name: str | None
    """As in the plan."""
    deviation: Number
    """The time by which it runs late."""
    delay: Number
    """What the objective gains in that scenario if this one operation is on time."""


class TimeSpan(Model):
    """When something takes place."""

    start: Number
    """When it begins."""
    end: Number
    """When it ends."""


class TimedOperation(Model):
    """An operation in the timetable."""

    job: str
    """The job's id."""
    operation: int
    """Its position in the job, from 1."""
    machine: str
    """The machine's id."""
    name: str | None
    """As in the plan."""
    start: Number
    """When it begins."""
    end: Number
    """When it ends."""
    work: list[list[Number]]
    """Each `[start, end]` in which it is worked on, between downtimes and interruptions."""
    setup: list[list[Number]]
    """Each `[start, end]` of its setup, which is shown right after the operation before it."""
    setup_time: Number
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


class TimedRun(Model):
    """A production order."""

    line: str
    """The line's id."""
    period: str
    """The period's label."""
    item: str
    """The item's id."""
    quantity: Number
    """Units."""
    changeover: Number
    """The time before it."""
    start: Number
    """The line's working time from the start of the period to the start of the run's setup."""
    end: Number
    """Likewise, to its last unit."""
    fixed: bool
    """Whether the plan fixes it."""
    reference: str | None = None
    """The run's own `id`, or else one that stays the same for as long as its line, period and item do."""
    item_name: str | None = None
    """If the item has a name."""
    line_name: str | None = None
    """If the line has a name."""
    unit: str | None = None
    """If the item has one."""
    starts_at: str | None = None
    """`start` on the line's calendar, if it has one: ISO 8601, with the offset of the plan's time zone if any."""
    ends_at: str | None = None
    """Likewise for `end`. A run pauses between the windows of the calendar."""


class Today(Model):
    """Demand that is now known, for which a day sheet is wanted."""

    demand: list[Number]
    """People needed in each period of the plan; with `queue`, arrivals in each period."""
    handling_seconds: Number | list[Number] | None = None
    """With `queue`: today's handling time, per period. Absent: the queue's."""
    name: str | int = "today"
    """A name for the day."""


class TotalLoad(Model):
    """The time of a line or a resource over the whole horizon."""

    type: Literal["line", "resource"] | str
    """Which of the two it is."""
    id: str
    """Its id."""
    name: str | None
    """Its name."""
    capacity: Number
    """Planned time."""
    used: Number
    """Time used or booked."""
    overtime: Number
    """Time used above the capacity of its period."""
    load: Number | None
    """`used` as a share of `capacity`; null without any capacity."""
    full_periods: int
    """How many periods use at least 98% of their capacity."""


class Totals(Model):
    """Sums over all periods: of the items' rows in units, and of the lines' rows in time."""

    demand: Number = 0.0
    """Units wanted."""
    output: Number = 0.0
    """Units that leave quarantine."""
    served: Number = 0.0
    """Units handed over."""
    late: Number = 0.0
    """Units served after their period."""
    lost: Number = 0.0
    """Units never served."""
    waste: Number = 0.0
    """Units that expire."""
    capacity: Number = 0.0
    """Planned time."""
    production: Number = 0.0
    """Time spent on making units."""
    setups: Number = 0.0
    """Time spent on setups."""
    changeovers: Number = 0.0
    """Time spent between runs."""
    used: Number = 0.0
    """All time used or booked."""
    overtime: Number = 0.0
    """Time above capacity."""
    idle: Number = 0.0
    """Capacity that is not used."""


class TraceStep(Model):
    """A lot that supplies the step above it."""

    level: int
    """0 for what supplies the subject itself. A step belongs to the nearest before it that has a lower level."""
    name: str
    """What it is a lot of."""
    source: str
    """Where it comes from, such as "Production order"."""
    quantity: Number
    """The part of the lot that goes to the subject."""
    whole: Number | None = None
    """The size of the lot."""
    unit: str | None = None
    """Of both."""
    reference: str | None = None
    """Such as the number of a production order."""
    where: str | None = None
    """A line or a supplier."""
    when: str | None = None
    """When it is made or arrives."""
    note: str | None = None
    """What to do about it, or to watch."""
    tone: Literal["main", "second", "muted", "good", "warning", "bad"] | str | None = None
    """How the note stands out."""
    link: PanelLink | None = None
    """Where the stock of what it is a lot of can be seen."""


class Trial(Model):
    """What to change in a job's plan and solution."""

    changes: list[Change] = []
    """Made in this order."""


class TrialCost(Model):
    """What the changes cost."""

    status: Literal["optimal", "feasible", "infeasible", "unknown", "invalid"] | str
    """`feasible`, `invalid`, or `unknown` while the cost is."""
    objective: Number | None
    """Null if it takes a solver."""
    violations: list[Fault]
    """The first 200 broken rules."""
    violation_count: int
    """How many there are."""
    needs_job: bool
    """The objective or the worst case takes a solver, so only the route `what-if/evidence` completes it."""
    changes: list[Change]
    """The same changes, with each choice that was left open made. Sending these next time saves making it again."""
    plan: dict[str, Any] | None
    """With `documents`: the changed plan, ready to post; null if only the solution changes."""
    solution: dict[str, Any] | None
    """With `documents`: the changed solution, ready to evaluate or to start from."""


class TrialEvidence(Model):
    """What a solver found out about a changed solution."""

    evidence: Any
    """To send with requests for the screen. Null if the solution breaks rules that keep it from being costed."""


class TrialRequest(Model):
    """Changes to cost."""

    changes: list[Change] = []
    """Made in this order."""
    documents: bool = False
    """Also give the changed plan and solution."""


class UnfilledPlace(Model):
    """A shift and skill that has too few people on one day."""

    date: str
    """The day on which the shift starts."""
    shift: str
    """Its id."""
    skill: str | None
    """What the places ask for."""
    short: int
    """People missing."""
    people: list[Obstacle] | None
    """Each qualified person who is not in one of these places. Null where there are too many to explain."""


class UnitFactor(Model):
    """Turns the export's unit into the plan's. A row is multiplied by every factor that applies to it."""

    factor: Number | str
    """A number, or the header of a column that holds one for each row."""
    role: str = "quantity"
    """The figure that is multiplied."""
    where: dict[str, str | Number | bool] = {}
    """Roles or headers, each with the value that a row must have, such as `{"Unit": "case"}`."""


class UnmetLimit(Model):
    """Something that an infeasible plan asks for and cannot have."""

    constraint: str | None = None
    """In a `service_level` plan: the constraint's id."""
    path: str
    """The place in the plan."""
    amount: Number | None
    """By how much it is missed, in its own unit; null if that was not found in time."""
    message: str
    """The cause, for people."""


class Validation(Model):
    """The verdict on a plan without errors."""

    valid: bool
    """Always true: a plan with errors gets a 422."""
    errors: list[Fault]
    """Always empty."""
    warnings: list[Fault]
    """What is allowed, but probably a mistake."""


class ValueAtBudget(Model):
    """The schedule's worst value under a smaller budget."""

    budget: int
    """How many operations may run late."""
    objective: Number
    """The worst value of the plan's objective."""


class ValueOfPlanning(Model):
    """What planning for uncertainty is worth, as mean costs. A warning says why a figure is null or estimated."""

    wait_and_see: Number | None
    """WS: if each scenario were known before the regular shifts are chosen."""
    this_plan: Number | None
    """RP: with this solution."""
    mean_demand_plan: Number | None
    """EEV: with the shifts that are best for mean demand."""
    saving: Number | None
    """EEV - RP, the value of the stochastic solution."""
    saving_share: Number | None
    """The saving as a share of EEV."""
    value_of_information: Number | None
    """RP - WS, the expected value of perfect information."""
    mean_demand_shifts: list[Shift] | None
    """The shifts that are best for mean demand."""


class WebhookStatus(Model):
    """How the announcement of a job's end stands."""

    url: str
    """The job's `webhook_url`."""
    state: Literal["pending", "delivered", "failed"] | str
    """`pending` until the job has ended and the receiver has answered with a 2xx; `failed` once given up."""
    attempts: int
    """How many times it was tried."""
    delivered_at: AwareDatetime | None
    """When the receiver took it."""
    last_error: str | None
    """What went wrong with the latest attempt."""


class WhatIfRequest(Model):
    """A plan, a solution of it, and what to change in them."""

    plan: dict[str, Any]
    """A valid plan."""
    solution: dict[str, Any]
    """Such as a result's."""
    changes: list[Change] = []
    """Made in this order."""


class Wish(Model):
    """What a person would like on a date, or on some days of every week."""

    date: str | None = None
    """The one day for which it holds."""
    weekdays: list[Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"] | str] = []
    """The days of each week for which it holds. With neither this nor `date`, it holds every day."""
    shift: str | int | None = None
    """A shift or a tag. Absent: any shift."""
    work: bool
    """True to work it, false not to."""
    weight: Number = 1
    """Money for each day on which it is refused."""


class WorstCase(Model):
    """The dearest outcome that the plan's stated uncertainty allows."""

    objective: Number
    """The value of the solution in that scenario."""
    scenario: dict[str, Any]
    """The scenario that causes it."""
    proved: bool
    """Whether no scenario is dearer. False when time ran out first."""
    bound: Number
    """No scenario costs more than this."""
    costs: dict[str, Number]
    """Named parts that add up to `objective`."""
    forecast_cost: Number | None
    """The value of the same solution if demand follows the forecast; null for a plan that is costed on scenarios."""
    items_at_risk: list[dict[str, Any]]
    """In a plan with several items, those whose cost the scenario raises, most first."""


class WorstDemand(Model):
    """The dearest scenario that Planwell found. It is ignored once it, the plan or the decisions have changed."""

    cumulative_demand: list[Number]
    """The running sum of demand, one number for each period."""
    bound: Number
    """No scenario costs more than this. May be negative."""
    seal: str
    """A checksum of the above and of what it was found for."""


class Actuals(Model):
    """What really happened. Where nothing is reported, things went as planned."""

    made: list[Made] = []
    """What the lines made. A quantity of 0 says that a planned run did not take place."""
    sold: list[Sold] = []
    """What customers were given."""
    demand: list[Flow] = []
    """What customers asked for, served or not, with the orders due. It replaces the period's demand."""
    received: list[Received] = []
    """What suppliers delivered."""
    counted: list[Counted] = []
    """The stock at the new start, without what is in quarantine. It overrides what follows from the rest."""
    complete: bool = False
    """Whether the lists are whole exports: what a list with any rows leaves out is then 0, not as planned. Counts of items and of materials are separate lists in this, and `received` is complete only for materials."""


class Baseline(Model):
    """The solution beside that of a simpler method, for the same plan."""

    method: Literal["mrp"]
    """The job's option `baseline`."""
    saving: Number
    """Money: the baseline's cost less the solution's. It is negative where the baseline is cheaper."""
    share: Number | None
    """The saving as a share of the baseline's cost; null if that is 0."""
    own: PlanFigures
    """Of the solution."""
    other: PlanFigures
    """Of the baseline."""


class BoardChoice(Model):
    """What can be added, such as an item."""

    id: str
    """What edits call it. Its tasks have this as their `of`, and share a colour."""
    name: str
    """What people call it."""
    lanes: list[str]
    """Where it can be added."""
    amount: Number
    """A usual amount."""
    step: Number | None = None
    """Its amounts should be multiples of this."""
    unit: str | None = None
    """Of its amounts."""
    link: PanelLink | None = None
    """Where more is told of it."""


class Cell(Model):
    """A value with more to it."""

    value: str | Number | bool | None
    """What it shows."""
    note: str | None = None
    """Such as the cause of a shortage."""
    tone: Literal["main", "second", "muted", "good", "warning", "bad"] | str | None = None
    """How it stands out."""
    edit: Edit | None = None
    """The page lets people change the cell: a number is typed, and true or false is ticked."""


class ChainLink(Model):
    """A plan that was made from the solution of another."""

    plan: PlanSummary
    """As of its latest revision."""
    source_plan_id: str | None
    """The plan that it was made from; null if none, or if that was deleted."""
    source_job_id: str | None
    """The job whose solution it was made from; null likewise."""
    outdated: bool
    """Whether it was handed over from a plan that has a later solution than that."""


class Chart(Model):
    """Series over one axis. Charts that share a title are shown one at a time, chosen by `subject`."""

    title: str
    """What it shows."""
    x: list[str] | list[Number]
    """Distinct labels, evenly spaced; or numbers, to scale."""
    series: list[Series]
    """Later ones are drawn on top."""
    x_title: str
    """Of the horizontal axis."""
    y_title: str
    """Of the vertical axis."""
    subject: str | None
    """Such as an item's id."""
    type: Literal["series"]
    """Tells it from a Gantt chart."""


class Concern(Model):
    """Something that a planner should look at."""

    what: str
    """The sort of trouble, such as "Lost demand"."""
    of: PanelLink
    """The item, line or order that it concerns."""
    when: str
    """A period, a date or a range of them."""
    amount: Number | None
    """How much."""
    unit: str | None
    """Of the amount."""
    why: str
    """Its cause, in sentences."""
    tone: Literal["main", "second", "muted", "good", "warning", "bad"] | str = "warning"
    """How grave it is."""
    cost: Number | None = None
    """What it costs, where it has a price."""
    related: list[PanelLink] = []
    """Where its cause or its effect can be seen."""
    begins: str | None = None
    """One of its list's `periods`."""


class Concerns(Model):
    """A list to work through."""

    title: str
    """What they have in common."""
    entries: list[Concern]
    """The most pressing first."""
    remark: str
    """Such as how they are ordered or, without entries, that all is well."""
    left_out: int
    """How many less pressing ones are not listed."""
    periods: list[str]
    """In order, if the list can be narrowed to what begins soon."""
    type: Literal["concerns"]
    """Tells it from other shapes."""


class Contract(Model):
    """Rules that many employees share."""

    id: str | int
    """Unique among the contracts."""
    name: str | None = None
    """A name for people to read."""
    fte: Number = 1
    """Its share of full time, which sets a person's fair share of nights, weekends and hours."""
    rules: list[RosterRule] = []
    """They hold for each person on the contract."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class CoveragePoint(Model):
    """A place where a volume can be measured or inspected, such as an interface or a production line."""

    id: str
    """A name that no other point has."""
    volume: Number | Law
    """What passes the point in a period. No volume passes two points."""
    cost: Number = 0
    """Money for choosing the point."""
    group: str | None = None
    """The id of the group that is paid for if this point is chosen."""
    choice: Literal["free", "always", "never"] | str = "free"
    """`always` for a point that is already equipped, and `never` for one that cannot be. Both count in the total."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class CoverageReport(Model):
    """Its probability is how often the chosen points see the share."""

    probability: Number | None = None
    """How often the limit holds, or all limits together. With the method `bound`, the lower limit."""
    probability_method: Literal["exact", "bound", "estimate"] | str | None = None
    """With `bound` the truth lies within the limits. An `estimate` is simulated, with 99.9% confidence limits."""
    probability_limits: list[Number] | None = None
    """`[lower, upper]`."""
    required: Number | None = None
    """The probability that the plan asks for."""
    assumption: str | None = None
    """The independence that the probabilities assume, in words."""
    comparison: dict[str, SimplerPlan] = {}
    """Under `worst_case` and `means`: the solution for the worst values, and the one for the mean values."""
    service_levels: list[ServiceLevelPoint] = []
    """A point for each of the job's `service_levels`, the lowest first."""
    shortfalls: list[UnmetLimit] = []
    """Why the plan is infeasible."""
    expected_overrun: Number | None = None
    """The volume by which the share is missed, as a mean over all outcomes."""
    share: Number | None = None
    """The share that the plan asks for."""
    share_of_means: Number | None = None
    """The share that is seen when every volume is at its mean; null if they are all 0."""
    assured_share: Number | None = None
    """The largest share that these points see as surely as the plan asks."""
    groups: list[str] = []
    """The ids of the groups that are paid for."""
    points: list[PointChoice] = []
    """In the plan's order."""


class Employee(Model):
    """A person to roster."""

    id: str | int
    """Unique among the employees."""
    name: str | None = None
    """A name for people to read."""
    skills: list[str | int] = []
    """They can fill the places that ask for one of these, and those that ask for none."""
    contract: str | int | None = None
    """The id of their contract."""
    fte: Number | None = None
    """Replaces the contract's share of full time."""
    hourly_cost: Number = 0
    """Money for each paid hour of a shift. Leave it at 0 for a fixed salary."""
    rules: list[RosterRule] = []
    """Their own. A `min` or `max` here replaces the contract's for the same rule, span and shifts, if both are hard or both have a cost."""
    absences: list[Absence] = []
    """Leave and other unavailability, which always holds."""
    wishes: list[Wish] = []
    """What they would like, which may be refused."""
    previous_shifts: list[PastShift] = []
    """Every shift that they worked from some day up to the horizon. Rest, runs, weeks and windows carry on from it."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class Evaluation(Model):
    """What solver-free code finds for one solution."""

    violations: list[Fault]
    """The rules that the solution breaks; empty when it is valid."""
    objective: Number | None
    """The value of the solution; null when that takes evidence which the solution does not carry."""
    costs: dict[str, Number]
    """Named parts that add up to `objective`."""
    report: dict[str, Any]
    """What follows from the decisions: stock, load, indicators, explanations."""
    worst_case: WorstCase | None
    """Null unless the plan states uncertainty and the solution carries its worst case as evidence."""
    warnings: list[Fault]
    """What this solution shows to be a likely mistake in the plan."""


class HeatRow(Model):
    """The time of one line, machine or crew."""

    of: PanelLink
    """Whose it is."""
    used: list[Number]
    """For each column."""
    available: list[Number]
    """Likewise, without overtime."""
    is_bottleneck: bool = False
    """It is the busiest over all columns."""


class History(Model):
    """Past demand, and the horizon to be planned."""

    periods: int
    """The length of the plans that the proposals are for."""
    items: list[ItemHistory]
    """Each gets a proposal of its own."""
    coverage: Number = 0.9
    """The least share of past windows whose errors must lie within the deviations and the budget together."""
    lookback: int | None = None
    """For items without a `forecast`: how many periods before a window are averaged. Absent: a window's length."""
    lengths: list[int] | None = None
    """For a plan of days and then weeks: how many past periods each of its periods spans. Absent: one each."""


class HubSizingReport(Model):
    """All limits hold together at least as often as its probability."""

    probability: Number | None = None
    """How often the limit holds, or all limits together. With the method `bound`, the lower limit."""
    probability_method: Literal["exact", "bound", "estimate"] | str | None = None
    """With `bound` the truth lies within the limits. An `estimate` is simulated, with 99.9% confidence limits."""
    probability_limits: list[Number] | None = None
    """`[lower, upper]`."""
    required: Number | None = None
    """The probability that the plan asks for."""
    assumption: str | None = None
    """The independence that the probabilities assume, in words."""
    comparison: dict[str, SimplerPlan] = {}
    """Under `worst_case` and `means`: the solution for the worst values, and the one for the mean values."""
    service_levels: list[ServiceLevelPoint] = []
    """A point for each of the job's `service_levels`, the lowest first."""
    shortfalls: list[UnmetLimit] = []
    """Why the plan is infeasible."""
    lowest_probability: Number | None = None
    """That of the weakest limit."""
    hubs: list[SizedHub] = []
    """Empty for an attachment that breaks a rule."""


class HubTraffic(Model):
    """What one site sends to another, in that direction only."""

    origin: str
    """The id of the site that sends."""
    destination: str
    """The id of the site that receives."""
    volume: Number | Law
    """A number or a `normal` law, in the unit of `port_capacity`."""


class Item(Model):
    """Something that is made, stocked and sold."""

    id: str
    """Unique among the items."""
    name: str | None = None
    """A name for people to read."""
    unit: str | None = None
    """A label for its quantities, such as `kg` or `case`."""
    demand: Number | list[Number] = 0
    """Units, per period. The plan's `orders` and `forecasts` add to it."""
    demand_after: Number | list[Number] = 0
    """Units in the periods after the horizon, for the covers alone: a list of any length, or one number for all."""
    initial_stock: Number | list[StockLot] = 0
    """Units at the start: a number (fresh in the first period), or dated lots. Negative stock is owed."""
    receipts: Number | list[Number] = 0
    """Units already on their way, per period of arrival."""
    safety_stock: Number | list[Number] | None = None
    """Target closing stock in units, per period. A goal, not a floor."""
    safety_cover: Number | list[Number] | Days | None = None
    """Instead of `safety_stock`: the demand of this many following periods or days, per period. May be fractional."""
    max_stock: Number | list[Number] | None = None
    """Hard cap on closing stock in units, per period. Absent: no limit."""
    max_cover: Number | list[Number] | Days | None = None
    """Instead of `max_stock`: the demand of this many following periods or days, per period. May be fractional."""
    shelf_life: int | Days | None = None
    """Periods or days. Once usable, stock serves every period that starts within this time, and is then waste. Absent: it keeps."""
    waste_cost: Number = 0
    """Money for each unit that expires."""
    holding_cost: Number | list[Number] | PerDay = 0
    """Money for each unit of closing stock above the safety stock, per period."""
    shortfall_cost: Number | list[Number] | PerDay = 0
    """Money for each unit of closing stock below the safety stock, per period."""
    lost_sale_cost: Number | list[Number] | None = None
    """Money for each unit never served, per period that the demand belongs to. Absent: demand must be served."""
    backlog_cost: Number | list[Number] | PerDay | None = None
    """Money for each unit still waiting at the end of a period, per period. Absent: demand cannot wait."""
    max_backlog_periods: int | Days | None = None
    """Periods or days that demand may wait before it is lost. Absent: until the horizon ends."""
    min_lot: Number = 0
    """The fewest units in a run."""
    max_lot: Number | None = None
    """The most units in a run. Absent: no limit."""
    lot_multiple: Number | None = None
    """A run makes a whole multiple of this many units. Absent: any quantity."""
    lead_time: int | Days = 0
    """Periods or days of quarantine before output counts as stock."""
    attributes: dict[str, str] = {}
    """States that changeover rules refer to, such as `{"allergen": "nuts"}`."""
    family: str | None = None
    """Items of one family share `family_setups`, and slots on lines with a `slot_length`. Absent: a family of its own."""
    recipe: dict[str, Number] = {}
    """Units of each material or other item, by its id, for each unit made. An id that both have means the material."""
    cumulative_deviation: Number | list[Number] | None = None
    """Units by which the running sum of demand may differ from the forecast's, per period. Needs `budget` and `lost_sale_cost`. Absent: demand is certain, unless it has a `period_deviation`."""
    budget: Number | None = None
    """The most that those differences add up to over all periods, in units."""
    period_deviation: Number | list[Number] | None = None
    """Units by which one period's own demand may differ from its forecast, per period. Needs `lost_sale_cost`, and may stand alone. Absent: only the running sum is limited."""
    forecast_errors: list[Number] | None = None
    """Demand less its forecast in past periods, in units, oldest first and for the same periods on every item. The report then estimates a likely range of cost and service. Needs `lost_sale_cost`."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class KindList(Model):
    """Every kind of plan."""

    items: list[KindView]
    """The kinds."""


class LikelyRange(Model):
    """An estimate of what the runs give, unchanged, if past forecast errors recur. It is not a bound."""

    is_estimate: Literal[True]
    """Always true: the future may differ from the past, and another seed gives slightly other figures."""
    paths: int
    """How many paths of demand were drawn."""
    seed: int
    """Of that draw."""
    past_periods: int
    """How many past errors of each item they were drawn from."""
    cost: Spread
    """Money, with all costs of the solution."""
    service_rate: Spread
    """The share of demand that is served at all. Its bad end is `p5`."""
    on_time_rate: Spread
    """The share of demand that is served in its own period."""


class Line(Model):
    """A production line or machine."""

    id: str
    """Unique among the lines."""
    name: str | None = None
    """A name for people to read."""
    capacity: Number | list[Number] | None = None
    """Planned time, per period. Give this or `calendar`."""
    calendar: str | None = None
    """The id of the calendar from which its capacity follows. Overtime extends the day's last window."""
    max_overtime: Number | list[Number] = 0
    """Time by which `capacity` may be exceeded, per period."""
    time_cost: Number | list[Number] = 0
    """Money for each unit of time used, per period."""
    overtime_cost: Number | list[Number] = 0
    """Surcharge in money for each unit of time above `capacity`, per period."""
    products: list[Product] = []
    """What the line can make."""
    changeover_rules: dict[str, dict[str, dict[str, Number]]] = {}
    """Time as `{attribute: {from state: {to state: time}}}`. Between two items the largest over the attributes applies; a pair that is not listed takes none."""
    changeovers: dict[str, dict[str, Number]] = {}
    """Time as `{from item: {to item: time}}`. A listed pair overrides the rules."""
    changeover_cost: Number = 0
    """Surcharge in money for each unit of changeover time."""
    changeover_costs: dict[str, dict[str, Number]] = {}
    """Money as `{from item: {to item: money}}`, beside the times."""
    carry_over: bool | list[bool] | None = None
    """Per period: whether the line enters it still set up for the last item that it ran, however long it stood idle. The first run then pays the changeover from that item or, if it is that item, goes on with no setup and no minimum lot. A period that is entered without it clears the setup. Absent: every period starts clean."""
    last_item: str | None = None
    """What the line is set up for before the first period. It counts where that period has `carry_over`."""
    family_setups: dict[str, FamilySetup] = {}
    """By the items' `family`."""
    uses: dict[str, Number] = {}
    """How many of each resource the line holds while it works, as `{resource: how many}`."""
    slot_length: Number | None = None
    """Time. The line is then booked and paid in whole slots, each for one family, and has no changeovers."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class LotSizingReport(Model):
    """What a planner reads beside the runs. The report of an infeasible plan has only `shortfalls`."""

    forecast_plan: BothCosts | None = None
    """The solution that was made for the forecast alone."""
    price_of_protection: list[ProtectionPoint] = []
    """A point for each of the job's `budget_factors`."""
    periods: list[str] = []
    """The labels of the periods."""
    time_unit: Literal["second", "minute", "hour"] | str | None = None
    """The plan's, if it states one."""
    forecast_cost: Number | None = None
    """Where demand is uncertain: the solution's cost if demand follows the forecast."""
    likely_range: LikelyRange | None = None
    """Where items have `forecast_errors`: an estimate of cost and service."""
    service_rate: Number | MaybeNone = None
    """The share of demand that is served at all; 1 without demand."""
    on_time_rate: Number | MaybeNone = None
    """The share of demand that is served in its own period; 1 without demand."""
    waste_rate: Number | MaybeNone = None
    """Expired units of items, as a share of opening stock, receipts and output."""
    waste_value: Number | None = None
    """Money: what the items and materials that expire cost to make or buy, and to dispose of."""
    totals: Totals | MaybeNone = None
    """Over all items and lines."""
    items: list[ItemGrid] = []
    """In the plan's order."""
    lines: list[LineGrid] = []
    """In the plan's order."""
    resources: list[ResourceGrid] = []
    """In the plan's order."""
    runs: list[TimedRun] = []
    """The production orders, by line and period, and in the order of work."""
    changes: list[RunChange] | None = None
    """With `published_runs`: how the runs of the published periods differ from them, soonest first."""
    materials: list[MaterialGrid] = []
    """In the plan's order."""
    shortages: list[Shortage] = []
    """For each item and period whose demand is not served in full and on time."""
    orders: list[OrderStatus] = []
    """Every customer order, by priority and then by due date."""
    exceptions: list[PlanException] = []
    """Dearest first; at most 500."""
    exceptions_left_out: int | MaybeNone = None
    """How many cheaper exceptions there are."""
    purchases: list[Purchase] = []
    """The solution's deliveries as purchase proposals, by the day to order."""
    expedite: list[Expedite] = []
    """Open purchase orders that would ease a shortage if they came sooner."""
    loads: list[TotalLoad] = []
    """Every line and resource, busiest first."""
    bottleneck: TotalLoad | None = None
    """The busiest of them; null if none is used."""
    baseline: Baseline | None = None
    """Only with the job's option `baseline`."""
    above_max_stock: list[Excess] | None = None
    """Only in the check of a scenario."""
    shortfalls: list[LotShortfall] = []
    """What an infeasible plan lacks."""


class LotSizingSolution(Model):
    """The decisions."""

    runs: list[Run]
    """In production order within each line and period."""
    deliveries: list[Delivery] = []
    """Orders of the materials that have no `arrivals`."""
    evidence: dict[str, WorstDemand] | None = None
    """Written by Planwell, by uncertain item. Without it a check gives no worst case; the task `evaluate` finds it."""


class MappingList(Model):
    """The mappings of a workspace."""

    items: list[MappingSummary]
    """All of them, by name."""


class Material(Model):
    """A raw material that recipes use."""

    id: str
    """Unique among the materials."""
    name: str | None = None
    """A name for people to read."""
    unit: str | None = None
    """A label for its quantities, such as `kg` or `l`."""
    supplier: str | None = None
    """Who delivers it."""
    lot_size: Number | None = None
    """Units in a lot; the plan orders whole lots. Absent: a lot is one unit, and any fraction can be ordered."""
    arrivals: Number | list[Number] | None = None
    """Lots that arrive whatever the plan, per period. Absent: the plan orders them."""
    initial_stock: Number | list[StockLot] = 0
    """Units at the start: a number (fresh in the first period), or dated lots. Negative stock is owed."""
    shelf_life: int | Days | None = None
    """Periods or days that it keeps after it arrives (0: use on arrival). Absent: it keeps."""
    unit_cost: Number = 0
    """Money for each unit delivered, whether the plan orders it or not."""
    waste_cost: Number = 0
    """Money for each unit that expires."""
    lead_time: int | Days = 0
    """The supplier's, in periods or days from the start of the horizon. Nothing that the plan orders arrives sooner."""
    receipts: Number | list[Number] = 0
    """Units of open purchase orders, per period of arrival. More may be ordered beside them."""
    min_order: Number = 0
    """The fewest units that the plan may order for one period."""
    order_cost: Number = 0
    """Money for each period for which the plan orders any."""
    safety_stock: Number | list[Number] = 0
    """Target closing stock in units, per period. A goal, not a floor."""
    holding_cost: Number | list[Number] | PerDay = 0
    """Money for each unit of closing stock above the safety stock, per period."""
    shortfall_cost: Number | list[Number] | PerDay = 0
    """Money for each unit of closing stock below the safety stock, per period."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class PersonDay(Model):
    """One person's shift."""

    start_minute: int
    """Minutes from the start of the horizon."""
    minutes: int
    """Its length."""
    start: str
    """The start on the clock."""
    end: str
    """The end on the clock."""
    person: int
    """A number from 1, within the list."""
    type: str
    """The shift type's id."""
    breaks: list[TakenBreak]
    """In the order of the day."""
    overtime: Stretch | None
    """Null if the person works none."""


class PlanPage(Model):
    """Some plans, newest first."""

    items: list[PlanSummary]
    """The plans."""
    next_cursor: str | None
    """The `cursor` of the next page; null on the last."""


class Preview(Model):
    """How an export is read. Nothing is stored."""

    sheets: list[SheetSample]
    """Every sheet that has rows."""
    targets: list[TableOffer]
    """The tables on offer."""
    tables: list[TableReading]
    """The tables that were read."""
    mapping: dict[str, Any]
    """The mapping in use, with its columns spelled out. Correct it and send it again, or save it."""
    errors: list[Fault]
    """What would refuse the import; at most 200."""
    warnings: list[Fault]
    """What was left out or assumed; at most 200."""
    plan: dict[str, Any] | None
    """The plan that results, unless there are errors or the plan is a stored one."""


class Result(Model):
    """The answer to a job."""

    kind: str
    """The kind of the plan."""
    method: str
    """The method that ran."""
    solver: str | None
    """The solver of its mixed-integer models; null when none was needed."""
    seconds: Number
    """How long it ran."""
    status: Literal["optimal", "feasible", "infeasible", "unknown", "invalid"] | str
    """`optimal` (proved within the option `gap`), `feasible`, `infeasible` (proved; see `report.shortfalls`), `unknown` (no solution and no proof) or `invalid` (the evaluated solution breaks the rules in `violations`)."""
    stop_reason: Literal["finished", "time_limit", "stopped", "stalled", "work_limit"] | str | None
    """Why the search ended; null while it runs. Only a job with the option `stall_limit` ends as `stalled`, and only one with `work_limit` as that."""
    objective: Number | None
    """The value of `solution`, computed by solver-free code."""
    bound: Number | None
    """A proved bound on the best possible objective, or null."""
    gap: Number | None
    """`abs(objective - bound) / max(abs(objective), 1e-9)`."""
    costs: dict[str, Number]
    """Named parts that add up to `objective`."""
    solution: Any
    """The decisions. They can be sent back unchanged as the option `solution`."""
    report: Any
    """What follows from the decisions: stock, load, indicators, explanations."""
    worst_case: WorstCase | None
    """Null unless the plan states uncertainty."""
    violations: list[Fault]
    """The rules that an evaluated solution breaks."""
    warnings: list[Fault]
    """What is probably a mistake in the plan, and what the search had to leave out."""


class RevisionPage(Model):
    """Some revisions, newest first."""

    items: list[RevisionSummary]
    """The revisions."""
    next_cursor: str | None
    """The `cursor` of the next page; null on the last."""


class RobustReport(Model):
    """Only `periods` is present for a solution of the wrong length."""

    forecast_plan: BothCosts | None = None
    """The solution that was made for the forecast alone."""
    price_of_protection: list[ProtectionPoint] = []
    """A point for each of the job's `budget_factors`."""
    periods: list[str] = []
    """The labels."""
    setups: int | None = None
    """The number of periods with production."""
    forecast_cost: Number | None = None
    """Money, if demand follows the forecast."""
    forecast: DemandCourse | None = None
    """If demand follows the forecast."""
    worst: DemandCourse | None = None
    """In the worst case; null if the solution carries no evidence."""
    scenario: DemandCourse | None = None
    """In the scenario that a check was asked to replay."""
    adversary: Literal["budget_graph", "mip"] | str | None = None
    """How the worst cases were found."""
    rounds: list[RobustRound] = []
    """The history of the search."""


class RobustSolution(Model):
    """The decisions."""

    production: list[Number]
    """Units, one number for each period."""
    evidence: WorstDemand | None = None
    """Written by Planwell. Without it a check gives no objective; the task `evaluate` finds it."""


class RosterPlan(Plan):
    """Who works which shift on each day."""

    kind: Literal["roster"] = "roster"
    """Which problem the plan states."""
    start: str
    """The first day."""
    days: int
    """The length of the horizon."""
    timezone: str | None = None
    """Such as `Europe/Paris`. Absent: the clocks never change."""
    shifts: list[RosterShift]
    """The shifts that can be worked."""
    cover: list[CoverNeed]
    """The people wanted. Nobody is put on a shift and skill that has no entry for the day, unless they are fixed."""
    employees: list[Employee]
    """The people to roster."""
    contracts: list[Contract] = []
    """Rules that employees share."""
    fairness: Fairness | None = None
    """Absent: nothing is shared out."""
    fixed_assignments: list[FixedAssignment] = []
    """Pins, which every roster keeps."""
    published_assignments: list[RosterAssignment] = []
    """The roster that people already know. From its first date to its last, a day that it does not list is off."""
    change_cost: Number = 0
    """Money for each person and day with another shift than was published, or with one more or less."""
    replan_from: str | None = None
    """Before this date the published roster stands, except for shifts that an absence or a pin rules out."""


class RosterReport(Model):
    """What follows from a roster."""

    dates: list[str] = []
    """The days of the horizon."""
    people: list[RosteredPerson] = []
    """The grid of people by days."""
    places_wanted: int | MaybeNone = None
    """Over all days, shifts and skills."""
    places_unfilled: int | MaybeNone = None
    """Those of them that nobody fills. A person too many elsewhere does not make up for one."""
    cover: list[ShiftCover] = []
    """Wherever somebody is wanted or assigned."""
    unfilled: list[UnfilledPlace] = []
    """Where people are missing, and why."""
    wishes_refused: list[RefusedWish] = []
    """By person."""
    breaches: list[PaidBreach] = []
    """The rules with a cost that are broken."""
    changes: list[RosterChange] = []
    """The differences from `published_assignments`."""
    shortfalls: list[RuleConflict] = []
    """For an infeasible plan: whose hard rules contradict each other."""


class ServiceLevelPlan(Plan):
    """Decisions, and limits on them that may be uncertain."""

    kind: Literal["service_level"] = "service_level"
    """Always `service_level`."""
    sense: Literal["max", "min"] | str
    """Whether the objective is a value to maximise or a cost to minimise."""
    variables: list[ServiceVariable]
    """The decisions."""
    constraints: list[ServiceConstraint]
    """The limits."""
    joint_probability: Number | None = None
    """How surely all uncertain constraints must hold together, up to 1."""
    paired_samples: bool = False
    """The first values of all `samples` laws were observed together, and so on. This keeps their correlation."""


class ServiceLevelReport(Model):
    """Its probability is how often all uncertain constraints hold together."""

    probability: Number | None = None
    """How often the limit holds, or all limits together. With the method `bound`, the lower limit."""
    probability_method: Literal["exact", "bound", "estimate"] | str | None = None
    """With `bound` the truth lies within the limits. An `estimate` is simulated, with 99.9% confidence limits."""
    probability_limits: list[Number] | None = None
    """`[lower, upper]`."""
    required: Number | None = None
    """The probability that the plan asks for."""
    assumption: str | None = None
    """The independence that the probabilities assume, in words."""
    comparison: dict[str, SimplerPlan] = {}
    """Under `worst_case` and `means`: the solution for the worst values, and the one for the mean values."""
    service_levels: list[ServiceLevelPoint] = []
    """A point for each of the job's `service_levels`, the lowest first."""
    shortfalls: list[UnmetLimit] = []
    """Why the plan is infeasible."""
    sense: Literal["max", "min"] | str | None = None
    """As in the plan."""
    constraints: list[ConstraintStanding] = []
    """In the plan's order."""
    closest_values: dict[str, Number] = {}
    """For an infeasible plan: the values of the variables that hold once the limits give by the `shortfalls`."""


class ShopJob(Model):
    """An order that goes through its operations one after the other."""

    id: str
    """Unique among the jobs."""
    operations: list[ShopOperation]
    """In the order in which they are done."""
    release: Number | str = 0.0
    """The earliest start of its first operation, as a time or a date."""
    due: Number | str | None = None
    """The time or date after which it is tardy. A date without a time is 00:00 on that day. Absent: it never is."""
    after: list[str] = []
    """The ids of jobs that must end before it starts, such as the parts of an assembly."""
    weight: Number = 1
    """The cost of each unit of time that it is tardy, for `weighted_tardiness`."""
    family: str | None = None
    """Its name in the machines' `setups`. Absent: no setup before or after it."""
    metadata: dict[str, Any] | None = None
    """A small free object, stored and returned untouched."""


class ShopPlan(Plan):
    """Jobs to schedule on machines. All times are in one unit of your choice, counted from 0 to six decimals, and are at most 4,000,000,000. With `start` and `time_unit`, a point in time may also be a date."""

    kind: Literal["shop"] = "shop"
    """Always `shop`."""
    machines: list[ShopMachine]
    """The machines."""
    jobs: list[ShopJob]
    """The jobs."""
    resources: list[ShopResource] = []
    """Crews and tools."""
    now: Number | str | None = None
    """The present, as a time or a date. No operation or setup starts before it, unless its start is fixed."""
    start: str | None = None
    """The local date of time 0, such as `2027-03-15` or `2027-03-15T06:00`. Results then show dates."""
    time_unit: Literal["second", "minute", "hour"] | str | None = None
    """The unit of every time in the plan. `start` needs it."""
    timezone: str | None = None
    """The IANA name of the time zone, such as `Europe/Paris`. Absent: the clocks never change."""
    calendars: list[Calendar] = []
    """When machines and resources work. They need `start`."""
    budget: int = 0
    """The most operations that run late in the whole shop. At 0, only the machines' own budgets count."""
    preemptive: bool = False
    """An operation may be interrupted at no cost, and resumes on the same machine."""
    permutation: bool = False
    """All jobs have the same route, and every machine takes them in the same order."""
    minimize: Literal["makespan", "max_tardiness", "weighted_tardiness"] | str = "makespan"
    """The end of the last job, the largest tardiness of a job, or the sum of weight times tardiness. With a budget, its worst value."""


class ShopReport(Model):
    """Only `minimize` is present for a timetable that cannot be run, and only `shortfalls` for an infeasible plan."""

    minimize: str | None = None
    """The name of the plan's objective."""
    makespan: Number | None = None
    """When the last job ends."""
    max_tardiness: Number | None = None
    """The largest tardiness of a job."""
    weighted_tardiness: Number | None = None
    """The sum of each job's tardiness times its weight."""
    promised_finish: Number | MaybeNone = None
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


class StaffGrid(Model):
    """People by days. Its edits are `assign` at a person, a day and a duty's `at`, or without that for a day off; `swap` at a person and a day twice; and `pin` at a person and a day. Each person has a calendar file."""

    title: str
    """What it shows."""
    days: list[str]
    """ISO dates."""
    duties: list[Duty]
    """Those that are wanted or worked on these days."""
    people: list[StaffRow]
    """In the plan's order."""
    totals: list[str]
    """The names of each person's totals, which are over the whole horizon."""
    needs: list[list[StaffNeed | None]]
    """By duty and day. Null where there is no such place."""
    type: Literal["staff_grid"]
    """Tells it from other shapes."""


class Table(Model):
    """Rows for people to read."""

    title: str
    """At most 31 characters and none of `[]:*?/\\`, where it also names a worksheet."""
    columns: list[str]
    """The headers."""
    rows: list[list[str | Number | bool | Cell | None]]
    """Each has a cell for every column."""
    headings: int
    """This many first columns say what a row is about. They stay in view, and the page searches them."""


class TableMapping(Model):
    """How to read one table. Whatever it leaves open is worked out from the file and the plan."""

    table: str | None = None
    """What it is read as, such as `demand` or `orders`. A preview lists the tables on offer."""
    sheet: str | list[str] | None = None
    """The sheet or file that holds it, or several titles that it may have."""
    header_row: int | None = None
    """From 1. With 0 the table has no header, and its columns are given by position."""
    columns: dict[str, str | int | list[str] | None] = {}
    """Each role's column. Of a list of headers, the first that the table has is taken. Null: the role has none."""
    added: dict[str, list[str | int]] = {}
    """For a role that is a number, further columns that are added to its own, such as `{"quantity": ["Abandoned"]}`."""
    ignore: list[str | int] = []
    """Columns that are not read, and need no warning."""
    constants: dict[str, str | Number | bool] = {}
    """The value of a role where the table has no column for it, or its cell is empty."""
    fill_down: list[str | int] = []
    """Roles or headers. A row in which all of them are empty continues the row above, and takes them from there."""
    filters: list[RowFilter] = []
    """A row is read if it passes all of them."""
    factors: list[UnitFactor] = []
    """Unit factors."""
    translations: dict[str, dict[str, str]] = {}
    """For each role, the export's words and what they stand for, such as `{"item": {"4711": "yoghurt"}}`."""
    unknown_ids: Literal["refuse", "leave_out"] | str = "refuse"
    """What happens to a row whose id the plan lacks. Rows that are left out are counted in a warning."""
    past_dates: Literal["overdue", "leave_out"] | str | None = None
    """Whether demand dated before the horizon counts in its first period. Absent: it does for order lines."""
    complete: bool = False
    """Whether the table is all the demand, so that items and periods without a row have none."""


class TableRows(Model):
    """Some rows of a table."""

    title: str
    """The table's."""
    columns: list[str]
    """The headers."""
    headings: int
    """This many first columns say what a row is about."""
    rows: list[list[str | Number | bool | Cell | None]]
    """Each has a cell for every column."""
    row_edits: list[Edit | None]
    """For each row. Where there is one, each bare value after the headings can be changed by that edit, with the column's header added to its `at`."""
    next_offset: int | None
    """The `offset` that gives the following rows; null after the last."""
    type: Literal["table"]
    """Tells it from other shapes."""


class Trace(Model):
    """A tree of supply, from the top down."""

    title: str
    """Its subject."""
    summary: str
    """What becomes of the subject, in sentences."""
    tone: Literal["main", "second", "muted", "good", "warning", "bad"] | str | None
    """How that stands out."""
    steps: list[TraceStep]
    """Each is followed by those that supply it."""
    assumptions: list[str]
    """What the links rest on."""
    type: Literal["trace"]
    """Tells it from other shapes."""


class Board(Model):
    """Tasks on lanes, which people can move, resize, pin, add and remove."""

    title: str
    """What it shows."""
    words: BoardWords
    """For its controls."""
    lanes: list[BoardLane]
    """From the top."""
    slots: list[BoardSlot]
    """All that a task can be moved to, in order. They may reach beyond `start` and `end`."""
    choices: list[BoardChoice]
    """What its tasks are of."""
    tasks: list[BoardTask]
    """Those of one lane and slot are in their order."""
    start: Number
    """Of the part of the axis that is shown."""
    end: Number
    """Likewise."""
    first_day: str | None
    """If given, the axis counts days of the local clock from the midnight that begins this ISO date."""
    alerts: list[BoardAlert]
    """At most one for a lane and slot."""
    marks: list[list[Number | str]]
    """Upright lines with their labels, such as the present."""
    is_timed: bool
    """A task can start at any time. Otherwise the tasks of a lane and slot follow each other without a gap."""
    type: Literal["board"]
    """Tells it from other shapes."""


class Chain(Model):
    """The plans that hand-overs link to one job's plan."""

    earlier: list[ChainLink]
    """From the first plan of the chain down to the job's own, which is the last."""
    later: list[ChainLink]
    """Those made from the job's plan, and from those in turn. Each follows its source. At most 50."""
    steps: list[Step]
    """What `POST /v1/jobs/{id}/hand-over` can make from the job."""


class Comparison(Model):
    """Two results side by side. Its titles and rows may change between releases."""

    figures: list[Difference]
    """The most important first."""
    tables: list[Table]
    """What differs, the most urgent first. Each has rows."""
    notes: list[str] = []
    """What was left out of the comparison, and why."""


class CoveragePlan(Plan):
    """Points with uncertain volumes, and the share of their total that must be seen."""

    kind: Literal["coverage"] = "coverage"
    """Always `coverage`."""
    share: Number
    """The chosen points must carry at least this share of the total volume. It is below 1."""
    probability: Number | None = None
    """How surely they must, up to 1."""
    budget: Number | None = None
    """In place of `probability`: they must when any this many volumes are at their worst, and the others at their best. The worst is low for a chosen point, and high for the others."""
    points: list[CoveragePoint]
    """The points."""
    groups: list[CoverageGroup] = []
    """The groups that points name."""
    paired_samples: bool = False
    """The first values of all `samples` laws were observed together, and so on. This keeps their correlation."""


class DaySheet(Model):
    """One scenario, person by person."""

    scenario: str | None = None
    """Its name."""
    people: list[PersonDay]
    """Those on regular shifts."""
    part_timers: list[PersonDay]
    """Those to call in."""


class HeatMap(Model):
    """Load as a share of capacity."""

    title: str
    """What it shows."""
    columns: list[str]
    """Such as periods."""
    rows: list[HeatRow]
    """The busiest first."""
    unit: str | None
    """Of time."""
    column_links: list[PanelLink]
    """For each column, if any: where its work can be seen. Its label says what the column covers."""
    type: Literal["heat_map"]
    """Tells it from other shapes."""


class HubSizingPlan(Plan):
    """Sites, their traffic, and the cards with which hubs are equipped."""

    kind: Literal["hub_sizing"] = "hub_sizing"
    """Always `hub_sizing`."""
    probability: Number | None = None
    """How surely each hub must have enough access ports, and enough core ports in each direction: from 0.5 to below 1. It is needed if any traffic is uncertain."""
    access_card: HubCard
    """Connects a hub's own sites, each on whole ports of its own."""
    core_card: HubCard
    """Carries the traffic between a hub's sites and those of other hubs."""
    sites: list[HubSite]
    """The sites."""
    links: list[HubLink]
    """The ways to attach them."""
    traffic: list[HubTraffic]
    """The traffic. A pair that is not listed has none."""
    transport: list[HubTransport] = []
    """Prices between hubs. A pair that is not listed is free."""


class LotSizingPlan(Plan):
    """Demand for items over periods, and the lines that can make them."""

    kind: Literal["lot_sizing"] = "lot_sizing"
    """Always `lot_sizing`."""
    periods: int | list[str | int] | None = None
    """A count (the labels are then "1", "2", ...), or a list of labels. Rising ISO dates are the periods' first days. Give this or `horizon`."""
    end: str | None = None
    """With dates as `periods`: the day after the horizon. Absent: the last period is as long as the one before."""
    horizon: Horizon | None = None
    """Dated periods, in place of `periods`."""
    time_unit: Literal["second", "minute", "hour"] | str | None = None
    """The unit of every time in the plan. Calendars need it."""
    timezone: str | None = None
    """The IANA name of the calendars' time zone, such as `Europe/Paris`. Absent: the clocks never change."""
    items: list[Item]
    """What is made and sold."""
    lines: list[Line]
    """Where it is made."""
    materials: list[Material] = []
    """What it is made of."""
    resources: list[Resource] = []
    """Crews and tools that lines share."""
    calendars: list[Calendar] = []
    """When lines and resources work."""
    orders: list[Order] = []
    """Customer orders. Those due after the horizon feed the covers."""
    forecasts: list[DemandForecast] = []
    """Demand expected by date, which the orders consume."""
    weekday_shares: dict[str, Number] | list[Number] | None = None
    """How a forecast is spread over the days: weights by weekday, or seven from Monday on. Absent: evenly."""
    fixed_runs: list[Run] = []
    """Runs that every solution holds as given, in this order within a line and period. Lot rules do not bind them. Several for one item, line and period follow each other and share one setup. A date counts in the period that holds it, and an overdue one in the first."""
    frozen_periods: int = 0
    """This many first periods hold the fixed runs and no others."""
    published_runs: list[Run] = []
    """The runs that the floor already knows. They bind nothing, and a job without a `solution` starts from them. A date counts in the period that holds it, and one outside the horizon does not count."""
    published_deliveries: list[Delivery] = []
    """The deliveries that were proposed with them, which complete that start. They change at no cost."""
    published_periods: int | None = None
    """The `published_runs` cover this many first periods, and later ones change at no cost. Absent: all."""
    change_cost: Number | list[Number] = 0
    """Money for each published run that is dropped and each run that is added, per period. A run is an item on a line in a period, so one that moves pays twice, and its quantity may change freely. Without `published_runs` it is 0."""
    whole_units: bool = False
    """Every run of an item without a `lot_multiple` makes a whole number."""
    keep_closing_stock: bool = False
    """Each unit by which the last closing stock is under its target is charged what it costs at least to make or buy, as the cost `depletion`."""
    minimize: Literal["forecast", "worst_case"] | str = "forecast"
    """The objective where demand is uncertain: the cost on the forecast, or in the dearest scenario."""
    max_items_at_risk: int | None = None
    """The most items whose demand leaves its forecast in one scenario of the worst case. Absent: all may."""
    resampling: Resampling | None = None
    """Settings of the likely range, for a plan whose items have `forecast_errors`."""


class Mapping(Model):
    """How to read a file that another system exports."""

    description: str | None = None
    """For people, such as the report that it suits."""
    ready: str | None = None
    """The ready mapping of a whole model that this one corrects."""
    decimal: Literal["point", "comma"] | str | None = None
    """The decimal mark of numbers typed as text."""
    date_order: Literal["dmy", "mdy"] | str | None = None
    """Whether 03/04/2027 is in April or in March."""
    encoding: str | None = None
    """Of CSV files that are not Unicode, such as cp1250."""
    tables: list[TableMapping] = []
    """One for each table that is read."""


class PrintedPage(Model):
    """What one line, machine or team is given. It begins on a new sheet of paper."""

    title: str
    """Whose it is."""
    tables: list[Table]
    """The first is the work, in order. A column without values is filled in by hand."""
    remarks: list[str] = []
    """Sentences to read first."""


class Printout(Model):
    """The pages for one day, period or scenario."""

    title: str
    """Which one. It heads every page."""
    pages: list[PrintedPage]
    """Only for those who have work."""
    remark: str
    """For whoever prints it, such as who has no work."""
    days: list[list[str]]
    """Where the panel's subjects are dates: the first and last day of each. The first day is its id."""
    type: Literal["printout"]
    """Tells it from other shapes."""


class ResultView(Model):
    """A result laid out for display. Its titles, rows and series may change between releases."""

    title: str
    """The plan's name."""
    status: Literal["optimal", "feasible", "infeasible", "unknown", "invalid"] | str
    """The result's."""
    verdict: str
    """The status and how the search ended, in words."""
    objective: Number | None
    """The result's."""
    indicators: list[Indicator]
    """The headline figures, beginning with the objective if there is one."""
    tables: list[Table]
    """The first is the main one, such as the production orders."""
    charts: list[Chart | Gantt]
    """Empty without a solution."""
    violations: list[Fault]
    """The result's."""
    warnings: list[Fault]
    """The result's, and `view_shortened` for whatever is too long to show in full."""


class Screen(Model):
    """The headline of a result, and one of its tabs. Titles, rows and shapes may change between releases."""

    status: Literal["optimal", "feasible", "infeasible", "unknown", "invalid"] | str
    """The result's."""
    verdict: str
    """The status and how the search ended, in words."""
    objective: Number | None
    """The result's."""
    costs: dict[str, Number]
    """The result's."""
    indicators: list[Indicator]
    """The headline figures, beginning with the objective if there is one."""
    violations: list[Fault]
    """The first 200 broken rules."""
    violation_count: int
    """How many there are."""
    warnings: list[Fault]
    """The first 200 warnings."""
    warning_count: int
    """How many there are."""
    panels: list[str]
    """The titles of the tabs that hold lists, charts and the like."""
    tables: list[str]
    """The titles of the tabs that hold one table."""
    part: str | None
    """The tab that is given: the one asked for if the result has it, and otherwise the first."""
    subjects: list[Subject]
    """What that tab can show, one at a time."""
    subject_name: str
    """What those are, such as "Item"."""
    subject: str | None
    """The id of the one that is given: the one asked for, or else the first."""
    shapes: list[TableRows | Chart | Gantt | Concerns | HeatMap | Board | Printout | Trace | StaffGrid | DayDemand]
    """The tab's content, from the top."""


class ShiftsReport(Model):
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
    hours: dict[str, Number] = {}
    """Mean hours, under the names of the result's `costs`."""
    coverage_rate: Number | None = None
    """The share of the people needed who are at work. With a `queue`, it says little about `service`."""
    cost_distribution: CostDistribution | None = None
    """How the cost varies with demand."""
    scenario_costs: list[Number] = []
    """The cost in each scenario."""
    day_sheet: DaySheet | None = None
    """For a plan with one scenario; null for more than 100,000 people."""
    value_of_planning: ValueOfPlanning | None = None
    """Present once a solve has ended, unless the plan has `queue.meet_service_level`."""
    shortfalls: list[MissingPeople] = []
    """Why the plan is infeasible."""
    closest_shifts: list[Shift] = []
    """Where limits on staff make it so: the shifts that lack the fewest people, among those found."""


class WhatIf(Model):
    """What the changes lead to."""

    plan: dict[str, Any]
    """The changed plan, ready to post."""
    solution: dict[str, Any]
    """The changed solution, ready to evaluate or to start from."""
    view: ResultView
    """Its costs, broken rules, tables and charts."""
    needs_job: bool
    """Its objective or worst case takes a solver, so only a job with the task `evaluate` gives it."""


class LotSizingResult(Result):
    """The result of a `LotSizingPlan`."""

    solution: LotSizingSolution | MaybeNone
    """The decisions; None if no solution was found, so look at `status` first."""
    report: LotSizingReport
    """What follows from the decisions. Without a solution, its figures are None."""


class RobustResult(Result):
    """The result of a `RobustPlan`."""

    solution: RobustSolution | MaybeNone
    """The decisions; None if no solution was found, so look at `status` first."""
    report: RobustReport
    """What follows from the decisions. Without a solution, its figures are None."""


class ShopResult(Result):
    """The result of a `ShopPlan`."""

    solution: ShopSolution | MaybeNone
    """The decisions; None if no solution was found, so look at `status` first."""
    report: ShopReport
    """What follows from the decisions. Without a solution, its figures are None."""


class ShiftsResult(Result):
    """The result of a `ShiftsPlan`."""

    solution: ShiftsSolution | MaybeNone
    """The decisions; None if no solution was found, so look at `status` first."""
    report: ShiftsReport
    """What follows from the decisions. Without a solution, its figures are None."""


class RosterResult(Result):
    """The result of a `RosterPlan`."""

    solution: RosterSolution | MaybeNone
    """The decisions; None if no solution was found, so look at `status` first."""
    report: RosterReport
    """What follows from the decisions. Without a solution, its figures are None."""


class ServiceLevelResult(Result):
    """The result of a `ServiceLevelPlan`."""

    solution: ServiceLevelSolution | MaybeNone
    """The decisions; None if no solution was found, so look at `status` first."""
    report: ServiceLevelReport
    """What follows from the decisions. Without a solution, its figures are None."""


class CoverageResult(Result):
    """The result of a `CoveragePlan`."""

    solution: CoverageSolution | MaybeNone
    """The decisions; None if no solution was found, so look at `status` first."""
    report: CoverageReport
    """What follows from the decisions. Without a solution, its figures are None."""


class HubSizingResult(Result):
    """The result of a `HubSizingPlan`."""

    solution: HubSizingSolution | MaybeNone
    """The decisions; None if no solution was found, so look at `status` first."""
    report: HubSizingReport
    """What follows from the decisions. Without a solution, its figures are None."""


PLANS: dict[str, type[Plan]] = {
    "lot_sizing": LotSizingPlan,
    "robust_lot_sizing": RobustPlan,
    "shop": ShopPlan,
    "shifts": ShiftsPlan,
    "roster": RosterPlan,
    "service_level": ServiceLevelPlan,
    "coverage": CoveragePlan,
    "hub_sizing": HubSizingPlan,
}

RESULTS: dict[str, type[Result]] = {
    "lot_sizing": LotSizingResult,
    "robust_lot_sizing": RobustResult,
    "shop": ShopResult,
    "shifts": ShiftsResult,
    "roster": RosterResult,
    "service_level": ServiceLevelResult,
    "coverage": CoverageResult,
    "hub_sizing": HubSizingResult,
}
