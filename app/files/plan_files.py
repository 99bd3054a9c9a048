"""A plan as a workbook, or as a zip of CSV files."""

import io
import zipfile
from collections.abc import Callable
from typing import Any

from app.files.csv_writer import write_csv
from app.files.formats import write_json
from app.files.sheets.writer import write_sheets
from app.files.template import Template
from app.planning.core.sheets import Raw


def plan_workbook(plan: dict[str, Any]) -> bytes:
    """Sheets that the plan does not use come last."""
    return Template(plan, sorted(write_sheets(plan), key=lambda written: not written.rows)).finished()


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
