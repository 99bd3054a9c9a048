"""A history that is read through a mapping: a row for each sale, or columns beside those of the periods."""

import math
import re
from collections import defaultdict
from dataclasses import replace

from app.files.exports import words
from app.files.exports.export import Export
from app.files.exports.mapping import RowFilter
from app.files.exports.records import Records
from app.files.exports.row_reader import listed
from app.files.exports.split_dates import spell_out_periods
from app.files.exports.table import Table, is_called, text_of
from app.files.histories.periods import PastDemand, Series, first_day, rhythm_of
from app.files.sheets.grid import MOST_CELLS
from app.files.sheets.names import fold
from app.planning.core.calendars import date_of

_CANCELLED = (
    *("cancelled", "canceled", "cancel", "void", "voided", "deleted", "rejected", "quotation", "quote"),
    *("annulé", "annulée", "devis", "storniert", "abgesagt", "abgebrochen", "Angebot", "cancelado", "annullato"),
    *("inquiry", "draft", "quotation sent", "devis envoyé", "Angebot gesendet"),
)
"""The statuses of what was never sold."""
_SALES = ("sales", "actual", "sold", "history", "shipped", "demand", "vente", "historique", "Absatz", "Verkauf")


def read_records(export: Export, table: Table, is_forecast: bool) -> PastDemand:
    """Rows for one item and period add up. In a list of sales, a period without a row had none."""
    if "status" in table.at and not any(
        table.column(each.column) == table.at["status"] for each in table.mapping.filters
    ):
        table.assume(filters=[RowFilter(column="status", drop=list(_CANCELLED))])
    if "figure" in table.at and not any(
        table.column(each.column) == table.at["figure"] for each in table.mapping.filters
    ):
        _choose_figure(export, table, is_forecast)
    is_nested = all(role in table.at and "/" in table.header(table.at[role]) for role in ("item", "quantity"))
    if is_nested and not table.mapping.fill_down:
        # Odoo's later lines of an order leave the order's own columns empty.
        table.assume(fill_down=[n + 1 for n in range(table.width) if "/" not in table.header(n)])
    _add_years(table)
    records = export.read(table)
    export.note_unused(table)
    if not records and not export.faults:
        export.faults.append(table.place().fault("missing_table", "No row of this table holds past demand."))
    export.raise_faults()
    if dropped := sum(count for cause, count in records.left_out.items() if cause.startswith("filter")):
        message = (
            f"Of {records.row_count:,} rows, {dropped:,} are left out as cancelled, as another figure or by a filter."
        )
        export.warnings.append(table.place().fault("rows_left_out", message))
    labels, columns = _periods(export, records)
    sums = defaultdict[str, defaultdict[int, list[float]]](lambda: defaultdict(list))
    for item, label, quantity in zip(records["item"], records["date"], records["quantity"], strict=True):
        sums[item][columns[label]] += () if quantity is None else (quantity,)
    absent = None if is_forecast or table.periods else 0
    items: dict[str, Series] = {id_: [absent] * len(labels) for id_ in sums}
    returned = dict[str, None]()
    for id_, n, quantities in ((id_, n, each) for id_, own in sums.items() for n, each in own.items()):
        total = round(math.fsum(quantities), 9)
        items[id_][n] = max(total, 0) if quantities else None
        returned |= {id_: None} if total < 0 else {}
    if returned:
        message = f"Where returns exceed sales, a period counts as 0: {listed(returned)}."
        export.warnings.append(table.place().fault("negative_demand", message))
    if absent is not None and (empty := len(items) * len(labels) - sum(map(len, sums.values()))):
        message = f"An item sold nothing in a period for which it has no row. Such figures: {empty:,}."
        export.warnings.append(table.place().fault("zeros_assumed", message))
    return PastDemand(labels, items)


