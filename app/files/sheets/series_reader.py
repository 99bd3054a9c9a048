"""A sheet of figures by period: wide, with a column for each period, or long, with a row for each."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from app.files.sheets.cells import ESCAPE, BadCell, as_text, is_blank
from app.files.sheets.dated_figures import DatedFigures, weekly_totals
from app.files.sheets.draft import FAILED, Draft
from app.files.sheets.grid import Grid, Place, Raw
from app.files.sheets.layout import FLAG, NUMBER, TEXT, Book, Column, Layout
from app.files.sheets.names import FIELD, PERIOD, QUANTITY, meaning_of, names_a_sum, vocabulary
from app.files.sheets.period_order import gaps, in_order, run_backwards, twins
from app.files.sheets.periods import is_period_like, odd_ones, periods_among, style_of
from app.files.sheets.table_reader import TableReader
from app.planning.core.calendars import day_of
from app.planning.core.edits import raw_labels
from app.planning.core.faults import quoted, suggestion

_PERIOD, _FIELD, _QUANTITY = Column(PERIOD, TEXT, is_date=True), Column(FIELD, TEXT), Column(QUANTITY, NUMBER)


@dataclass
class _Series:
    owner: dict[str, Any]
    column: Column
    place: Place
    figures: dict[str, tuple[float, Place]] = field(default_factory=dict)
    """By period."""
    given: dict[str, Place] = field(default_factory=dict)
    """By the label in the table, which may be a date within a period."""

    def add(self, label: str, period: str, figure: float, place: Place) -> None:
        self.given[label] = place
        if period in self.figures:
            figure, place = round(self.figures[period][0] + figure, 9), self.figures[period][1]
        self.figures[period] = figure, place


def series_words(layout: Layout) -> list[tuple[str, Column]]:
    return [(column.name, column) for column in (*layout.series, _PERIOD, _FIELD, _QUANTITY)]


def stated_periods(plan: dict[str, Any]) -> list[str] | None:
    """None if they are absent or faulty."""
    periods = plan.get("periods")
    if isinstance(periods, list):
        return raw_labels(plan) if periods and all(type(label) in (str, int) for label in periods) else None
    return raw_labels(plan) if type(periods) in (int, float) and 1 <= periods <= 100_000 else None  # type: ignore[operator]


class SeriesReader:
    """With `updating`, the figures change a plan that is already whole, and may cover only part of it."""

    def __init__(self, draft: Draft, book: Book, layout: Layout, grid: Grid, updating: bool = False) -> None:
        self.draft, self.layout, self.updating = draft, layout, updating
        self.table = TableReader(draft, book, layout, grid, series_words(layout))
        self.fields = vocabulary(((column.name, column) for column in layout.series), book.aliases)
        self.tied = book.states_periods and not layout.sheet.any_length
        self.stated = (list(draft.starts[:-1]) or stated_periods(draft.plan)) if self.tied else None
        self._dated = DatedFigures(draft, layout.sheet.is_log) if draft.starts and layout.sheet.adds_up else None
        self._spreads = (
            f"To spread it, use the sheet {book.tables.demand_lists[-1]}." if book.tables.demand_lists else ""
        )
        self._is_demand = layout.sheet.title in book.tables.demand
        self._has_other_columns = self._has_added = False
        self._other_figures: set[str] = set()
        self._allowed = set(self.stated or ())
        self.series: dict[tuple[int, str], _Series] = {}

    def read(self) -> None:
        table = self.table
        for column in self.layout.series if _PERIOD in table.at else ():  # not the entry's own field of that name
            for namesake in [other for other in table.at if other.name == column.name]:
                table.at[column] = table.at.pop(namesake)
        is_long = _PERIOD in table.at and any(column in table.at for column in (*self.layout.series, _QUANTITY))
        named = _FIELD in table.at or len(self.layout.series) == 1 or (is_long and _QUANTITY not in table.at)
        keys = [level.key for level in self.layout.levels if level.key] if is_long else table.needed_keys()
        if not table.rows or not table.has_columns([*keys, *([] if named or self.updating else [_FIELD])]):
            return
        states_horizon = any(self.draft.plan.get(name) is not None for name in ("horizon", "end"))
        if self.tied and self.stated is None and (self.layout.sheet.is_log or "horizon" in self.draft.plan):
            return  # the plan's own fault says that its periods are missing
        if not (is_long or states_horizon):
            self._dated = None  # a column after the last period is then more likely a further period than a part of it
        labels = self._read_long() if is_long else self._read_wide()
        if not self.series or not labels:
            return
        if self._dated and self._is_demand:
            dates = {label for series in self.series.values() for label in series.given}
            if message := weekly_totals(self.draft.starts, list(dates)):
                self.draft.warn(table.place(table.top), "dates_far_apart", f"{message} {self._spreads}".strip())
        if self.tied and self.stated is None and "periods" not in self.draft.plan:
            counted = labels == [str(t + 1) for t in range(len(labels))]
            self.draft.put(self.draft.plan, ("periods",), len(labels) if counted else labels, table.place(table.top))
        if self.stated is None and not self.layout.sheet.any_length:
            place = table.place(table.top, table.at.get(_PERIOD) if is_long else None)
            if not self.tied:
                self.draft.times.append((labels, place))
            elif run_backwards(labels):
                message = f"The periods are taken as they stand, from {quoted(labels[0])} to {quoted(labels[-1])}."
                self.draft.warn(place, "period_order", f"{message} That is not the order of time.")
        self._store(self.stated or labels, is_long)
        table.sort_numbered()

    def _read_wide(self) -> list[str]:
        table, rows = self.table, list(self.table.data_rows())
        columns = self._period_columns(rows)
        if not columns:
            message = f"The header names no periods. Give each a column, or have the columns {PERIOD} and {QUANTITY}."
            self.draft.fail(table.place(table.top), "missing_column", message)
        for row, cells in rows:
            filled = [
                (label, *at) for label, at in columns.items() if at[1] < len(cells) and not is_blank(cells[at[1]])
            ]
            if not filled or (series := self._series(row, cells, self._field(row, cells), merge=False)) is None:
                continue
            if series.figures and not self._adds_rows(row):
                remedy = "join them" if self.layout.sheet.any_length else "add them up"
                message = f"Row {(series.place.row or 0) + 1} already gives this. Keep one of the two, or {remedy}."
                self.draft.fail(table.place(row), "duplicate", message)
                continue
            for label, period, n in filled:
                series.add(label, period, *self._figure(cells[n], series.column, table.place(row, n)))
        return list(columns)

    def _adds_rows(self, row: int) -> bool:
        """Several rows for one item are depots or orders if a column that is left out could tell them apart."""
        if not (self.layout.sheet.adds_up and self._has_other_columns):
            return False
        if not self._has_added:
            self._has_added = True
            self.draft.warn(self.table.place(row), "rows_added", "Rows for the same item and period are added up.")
        return True

    def _period_columns(self, rows: list[tuple[int, list[Raw]]]) -> dict[str, tuple[str, int]]:
        """Each label's period and column."""
        table, draft = self.table, self.draft
        read = (
            (n, draft.value(table.headers[n], _PERIOD, table.grid, table.place(table.top, n))) for n in table.others
        )
        labels = {n: str(table.headers[n] if label is FAILED else label) for n, label in read}
        if self.stated is None:
            numbers = [any(self._is_number(cells[n]) for _, cells in rows if n < len(cells)) for n in labels]
            chosen = periods_among(list(labels.values()), numbers)
            self._question({n: labels[n] for n in itertools.compress(labels, chosen)})
        else:
            styles = {style_of(label) for label in self.stated}
            chosen = [label in self._allowed or style_of(label) in styles for label in labels.values()]
        columns, past = dict[str, tuple[str, int]](), list[int]()
        for (n, label), is_period in zip(labels.items(), chosen, strict=True):
            if not is_period and not str(table.headers[n]).startswith(ESCAPE):
                table.leave_out([n])
                self._has_other_columns = True
            elif self._is_past(label):
                past.append(n)
            elif label in columns:
                draft.fail(table.place(table.top, n), "duplicate", f"The period {quoted(label)} has a second column.")
            elif period := self._period(label, table.place(table.top, n)):
                columns[label] = period, n
        table.leave_out([n for column, n in table.at.items() if column in (*self.layout.series, _PERIOD, _QUANTITY)])
        if past:
            message = f"Columns before the horizon's start, {draft.starts[0]}, are left out."
            draft.warn(table.place(table.top, past[0]), "past_periods", message)
        named = {period for period, _ in columns.values()}
        is_partial = self.updating or self.layout.sheet.is_log
        if columns and not is_partial and (missing := [p for p in self.stated or () if p not in named]):
            message = f"The header lacks {len(missing)} of the plan's periods, the first being {quoted(missing[0])}."
            draft.fail(table.place(table.top), "missing_column", message)
        return columns

    def _is_past(self, label: str) -> bool:
        """As a horizon moves on, yesterday's limits and prices no longer matter. Its quantities might."""
        moves = "horizon" in self.draft.plan and self.tied and not self.layout.sheet.adds_up
        return moves and day_of(label) is not None and label < self.draft.starts[0]

    def _question(self, labels: dict[int, str]) -> None:
        """A column of numbers need not be a period: it may be a quarter's total, or a price."""
        table, how = self.table, "list the periods in the row periods of the sheet Plan"
        if not labels or any(str(table.headers[n]).startswith(ESCAPE) for n in labels):
            return
        if not self.tied:
            self._question_times(labels)
            return
        if (odd := odd_ones(list(labels.values()))) is None:
            message = f"These columns are taken as periods: {', '.join(map(quoted, list(labels.values())[:30]))}."
            self.draft.warn(table.place(table.top), "periods_assumed", f"{message} If one is not, {how}.")
        for n in itertools.compress(labels, odd or ()):
            message = f"{quoted(labels[n])} is unlike the periods around it. Remove the column, or {how}."
            self.draft.fail(table.place(table.top, n), "ambiguous_period", message)

    def _question_times(self, labels: dict[int, str]) -> None:
        """The plan does not name these periods, so only their headers show that Offered and Answered are none."""
        table = self.table
        words = [n for n, label in labels.items() if not is_period_like(label)]
        has_times = any(":" in as_text(cell) for _, cells in table.rows[:20] for cell in cells[: min(labels)])
        if words and (has_times or len(words) < len(labels)):
            advice = "Give a report with a row for each interval as the demand." if has_times else "Remove the column."
            message = f"{quoted(labels[words[0]])} is no period. {advice}"
            self.draft.fail(table.place(table.top, words[0]), "ambiguous_period", message)
        elif words:
            message = f"These columns are taken as periods: {', '.join(map(quoted, list(labels.values())[:30]))}."
            self.draft.warn(table.place(table.top), "periods_assumed", message)

    def _is_number(self, cell: Raw) -> bool:
        try:
            self.draft.cells.number(cell, self.table.grid)
        except BadCell as error:
            return error.code != "wrong_type"
        return True

    def _period(self, label: str, place: Place) -> str | None:
        """The period that a label stands for. None if it has none, which is reported."""
        if self.stated is None or label in self._allowed:
            return label
        if self._dated and self._dated.takes(label):
            return self._dated.period(label, place)
        span = f"{quoted(self.stated[0])} to {quoted(self.stated[-1])}"
        self.draft.fail(place, "unknown_reference", f"{quoted(label)} is not one of the plan's periods, {span}.")
        return None

    def _read_long(self) -> list[str]:
        table, sequences, as_met = self.table, dict[int, dict[str, None]](), dict[str, None]()
        table.leave_out(table.others)
        self._has_other_columns = bool(table.others)
        for row, cells in table.data_rows():
            place = table.place(row, table.at[_PERIOD])
            if is_blank(table.cell(cells, _PERIOD)):
                self.draft.fail(place, "missing_field", "The period is missing.")
            elif (label := table.value(row, cells, _PERIOD)) is FAILED:
                continue
            elif label not in self._allowed and not str(label).isdecimal() and names_a_sum(str(label)):
                self.draft.warn(table.place(row), "extra_row", f"The row {quoted(label)} is left out.")
            elif period := self._period(str(label), place):
                for series, n in self._figures_in(row, cells):
                    sequences.setdefault(id(series.owner), {})[str(label)] = as_met[str(label)] = None
                    if label in series.given and not (self.layout.sheet.is_log or self._adds_rows(row)):
                        other = (series.given[label].row or 0) + 1
                        self.draft.fail(
                            place, "duplicate", f"Row {other} already gives this. Add the two up, or keep one."
                        )
                    elif n < len(cells) and not is_blank(cells[n]):
                        series.add(str(label), period, *self._figure(cells[n], series.column, table.place(row, n)))
                    elif self.layout.sheet.is_log:
                        self.draft.fail(table.place(row, n), "missing_field", "The quantity is missing.")
        self.series = {key: series for key, series in self.series.items() if series.figures}
        if self.stated or not self.series:
            return self.stated or []
        return self._order([list(each) for each in sequences.values()], list(as_met))

    def _figures_in(self, row: int, cells: list[Raw]) -> Iterator[tuple[_Series, int]]:
        for column in (*self.layout.series, _QUANTITY):
            if column in self.table.at:
                meant = self._field(row, cells) if column is _QUANTITY else column
                if (series := self._series(row, cells, meant, merge=True)) is not None:
                    yield series, self.table.at[column]

    def _order(self, sequences: list[list[str]], as_met: list[str]) -> list[str]:
        place = self.table.place(self.table.top, self.table.at[_PERIOD])
        if not self.tied and as_met in sequences:
            return as_met  # a night runs from 22:00 to 06:00; the plan's clock checks it
        for first, second in twins(as_met):
            self.draft.fail(place, "duplicate", f"{quoted(first)} and {quoted(second)} are the same period.")
            return as_met
        if (labels := in_order(sequences, as_met)) is None:
            message = "The rows do not show the order of the periods. List them in the row periods of the sheet Plan."
            self.draft.fail(place, "ambiguous_order", message)
            return as_met
        for before, after in gaps(labels)[:10]:
            message = f"No row has a period between {before} and {after}, so the plan has none. Add a row of 0 for it."
            self.draft.warn(place, "period_skipped", message)
        return labels

    @cached_property
    def _is_one_of_several_figures(self) -> bool:
        """A planning system lists an item's stock and supply beside its demand."""
        named = (meaning_of(self.table.cell(cells, _FIELD), self.fields) for _, cells in self.table.rows)
        return self._is_demand and len(self.layout.series) == 1 and any(named)

    def _field(self, row: int, cells: list[Raw]) -> Column | None:
        if _FIELD not in self.table.at:
            return self.layout.series[0]
        name, names = self.table.cell(cells, _FIELD), [column.header for column in self.layout.series]
        if (column := meaning_of(name, self.fields)) is None and self._is_one_of_several_figures:
            if str(name) not in self._other_figures:
                self._other_figures.add(str(name))
                self.draft.warn(
                    self.table.place(row), "figures_left_out", f"The key figure {quoted(name)} is left out."
                )
        elif column is None:
            message = f"Unknown field {quoted(name)}: choose from {', '.join(names)}.{suggestion(str(name), names)}"
            self.draft.fail(self.table.place(row, self.table.at[_FIELD]), "unknown_choice", message)
        return column

    def _series(self, row: int, cells: list[Raw], column: Column | None, merge: bool) -> _Series | None:
        if column is None or not isinstance(entry := self.table.entry(row, cells, merge), dict):
            return None
        return self.series.setdefault((id(entry), column.name), _Series(entry, column, self.table.place(row)))

    def _figure(self, cell: Raw, column: Column, place: Place) -> tuple[float, Place]:
        try:
            if column.shape.is_flag:
                return self.draft.cells.value(cell, FLAG, self.table.grid), place
            return self.draft.cells.number(cell, self.table.grid), place
        except BadCell as error:
            self.draft.fail(place, error.code, error.message)
            return 0, place

    def _store(self, labels: list[str], is_long: bool) -> None:
        draft, holes = self.draft, list[Place]()
        for series in self.series.values():
            if (owner := draft.holder(series.owner, self.layout.rest, dict, series.place)) is None:
                continue
            name, own = series.column.name, labels
            if self.layout.sheet.any_length:
                own = labels[: max(n for n, label in enumerate(labels) if label in series.figures) + 1]
            before, whole = owner.get(name, series.column.shape.default), len(series.figures) == len(own)
            if name in owner and not self.updating and (whole or isinstance(before, list | dict)):
                draft.clash(owner, name, series.place)
                continue
            holes += [] if whole or ((is_long or self.layout.sheet.is_log) and not self.updating) else [series.place]
            owner[name] = values = list[float]()
            draft.note(values, None, series.place)
            for t, label in enumerate(own):
                value, place = series.figures.get(label) or (before[t] if isinstance(before, list) else before, None)
                if value is None:
                    draft.fail(
                        series.place, "missing_field", f"The {series.column.header} of {quoted(label)} is missing."
                    )
                values.append(0 if value is None else value)
                draft.note(values, t, place or series.place)
        if holes:
            rule = "keep their figures" if self.updating else "take the field's single value if it has one, or else 0"
            message = f"Periods without a figure {rule}. This is the first of {len(holes)} such rows."
            draft.warn(holes[0], "empty_cells", message if len(holes) > 1 else message.partition(" This")[0])
