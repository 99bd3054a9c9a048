"""The tables that can update the demand of items, and which of them an export holds."""

import itertools
from dataclasses import replace
from functools import cached_property
from typing import Any

from app.files.exports import words
from app.files.exports.demand_columns import settle_columns
from app.files.exports.ids import loosely
from app.files.exports.mapping import TableMapping
from app.files.exports.roles import Across, Role, Target
from app.files.exports.split_dates import spell_out_periods
from app.files.exports.table import Table, is_called, mentions, text_of
from app.files.exports.values import could_be
from app.files.sheets.cells import ESCAPE
from app.files.sheets.dates import as_day
from app.files.sheets.grid import Grid, Raw
from app.files.sheets.layout import Book, Layout
from app.files.sheets.names import names_a_sum
from app.files.sheets.periods import style_of
from app.planning.core.calendars import day_of

DEMAND, ORDERS, FORECASTS = "demand", "orders", "forecasts"


class DemandTables:
    """`figures` is the sheet of demand by period. Without levels, the plan is for one item that has no id."""

    def __init__(self, plan: dict[str, Any], book: Book, figures: Layout, labels: list[str]) -> None:
        self.plan, self.book, self.figures, self.labels = plan, book, figures, labels
        self.starts = list(book.tables.period_starts(plan))
        self.items: list[dict[str, Any]] = plan[figures.first_field] if figures.levels else []
        lists = [book.layout(title) for title in book.tables.demand_lists]
        self.fields = {ORDERS if each.levels[0].by_id else FORECASTS: each.first_field for each in lists}
        """The plan's lists of orders and forecasts."""
        self.titles = {figures.sheet.title: DEMAND}
        self.titles |= {each.sheet.title: name for each, name in zip(lists, self.fields, strict=True)}
        self._styles = {style_of(label) for label in labels} - {""}
        self._loose = {loosely(label): label for label in labels} | {label: label for label in labels}

    @cached_property
    def targets(self) -> dict[str, Target]:
        ids = {str(item["id"]): item.get("name") or "" for item in self.items}
        item = Role("item", "text", words.ITEM, True, "The item's id, or its name.", ids)
        dates = (*words.DUE, *words.DATE, *words.ORDERED_ON)
        date = Role("date", "period", dates, True, "A date, a week, a month or a period's label.", by_content=True)
        names = (*words.OPEN_QUANTITY, *words.QUANTITY)
        quantity = Role("quantity", "number", names, True, "Units.", by_content=True, adds_up=True, may_be_empty=True)
        rest = [
            Role("order", "text", words.ORDER, about="The order's number."),
            Role("customer", "text", words.CUSTOMER, about="Who ordered."),
            Role("status", "text", words.STATUS, about="Cancelled and closed lines are left out."),
            Role("delivered", "number", words.DELIVERED, about="Units to take off the quantity."),
            Role("unit", "text", words.UNIT, about="The quantity's unit, which is checked."),
            Role("figure", "text", words.FIGURE, about="The key figure, where each has a row."),
        ]
        horizon = (self.starts[0], self.starts[-1]) if self.starts else None
        across, head = Across("date", "quantity", self._is_period), [item] if self.items else []
        about = "Units by item and period. It replaces the figures that it gives."
        demand = Target(DEMAND, [*head, date, quantity, *rest], about, (), across, horizon, self._loose)
        kept = [Role("priority", "number", words.PRIORITY, about="1 is served first."), Role("metadata", "cell")]
        roles = [replace(item, unknown_code="unknown_item"), date, quantity, *rest]
        orders = replace(demand, name=ORDERS, roles=[*roles, *kept], about="Open order lines. They replace all orders.")
        first = replace(date, headers=(*words.FIRST_DAY, *dates), about="The first day, or a week or month.")
        last = Role("to", "date", words.LAST_DAY, about="The last day. Absent: the day before the next date.")
        about = "Units expected over ranges of days. They replace the forecasts of the items named."
        forecasts = replace(demand, name=FORECASTS, roles=[roles[0], first, last, *roles[2:]], about=about)
        return {each.name: each for each in (demand, orders, forecasts) if each is demand or each.name in self.fields}

    def _is_period(self, header: Raw) -> bool:
        """A header in the style of the plan's labels counts even if the plan lacks it, so that it is asked about."""
        if not (text := text_of(header)) or loosely(text) in self._loose or text.startswith(ESCAPE):
            return bool(text)
        if names_a_sum(text):
            return False
        if self.starts and text.isdecimal() and day_of(as_day(text, self.starts[0], self.starts[-1])) is not None:
            return True
        return style_of(text) in self._styles or could_be(header, "period")

    def table(self, grid: Grid, mapping: TableMapping, name: str | None = None) -> Table:
        """A row for each figure; or periods across the top; or else items across the top."""
        target = self.targets[mapping.table or name or self._name(grid, mapping)]
        table = settle_columns(Table(grid, target, mapping))
        if (matcher := table.matchers.get("item")) and "item" not in table.at:
            across = Across("item", "quantity", lambda cell: matcher.match(text_of(cell)) is not None)
            turned = Table(grid, replace(target, across=across), mapping)
            if turned.periods and not turned.missing():
                spell_out_periods(turned)
                return turned
        return table

    def _name(self, grid: Grid, mapping: TableMapping) -> str:
        """Orders would come on top of figures by period, so a plan that has only such figures takes them as those."""
        if not self.fields:
            return DEMAND
        table = settle_columns(Table(grid, self.targets[FORECASTS], mapping))
        has_lists = any(map(self.plan.get, self.fields.values()))
        if "to" in table.at and "date" in table.at and "order" not in table.at:
            return FORECASTS
        has_figures = any(self.figures.series[0].name in item for item in self.items)
        dates = [table.header_cells[n] for n in table.periods] or table.typical(table.at.get("date", 0))
        are_days = all(could_be(cell, "date") or could_be(cell, "number") for cell in dates)
        is_by_customer = "customer" in table.at and are_days and not has_figures and not _is_forecast(table)
        if not table.periods and ("order" in table.at or (has_lists and (are_order_lines(table) or is_by_customer))):
            return ORDERS if has_lists or not has_figures else DEMAND
        is_forecast = _is_forecast(table) or not (are_days or has_figures or table.missing())
        return FORECASTS if self.plan.get(self.fields[FORECASTS]) and is_forecast else DEMAND


def are_order_lines(table: Table) -> bool:
    if table.periods or "figure" in table.at:
        return False
    header = table.header(table.at["date"]) if "date" in table.at else ""
    is_due = is_called(header, (*words.DUE, *words.ORDERED_ON)) or mentions(header, words.PART_OF_DUE)
    return is_due or "order" in table.at or "status" in table.at


def _is_forecast(table: Table) -> bool:
    """By a key figure, the quantity's header or a title above the header."""
    figures = table.sampled(table.at["figure"]) if "figure" in table.at else []
    header = [table.header(table.at["quantity"])] if "quantity" in table.at else []
    above = itertools.chain.from_iterable(table.grid.rows[: max(table.top, 0)][:30])
    return any(
        mentions(text_of(cell), words.DEMAND if cell in figures else words.FORECAST)
        for cell in (*set(figures), *header, *above)
    )
