"""Which sheet of a file holds the sales or the forecasts, and in which layout."""

from collections import Counter
from collections.abc import Mapping
from typing import Literal

from app.files.exports import words
from app.files.exports.choosing import mapped_tables
from app.files.exports.export import Export
from app.files.exports.ids import IdMatcher
from app.files.exports.mapping import TableMapping
from app.files.exports.roles import Across, Role, Target
from app.files.exports.row_reader import listed
from app.files.exports.table import Table, is_called, text_of
from app.files.exports.values import could_be
from app.files.histories.long import is_named, read_records
from app.files.histories.periods import PastDemand
from app.files.histories.wide import read_wide
from app.files.sheets.grid import Grid, Place, Raw, Reading, refusal
from app.files.sheets.names import names_a_sum
from app.files.sheets.sources import File, read_grids
from app.planning.core.faults import Fault, quoted

Figure = Literal["sales", "forecast"]

_SOLD = ("sales", "actual", "actuals", "actual sales", "units sold", "quantity sold", "sold", "ventes", "Absatz")
_FORECAST = tuple(name for name in words.QUANTITY if is_named(name, is_forecast=True))
_QUANTITY = tuple(name for name in words.QUANTITY if name not in _FORECAST)


def _is_period(header: Raw) -> bool:
    return bool(text := text_of(header)) and not names_a_sum(text) and could_be(header, "period")


def _target(figure: Figure, ids: Mapping[str, str]) -> Target:
    """`Sales` beside `Quantity` is money."""
    quantities = (*_QUANTITY, *_SOLD) if figure == "sales" else (*_FORECAST, "fcst", *_QUANTITY)
    roles = [
        Role("item", "text", (*words.ITEM, "id"), True, ids=ids),
        Role("date", "period", (*words.DATE, *words.DUE, *words.ORDERED_ON), True, by_content=True),
        Role("quantity", "number", quantities, True, by_content=True, may_be_empty=True),
        Role("status", "text", words.STATUS),
        Role("figure", "text", words.FIGURE),
    ]
    return Target(figure, roles, across=Across("date", "quantity", _is_period))


def _runs_down(table: Table) -> bool:
    """A row for each period, and a column for each item."""
    is_first = table.at.get("date") == min((n for n in range(table.width) if table.sampled(n)), default=0)
    others = [n for n in range(table.width) if n != table.at.get("date") and table.sampled(n)]
    return (
        is_first
        and table.found_by["date"] == "header"
        and not (table.periods or table.given.model_fields_set - {"table", "sheet"})
        and not any(table.found_by.get(role) in ("header", "ids") for role in ("item", "quantity"))
        and all(table.holds(n, Role("", "number")) for n in others)
    )


def read_history_table(file: File, reading: Reading, warnings: list[Fault]) -> PastDemand:
    """The sales in a file, as they are found without any setting."""
    histories = Histories(Export(read_grids([file], reading, warnings), reading))
    sales = histories.read("sales", None, {})
    warnings += histories.warnings
    return sales


