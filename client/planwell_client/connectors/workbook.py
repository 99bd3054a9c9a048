"""Drafts and reads the supplement as an Excel workbook."""

import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from openpyxl import Workbook, load_workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet
from pydantic import ValidationError

from planwell_client.connectors.plant import ConnectorError, Plant, listed, one_line
from planwell_client.connectors.supplement import (
    ChangeoverRow,
    ClosedRow,
    ItemRow,
    LineRow,
    MaterialRow,
    ProductRow,
    Row,
    Settings,
    Supplement,
)

R = TypeVar("R", bound=Row)
_TABLES = (LineRow, ProductRow, ItemRow, MaterialRow, ClosedRow, ChangeoverRow)
_SETTINGS = {"setting": "setting", "value": "value", "about": "about"}
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")


def _titles(model: type[Row]) -> dict[str, str]:
    return {name: field.title for name, field in model.model_fields.items() if field.title}


def _folded(text: object) -> str:
    return re.sub(r"[\W_]+", "", str(text)).casefold()


def _field(titles: dict[str, str], text: object) -> str | None:
    """A header may leave out its unit, but not name another."""
    forms = {_folded(form): name for name, title in titles.items() for form in (title, title.partition("(")[0])}
    return forms.get(_folded(text))


def _opened(path: Path, *, values: bool) -> Workbook:
    try:
        with warnings.catch_warnings(action="ignore"):
            return load_workbook(path, data_only=values)
    except OSError:
        raise
    except Exception:  # a damaged file fails in as many ways as it has parts
        raise ConnectorError(f"{path} is not an Excel workbook (.xlsx), or is damaged.") from None


def _sheet(book: Workbook, name: str) -> Worksheet:
    for sheet in book.worksheets:
        if _folded(sheet.title) == _folded(name):
            return sheet
    raise ConnectorError(f"The supplement has no sheet {name}. It needs one, even with no row under the headers.")


def _header(sheet: Worksheet, titles: dict[str, str]) -> tuple[int, dict[str, int]]:
    """The number of the header's row, and that of each field's column."""
    for number, cells in enumerate(sheet.iter_rows(max_row=min(sheet.max_row, 20), values_only=True), 1):
        texts = {column: text for column, text in enumerate(cells, 1) if one_line(text or "")}
        if sum(_field(titles, text) is not None for text in texts.values()) < min(2, len(titles) - 1):
            continue
        columns: dict[str, int] = {}
        for column, text in texts.items():
            name = _field(titles, text)
            if name in columns or not (name or _folded(text) in _REMARKS):
                raise ConnectorError(
                    f'{sheet.title}!{get_column_letter(column)}{number}: the column "{one_line(text)}" is '
                    f"{'given twice' if name else 'unknown'}. The columns are: {', '.join(titles.values())}, note."
                )
            columns |= {name: column} if name else {}
        return number, columns
    raise ConnectorError(f"The sheet {sheet.title} needs the headers: {', '.join(titles.values())}.")


class _Reader:
    def __init__(self, path: Path) -> None:
        self._values, self._formulas = _opened(path, values=True), _opened(path, values=False)
        self.faults: list[str] = []

    def table(self, model: type[R]) -> list[R]:
        rows: dict[object, R] = {}
        for place, values, cells in self._rows(model.sheet, _titles(model)):
            if row := self._checked(model, place, values, cells):
                first = rows.setdefault(tuple(getattr(row, name) for name in model.key) or place, row)
                if first is not row:
                    self.faults.append(f"{place} repeats {first.place}.")
        return list(rows.values())

    def settings(self) -> Settings:
        given, where, titles = {}, {}, _titles(Settings)
        for place, values, cells in self._rows(Settings.sheet, _SETTINGS):
            if (name := _field(titles, values.get("setting"))) is None:
                self.faults.append(f"{place} names no setting. The settings are: {', '.join(titles.values())}.")
            elif name in given:
                self.faults.append(f"{place} gives {titles[name]} a second time.")
            elif "value" in values:
                given[name], where[name] = values["value"], cells["value"]
        return self._checked(Settings, Settings.sheet, given, where) or Settings()

    def _rows(self, name: str, titles: dict[str, str]) -> Iterator[tuple[str, dict[str, Any], dict[str, str]]]:
        """Each row that is not empty: its place, and the value and the cell of each field."""
        sheet, formulas = _sheet(self._values, name), _sheet(self._formulas, name)
        top, columns = _header(sheet, titles)
        for number in range(top + 1, sheet.max_row + 1):
            values, cells = {}, {}
            for field, column in columns.items():
                cell = sheet.cell(number, column)
                cells[field] = f"{name}!{cell.coordinate}"
                value = one_line(cell.value) if isinstance(cell.value, str) else cell.value
                if value not in (None, ""):
                    values[field] = value
                elif cell.data_type == "n" and formulas.cell(number, column).data_type == "f":
                    self.faults.append(f"{cells[field]} is a formula without a value. Open the workbook and save it.")
            if values:
                yield f"{name}, row {number}", values, cells

    def _checked(self, model: type[R], place: str, values: dict[str, Any], cells: dict[str, str]) -> R | None:
        try:
            return model.model_validate(values | {"place": place})
        except ValidationError as error:
            for fault in error.errors():
                name = str(fault["loc"][0])
                cause = fault["msg"].removeprefix("Value error, ").replace("Input", "it")
                what = f'holds "{values[name]}": {cause}' if name in values else "is empty"
                self.faults.append(f"{cells.get(name, place)} ({_titles(model)[name]}) {what}.")
            return None


