"""From a reading of sheets to a valid plan, or to every fault at its cell."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from app.files.sheets.cells import Cells
from app.files.sheets.draft import Draft
from app.files.sheets.grid import Place, Reading
from app.files.sheets.layout import book_of
from app.files.sheets.names import PLAN_SHEET
from app.files.sheets.period_order import same_time
from app.planning.core.documents import Plan
from app.planning.core.faults import Fault, InvalidInput, quoted, steps_of
from app.planning.kinds import AnyKind


@dataclass(frozen=True)
class Imported:
    document: dict[str, Any]
    plan: Plan
    file_warnings: list[Fault]
    """What was left out or assumed in reading."""
    plan_warnings: list[Fault]

    @property
    def warnings(self) -> list[Fault]:
        return [*self.file_warnings, *self.plan_warnings]


class InvalidSheets(InvalidInput):
    """With the warnings too, since a misspelt header that was left out often explains a fault."""

    def __init__(self, faults: list[Fault], warnings: list[Fault]) -> None:
        super().__init__(faults)
        self.warnings = warnings


def drafted(start: dict[str, Any], read: Callable[[Draft], None], reading: Reading) -> Draft:
    """Cells that could mean two things are read again, once the others have shown which is meant."""
    cells = Cells(reading)
    read(draft := Draft(cells, copy.deepcopy(start)))
    if cells.in_doubt:
        cells.settle()
        read(draft := Draft(cells, start))
        for title, message in cells.by_horizon.items():
            draft.warn(Place(title), "date_order_assumed", message)
    return draft


def concluded(
    kind: AnyKind, start: dict[str, Any], read: Callable[[Draft], None], reading: Reading, warnings: list[Fault]
) -> Imported:
    draft = drafted(start, read, reading)
    _drop_units_without_dates(draft)
    try:
        plan = kind.parse_plan(draft.plan)
    except InvalidInput as error:
        draft.faults += _in_sheets(kind, draft.placed(error.faults), {fault.code for fault in draft.faults})
        raise InvalidSheets(_sorted(draft.faults), warnings + draft.warnings) from None
    for labels, place in draft.times:
        pairs = zip(labels, kind.tables.period_names(plan), strict=False)
        for label, name in [pair for pair in pairs if not same_time(*pair)][:1]:
            message = (
                f"The figure for {quoted(label)} would fall in the plan's period {name}. Give every period a figure, in"
                " order, or change the settings start and period minutes."
            )
            draft.fail(place, "wrong_time", message)
    if draft.faults:
        raise InvalidSheets(_sorted(draft.faults), warnings + draft.warnings)
    return Imported(draft.plan, plan, warnings + draft.warnings, draft.placed(kind.warnings(plan)))


def _sorted(faults: list[Fault]) -> list[Fault]:
    sheets = {sheet: n for n, sheet in enumerate(dict.fromkeys(fault.sheet for fault in faults))}
    return sorted(faults, key=lambda f: (sheets[f.sheet], f.row or 0, len(f.column or ""), f.column or ""))


def _in_sheets(kind: AnyKind, faults: list[Fault], codes: set[str]) -> list[Fault]:
    """A fault without a cell is about something that is absent, so it names the sheet where that belongs."""
    layouts, found = book_of(kind.name).layouts, []
    for fault in faults:
        field = str((*steps_of(fault.path), "")[0])
        title = next((layout.sheet.title for layout in layouts if layout.first_field == field), None)
        if fault.sheet is not None:
            found.append(fault)
        elif fault.code == "missing_field" and title and fault.path == field:
            if "missing_column" not in codes:
                found.append(Place(title).fault("missing_sheet", f"The plan needs a sheet {title} with rows.", field))
        elif (fault.code, fault.path) == ("missing_field", "periods") and not codes:
            title = next(layout.sheet.title for layout in layouts if layout.series)
            message = f"The plan needs a sheet {title} with rows, or the setting periods."
            if any(column.name == "horizon" for column in book_of(kind.name).settings):
                message += " A plan with dates needs horizon.start, and horizon.days or horizon.weeks."
            found.append(Place(title).fault("missing_sheet", message, field))
        elif not (field == "periods" and codes):
            found.append(Place(title or PLAN_SHEET).fault(fault.code, fault.message, fault.path))
    return found


def _drop_units_without_dates(draft: Draft) -> None:
    """Without dates a plan cannot count days, so a unit in a header is only a label."""
    if draft.starts or "horizon" in draft.plan:
        return
    for entry, field, number, _ in draft.unit_from_header:
        entry[field] = number
    for header in dict.fromkeys(place for *_, place in draft.unit_from_header):
        message = "The plan's periods are not dates, so this column is read in periods, whatever its header says."
        draft.warn(header, "unit_ignored", message)