class Histories:
    """Reads the sales or the forecasts of one file, or both. `warnings` gathers what was assumed or left out."""

    def __init__(self, export: Export) -> None:
        self.export, self.warnings = export, export.warnings
        self._mappings = mapped_tables(export, ("sales", "forecast"))
        self._sources: dict[Figure, tuple[Grid, object]] = {}
        """Each one's sheet, and what sets it apart there."""

    def read(self, figure: Figure, sheet: str | None, known: Mapping[str, str]) -> PastDemand:
        """`known` has the ids that its own should match, each with a name or the empty text."""
        own = [each for each in self._mappings if each.table == figure] or [m for m in self._mappings if not m.table]
        mapping = own[0] if own else TableMapping()
        grid = self._grid(figure, sheet or mapping.sheet)
        table = self._table(grid, figure, mapping, known)
        if _runs_down(table):
            found = read_wide(grid, self.export.reading, self.warnings, is_turned=True)
            self._sources[figure] = grid, None
        elif self._needs_mapping(table):
            found = read_records(self.export, table, figure == "forecast")
            self._sources[figure] = grid, (table.at.get("quantity"), table.mapping.filters)
        else:
            found = read_wide(grid, self.export.reading, self.warnings)
            self._sources[figure] = grid, None
            odd = [
                table.header(n)
                for n in range(min(table.periods, default=table.width), table.width)
                if n not in table.periods
            ]
            if odd := list(filter(None, odd)):
                message = (
                    f"These columns are read as periods, though their headers are unlike the others: {listed(odd)}."
                )
                self.warnings.append(table.place(table.top).fault("periods_assumed", message))
        sales, forecast = self._sources.get("sales"), self._sources.get("forecast")
        if sales and forecast and sales[0] is forecast[0] and sales[1] == forecast[1]:
            titles = listed((each.title for each in self.export.grids), 20)
            message = (
                f"The sales would be compared with themselves. Name the sheet of the forecasts: the file has {titles}."
            )
            raise refusal("ambiguous_sheet", message, grid.title)
        return self._matched(found, grid, known)

    def note_unread(self) -> None:
        read = [grid for grid, _ in self._sources.values()]
        if others := [grid.title for grid in self.export.grids if not any(grid is each for each in read)]:
            taken = " and ".join(f"{quoted(grid.title)} as the {figure}" for figure, (grid, _) in self._sources.items())
            self.warnings.append(Fault(code="sheets_left_out", message=f"Read is {taken}, but not {listed(others)}."))

    def _grid(self, figure: Figure, sheet: str | list[str] | None) -> Grid:
        """The one that is named, or else the first whose title says so, or else the first that is not the other's."""
        export, is_forecast = self.export, figure == "forecast"
        if sheet:
            return (export.named(TableMapping(sheet=sheet)) or export.refuse_sheet(sheet))[0]
        if not export.grids:
            raise refusal("missing_table", "The file has no rows.")
        titled = [grid for grid in export.grids if is_named(grid.title, is_forecast)]
        beside_sales = [self._sources["sales"][0]] if is_forecast and "sales" in self._sources else []
        others = [grid for grid in export.grids if not is_named(grid.title, not is_forecast)]
        return (titled or beside_sales or others or export.grids)[0]

    def _table(self, grid: Grid, figure: Figure, mapping: TableMapping, known: Mapping[str, str]) -> Table:
        """The ids help to find their column, and a history may hold others too."""
        table = Table(grid, _target(figure, known), mapping)
        if "item" not in table.at:
            table = Table(grid, _target(figure, {}), mapping)
        table.target, table.matchers = _target(figure, {}), {}
        texts = [n for n in table.free() if table.sampled(n) and not table.holds(n, Role("", "number"))]
        likely = table.free()[:1] if table.periods else texts
        if "item" not in table.at and "item" not in mapping.columns and len(likely) == 1:
            table.at["item"], table.found_by["item"] = likely[0], "content"
        if table.found_by.get("quantity") == "content" and is_called(table.header(table.at["quantity"]), words.MONEY):
            del table.at["quantity"]
        return table

    @staticmethod
    def _needs_mapping(table: Table) -> bool:
        """Otherwise it is an id and then periods alone, which may have any names."""
        if table.given.model_fields_set - {"table", "sheet"}:
            return True
        if table.periods:
            _, *others = [n for n in range(table.width) if n not in table.periods and table.sampled(n)] or [0]
            if "figure" in table.at or not table.periods[1:]:
                return "figure" in table.at
            figures = table.target.role("quantity")
            return any(
                n < table.periods[0] or names_a_sum(table.header(n)) or not table.holds(n, figures) for n in others
            )
        dates = table.at.get("date")
        return dates is not None and ("quantity" in table.at or table.holds(dates, table.target.role("date")))

    def _matched(self, table: PastDemand, grid: Grid, known: Mapping[str, str]) -> PastDemand:
        matcher = IdMatcher(known)
        matches = {id_: match for id_ in table.items if (match := matcher.match(id_)) and match[1]}
        meant = {id_: own for id_, (own, _) in matches.items()}
        counts = Counter(meant.get(id_, id_) for id_ in table.items)
        if twice := [id_ for id_, own in meant.items() if counts[own] > 1]:
            message = f"Several ids stand for {quoted(meant[twice[0]])}, such as {quoted(twice[0])}."
            raise refusal("duplicate", message, grid.title)
        for how, (id_, own) in {how: (id_, own) for id_, (own, how) in reversed(matches.items())}.items():
            message = f"Ids that {how} are matched: {quoted(id_)} is read as {quoted(own)}."
            self.warnings.append(Place(grid.title).fault("ids_matched", message))
        return table._replace(items={meant.get(id_, id_): units for id_, units in table.items.items()})
