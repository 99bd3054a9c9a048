"""Quantities in other units than the plan's are pointed out, and those in several units are never added up."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from app.files.exports import words
from app.files.exports.export import Export
from app.files.exports.ids import loosely
from app.files.exports.records import Records
from app.files.exports.row_reader import listed
from app.files.exports.table import Table, is_called, text_of
from app.files.sheets.names import fold, without_unit
from app.planning.core.faults import quoted

_THOUSANDS = re.compile(r"(?i)\b(thousands|milliers|tausend|tsd)\b|[(']000s?\b")
_SAME = {fold(name): names[0] for names in words.SAME_UNITS for name in names}


def _plainly(unit: str) -> str:
    singular = fold(unit).removesuffix("s")
    return _SAME.get(fold(unit)) or _SAME.get(singular, singular)


def check_units(export: Export, records: Records, things: Iterable[dict[str, Any]]) -> None:
    """`things` are the plan's items or materials. A factor that names a unit shows that the user has thought of it."""
    table, factors = records.table, records.table.mapping.factors
    column = table.at.get("unit", table.at.get("quantity"))
    if column is None or any(isinstance(factor.factor, str) for factor in factors):
        return
    in_header = table.header(column).removeprefix(without_unit(table.header(column))).strip(" ()[]")
    in_header = "" if is_called(in_header, words.NO_UNITS) else in_header
    if not (given := records["unit"] if "unit" in table.at else in_header and [in_header] * len(records)):
        return
    named = {loosely(text_of(value)) for factor in factors for value in factor.where.values()}
    units, spelling = defaultdict[Any, dict[str, None]](dict), dict[str, str]()
    for item, unit in Counter(zip(records["item"], given, strict=True)):
        if unit and loosely(unit) not in named:
            units[item][spelling.setdefault(_plainly(unit), unit)] = None
    place, own = table.place(table.top, column), {thing["id"]: thing.get("unit") for thing in things}
    for item, found in [(item, found) for item, found in units.items() if len(found) > 1][:1]:
        example = f'{{"factor": 12, "where": {{"unit": {quoted(list(found)[1])}}}}}'
        message = (
            f"{quoted(item)} is counted in {listed(found)}. Give the mapping a factor for them, such as {example}."
        )
        export.faults.append(place.fault("mixed_units", message))
    differing = [
        (item, unit)
        for item, (unit, *_) in units.items()
        if own.get(item) and _plainly(unit) != _plainly(str(own[item]))
    ]
    if differing and all(factor.where for factor in factors):
        item, unit = differing[0]
        message = (
            f"The table counts {quoted(item)} in {quoted(unit)}, and the plan in {quoted(own[item])}. The quantities"
            f" are taken as they stand, unless the mapping gives a factor. Items concerned: {len(differing):,}."
        )
        export.warnings.append(place.fault("other_unit", message))


def check_scale(export: Export, table: Table) -> None:
    """A title or the quantity's header may say that the figures are thousands."""
    cells = [cell for cells in table.grid.rows[: max(table.top, 0)][:30] for cell in cells]
    cells += [table.header(table.at["quantity"])] if "quantity" in table.at else []
    said = next((text for text in map(text_of, cells) if _THOUSANDS.search(text)), None)
    if said and not table.mapping.factors:
        message = (
            f"{quoted(said)} suggests thousands, but the figures are taken as they stand. This mapping multiplies."
        )
        fault = table.place(table.top).fault("other_unit", message)
        export.warnings.append(export.proposing(fault, table, factors=[{"factor": 1000}]))
