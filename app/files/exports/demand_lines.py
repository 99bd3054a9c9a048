"""A table of demand, orders or forecasts as the records that count, with a word on all that does not."""

import itertools

from app.files.exports import words
from app.files.exports.demand_tables import DEMAND, ORDERS, DemandTables, are_order_lines
from app.files.exports.export import Export
from app.files.exports.headings import assume_named_once
from app.files.exports.ids import loosely
from app.files.exports.open_quantities import check_schedule_lines, find_open_columns, take_open_quantities
from app.files.exports.records import Records
from app.files.exports.row_reader import listed
from app.files.exports.statuses import assume_orders, assume_statuses
from app.files.exports.table import SAMPLE, Table, mentions, text_of
from app.files.exports.units import check_scale, check_units
from app.files.exports.versions import check_versions
from app.files.exports.whole_periods import widen_dates
from app.files.sheets.cells import is_blank
from app.planning.core.faults import quoted


def read_lines(export: Export, tables: DemandTables, table: Table) -> Records:
    are_lines = table.target.name == ORDERS or are_order_lines(table)
    if table.missing():
        _ask_about_numbered_columns(export, table)
    else:
        _check_second_header(export, table)
        _assume_continued_rows(export, table)
        _assume_status_of_order(table)
        find_open_columns(table, are_lines)
        assume_statuses(export, table, words.NOT_OPEN)
        assume_orders(export, table)
        _assume_figure(export, tables, table)
    records = export.read(table)
    if records.values:
        if not are_lines:
            widen_dates(export, records)
        check_versions(export, records)
        check_schedule_lines(export, records)
        export.note_unused(table)
        take_open_quantities(export, records, are_lines)
        check_units(export, records, tables.items)
        check_scale(export, table)
    return records


def _ask_about_numbered_columns(export: Export, table: Table) -> None:
    numbers = [header for header in table.headers if header.isdecimal() and len(header) < 3]
    if len(numbers) > 1 and table.target.horizon and "date" not in table.at and "item" in table.at:
        message = f"Are the columns {listed(numbers, 3)} weeks of the year? This mapping reads them as those."
        weeks = {"date": {number: f"W{number}" for number in numbers}}
        fault = table.place(table.top, table.position(numbers[0])).fault("ambiguous_period", message)
        export.faults.append(export.proposing(fault, table, translations=weeks))
        export.raise_faults()


def _check_second_header(export: Export, table: Table) -> None:
    """The figures of a second table would be read under the dates of the first."""
    if table.periods and (header := table.header(column := table.at.get("item", 0))) and header in table.cells(column):
        rows = enumerate(table.grid.rows)
        row = next(n for n, cells in rows if n > table.top and header in cells and cells != table.header_cells)
        message = "Another table begins here, with other columns. Give it a sheet or a file of its own."
        export.faults.append(table.place(row, column).fault("second_header", message))
        export.raise_faults()


def _assume_continued_rows(export: Export, table: Table) -> None:
    """An order's later lines may leave its columns empty, and a pivot table names each item once."""
    lead = "item" if table.periods else "order"
    for role in () if lead in table.at else ("item", "date"):
        assume_named_once(table, role)
    if lead not in table.at or "fill_down" in table.mapping.model_fields_set:
        return
    rows = [cells + [""] * table.width for cells in table.sample]
    if table.periods:
        named = [n for n in range(table.periods[0]) if n != table.at[lead]]
        later = [row for row in rows if is_blank(row[table.at[lead]]) and not all(is_blank(row[n]) for n in named)]
        columns = [table.at[lead]]
    else:
        later = [row for row in rows if is_blank(row[table.at[lead]]) and not is_blank(row[table.at.get("item", 0)])]
        own = {table.at.get(role) for role in ("item", "quantity", "delivered", "unit")}
        columns = [n for n in range(table.width) if n not in own and all(is_blank(row[n]) for row in later)]
        columns = [n for n in columns if table.sampled(n)]
    if later and table.at[lead] in columns and (table.periods or len(columns) > 1):
        table.assume(fill_down=[n + 1 for n in columns[:200]])
        message = f"Rows without an {lead} continue the row above, and take its {listed(map(table.name_of, columns))}."
        export.warnings.append(table.place(table.top, table.at[lead]).fault("rows_continued", message))


def _assume_status_of_order(table: Table) -> None:
    """A web shop repeats an order's number in each of its lines, but gives its status in the first alone."""
    if not {"order", "status"} <= table.at.keys() or "fill_down" in table.mapping.model_fields_set:
        return
    order, status = table.at["order"], table.at["status"]
    rows = [cells + [""] * table.width for cells in table.grid.rows[table.top + 1 :][:SAMPLE] if any(cells)]
    pairs = [(row[order] == above[order], is_blank(row[status])) for above, row in itertools.pairwise(rows)]
    if (True, True) in pairs and all(is_later == is_empty for is_later, is_empty in pairs):
        flag = table.free_column(words.CANCELLED)
        table.assume(fill_down=[n + 1 for n in (status, flag) if n is not None])


def _assume_figure(export: Export, tables: DemandTables, table: Table) -> None:
    """Of several key figures, one is the demand. A translation can also make others fill fields of the items."""
    if "figure" not in table.at:
        return
    mapping, place = table.mapping, table.place(table.top, table.at["figure"])
    names = [text[:300] for text in map(text_of, table.cells(table.at["figure"]))]
    fields = [DEMAND, *(tables.book.tables.key_figures if table.target.name == DEMAND else ())]
    given = {loosely(name): field for name, field in mapping.translations.get("figure", {}).items()}
    if wrong := [field for field in given.values() if field not in fields]:
        message = f"A key figure cannot be read as {quoted(wrong[0])}: choose from {', '.join(fields)}."
        export.faults.append(place.fault("unknown_choice", message))
        return
    if table.is_filtered("figure"):
        return
    meant = [name for name in names if given.get(loosely(name)) == DEMAND]
    others = [name for name in names if loosely(name) not in given]
    likely = [name for name in others if mentions(name, words.DEMAND) and not mentions(name, words.NOT_DEMAND)]
    likely = likely or [name for name in others if len(names) == 1 and not mentions(name, words.OTHER_FIGURES)]
    if not meant and DEMAND in given.values():
        wanted = [name for name, field in mapping.translations["figure"].items() if field == DEMAND]
        message = f"The mapping reads the key figure {listed(wanted)}, but this column has {listed(names)}."
        export.faults.append(place.fault("nothing_kept", message))
    elif not meant and len(likely) != 1 and len(others) == len(names) > 0:
        agreed = [name for name in likely or others if mentions(name, words.AGREED)]
        choice = (agreed or likely or others)[0]
        message = f"Which key figure is the demand: {listed(likely or others)}? This mapping takes {quoted(choice)}."
        fault = place.fault("ambiguous_figure", message)
        export.faults.append(export.proposing(fault, table, translations={"figure": {choice: DEMAND}}))
    meant = meant or likely[:1]
    if left_out := [name for name in others if name not in meant]:
        table.assume(filters=[{"column": "figure", "drop": left_out}])
        read = f"The demand is the key figure {listed(meant)}. " if meant else ""
        export.warnings.append(place.fault("figures_left_out", f"{read}These are left out: {listed(left_out)}."))
