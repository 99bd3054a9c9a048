"""A result as a workbook, and one of its tables as CSV."""

import re
from itertools import chain
from typing import Any

from app.files.csv_writer import write_csv
from app.files.result_view import COSTS, ResultView, costs_table, tables_of
from app.files.sheets.names import fold
from app.files.workbooks import HEADER, Workbook, Worksheet
from app.planning.core.documents import Plan
from app.planning.core.faults import Fault, InvalidInput, quoted, suggestion
from app.planning.core.result import Result
from app.planning.core.views import Cell, Table, Value, plain

_TONES = {"bad": {"font_color": "#a3261b", "bg_color": "#fbe6e3"}, "warning": {"bg_color": "#fdf1d6"}}
MOST_NOTES = 2000
"""On one sheet. Spreadsheet programs open thousands slowly."""


def is_costs(title: str | None) -> bool:
    return title is not None and fold(title) == fold(COSTS)


def result_csv(plan: Plan, result: Result, title: str | None, separator: str, decimal: str) -> bytes:
    """Makes the rows of that table only. For the costs, `result` needs no report."""
    tables = [costs_table(result)] if is_costs(title) and result.solution is not None else tables_of(plan, result)
    table = next((table for table in tables if title is None or fold(table.title) == fold(title)), None)
    if table is None and title is not None:
        titles = [table.title for table in tables]
        message = f"There is no table {quoted(title)}: choose from {', '.join(titles)}.{suggestion(title, titles)}"
        raise InvalidInput([Fault(code="unknown_choice", message=message, path="table")])
    table = table or Table("Result", ("Status",), [(result.status,)])
    rows = ([round(v, 6) if isinstance(v, float) else v for v in map(plain, row)] for row in table.rows)  # solver noise
    return write_csv(chain([table.columns], rows), separator, decimal)


def result_workbook(view: ResultView) -> bytes:
    book = Workbook()
    with book.sheet("Summary") as sheet:
        _summary(book, sheet, view)
    faults = (("Broken rules", view.violations), ("Warnings", view.warnings))
    listed = (
        Table(title, ("Where", "What"), [(f.place, f.message) for f in found]) for title, found in faults if found
    )
    for table in (*view.tables, *listed):
        with book.sheet(re.sub(r"[\[\]:*?/\\]", " ", table.title.partition(" (")[0])[:31]) as sheet:
            _table(book, sheet, table)
    return book.finished()


def _number_format(value: Value) -> dict[str, Any]:
    if isinstance(value, bool):
        return {"num_format": '"TRUE";"TRUE";"FALSE"'}  # LibreOffice would show 1 and 0
    if not isinstance(value, int | float):
        return {}
    return {"num_format": "#,##0" if abs(value - round(value)) < 1e-4 else "#,##0.00" if abs(value) >= 1 else "0.000"}


def _summary(book: Workbook, sheet: Worksheet, view: ResultView) -> None:
    sheet.own.hide_gridlines(2)
    sheet.put(0, 0, view.title, book.style(bold=True, font_size=14))
    sheet.put(1, 0, view.verdict)
    for row, indicator in enumerate(view.indicators, start=3):
        number = {"num_format": "0.00%"} if indicator.share else _number_format(indicator.value)
        sheet.put(row, 0, indicator.name)
        sheet.put(row, 1, indicator.value, book.style(bold=True, align="right", **number))


def _table(book: Workbook, sheet: Worksheet, table: Table) -> None:
    notes = 0
    for n, header in enumerate(table.columns):
        is_text = any(isinstance(plain(row[n]), str) for row in table.rows[:50])
        sheet.put(0, n, header, book.style(**HEADER, align="left" if is_text else "right"))
    for row, cells in enumerate(table.rows, start=1):
        for n, cell in enumerate(cells):
            tone = _TONES.get(cell.tone or "", {}) if isinstance(cell, Cell) else {}
            sheet.put(row, n, plain(cell), book.style(**_number_format(plain(cell)), **tone))
            if isinstance(cell, Cell) and cell.note and cell.tone == "bad" and (notes := notes + 1) <= MOST_NOTES:
                sheet.explain(row, n, cell.note)
    sheet.own.freeze_panes(1, table.headings)
    sheet.own.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    sheet.own.set_landscape()
    sheet.own.fit_to_pages(-(-len(table.columns) // 16), 0)
    sheet.own.repeat_rows(0)
