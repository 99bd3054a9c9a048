"""One CSV file as a grid, in whatever encoding and with whatever separator it was saved."""

import csv
import io
import json
import re
from collections import Counter

from app.files.sheets.grid import MOST_CELLS, Grid, Place, Raw, refusal, too_many_cells
from app.planning.core.faults import Fault, InvalidInput, quoted

SEPARATORS = "\t;|,"
_SAMPLE = 20_000
_HINT = re.compile(r'"?sep=(.)"?[^\S\r\n]*(?=[\r\n])')
_QUOTED = re.compile(r'(?<![^\t;|,\r\n]) *"(?:[^"]|"")*+"')
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


def read_csv(data: bytes, title: str, encoding: str | None, warnings: list[Fault]) -> Grid:
    text = _decoded(data, title, encoding, warnings).lstrip("\ufeff").rstrip("\x1a")
    if _CONTROL.search(text):
        raise refusal("unknown_format", "This is neither text nor an xlsx, xls or ods workbook.", title)
    hint = _HINT.match(text)
    text = text[hint.end() :] if hint else text
    sample = _QUOTED.sub("text", text[:_SAMPLE])  # what is in quotation marks separates nothing
    separator = hint[1] if hint else max(SEPARATORS, key=lambda mark: _fit(sample, mark))
    if (cells := text.count(separator) + max(text.count("\n"), text.count("\r"))) > MOST_CELLS:
        raise too_many_cells(title, lines := text.count("\n") + 1, cells // lines + 1)
    rows: list[list[Raw]] = []
    file = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")  # a quarter of a StringIO
    shared = dict[str, str]().setdefault  # an export repeats its items, dates and customers, which are then kept once
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    try:
        for row in csv.reader(file, delimiter=separator, skipinitialspace=True, strict=True):
            rows.append([*map(shared, row, row)])
    except csv.Error as error:
        message = f"From here on the file is not CSV: {error}. Is a quotation mark left open?"
        raise InvalidInput([Place(title, len(rows)).fault("invalid_csv", message)]) from None
    return Grid(title, rows, separator)


def _decoded(data: bytes, title: str, named: str | None, warnings: list[Fault]) -> str:
    """Unicode shows itself. Anything else is a code page, which only a setting can name for certain."""
    unicode = json.detect_encoding(data)
    try:
        return data.decode(unicode)
    except UnicodeDecodeError:
        pass
    encoding = named or ("cp1252" if unicode == "utf-8" else unicode)
    try:
        text = data.decode(encoding)
    except UnicodeError:
        message = f"The file is not {encoding} text. Save it as UTF-8, or name its code page in the setting encoding."
        raise refusal("invalid_encoding", message, title) from None
    except (LookupError, ValueError):  # the second for a name with a null character
        raise refusal("unknown_choice", f"The setting encoding names no known encoding: {quoted(named)}.") from None
    if named is None:
        sample = re.search(r"\w{0,30}[^\x00-\x7f]\w{0,30}", text)
        message = (
            f"The file is not Unicode, so it was read as Windows-1252, which gives {quoted(sample and sample[0])}."
            " If that is wrong, name its code page in the setting encoding."
        )
        warnings.append(Place(title).fault("encoding_assumed", message))
    return text


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """How many rows have the commonest width above one, and how many cells are free of other separators.

    Decimal commas split a row too, but not its header, and they leave semicolons inside the cells.
    """
    try:
        rows = [row for row in csv.reader(io.StringIO(sample, newline=""), delimiter=separator) if len(row) > 1]
    except csv.Error:
        return 0, 0
    others = set(SEPARATORS) - {separator, ","}
    clean = [row for row in rows if not any(others.intersection(cell) for cell in row)]
    return len(rows) + len(clean), max(Counter(map(len, rows)).values(), default=0)
