"""A ledger of stock movements, with an ERP's own words and signs, as what was made, sold and received."""

from collections import defaultdict
from collections.abc import Collection

from app.files.exports import words
from app.files.exports.export import Export
from app.files.exports.records import Records
from app.files.exports.row_reader import listed
from app.files.exports.table import text_of
from app.files.sheets.layout import Book
from app.files.sheets.names import fold, meaning_of

_SORTS = {fold(name): sort for sort, names in words.MOVEMENTS.items() for name in names}
_INTERNAL = set(map(fold, words.INTERNAL_MOVEMENTS))


def sort_of(text: str, book: Book) -> str | None:
    title = meaning_of(text, book.titles)
    return title.lower() if title else _SORTS.get(fold(text))


def sort_movements(export: Export, records: Records, book: Book, materials: Collection[str]) -> None:
    """SAP books output and purchases under one type, so a material that was made has been received."""
    table, texts = records.table, records["type"]
    sorts = {text: sort_of(text, book) for text in dict.fromkeys(texts)}
    internal = [text for text, sort in sorts.items() if not sort and fold(text) in _INTERNAL]
    if unknown := [text for text, sort in sorts.items() if not sort and text not in internal]:
        message = (
            f"Unknown type {listed(unknown)}: choose from {', '.join(e.sheet.title.lower() for e in book.layouts)}."
            " A mapping can translate types. This one leaves their rows out."
        )
        fault = records.place_of(texts.index(unknown[0]), "type").fault("unknown_choice", message)
        export.faults.append(export.proposing(fault, table, filters=[{"column": "type", "drop": unknown[:1000]}]))
    if internal:
        message = f"Movements of the type {listed(internal)} are left out, as consumption or transfers."
        export.warnings.append(records.place(table.top, "type").fault("statuses", message))
    records.values["type"] = [
        "received" if text.isdecimal() and sorts[text] == "made" and item in materials else sorts[text]
        for text, item in zip(texts, records["item"], strict=True)
    ]
    records.keep(records["type"], "other movement")


def net_quantities(export: Export, records: Records, sort: str) -> None:
    """Sales may be negative, since they leave the stock. A row of the other sign reverses an earlier one."""
    sorts, quantities = [each or sort for each in records["type"]], records["quantity"]
    if (first := next((n for n, q in enumerate(quantities) if q < 0 and sorts[n] != "counted"), None)) is None:
        return
    place = records.place_of(first, "quantity")
    sold = [n for n, each in enumerate(sorts) if each == "sold"]
    if sum(quantities[n] for n in sold) < 0:
        for n in sold:
            quantities[n] = -quantities[n]
        export.warnings.append(place.fault("negative_quantity", "Sales are negative here, and are read as positive."))
    groups = defaultdict[object, list[int]](list)
    for n, key in enumerate(zip(sorts, records["item"], records["order"], strict=True)):
        groups[key] += [n] if key[0] != "counted" else []
    details = [
        tuple(map(text_of, (p or "", line or ""))) for p, line in zip(records["period"], records["line"], strict=True)
    ]
    reversals = list[int]()
    for group in groups.values():
        for n in [n for n in group if quantities[n] < 0]:
            for other in sorted(group, key=lambda other: (details[other] != details[n], -other)):
                taken = max(0, min(quantities[other], -quantities[n]))
                quantities[other], quantities[n] = round(quantities[other] - taken, 9), round(quantities[n] + taken, 9)
            reversals += [n] if quantities[n] == 0 else []
    if reversals:
        message = f"Rows that reverse another are taken off it: {len(reversals):,}."
        export.warnings.append(records.place_of(reversals[0], "quantity").fault("negative_quantity", message))
        dropped = set(reversals)
        records.keep([n not in dropped for n in range(len(records))], "reversal")
