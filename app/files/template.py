"""Dresses a plan's sheets as a workbook that a planner can fill in: a guide, notes, lists to pick from and dates."""

import datetime
from typing import Any

from app.files.sheets import long_texts, units
from app.files.sheets.grid import MOST_ROWS
from app.files.sheets.layout import Column, book_of
from app.files.sheets.names import GUIDE_SHEET, PLAN_SHEET
from app.files.sheets.writer import Written
from app.files.workbooks import HEADER, Workbook, Worksheet
from app.planning.core.calendars import WEEKDAYS, day_of
from app.planning.core.views import Value

_LEFT, _RIGHT = {"align": "left", "indent": 1}, {"align": "right"}
_GREY, _DATE = "#66727c", {"num_format": "yyyy-mm-dd", **_LEFT}
_OPTIONAL = HEADER | {"font_color": "#1c3a4e", "bg_color": "#d9e5ee"}
_UNITS = {units.DAYS: "This column is in days.", units.PER_DAY: "This column is per calendar day."}
_YES_NO = {True: "yes", False: "no"}
_ADVICE = (
    "Replace the rows with your own, and delete those that you do not need. Keep the sheets' titles and headers.",
    "Columns with a dark header must be filled. The others, and sheets that you do not need, may stay empty.",
    "Point at a header to read what its column means. Use the same id for a thing in every sheet.",
)


def _is_flag(column: Column) -> bool:
    return column.shape.is_flag and not (column.shape.is_number or column.shape.is_text)


class Template:
    def __init__(self, plan: dict[str, Any], sheets: list[Written]) -> None:
        self._sheets, self._layouts = sheets, book_of(plan["kind"])
        self._book, self._long_texts = Workbook(), list[list[str]]()
        self._is_dated = bool(self._layouts.tables.period_starts(plan))
        self._required = {column for layout in self._layouts.layouts for column in layout.required}
        firsts = (layout.levels[0] for layout in self._layouts.layouts if layout.levels)
        self._homes = {level.key.name: level.home for level in firsts if level.by_id and level.key}
        """The sheet whose first column lists the ids of items, of lines and so on."""

    def finished(self) -> bytes:
        with self._book.sheet(GUIDE_SHEET) as sheet:
            self._guide(sheet)
        for written in self._sheets:
            with self._book.sheet(written.title) as sheet:
                (self._settings if written.title == PLAN_SHEET else self._table)(sheet, written)
                sheet.own.freeze_panes(1, 1)
        if self._long_texts:
            with self._book.sheet(long_texts.TITLE) as sheet:
                for row, pieces in enumerate(self._long_texts):
                    sheet.put_row(row, pieces)
        return self._book.finished()

    def _guide(self, sheet: Worksheet) -> None:
        style, advice = self._book.style, (*_ADVICE, *self._layouts.tables.advice)
        sheet.own.hide_gridlines(2)
        sheet.own.write_string(0, 0, "How to fill in this workbook", style(bold=True, font_size=14))
        for row, sentence in enumerate(advice, start=2):
            sheet.own.write_string(row, 0, sentence)
        sheet.put_row(top := len(advice) + 3, ["Sheet", "Holds"], style(**HEADER))
        for row, written in enumerate(self._sheets, start=top + 1):
            colour = {} if written.rows else {"font_color": _GREY}
            sheet.put(row, 0, written.title)
            link = style(**{"font_color": "#1f5fa8", "underline": 1} | colour)
            sheet.own.write_url(row, 0, f"internal:'{written.title}'!A1", link, written.title)
            sheet.put(row, 1, written.about, style(**colour))

    def _settings(self, sheet: Worksheet, written: Written) -> None:
        style, columns = self._book.style, {column.header: column for column in self._layouts.settings}
        sheet.put_row(0, written.headers, style(**HEADER))
        sheet.column_styles = {1: style(**_LEFT), 2: style(font_color=_GREY)}
        for row, (name, value, meaning) in enumerate(written.rows, start=1):
            sheet.put_row(row, [name, None, meaning])
            self._put(sheet, row, 1, value, columns[str(name)])
            self._offer(sheet, (row, 1, row, 1), columns[str(name)], PLAN_SHEET)

    def _table(self, sheet: Worksheet, written: Written) -> None:
        style, columns = self._book.style, written.columns
        for n, column in enumerate(columns):
            is_required = column in self._required or (column.is_required and not column.steps[1:])
            look = HEADER if is_required else _OPTIONAL
            sheet.put(
                0, n, column.header, style(**look, **(_LEFT if column.shape.is_text or _is_flag(column) else _RIGHT))
            )
            if about := f"{'' if n else written.about} {_UNITS.get(column.unit, '')} {column.shape.about}".strip():
                sheet.explain(0, n, " ".join(about.split()))
            if column.is_date and self._is_dated:
                sheet.column_styles[n] = style(**_DATE)
            elif column.shape.is_text or _is_flag(column):  # or an id typed as 007 would become 7
                sheet.column_styles[n] = style(num_format="@", **_LEFT)
            self._offer(sheet, (1, n, MOST_ROWS - 1, n), column, written.title)
        for n, label in enumerate(written.periods, start=len(columns)):
            sheet.put(0, n, label, style(**HEADER, align="right"))
        for row, values in enumerate(written.rows, start=1):
            for n, value in enumerate(values):
                if n < len(columns):
                    self._put(sheet, row, n, value, columns[n])
                else:
                    sheet.put(row, n, _YES_NO[value] if isinstance(value, bool) else value)
        if not written.rows:
            sheet.own.set_tab_color("#c8ced3")

    def _put(self, sheet: Worksheet, row: int, n: int, value: Value, column: Column) -> None:
        if isinstance(value, str) and len(value) > long_texts.PIECE:
            value = long_texts.set_aside(value, self._long_texts)
        sheet.put(row, n, _YES_NO[value] if isinstance(value, bool) and _is_flag(column) else value)
        # Spreadsheets miscount the days before March 1900.
        if column.is_date and self._is_dated and isinstance(value, str) and day_of(value) and value > "1901":
            sheet.own.write_datetime(row, n, datetime.date.fromisoformat(value), self._book.style(**_DATE))

    def _offer(self, sheet: Worksheet, cells: tuple[int, int, int, int], column: Column, title: str) -> None:
        """A list to pick from. Only a field's own choices are enforced, since a list of ids may lag behind."""
        home = self._homes.get(column.header.rpartition(" ")[2])
        if column.shape.choices:
            source: object = column.shape.choices
        elif _is_flag(column):
            source = list(_YES_NO.values())
        elif home not in (None, title) and column.shape.is_text:
            source = f"='{home}'!$A$2:$A$20000"
        else:
            return
        enforced = bool(column.shape.choices) and tuple(column.shape.choices) != WEEKDAYS
        sheet.own.data_validation(*cells, {"validate": "list", "source": source, "show_error": enforced})
