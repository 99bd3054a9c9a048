"""A plan as a workbook, or as a zip of CSV files."""

import io
import zipfile
from collections.abc import Callable
from typing import Any

from app.files.csv_writer import write_csv
from app.files.formats import write_json
from app.files.sheets import long_texts
from app.files.sheets.grid import MOST_ROWS
from app.files.sheets.names import PLAN_SHEET
from app.files.sheets.writer import write_sheets
from app.files.workbooks import HEADER, Workbook
from app.planning.core.sheets import Raw


def plan_workbook(plan: dict[str, Any]) -> bytes:
    """Sheets that the plan does not use come last, in grey. Headers explain their column in a note."""
    book, aside = Workbook(), list[list[str]]()
    for written in sorted(write_sheets(plan), key=lambda written: not written.rows):
        with book.sheet(written.title) as sheet:
            for n, header in enumerate(written.headers):
                is_text = n < len(written.columns) and written.columns[n].shape.is_text
                sheet.put(0, n, header, book.style(**HEADER, align="left" if is_text else "right"))
            for n, column in enumerate(written.columns):
                if about := f"{'' if n else written.about} {column.shape.about}".strip():
                    sheet.explain(0, n, about)
                if column.shape.is_text and written.title != PLAN_SHEET:  # or an id typed as 007 would become 7
                    sheet.column_styles[n] = book.style(num_format="@")
                if column.shape.choices:
                    choices = {"validate": "list", "source": column.shape.choices}
                    sheet.own.data_validation(1, n, MOST_ROWS - 1, n, choices)
            if written.title == PLAN_SHEET:
                sheet.column_styles = {1: book.style(align="left"), 2: book.style(font_color="#66727c")}
            for row, values in enumerate(written.rows, start=1):
                long = (n for n, value in enumerate(values) if isinstance(value, str) and value[long_texts.PIECE :])
                for n in long:
                    values[n] = long_texts.set_aside(str(values[n]), aside)
                sheet.put_row(row, values)
            sheet.own.freeze_panes(1, 1)
            if not written.rows:
                sheet.own.set_tab_color("#c8ced3")
    if aside:
        with book.sheet(long_texts.TITLE) as sheet:
            for row, pieces in enumerate(aside):
                sheet.put_row(row, pieces)
    return book.finished()


def plan_csv_files(plan: dict[str, Any]) -> dict[str, bytes]:
    return {f"{each.title}.csv": write_csv([each.headers, *each.rows]) for each in write_sheets(plan, as_csv=True)}


def plan_zip(plan: dict[str, Any]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in plan_csv_files(plan).items():
            archive.writestr(name, data)
    return file.getvalue()


PLAN_WRITERS: dict[str, Callable[[Raw], bytes]] = {
    "json": write_json,
    "xlsx": plan_workbook,
    "zip": plan_zip,
}
