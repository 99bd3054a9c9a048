"""How a kind's plans and results lie in tables, declared once for import, export, page and report.

A plan's sheets are not written out column by column: the columns and their types follow from its schema.

- The sheet "Plan" has a row for each plain field of the plan itself.
- A field of a nested object is a column, or a row of "Plan", named like `queue.shrinkage`.
- A field that takes a number with a unit, `{"days": n}` or `{"per_day": x}`, has a second column, such as
  "shelf life (days)".
- Whatever no sheet can hold is written as JSON in one cell of its owner's row, so no plan loses anything.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from app.planning.core.documents import Plan, period_labels
from app.planning.core.intervals import Intervals
from app.planning.core.panels import Panel
from app.planning.core.result import Result
from app.planning.core.views import Diary, Edit, Indicator, Settled, Table

PlanT = TypeVar("PlanT", bound=Plan)
Raw = dict[str, Any]


@dataclass(frozen=True)
class Sheet:
    """One sheet of a plan. List the sheet of a parent before those of its children.

    - `Sheet("Items", "items[]", ("item",))` has a row for each item and a column for each of its fields.
    - `Sheet("Products", "lines[].products[]", ("line",))` has a row for each product, beside its line's id.
    - `Sheet("Recipes", "items[].recipe{}", ("item", "material"), value=("quantity",))` has a row for each entry.
    - `Sheet("Demand", "items[]", ("item",), series=("demand",))` has a column for each period.
    """

    title: str
    """At most 31 characters, and fit for a file's name."""
    at: str
    """What a row stands for: field names joined by dots, with `[]` for each entry of a list and `{}` of a map."""
    keys: Sequence[str] = ()
    """A header for each `[]` and `{}`, in lower case and unlike any field of the row. The column holds the map's key,
    or the entry's `id`, or for entries without one a number from 1. A last `[]` needs none. An entry that another sheet
    makes may also be found by one of its required fields, as a line's product is by `item`.

    A list on the way that has no sheet of its own is made from these columns, and its entries' fields are columns
    too: `Sheet("Operations", "jobs[].operations[].modes[]", ("job", "step"))` can be all that a job needs."""
    value: Sequence[str] = ()
    """Where a row stands for a number or a text, its header; for a short list such as `[start, end]`, one for each."""
    series: Sequence[str] = ()
    """Fields that hold a list with a number for each period. With several, the column "field" tells them apart. Where
    `at` passes no list or map, the periods run down the sheet and each field is a column."""
    any_length: bool = False
    """The series are not tied to the plan's periods, so their columns are numbered."""
    adds_up: bool = False
    """The series is a quantity. In a dated plan, figures under dates within one period are added up."""
    is_log: bool = False
    """It adds up, and has a row for each event, such as a delivery. Rows may share a date, be overdue or come later."""
    repeats_ids: bool = False
    """Rows may share an id, as the lines of one order do. The later ones are numbered: SO-1, SO-1/2."""
    matrix: tuple[str, str] | None = None
    """The two columns whose ids may instead run down and across: the last two keys of a map of numbers, or a list's
    required field and then its owner's key."""
    time_each: str = ""
    """The field that holds the time for one unit. A file may give a rate, such as units an hour, in its place."""
    about: str = ""
    """One sentence for whoever fills it in."""


CALENDAR_SHEETS = (
    Sheet(
        "Calendars",
        "calendars[].week{}[]",
        ("calendar", "weekday"),
        value=("start time", "end time"),
        about="A row for each shift of a usual week, such as Mon-Fri, 06:00, 14:00. A shift may pass midnight.",
    ),
    Sheet("Closed days", "calendars[].closed[]", ("calendar",), value=("date",), about="Dates with no work at all."),
    Sheet(
        "Special days",
        "calendars[].exceptions{}[]",
        ("calendar", "date"),
        value=("start time", "end time"),
        about="The shifts of a date that differs from its usual weekday. They replace all of that day's.",
    ),
)
"""For a plan with a list of `calendars`."""


def _own_periods(plan: Any) -> Sequence[str]:
    return period_labels(plan.periods) if hasattr(plan, "periods") else ()


@dataclass(frozen=True)
class Tables(Generic[PlanT]):
    """A kind's `tables.py` holds one of these."""

    sheets: Sequence[Sheet]
    results: Callable[[PlanT, Result], list[Table]]
    """The tables of a result that has a solution and a report. It may be `invalid`, and then may name what the plan
    lacks. The first is what an ERP wants, and the default for CSV. Others without rows are not shown.
    Give `LazyRows` to a table that grows with the product of two sizes, such as items and periods."""
    indicators: Callable[[PlanT, Result], list[Indicator]]
    """A few headline figures of such a result. The objective, bound, gap, costs and worst case are shown anyway."""
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Other names for a title, key, value header or field, French ones above all. Case, accents, spaces and
    punctuation never matter."""
    dates: Sequence[str] = ()
    """Text fields in which a typed date such as 31/01/2027 is read as 2027-01-31, as it is in a period's header."""
    period_names: Callable[[PlanT], Sequence[str]] = _own_periods
    """The headers of series. Where the plan has a field `periods`, they state it."""
    demand: Sequence[str] = ()
    """The titles of the sheets that a lone table of demand may update; the first that the plan uses is taken."""
    change: Callable[[Raw, Raw, Edit, float | bool], Settled | None] | None = None
    """Carries out, in a valid raw plan and solution, an edit that a cell of `results` offers. Raises `InvalidInput`.
    If the edit leaves a choice open, such as the cheapest place, it returns one that does the same without a search."""
    objective_name: str = "Cost"
    clock_times: Sequence[str] = ()
    """Headers under which a typed time such as 6h30 or 10 pm is read as 06:30 or 22:00."""
    period_starts: Callable[[Raw], Sequence[str]] = lambda _: ()
    """Of a raw plan that may be faulty: each period's first day and then the day after the horizon, as ISO dates.
    Empty if it has no dates."""
    demand_lists: Sequence[str] = ()
    """The titles of sheets that state demand beside those of `demand`, with a row for each order or the like. An update
    replaces all rows of a list whose entries have ids, which are orders (`item`, `due`, `quantity`, `customer`,
    `priority`). Of forecasts (`item`, `from`, `to`, `quantity`) it replaces those for the items that it names."""
    key_figures: Mapping[str, bool] = field(default_factory=dict)
    """The series of an item, beside its demand, that an export's key figures can fill, and whether each adds up over
    the days of a period."""
    intervals: Intervals | None = None
    """Where demand goes by the time of day: how an interval report updates it."""
    other_demand: Callable[[Raw], Collection[object]] = lambda _: ()
    """The ids in a raw plan that need no figures in the demand sheet, since their demand has another source."""
    advice: Sequence[str] = ()
    """Sentences for whoever fills in the workbook."""
    diaries: Callable[[PlanT, Result], list[Diary]] | None = None
    """Where its solutions name people: each one's diary, from a result that has a solution and needs no report."""
    people: Callable[[PlanT], Sequence[str]] = lambda _: ()
    """The ids of the owners of those diaries."""
    panels: Callable[[PlanT, Result], list[Panel]] = lambda *_: []
    """The first tabs on the page, for a result as `results` takes it. The charts and the tables follow them."""
    remedies: Callable[[PlanT, Result], list[Panel]] = lambda *_: []
    """The same for a result without a solution."""
    plain_words: Callable[[PlanT], Callable[[str], str]] = lambda _: str
    """Gives what rewords a broken rule or a warning for the page, such as with names in the place of ids."""