def read_supplement(path: Path) -> Supplement:
    reader = _Reader(path)
    supplement = Supplement(
        settings=reader.settings(),
        lines=reader.table(LineRow),
        products=reader.table(ProductRow),
        items=reader.table(ItemRow),
        materials=reader.table(MaterialRow),
        closed=reader.table(ClosedRow),
        changeovers=reader.table(ChangeoverRow),
    )
    if reader.faults:
        raise ConnectorError(listed(f"{path} has faults:", reader.faults))
    return supplement


def draft_supplement(path: Path, plant: Plant) -> int:
    """Make the workbook, or add to it a row for each line, item and material that it lacks. Returns how many."""
    if path.suffix.casefold() != ".xlsx":
        raise ConnectorError(f"The supplement is an Excel workbook, so its name must end in .xlsx: {path}")
    known, book = (read_supplement(path), _opened(path, values=False)) if path.exists() else (Supplement(), _empty())
    rows = _lacking(plant, known)
    for model in _TABLES:
        sheet = _sheet(book, model.sheet)
        columns = _header(sheet, _titles(model))[1]
        for number, row in enumerate((row for row in rows if isinstance(row, model)), sheet.max_row + 1):
            for name, text in row.model_dump(exclude_defaults=True).items():
                if name in columns:
                    cell = sheet.cell(number, columns[name], text)
                    cell.data_type, cell.number_format = "s", "@"  # a name that starts with = stays a name
    if rows or not path.exists():
        unfinished = path.with_name(f"{path.name}.part")
        book.save(unfinished)
        unfinished.replace(path)
    return len(rows)


def _lacking(plant: Plant, known: Supplement) -> list[Row]:
    rows: list[Row] = []
    made = {item.id: item.making for item in plant.items.values() if item.making}
    used = {part for making in made.values() for part in making.recipe}
    placed = {(row.item, row.line) for row in known.products}
    rated, stocked = {item for item, _ in placed}, {row.item for row in (*known.items, *known.materials)}
    for item in sorted(plant.items.values(), key=lambda item: item.id):
        labels: dict[str, Any] = {"item": item.id, "name": item.name, "unit": item.unit}
        if item.making:
            rows += [ProductRow(line=on, **labels) for on in item.making.lines if (item.id, on) not in placed]
            rows += [ProductRow(**labels)] if not item.making.lines and item.id not in rated else []
        if item.id not in stocked and (item.making or item.id in used):
            rows.append(ItemRow(**labels) if item.making else MaterialRow(**labels))
    unplaced = any(not making.lines for making in made.values())
    lines = set(plant.lines) if unplaced else {line for making in made.values() for line in making.lines}
    lines |= {row.line for row in known.products if row.line in plant.lines and row.line}
    return [*rows, *(LineRow(line=line) for line in sorted(lines - {row.line for row in known.lines}))]


def _empty() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    settings = _with_headers(book, Settings.sheet, list(_SETTINGS))
    for field in Settings.model_fields.values():
        if field.title:
            settings.append([field.title, field.default, field.description])
    for model in _TABLES:
        _with_headers(book, model.sheet, list(_titles(model).values()))
    return book


def _with_headers(book: Workbook, name: str, titles: Sequence[str]) -> Worksheet:
    sheet: Worksheet = book.create_sheet(name)
    sheet.freeze_panes = "B2"
    for column, title in enumerate(titles, 1):
        sheet.cell(1, column, title).font = Font(bold=True)
        width = 28 if column == 1 or title in ("name", "line") else len(title) + 4
        sheet.column_dimensions[get_column_letter(column)].width = width
    return sheet
