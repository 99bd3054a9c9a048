"""The rows of an export that are totals or notes, and so must not be counted."""

import math
import re
from collections import defaultdict
from functools import cache

from app.files.exports.table import Table, text_of
from app.files.exports.values import rough_number
from app.files.sheets.cells import is_blank
from app.files.sheets.grid import Raw
from app.files.sheets.names import is_sum, names_a_sum

_UNIT = re.compile(r"[(\[][^0-9]{1,15}[)\]]|[-a-z%€$/:.]{1,8}")
_ALL = re.compile(
    r"(?i)(all|alle|tous|toutes)( (queues|skills|sites|locations|channels|plants|customers))?|result|ergebnis"
)
"""In a column of sites or queues, beside others."""
_MOST_SHAPES = 5
"""Of totals, by the columns that they fill."""


def totals_among(table: Table, rows: dict[int, list[Raw]]) -> dict[int, str]:
    """By row, the text that shows it. A customer may be called Total, and a product Total Care."""
    roles = {n: table.target.role(name) for name, n in table.at.items()}
    required = [n for n, role in roles.items() if role.required]
    totals: dict[int, str] = {}
    for n in sorted({*range(table.width)} - {*table.periods}) if rows else ():
        role, texts = roles.get(n), {cells[n] for cells in rows.values()}
        words = [text for text in texts if isinstance(text, str) and 0 < len(text) < 100]
        if role and role.ids:
            words = [text for text in words if not table.matchers[role.name].match(text_of(text))]
        else:
            words = [text for text in words if not text[-1].isdecimal()]
        is_name = role is not None and role.type == "text" and not role.required
        is_split = role is None and (bool(table.periods) or "time" in table.at) and len(words) > 2
        sure = {text for text in words if not is_name and (is_sum(text) or (is_split and _ALL.fullmatch(text.strip())))}
        sure |= {text for text in words if role and role.names_totals and names_a_sum(text)}
        likely = {text for text in words if _marks_a_sum(text)} if n in required or n < min(required, default=0) else ()
        for row, cells in rows.items() if sure or likely else ():
            if cells[n] in sure or (cells[n] in likely and any(is_blank(cells[c]) for c in required)):
                totals.setdefault(row, text_of(cells[n]))
    totals |= _notes(table, rows, required) if len(required) > 1 or table.periods else {}
    return totals | _unlabelled(table, rows, totals)


def _marks_a_sum(text: str) -> bool:
    """SAP's lists mark theirs with stars."""
    return names_a_sum(text) or set(text.strip()) == {"*"}


def _notes(table: Table, rows: dict[int, list[Raw]], required: list[int]) -> dict[int, str]:
    """Such as `Printed on Monday`, a group's heading, a line of text in an order, a row of units under the header, or a
    sum that has no label."""
    notes: dict[int, str] = {}
    is_wide, continued = bool(table.periods), set(map(table.column, table.mapping.fill_down))
    roles = (role for role in table.target.roles if role.required and (role.ids or role.adds_up))
    counted = {table.at[role.name] for role in roles if role.name in table.at}
    has_text_lines = len(counted) > 1 and bool(table.matchers) and not counted & continued
    for row, cells in rows.items() if required else ():
        if not (is_blank(cells[required[0]]) or is_blank(cells[required[-1]]) or is_wide):
            continue
        filled = [n for n, cell in enumerate(cells) if not is_blank(cell)]
        first, text = filled[0], text_of(cells[filled[0]])
        is_alone = len(filled) == 1 and not (continued and (first in required or first > 0))
        is_alone = is_alone and not any(matcher.match(text) for matcher in table.matchers.values())
        is_sum_below = is_wide and first >= table.periods[0] > max(required) and row == next(reversed(rows))
        is_text = has_text_lines and counted.isdisjoint(filled)
        is_units = row == table.top + 1 and len(filled) > 1 and all(_UNIT.fullmatch(text_of(cells[n])) for n in filled)
        if is_alone or is_sum_below or is_text or (is_units and not set(required) <= set(filled)):
            notes[row] = text
    return notes


def _unlabelled(table: Table, rows: dict[int, list[Raw]], known: dict[int, str]) -> dict[int, str]:
    """A row without its item or time is a total if its quantity is the sum of the rows since the last total, or of all
    those above that have its unit, queue or other texts."""
    roles = (role for role in table.target.roles if role.required and (role.ids or role.type == "interval"))
    key, column = next((table.at[role.name] for role in roles if role.name in table.at), None), table.at.get("quantity")
    if key is None or column is None or key in map(table.column, table.mapping.fill_down):
        return {}
    number, found = cache(rough_number), dict[int, str]()
    texts = {
        row: tuple(n for n, cell in enumerate(cells) if not is_blank(cell) and n != column and number(cell) is None)
        for row, cells in rows.items()
        if is_blank(cells[key]) and row not in known
    }
    if not texts or len(shapes := set(texts.values())) > _MOST_SHAPES:
        return {}
    run, sums = list[float](), defaultdict[object, list[float]](list)
    for row, cells in rows.items():
        figure = number(cells[column])
        if row in texts and figure is not None:
            alike = sums[texts[row], tuple(cells[n] for n in texts[row])]
            if any(len(parts) > least and math.isclose(sum(parts), figure) for parts, least in ((alike, 0), (run, 1))):
                found[row] = text_of(cells[column])
        if row in texts or row in known:
            run = []
        elif figure is not None:
            run.append(figure)
            for shape in shapes:
                sums[shape, tuple(cells[n] for n in shape)].append(figure)
    return found
