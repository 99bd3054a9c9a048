"""Rows whose status says that they do not count, such as cancelled orders and blocked stock."""

from collections.abc import Callable, Iterable

from app.files.exports import words
from app.files.exports.export import Export
from app.files.exports.ids import loosely
from app.files.exports.row_reader import listed
from app.files.exports.table import Table, text_of
from app.files.sheets.names import fold
from app.planning.core.faults import quoted

_NO = {"", *map(fold, words.NO)}
_NO_ORDER = set(map(fold, words.NO_ORDER))


def assume_statuses(export: Export, table: Table, not_counted: Iterable[str]) -> None:
    """Unless the mapping says which to keep. Some systems have a flag, a date or a reason in place of a status."""
    _drop(export, table, table.free_column(words.CANCELLED), lambda mark: mark not in _NO, "cancelled")
    if "status" not in table.at or table.is_filtered("status"):
        return
    dropped = {loosely(text_of(value)) for each in table.mapping.filters for value in each.drop or ()}
    statuses = [text[:300] for text in map(text_of, table.cells(table.at["status"])) if loosely(text) not in dropped]
    known = set(map(fold, not_counted))
    closed, others = ([each for each in statuses if (fold(each) in known) == wanted] for wanted in (True, False))
    place = table.place(table.top, table.at["status"])
    if closed and not others and len(table.sampled(table.at["status"])) >= len(table.sampled(table.at.get("item", 0))):
        message = f"Every line has the status {listed(closed)}, so none counts. This mapping counts them all the same."
        export.faults.append(export.proposing(place.fault("nothing_kept", message), table, columns={"status": None}))
    elif closed or len(others) > 1:
        table.assume(filters=[{"column": "status", "drop": closed}])
        left_out = f"Lines with the status {listed(closed)} are left out. " if closed else ""
        counted = f"Lines with the status {listed(others)} are counted. " if others else ""
        export.warnings.append(place.fault("statuses", f"{left_out}{counted}A filter can choose otherwise."))


def assume_orders(export: Export, table: Table) -> None:
    """A list of sales documents may have quotations, returns and closed lines among its orders."""
    if table.periods:
        return
    _drop(export, table, table.free_column(words.DOCUMENT_TYPE), _NO_ORDER.__contains__, "no orders")
    flag = table.free_column(words.IS_OPEN)
    if flag is not None and not table.holds(flag, table.target.role("quantity")):
        _drop(export, table, flag, _NO.__contains__, "closed")


def _drop(export: Export, table: Table, column: int | None, is_marked: Callable[[str], bool], cause: str) -> None:
    if column is None or any(table.column(each.column) == column for each in table.mapping.filters):
        return
    marks = [text[:300] for text in map(text_of, table.cells(column)) if is_marked(fold(text))]
    table.assume(filters=[{"column": column + 1, "drop": marks[:100_000]}])
    if marks:
        message = f"Lines with {listed(marks, 3)} in {quoted(table.header(column))} are left out as {cause}."
        export.warnings.append(table.place(table.top, column).fault("statuses", message))
