"""Writes xlsx workbooks in which text stays text and numbers keep every digit."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import xlsxwriter

from app.files.sheets.grid import MOST_COLUMNS, MOST_ROWS, Place
from app.planning.core.faults import InvalidInput
from app.planning.core.views import Value

LONGEST_TEXT = 32_767
HEADER = {"bold": True, "font_color": "#ffffff", "bg_color": "#27506b", "valign": "vcenter"}


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and some need 17 to read back the same."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0")


class Workbook:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        if (key := tuple(properties.items())) not in self._formats:
            self._formats[key] = self._book.add_format(properties)
        return self._formats[key]

    @contextmanager
    def sheet(self, title: str) -> Iterator["Worksheet"]:
        yield (sheet := Worksheet(self._book.add_worksheet(title)))
        sheet.fit()

    def finished(self) -> bytes:
        self._book.close()
        return self._file.getvalue()


def _limit_passed(row: int, column: int, value: Value) -> str | None:
    if row >= MOST_ROWS:
        return f"{MOST_ROWS:,} rows in a sheet"
    if column >= MOST_COLUMNS:
        return f"{MOST_COLUMNS:,} columns in a sheet"
    return f"{LONGEST_TEXT:,} characters in a cell" if isinstance(value, str) and len(value) > LONGEST_TEXT else None


class Worksheet:
    def __init__(self, sheet: Any) -> None:
        self.own = sheet
        self.column_styles: dict[int, Any] = {}
        self._widths: dict[int, int] = {}

    def put(self, row: int, column: int, value: Value, style: Any = None) -> None:
        if limit := _limit_passed(row, column, value):
            message = f"A workbook holds at most {limit}. Use CSV or JSON."
            raise InvalidInput([Place(self.own.name, row, column).fault("too_large", message)])
        if isinstance(value, str):
            # XlsxWriter takes text in <r> tags for its own markup, and writes it unescaped.
            self.own.write_string(row, column, f"{value} " if value.endswith("</r>") else value, style)
        elif isinstance(value, bool):
            self.own.write_boolean(row, column, value, style)
        elif value is not None:
            self.own.write_number(row, column, _Exact(value), style)
        if row < 200 and value is not None:
            shown = value if isinstance(value, str) else f"{value:,.2f}"
            self._widths[column] = max(self._widths.get(column, 0), len(shown))

    def put_row(self, row: int, values: Sequence[Value], style: Any = None) -> None:
        for column, value in enumerate(values):
            self.put(row, column, value, style)

    def explain(self, row: int, column: int, text: str) -> None:
        self.own.write_comment(row, column, text[:2000], {"x_scale": 2.2, "y_scale": 1 + len(text[:2000]) // 160})

    def fit(self) -> None:
        for column, width in self._widths.items():
            self.own.set_column(column, column, min(max(width + 3, 9), 70), self.column_styles.get(column))
