"""One cell to one value, as people type numbers and dates. What could mean two things is never guessed."""

import datetime
import re
import unicodedata
from collections import Counter, defaultdict
from typing import Any

from app.files.json_reader import read_json
from app.files.sheets import units
from app.files.sheets.dates import AmbiguousDate, typed_date, typed_time, written_moment
from app.files.sheets.grid import UNCALCULATED, Broken, Grid, Padded, Raw, Reading
from app.files.sheets.names import choice_meant, fold
from app.files.sheets.shapes import Shape
from app.planning.core.calendars import clock_minute
from app.planning.core.faults import InvalidInput, quoted

ESCAPE = "json:"
"""Before JSON in a cell whose plain text would be read as something else."""

_PLAIN = re.compile(r"[-+]?[0-9]+")
_ERROR = re.compile(r"#(N/A|(REF|VALUE|VALEUR|DIV/0|NUM|NOMBRE|NULL)!|(NAME|NOM)\?)")
_DRESSING = re.compile(r"^[$€£¥]\s*|\s*[$€£¥]$")
_MARKS = {"point": (".", ","), "comma": (",", ".")}
_NUMBERS = {
    name: re.compile(
        rf"[-+]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[ '{group}][0-9]{{3}})+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)"
        r"(?:[eE][-+]?[0-9]{1,3})?"
    )
    for name, (mark, group) in _MARKS.items()
}
_FLAGS = dict.fromkeys(("true", "yes", "y", "x", "1", "vrai", "oui"), True)
_FLAGS |= dict.fromkeys(("false", "no", "n", "0", "faux", "non"), False)
_ORDERS = {"dmy": "day", "mdy": "month"}
_INVISIBLE = "\ufeff\u200b"


class BadCell(Exception):
    def __init__(self, code: str, message: str) -> None:
        self.code, self.message = code, message


def is_blank(cell: Raw) -> bool:
    return isinstance(cell, str) and not trimmed(cell)


def trimmed(text: str) -> str:
    return text.strip().strip(_INVISIBLE).strip()


