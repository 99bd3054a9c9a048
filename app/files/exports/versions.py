"""An export may state the same figure several times: in versions of a forecast, or as the stock of several days."""

from collections import defaultdict

from app.files.exports import words
from app.files.exports.export import Export
from app.files.exports.records import Records
from app.files.exports.row_reader import listed
from app.files.exports.table import Table, is_called, text_of
from app.files.exports.values import value_of
from app.files.sheets.cells import BadCell, Cells
from app.planning.core.faults import quoted


def check_versions(export: Export, records: Records) -> None:
    """Rows for several sites add up, and those of several versions must not."""
    table = records.table
    column = table.free_column(words.VERSION)
    if column is None or "order" in table.at:
        return
    table.absorbed.add(column)  # so that a saved mapping does not ignore it
    names = [text_of(cell)[:300] for row in records.rows for cell in table.grid.rows[row][column : column + 1] or [""]]
    first: dict[object, str] = {}
    keys = zip(records["item"], records["date"], records["figure"], strict=True)
    if any(first.setdefault(key, name) != name for key, name in zip(keys, names, strict=True)):
        versions = list(dict.fromkeys(filter(None, names)))
        choice = versions[-1] if all(any(map(str.isdecimal, name)) for name in versions) else versions[0]
        message = (
            f"The same figures are given for each {quoted(table.header(column))}: {listed(versions)}. This mapping"
            f" keeps {quoted(choice)}. To add them up, have it ignore the column."
        )
        fault = table.place(table.top, column).fault("ambiguous_figure", message)
        export.faults.append(
            export.proposing(fault, table, filters=[{"column": table.name_of(column), "keep": [choice]}])
        )


def assume_last_count(export: Export, table: Table) -> None:
    """A list that has every item again on its last day is a history of the stock. Lots have dates of their own."""
    column = table.free_column(words.COUNTED_ON)
    if column is None or any(is_called(header, words.LOT) for header in table.headers) or "usable until" in table.at:
        return
    table.absorbed.add(column)
    items, rows = defaultdict[str, set[str]](set), table.grid.rows[table.top + 1 :]
    for cells in (cells for cells in rows if len(cells) > max(column, table.at["item"])):
        items[text_of(cells[column])].add(text_of(cells[table.at["item"]]))
    reader, days = Cells(export.reading), dict[str, str]()
    for _ in range(2):  # a later cell may show the order of day and month
        for cell in table.cells(column):
            try:
                days[text_of(cell)] = value_of(cell, "date", reader, table.grid)
            except BadCell:
                days[text_of(cell)] = ""
        reader.settle()
    days = {text: day for text, day in days.items() if any(map(str.isdecimal, text))}
    last = [text for text, day in days.items() if day == max(days.values())]
    latest = set[str]().union(*(items[text] for text in last))
    repeated = [text for text in days if text not in last and items[text] & latest]
    place = table.place(table.top, column)
    if all(days.values()) and repeated and all(items[text] <= latest for text in days):
        table.assume(filters=[{"column": column + 1, "keep": last}])
        message = f"The stock is listed for several days. Only that of {quoted(last[0])} is read."
        export.warnings.append(place.fault("figures_left_out", message))
    elif sum(len(items[text]) for text in days) > len(set[str]().union(*(items[text] for text in days))):
        message = (
            "An item has stock under several dates. Keep one day with a filter, or else use this mapping, which adds"
            " the rows up as lots."
        )
        ignored = [*table.given.ignore, table.name_of(column)]
        export.faults.append(export.proposing(place.fault("duplicate", message), table, ignore=ignored))
