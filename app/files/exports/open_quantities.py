"""Order lines count for what is still to be delivered, and each counts once."""

from app.files.exports import words
from app.files.exports.export import Export
from app.files.exports.header_hints import has_word, is_no_quantity, is_open_quantity
from app.files.exports.records import Records
from app.files.exports.table import Table, is_called, mentions
from app.files.sheets.cells import is_blank
from app.planning.core.faults import quoted


def find_open_columns(table: Table, are_lines: bool) -> None:
    """An open quantity comes before the ordered one. Otherwise any delivered quantity is taken off that."""
    if (ordered := table.at.get("quantity")) is None:
        return
    header = table.header(ordered)
    is_open = is_open_quantity(header)
    if are_lines and not is_open:
        parts = [n for n in table.candidates(table.target.role("quantity")) if _is_part(table, n, ordered)]
        left = [n for n in parts if is_open_quantity(table.header(n))]
        gone = [n for n in parts if has_word(table.header(n), words.WORD_OF_DELIVERED)]
        gone = [n for n in gone if not has_word(table.header(n), (*words.WORD_OF_OPEN, "not", "be"))]
        if len(left) == 1 and "quantity" not in table.mapping.columns and "delivered" not in table.at:
            table.at["quantity"], is_open = left[0], True
            message = f"The quantity is read from {quoted(table.name_of(left[0]))}, and not from {quoted(header)}."
            table.notes.append(table.place(table.top, left[0]).fault("column_assumed", message))
        elif len(gone) == 1 and "delivered" not in (*table.at, *table.mapping.columns):
            table.at["delivered"], table.found_by["delivered"] = gone[0], "header"
    is_ordered = not is_open and (are_lines or is_called(header, words.QUANTITY))
    if table.found_by.get("delivered") == "header" and (not is_ordered or mentions(header, words.FORECAST)):
        del table.at["delivered"]


def _is_part(table: Table, column: int, whole: int) -> bool:
    """A few lines may be delivered in excess. An amount of money exceeds its quantity in most."""
    pairs = [(table.figure(cells, column), table.figure(cells, whole)) for cells in table.sample]
    above = sum(part is not None and all_ is not None and part > all_ > 0 for part, all_ in pairs)
    return not is_no_quantity(table.header(column)) and 5 * above < len(pairs)


def check_schedule_lines(export: Export, records: Records) -> None:
    """SAP lists a line once for each of its delivery dates, and repeats the whole ordered quantity."""
    table = records.table
    confirmed = next((n for n in table.free() if is_called(table.header(n), words.CONFIRMED)), None)
    position = next((n for n in range(table.width) if is_called(table.header(n), words.POSITION)), None)
    if confirmed is None or position is None or "order" not in table.at:
        return
    table.absorbed.add(confirmed)  # so that a saved mapping does not ignore it
    rows, seen = table.grid.rows, dict[object, int]()
    lines = zip(records.rows, records["order"], records["item"], records["quantity"], strict=True)
    for row, *line in lines:
        cells = rows[row][position : position + 1]
        if not all(map(is_blank, cells)) and (first := seen.setdefault((*line, *cells), row)) != row:
            name = table.name_of(confirmed)
            message = (
                f"This row repeats the order, the position and the quantity of row {first + 1}, as a schedule line"
                f" does, and would count it twice. This mapping reads {quoted(name)} instead."
            )
            fault = records.place(row, "quantity").fault("duplicate", message)
            export.faults.append(export.proposing(fault, table, columns={"quantity": name}))
            return


def take_open_quantities(export: Export, records: Records, are_lines: bool) -> None:
    table = records.table
    if are_lines and None in records["quantity"]:
        place = records.place_of(records["quantity"].index(None), "quantity")
        export.faults.append(place.fault("missing_field", "The quantity is missing."))
    records.keep([quantity is not None for quantity in records["quantity"]], "no quantity")
    if are_lines and (returns := [n for n, quantity in enumerate(records["quantity"]) if quantity < 0]):
        total = sum(records["quantity"][n] for n in returns)
        message = (
            f"Negative quantities are taken for returns, and left out: {len(returns):,} rows, {total:,.10g} units."
        )
        export.warnings.append(records.place_of(returns[0], "quantity").fault("negative_quantity", message))
        records.keep([quantity >= 0 for quantity in records["quantity"]], "negative quantity")
    if records.has("delivered") and any(records["delivered"]):
        pairs = list(zip(records["quantity"], records["delivered"], strict=True))
        records.values["quantity"] = [max(0, round(ordered - (delivered or 0), 9)) for ordered, delivered in pairs]
        records.keep([not delivered or ordered > delivered for ordered, delivered in pairs], "delivered")
        place, header = records.place(table.top, "delivered"), quoted(table.header(table.at.get("delivered", 0)))
        export.warnings.append(place.fault("delivered_taken_off", f"What {header} gives is taken off each quantity."))
        if not records:
            message = f"By {header}, every line is delivered, so none counts. This mapping counts them all the same."
            fault = place.fault("nothing_kept", message)
            export.faults.append(export.proposing(fault, table, columns={"delivered": None}))
