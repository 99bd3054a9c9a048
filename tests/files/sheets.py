"""A small plan as CSV files, and ways to read it with some of them changed."""

import io

import openpyxl
import pytest

from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.core.faults import InvalidInput

CLEAN = {
    "Plan": "setting,value\nkind,lot_sizing\n",
    "Items": "item,holding cost\n007,0.5\ncrème,1.25\n",
    "Demand": "item,2027-04-03,2027-04-13\n007,1200,30.5\ncrème,0,7\n",
    "Lines": "line,capacity\noven,2500\n",
    "Products": "line,item,unit time\noven,007,1\noven,crème,2\n",
}
PLAN = {
    "kind": "lot_sizing",
    "periods": ["2027-04-03", "2027-04-13"],
    "items": [
        {"id": "007", "holding_cost": 0.5, "demand": [1200, 30.5]},
        {"id": "crème", "holding_cost": 1.25, "demand": [0, 7]},
    ],
    "lines": [
        {
            "id": "oven",
            "capacity": 2500,
            "products": [{"item": "007", "unit_time": 1}, {"item": "crème", "unit_time": 2}],
        }
    ],
}


def read(settings=None, **changed):
    """A file given as None is left out."""
    texts = {title: text for title, text in (CLEAN | changed).items() if text is not None}
    files = [(f"{title}.csv", text.encode() if isinstance(text, str) else text) for title, text in texts.items()]
    return read_files(files, Reading(**settings or {}))


def faults(action):
    with pytest.raises(InvalidInput) as caught:
        action()
    return caught.value.faults


def cells(found):
    return [(fault.code, fault.sheet, fault.row, fault.column) for fault in found]


def edited(workbook, edit):
    """The workbook, changed and saved by another library."""
    book, saved = openpyxl.load_workbook(io.BytesIO(workbook)), io.BytesIO()
    edit(book)
    book.save(saved)
    return [("plan.xlsx", saved.getvalue())]
