"""The rows of an export that are totals or notes, and so must not be counted."""

from app.files.exports.table import Table, text_of
from app.files.sheets.cells import is_blank
from app.files.sheets.grid import Raw
from app.files.sheets.names import fold, is_sum, names_a_sum

_ALL = ("all", "alle", "tous", "toutes", "result", "ergebnis")
"""In a column of sites or queues, beside others."""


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
        is_split = role is None and bool(table.periods) and len(words) > 2
        sure = {text for text in words if not is_name and (is_sum(text) or (is_split and fold(text) in _ALL))}
        sure |= {text for text in words if role and role.names_totals and names_a_sum(text)}
        likely = {text for text in words if _marks_a_sum(text)} if n in required or n < min(required, default=0) else ()
        for row, cells in rows.items() if sure or likely else ():
            if cells[n] in sure or (cells[n] in likely and any(is_blank(cells[c]) for c in required)):
                totals.setdefault(row, text_of(cells[n]))
    return totals | (_notes(table, rows, required) if len(required) > 1 or table.periods else {})


def _marks_a_sum(text: str) -> bool:
    """SAP's lists mark theirs with stars."""
    return names_a_sum(text) or set(text.strip()) == {"*"}


def _notes(table: Table, rows: dict[int, list[Raw]], required: list[int]) -> dict[int, str]:
    """Such as `Printed on Monday`, the heading of a group, a line of text in an order, or a sum that has no label."""
    notes: dict[int, str] = {}
    is_wide = bool(table.periods)
    roles = (role for role in table.target.roles if role.required and (role.ids or role.adds_up))
    counted = [table.at[role.name] for role in roles if role.name in table.at]
    counted = counted if table.matchers and not set(counted) & set(map(table.column, table.mapping.fill_down)) else []
    for row, cells in rows.items() if required else ():
        if is_blank(cells[required[0]]) or is_blank(cells[required[-1]]) or is_wide:
            filled = [n for n, cell in enumerate(cells) if not is_blank(cell)]
            text = text_of(cells[filled[0]])
            is_alone = len(filled) == 1 and not any(matcher.match(text) for matcher in table.matchers.values())
            is_sum_below = is_wide and filled[0] >= table.periods[0] > max(required) and row == next(reversed(rows))
            is_text = len(counted) > 1 and all(is_blank(cells[n]) for n in counted)
            if (
                is_sum_below
                or is_text
                or (is_alone and not (table.mapping.fill_down and (filled[0] in required or filled[0] > 0)))
            ):
                notes[row] = text
    return notes