def _add_years(table: Table) -> None:
    """A week or a month takes its year from a column of years, and 202703 is one or the other."""
    if (column := table.at.get("date")) is None:
        return
    texts = list(map(text_of, table.cells(column)))
    is_week = is_called(table.header(column), words.WEEK)
    if table.free_column(words.YEAR) is not None or (is_week and all(len(text) > 4 for text in texts)):
        table.target = replace(target := table.target, horizon=("2000-01-01", "2100-01-01"))
        spell_out_periods(table)
        table.target = target
    elif texts and all(re.fullmatch("20[0-9]{2}[0-5][0-9]", text) for text in texts):
        mark = "W" * any(text[4:] > "12" for text in texts)
        table.rewrite([column], lambda text: f"{text[:4]}-{mark}{text[4:]}")


def is_named(text: str, is_forecast: bool) -> bool:
    """Whether a sheet's title or a key figure names the forecasts, or else the sales."""
    folded = fold(text[:300])
    if any(fold(word) in folded for word in ("error", "accuracy", "bias", "revenue", "value")):
        return False
    if any(fold(word) in folded for word in words.FORECAST):
        return is_forecast
    return not is_forecast and any(fold(word) in folded for word in _SALES)


def _choose_figure(export: Export, table: Table, is_forecast: bool) -> None:
    figures = list(dict.fromkeys(map(text_of, table.cells(table.at["figure"]))))
    likely = [figure for figure in figures if is_named(figure, is_forecast)] or figures
    keep = [RowFilter(column="figure", keep=[likely[0][:300]])] if likely else []
    if likely[1:]:
        message = f"Which key figure is the {table.target.name}: {listed(likely)}? This mapping takes the first."
        fault = table.place(table.top, table.at["figure"]).fault("ambiguous_figure", message)
        export.faults.append(export.proposing(fault, table, filters=keep))
        export.raise_faults()
    table.assume(filters=keep)
    table.assume(fill_down=["item"])


def _periods(export: Export, records: Records) -> tuple[list[str], dict[str, int]]:
    """The labels, and the column of each date or name in the table. Names are kept in the order of their numbers, or
    else in that of the table."""
    table, given = records.table, list(dict.fromkeys(records["date"]))
    if table.periods:
        given = [label for _, label in sorted(set(zip(records.columns, records["date"], strict=True)))]
    days = {label: day for label in given if (day := first_day(label)) is not None}
    if not days:
        labels = sorted(given, key=int) if all(label.isdecimal() and len(label) < 10 for label in given) else given
        if len(set(labels)) < len(labels):
            message = "Two periods have the same name. Add the year to each."
            export.faults.append(table.place(table.top).fault("duplicate", message))
        export.raise_faults()
        if not table.periods:
            message = f"The periods are no dates, and are taken in this order, without a break: {listed(labels, 12)}."
            export.warnings.append(table.place().fault("periods_assumed", message))
        return labels, {label: n for n, label in enumerate(labels)}
    for label in [label for label in given if label not in days][:5]:
        message = f"The other periods are dates, and {listed([label])} is none."
        export.faults.append(records.place_of(records["date"].index(label), "date").fault("invalid_date", message))
    rhythm, first, last = rhythm_of(sorted(set(days.values()))), min(days.values()), max(days.values())
    if len(set(records["item"])) * (last - first) > MOST_CELLS * (30 if rhythm.length == "month" else rhythm.length):
        message = (
            f"The dates run from {date_of(first)} to {date_of(last)}, too long for so many items. Is one mistyped?"
        )
        export.faults.append(table.place().fault("too_large", message))
    export.raise_faults()
    firsts = [rhythm.holding(first)]
    while firsts[-1] < rhythm.holding(last):
        firsts.append(rhythm.after(firsts[-1]))
    if not table.periods:
        message = f"The rows are read as {len(firsts):,} {rhythm.name}, from {date_of(firsts[0])}."
        export.warnings.append(table.place().fault("periods_assumed", message))
    at = {day: n for n, day in enumerate(firsts)}
    return list(map(date_of, firsts)), {label: at[rhythm.holding(day)] for label, day in days.items()}
