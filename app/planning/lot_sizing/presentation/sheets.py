"""The sheets of a production plan. Their order is that of the workbook, and that in which they are read."""

from app.planning.core.calendars import date_of
from app.planning.core.raw import entries, keys
from app.planning.core.sheets import CALENDAR_SHEETS, Raw, Sheet
from app.planning.lot_sizing.validation.date_faults import timeline_of

_ITEM_SERIES = (
    *("receipts", "safety_stock", "safety_cover", "max_stock", "max_cover", "cumulative_deviation"),
    *("holding_cost", "shortfall_cost", "lost_sale_cost", "backlog_cost", "period_deviation"),
)
_TIME_SERIES = ("capacity", "max_overtime", "time_cost", "overtime_cost")


def _by_period(title: str, at: str, key: str, series: tuple[str, ...]) -> Sheet:
    names = ", ".join(name.replace("_", " ") for name in series)
    about = f"A row for each figure that varies by period, named under field: {names}."
    return Sheet(title, at, (key,), series=series, about=about)


SHEETS = (
    Sheet("Items", "items[]", ("item",), about="A row for each thing that is made, whether sold or used in a recipe."),
    Sheet(
        "Demand",
        "items[]",
        ("item",),
        series=("demand",),
        adds_up=True,
        about="Units wanted, with a column for each period. They come on top of any orders and forecasts.",
    ),
    Sheet("Orders", "orders[]", ("order",), repeats_ids=True, about="A row for each line of an open customer order."),
    Sheet(
        "Forecasts",
        "forecasts[]",
        about="The units expected from one day to another, both included. Orders due then count as part of them.",
    ),
    Sheet("Opening lots", "items[].initial_stock[]", ("item",), about="Items in stock, with their last day of use."),
    Sheet("Fixed runs", "fixed_runs[]", about="Production orders that are released, which every solution keeps."),
    Sheet("Lines", "lines[]", ("line",), about="A row for each line or machine, with a calendar or a capacity."),
    Sheet(
        "Products",
        "lines[].products[]",
        ("line",),
        matrix=("item", "line"),
        time_each="unit_time",
        about="What each line can make, how fast and at what cost.",
    ),
    Sheet(
        "Recipes",
        "items[].recipe{}",
        ("item", "material"),
        value=("quantity",),
        about="The quantity of each material, or of another item, in one unit of an item.",
    ),
    Sheet("Materials", "materials[]", ("material",), about="A row for each thing that is bought, with its terms."),
    Sheet("Material lots", "materials[].initial_stock[]", ("material",), about="Material in stock that has an expiry."),
    *CALENDAR_SHEETS,
    Sheet("Resources", "resources[]", ("resource",), about="A row for each crew or tool that lines share."),
    Sheet(
        "Uses",
        "lines[].uses{}",
        ("line", "resource"),
        value=("how many",),
        about="How many people or tools of a resource a line needs while it works.",
    ),
    Sheet(
        "Uses by product",
        "lines[].products[].uses{}",
        ("line", "item", "resource"),
        value=("how many",),
        about="The same, where one item needs another number than its line.",
    ),
    Sheet(
        "Attributes",
        "items[].attributes{}",
        ("item", "attribute"),
        value=("state",),
        about="What decides an item's changeovers, such as the attribute allergen in the state nuts.",
    ),
    Sheet(
        "Changeover rules",
        "lines[].changeover_rules{}{}{}",
        ("line", "attribute", "from state", "to state"),
        value=("time",),
        matrix=("from state", "to state"),
        about="The time between two states of an attribute. Where several rules apply, the longest counts.",
    ),
    Sheet(
        "Changeovers",
        "lines[].changeovers{}{}",
        ("line", "from item", "to item"),
        value=("time",),
        matrix=("from item", "to item"),
        about="The time between two items on a line. It overrides the rules.",
    ),
    Sheet(
        "Changeover costs",
        "lines[].changeover_costs{}{}",
        ("line", "from item", "to item"),
        value=("cost",),
        matrix=("from item", "to item"),
        about="The money that a change between two items costs beside its time, such as product flushed away.",
    ),
    Sheet(
        "Family setups",
        "lines[].family_setups{}",
        ("line", "family"),
        about="The time and money that a line spends once in each period in which it runs any item of a family.",
    ),
    Sheet(
        "Weekday shares",
        "weekday_shares{}",
        ("weekday",),
        value=("share",),
        about="How a forecast is spread over the days of the week. Without rows it is spread evenly.",
    ),
    _by_period("Items by period", "items[]", "item", _ITEM_SERIES),
    _by_period("Lines by period", "lines[]", "line", (*_TIME_SERIES, "carry_over")),
    _by_period("Resources by period", "resources[]", "resource", (*_TIME_SERIES, "count")),
    _by_period("Materials by period", "materials[]", "material", ("safety_stock", "holding_cost", "shortfall_cost")),
    Sheet(
        "Arrivals",
        "materials[]",
        ("material",),
        series=("arrivals",),
        adds_up=True,
        about="Lots that arrive whatever the plan, such as milk under contract. No more of such a material is ordered.",
    ),
    Sheet(
        "Purchase orders",
        "materials[]",
        ("material",),
        series=("receipts",),
        adds_up=True,
        is_log=True,
        about="A row for each open order with a supplier: when it arrives, and how many units.",
    ),
    Sheet(
        "Later demand",
        "items[]",
        ("item",),
        series=("demand_after",),
        any_length=True,
        about="Demand in the periods after the plan, for safety and maximum cover.",
    ),
    Sheet("Published runs", "published_runs[]", about="Runs that the floor knows. A change costs the change cost."),
    Sheet("Published deliveries", "published_deliveries[]", about="The purchases that were proposed with those runs."),
    Sheet(
        "Forecast errors",
        "items[]",
        ("item",),
        series=("forecast_errors",),
        any_length=True,
        about="Demand less its forecast in past periods, oldest first, for the likely range of cost and service.",
    ),
)

DATES = ("period", "usable_until", "start", "end", "due", "from", "to", "date", "closed")
CLOCK_TIMES = ("start time", "end time")
DEMAND, DEMAND_LISTS = ("Demand",), ("Orders", "Forecasts")
ADVICE = (
    "Every time (unit time, setup time, changeovers, capacity, overtime) is in one unit: the time unit in Plan.",
    "Money is in one currency. Each item and material is counted in its own unit, in all sheets.",
    "For a plan with dates, set horizon.start, horizon.days and horizon.weeks in Plan, and leave periods empty.",
    "With dates, durations are in days and stock costs are per day, as their headers say. You can also type 3 days.",
    "An item without a lost sale cost must be served in full. One without a backlog cost cannot be served late.",
)


def period_starts(plan: Raw) -> list[str]:
    timeline = timeline_of(plan)
    return [] if timeline is None else [date_of(day) for day in timeline.days]


def other_demand(plan: Raw) -> set[str]:
    """The items that orders, forecasts or recipes call for."""
    wanted = {str(entry.get("item")) for field in ("orders", "forecasts") for _, entry in entries(plan, field)}
    return wanted.union(*(keys(item.get("recipe")) for _, item in entries(plan, "items")))
