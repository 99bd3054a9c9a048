"""Small plans, and ways to read an export for them."""

import io

import openpyxl

from app.files.exports.mapping import Mapping
from app.files.importing import open_export, preview_export, read_export
from app.files.sheets.grid import Reading
from tests.files.sheets import faults

WEEKLY = {
    "kind": "lot_sizing",
    "periods": ["2027-03-01", "2027-03-08"],
    "items": [
        {"id": "A100", "name": "Skyr 450 g", "demand": 0, "lost_sale_cost": 100},
        {"id": "4711", "unit": "kg", "demand": 0, "lost_sale_cost": 100},
    ],
    "lines": [{"id": "L", "capacity": 1e4, "products": [{"item": id_, "unit_time": 1} for id_ in ("A100", "4711")]}],
}
DATED = {name: value for name, value in WEEKLY.items() if name != "periods"} | {
    "horizon": {"start": "2027-03-01", "days": 7, "weeks": 2},
    "items": [{name: value for name, value in item.items() if name != "demand"} for item in WEEKLY["items"]],
    "forecasts": [{"item": "A100", "from": "2027-03-01", "to": "2027-03-21", "quantity": 21}],
}
DESK = {
    "kind": "shifts",
    "period_minutes": 60,
    "start": "2027-03-01T08:00",
    "shift_types": [{"id": "desk", "minutes": 60, "hourly_cost": 10}],
    "scenarios": [{"demand": [1, 1, 1]}],
    "uncovered_hourly_cost": 100,
    "queue": {"handling_seconds": 180, "answer_within_seconds": 20, "service_level": 0.8},
}


def opened(files, mapping=None, sheet=None, **settings):
    files = files if isinstance(files, dict) else {"export.csv": files}
    given = [(name, data.encode() if isinstance(data, str) else data) for name, data in files.items()]
    mapping = {"tables": [mapping]} if mapping is not None and "tables" not in mapping else mapping
    return open_export(given, Reading(**settings), mapping and Mapping.model_validate(mapping), sheet)


def read(files, plan=WEEKLY, mapping=None, **more):
    """A mapping without `tables` is that of one table."""
    return read_export(opened(files, mapping, **more), plan)


def previewed(files, plan=WEEKLY, mapping=None, purpose="demand"):
    return preview_export(opened(files, mapping), plan, purpose, None)


def refused(*arguments, **more):
    return faults(lambda: read(*arguments, **more))


def demand(imported):
    return [item["demand"] for item in imported.document["items"]]


def codes(imported):
    return [warning.code for warning in imported.file_warnings]


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()
