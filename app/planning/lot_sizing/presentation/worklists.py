"""The tables that a planner works through: what to release, what to look at, what to tell customers and what to buy."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from app.planning.core.kind import once_per_plan
from app.planning.core.result import Result
from app.planning.core.views import Cell, Edit, LazyRows, Table, Tone, Value, compact
from app.planning.lot_sizing.schema.actions import OrderStatus, TimedRun
from app.planning.lot_sizing.schema.report import LotSizingReport

Row = Sequence[Value | Cell]

EXCEPTIONS: dict[str, tuple[str, Tone]] = {
    "lost": ("Lost demand", "bad"),
    "late": ("Late demand", "bad"),
    "below_target": ("Below target", "warning"),
    "waste": ("Waste", "warning"),
    "overload": ("Overload", "warning"),
}


@once_per_plan
def report_of(result: Result) -> LotSizingReport:
    """Read once for the tables, indicators and panels of a screen."""
    return LotSizingReport.of(result)


def words(code: str | None) -> str | None:
    return code and code.replace("_", " ")


def on_the_clock(moment: str | None) -> str | None:
    """The local date and time to the minute, as the floor reads it."""
    return moment and moment[:16].replace("T", " ")


_References = Callable[[], Sequence[str | None]]


def production_orders(runs: Sequence[TimedRun], references: _References) -> Table:
    """The columns after the reference are there only where the plan states what they need."""
    more = {title: read for title, read in _DETAILS.items() if any(map(read, runs))}
    columns = ("Line", "Period", "Item", "Quantity", "Pinned", "Sequence", "Changeover", "Start", "End", "Reference")
    rows = LazyRows(_order_rows, runs, references, list(more.values()))
    return Table("Production orders", (*columns, *more), rows, headings=3)


_DETAILS: dict[str, Callable[[TimedRun], str | None]] = {
    "Starts at": lambda run: on_the_clock(run.starts_at),
    "Ends at": lambda run: on_the_clock(run.ends_at),
    "Unit": lambda run: run.unit,
    "Item name": lambda run: run.item_name,
    "Line name": lambda run: run.line_name,
}


def _order_rows(
    runs: Sequence[TimedRun], references: _References, more: Sequence[Callable[[TimedRun], str | None]]
) -> Iterator[Row]:
    """Where an item has several fixed runs in one place, the edit of a later one also gives its number."""
    places, repeats = Counter[tuple[str, str]](), Counter[tuple[str, str, str]]()
    for run, reference in zip(runs, references(), strict=True):
        at = run.line, run.period, run.item
        places[at[:2]] += 1
        repeats[at] += 1
        quantity = Cell(run.quantity, edit=Edit("run", at if repeats[at] == 1 else (*at, str(repeats[at]))))
        times = places[at[:2]], run.changeover, run.start, run.end
        yield (*at, quantity, Cell(run.fixed, edit=Edit("pin", at)), *times, reference, *(read(run) for read in more))


def changes(report: LotSizingReport) -> Table:
    rows = [
        (
            *(each.type.capitalize(), each.item, each.line, each.period, each.quantity),
            *(each.published_line, each.published_period, each.published_quantity, each.cost),
        )
        for each in report.changes or ()
    ]
    was = ("Published line", "Published period", "Published quantity")
    return Table("Changes", ("Change", "Item", "Line", "Period", "Quantity", *was, "Cost"), rows, headings=2)


def exceptions(report: LotSizingReport) -> Table:
    rows: list[Row] = []
    for each in report.exceptions:
        title, tone = EXCEPTIONS[each.type]
        cost = Cell(None, "It must be served", "bad") if each.cost is None else each.cost
        subject = Cell(title, tone=tone), each.id, each.period, each.until
        rows.append((*subject, each.amount, each.unit, cost, words(each.cause), each.message, each.name))
    if report.exceptions_left_out:
        rows.append(("Others", *[None] * 7, f"{report.exceptions_left_out:,} cheaper exceptions are not listed.", None))
    columns = ("Exception", "Of", "From", "Until", "Amount", "Unit", "Cost", "Cause", "Why", "Name")
    return compact("Exceptions", columns, rows, headings=2)


def customer_orders(orders: Sequence[OrderStatus]) -> Table:
    """Those that are late or short come first."""
    tones: dict[str, Tone] = {"short": "bad", "late": "warning"}
    rows = [
        (
            *(each.id, each.customer, each.item, each.priority, each.due, each.quantity, each.unit),
            Cell(words(each.status), tone=tones.get(each.status)),
            *(each.late, each.short, each.served_by, each.message, each.item_name),
        )
        for each in sorted(orders, key=lambda order: order.status not in tones)
    ]
    columns = ("Order", "Customer", "Item", "Priority", "Due", "Quantity", "Unit", "Status", "Late", "Short")
    return compact("Customer orders", (*columns, "Served by", "Why", "Item name"), rows, headings=3)


def purchases(report: LotSizingReport) -> Table:
    too_late = Cell("too late", "It is inside the supplier's lead time", "bad")
    rows = [
        (
            each.order_on or too_late,
            each.supplier,
            each.material,
            each.quantity,
            each.unit,
            each.needed_on,
            each.cost,
            each.name,
        )
        for each in report.purchases
    ]
    columns = ("Order on", "Supplier", "Material", "Quantity", "Unit", "Needed on", "Cost", "Name")
    return compact("Purchase proposals", columns, rows, headings=3)


def orders_to_expedite(report: LotSizingReport) -> Table:
    rows = [
        (
            each.supplier,
            each.material,
            each.quantity,
            each.unit,
            each.due,
            each.needed_on,
            each.needed,
            ", ".join(each.items) or None,
        )
        for each in report.expedite
    ]
    columns = ("Supplier", "Material", "On order", "Unit", "Due", "Needed on", "Needed sooner", "For")
    return compact("Open orders to expedite", columns, rows, headings=2)


def total_loads(report: LotSizingReport) -> Table:
    """A single line is its own bottleneck, and the indicators give its load."""
    rows = [
        (
            *(each.id, each.name, each.type, each.capacity, each.used, each.overtime),
            *(None if each.load is None else round(100 * each.load, 1), each.full_periods),
            Cell("bottleneck", tone="warning") if each == report.bottleneck else None,
        )
        for each in report.loads
    ]
    columns = ("Line or resource", "Name", "Type", "Capacity", "Used", "Overtime", "Load, %", "Full periods", "Note")
    return compact("Total load", columns, rows if len(rows) > 1 else [])


def shortages(report: LotSizingReport) -> Table:
    def rows() -> Iterator[Row]:
        for each in report.shortages:
            yield each.item, each.period, each.lost, each.late, words(each.cause), each.message

    return Table("Shortages", ("Item", "Period", "Lost", "Late", "Cause", "Why"), LazyRows(rows))
