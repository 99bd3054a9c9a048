"""Headers of two rows, one of which names the periods, as a single row."""

import itertools

from app.files.exports.table import Table, is_called, text_of
from app.files.exports.values import could_be
from app.files.sheets.cells import is_blank
from app.files.sheets.grid import Raw


def join_headers(table: Table) -> None:
    """Dates may stand under the numbers of weeks, or above a quantity and a value for each."""
    across, rows = table.target.across, table.grid.rows
    if across is None or (
        across.label in table.at and table.holds(table.at[across.label], table.target.role(across.label))
    ):
        return
    for top in (table.top + 1, table.top):
        if 0 < top < len(rows) and (header := _joined(table, rows[top - 1], rows[top], top > table.top)):
            table.reshape([*rows[:top], header, *rows[top + 1 :]], top)
            message = f"This row and the one above are read as one header, with {len(table.periods):,} periods."
            table.notes.append(table.place(top).fault("headers_joined", message))
            return


def _joined(table: Table, upper: list[Raw], lower: list[Raw], is_below: bool) -> list[Raw] | None:
    if (across := table.target.across) is None:
        return None
    pairs = list(itertools.zip_longest(upper, lower, fillvalue=""))
    is_period = [not could_be(below, "number") and across.is_label(below) for _, below in pairs]
    has_figures = any(not is_blank(below) and could_be(below, "number") for _, below in pairs)
    if has_figures or any(matcher.match(text_of(cell)) for matcher in table.matchers.values() for cell in lower):
        return None
    if is_below and sum(is_period) > 1:
        return [above if is_blank(below) else below for above, below in pairs]
    names = tuple(table.target.role(across.figure).headers)
    period: Raw | None = None
    groups: dict[Raw, list[int]] = {}
    header: list[Raw] = []
    for n, (above, below) in enumerate(pairs):
        period = period if is_blank(above) else above if across.is_label(above) else None
        if period is not None and is_called(text_of(below), names):
            groups.setdefault(period, []).append(n)
        is_plain = period is None or is_blank(below)
        header.append(
            (above if is_blank(below) else below) if is_plain else f"{text_of(below)} of {text_of(period or '')}"
        )
    if any(is_period) or len(groups) < 2 or any(len(columns) > 1 for columns in groups.values()):
        return None
    for period, (n,) in groups.items():
        header[n] = period
    return header