class Cells:
    """Notes the decimal mark and the order of dates that each sheet shows, for a second reading of doubtful cells."""

    def __init__(self, reading: Reading) -> None:
        self._settings: dict[str, str | None] = {"decimal": reading.decimal, "date_order": reading.date_order}
        self._shown: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._settled = False
        self.in_doubt = False
        self._fitting: dict[str, dict[str, list[str]]] = defaultdict(dict)
        """By sheet and ambiguous date: the orders in which it lies within the horizon."""
        self._fitted: dict[str, str] = {}
        self.by_horizon: dict[str, str] = {}
        """The sheets whose order of day and month only the horizon showed, each with a sentence that says so."""

    def settle(self) -> None:
        self._settled = True
        for title, fitting in self._fitting.items():
            counts = Counter(order for orders in fitting.values() for order in orders)
            order, other = sorted(_ORDERS, key=lambda way: -counts[way])
            is_clear = counts[order] > counts[other] and (counts[order] == len(fitting) or not counts[other])
            if is_clear and not any(ways for (name, _), ways in self._shown.items() if name == "date_order"):
                text = next(text for text, orders in fitting.items() if order in orders)
                read = f"{quoted(text)} is read as {typed_date(text, order)[0]}"
                self.by_horizon[title] = (
                    f"{read}, since the dates fit the horizon only with the {_ORDERS[order]} first."
                )
                self._fitted[title] = order

    def shown(self) -> set[tuple[str, str]]:
        """Each setting with a value that some cell allows alone."""
        return {(setting, way) for (setting, _), ways in self._shown.items() for way in ways}

    def _decided(self, setting: str, grid: Grid) -> str | None:
        """By the sheet's other cells or, where they do not tell, by those of the other sheets."""
        self.in_doubt = True
        if not self._settled:
            return None
        shown = self._shown.get((setting, grid.title))
        shown = shown or {way for (name, _), ways in self._shown.items() if name == setting for way in ways}
        return next(iter(shown)) if len(shown) == 1 else "mixed" if shown else "unknown"

    def value(self, cell: Raw, shape: Shape, grid: Grid, is_date: bool = False, is_time: bool = False) -> Any:
        if isinstance(cell, Broken):
            raise BadCell("broken_cell", f"The cell {cell.cause}.")
        if isinstance(cell, str):
            cell = trimmed(cell)
            if cell.startswith(ESCAPE) or (shape.is_container and cell.startswith(("[", "{"))):
                return _json(cell.removeprefix(ESCAPE))
            refuse_error(cell)
        if is_time and (not isinstance(cell, str) or clock_minute(cell) is None) and (time := typed_time(cell)):
            return time
        if shape.unit and isinstance(cell, str):
            return self._measure(cell, shape.unit, grid)
        if shape.is_flag and not (shape.is_number or shape.is_text):
            if (flag := _FLAGS.get(fold(as_text(cell)))) is None:
                raise BadCell("wrong_type", f"Write yes or no; got {quoted(as_text(cell))}.")
            return flag
        if shape.is_number and not (shape.is_text_list and isinstance(cell, str) and "," in cell):
            try:
                return self.number(cell, grid)
            except BadCell as error:
                if error.code != "wrong_type" or not shape.is_text:
                    raise
        text = as_text(cell)
        if shape.is_text_list:
            return [self.value(part, shape.entries, grid, is_date) for part in text.split(",") if part.strip()]
        if not shape.is_text:
            raise BadCell("wrong_type", f"This field takes JSON, such as [1, 2] or {{}}; got {quoted(text)}.")
        if is_date and isinstance(cell, str):
            return self.date(text, grid) or text
        return choice_meant(text, shape.choices) or text

    def _measure(self, text: str, unit: str, grid: Grid) -> float | dict[str, float]:
        number, word = units.split(text, unit) or (text, None)
        try:
            value = self.number(number, grid)
        except BadCell as error:
            if error.code != "wrong_type" or any(pattern.fullmatch(number) for pattern in _NUMBERS.values()):
                raise
            raise BadCell("wrong_type", f"Write {units.EXAMPLES[unit]}; got {quoted(text)}.") from None
        return value if word is None else units.with_unit(value, unit, word)

    def number(self, cell: Raw, grid: Grid) -> float:
        if isinstance(cell, str):
            return self._typed_number(trimmed(cell), grid)
        if isinstance(cell, Broken):
            raise BadCell("broken_cell", f"The cell {cell.cause}.")
        number = cell.number if isinstance(cell, Padded) else cell
        if isinstance(number, bool) or not isinstance(number, int | float):
            what = "" if isinstance(number, bool) else "the date or time "
            raise BadCell("wrong_type", f"A number belongs here; got {what}{quoted(as_text(cell))}.")
        return _tidy(number)

    def _typed_number(self, text: str, grid: Grid) -> float:
        if len(text) < 16 and _PLAIN.fullmatch(text):
            return int(text)
        bare = unicodedata.normalize("NFKC", text[:400]).replace("\N{MINUS SIGN}", "-")
        bare = _DRESSING.sub("", bare.replace("\N{RIGHT SINGLE QUOTATION MARK}", "'"))
        percent, bare = bare.endswith("%"), bare.removesuffix("%").rstrip()
        readings = {
            name: float(re.sub(f"[ '{group}]", "", bare).replace(mark, "."))
            for name, (mark, group) in _MARKS.items()
            if _NUMBERS[name].fullmatch(bare)
        }
        if not readings:
            refuse_error(text)
            raise BadCell("wrong_type", f"A number belongs here; got {quoted(text)}.")
        way = self._settings["decimal"]
        if way is not None and way not in readings:
            raise BadCell("wrong_type", f"{quoted(text)} is no number if the decimal mark is a {way}, as set.")
        if len(readings) == 1:
            self._shown["decimal", grid.title].add(way := next(iter(readings)))
        elif way is None:
            way = "point" if readings["point"] == readings["comma"] else self._decided("decimal", grid)
            if way == "unknown" and grid.separator == "," and "." in bare:
                way = "point"  # where decimal commas are the custom, CSV is not saved with commas
        if way not in readings:
            both = " or ".join(f"{number:.15g}" for number in sorted(readings.values()))
            raise BadCell("ambiguous_number", f"{quoted(text)} could be {both}. The setting decimal decides.")
        return _tidy(float(f"{readings[way] / 100:.15g}") if percent else readings[way])

    def note_fit(self, cell: Raw, grid: Grid, horizon: tuple[str, str]) -> None:
        """For a cell whose date is likely to lie from the first day of `horizon` to before its second."""
        if self._settled or self._settings["date_order"] or not isinstance(cell, str):
            return
        try:
            typed_date(text := trimmed(cell), None)
        except AmbiguousDate:
            dates = {order: typed_date(text, order)[0] or "" for order in _ORDERS}
            self._fitting[grid.title][text] = [way for way, date in dates.items() if horizon[0] <= date < horizon[1]]

    def date(self, text: str, grid: Grid) -> str | None:
        order = self._settings["date_order"]
        try:
            try:
                date, shown = typed_date(text, order)
            except AmbiguousDate:
                decided = self._decided("date_order", grid)
                decided = self._fitted.get(grid.title, decided)
                date, shown = typed_date(text, decided if decided in ("dmy", "mdy") else None)[0], None
        except AmbiguousDate as error:
            raise BadCell(
                "ambiguous_date", f"{quoted(text)} could be {error}. The setting date_order decides."
            ) from None
        except ValueError as error:
            raise BadCell("invalid_date", f"{quoted(text)} {error}.") from None
        if shown:
            self._shown["date_order", grid.title].add(shown)
        return date


def refuse_error(text: str) -> None:
    """As CSV or the page holds it."""
    if text == UNCALCULATED.shown:
        raise BadCell("broken_cell", f"The cell {UNCALCULATED.cause}.")
    if _ERROR.fullmatch(text):
        raise BadCell("broken_cell", f"The cell shows the error {text}.")


def _tidy(number: float) -> float:
    return int(number) if abs(number) < 2**53 and number == int(number) else number


def as_text(cell: Raw) -> str:
    if isinstance(cell, Broken):
        return cell.shown
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return written_moment(cell)
    if isinstance(cell, Padded):
        return cell.shown
    if isinstance(cell, bool):
        return str(cell).upper()
    return (
        unicodedata.normalize("NFC", cell)
        if isinstance(cell, str)
        else str(_tidy(cell) if isinstance(cell, float) else cell)
    )


def _json(text: str) -> Any:
    try:
        return read_json(text.encode(errors="replace")).parse()
    except InvalidInput as error:
        raise BadCell("invalid_json", error.faults[0].message) from None
