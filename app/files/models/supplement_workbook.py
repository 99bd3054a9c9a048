"""Writes the supplement for the planner to fill. It holds no default, since that would beat later exports."""

from typing import Any

from app.files.exports.roles import RoleType, Target
from app.files.models.notes import Notes
from app.files.models.reading import Model
from app.files.models.supplement import CENTRES_TABLE, PRODUCTS_TABLE, SETTINGS, SETTINGS_TABLE
from app.files.sheets.names import GUIDE_SHEET
from app.files.workbooks import HEADER, LONGEST_TEXT, Workbook, Worksheet
from app.planning.core.views import Value

_LACKING = {"bg_color": "#fdf1d6", "border": 1, "border_color": "#d9d9d9"}
_ADVICE = (
    "Fill in what you know, and give this workbook along with each export.",
    "A yellow cell is one for which a default is used. A filled cell beats the export, and an empty one leaves it.",
    "The note on each header says what belongs under it.",
)
_CODES = {"default_used": "Default", "assumed": "Assumed", "left_out": "Left out"}


def supplement_workbook(model: Model) -> bytes:
    """With all that the planner has filled in before, and a row for each product and work centre."""
    book, supplement, notes = Workbook(), model.supplement, model.notes
    with book.sheet(GUIDE_SHEET) as sheet:
        for row, sentence in enumerate(_ADVICE):
            sheet.own.write_string(row, 0, sentence)
        sheet.put_row(top := len(_ADVICE) + 1, ["Kind", "What", "Concerns"], book.style(**HEADER))
        for row, (note, names) in enumerate(notes.names.items(), start=top + 1):
            cells = [_CODES[note.code], note.sentence, ", ".join(names)[:LONGEST_TEXT]]
            sheet.put_row(row, cells, book.style(text_wrap=True, valign="top"))
    with book.sheet(SETTINGS_TABLE.titles[0]) as sheet:
        sheet.put_row(0, ["Setting", "Value", "Meaning"], book.style(**HEADER))
        is_odoo = model.imported.document["metadata"]["source"] == "odoo"
        for row, name in enumerate((name for name in SETTINGS if is_odoo or name != "odoo version"), start=1):
            setting, value = SETTINGS[name], supplement.settings.get(name)
            default = "" if setting.default is None else f" Empty: {setting.default:g}."
            sheet.put_row(row, [name.capitalize(), None, setting.about + default])
            _put(book, sheet, (row, 1), value, setting.type, is_lacking=value is None)
    products = {
        id_: {"name": each.name} | supplement.products.get(id_, {}) for id_, each in model.plant.products.items()
    }
    _write_table(book, PRODUCTS_TABLE, products, notes)
    _write_table(book, CENTRES_TABLE, {id_: supplement.centres.get(id_, {}) for id_ in model.plant.centres}, notes)
    return book.finished()


def _write_table(book: Workbook, target: Target, rows: dict[str, dict[str, Any]], notes: Notes) -> None:
    with book.sheet(target.titles[0]) as sheet:
        sheet.put_row(0, [role.name.capitalize() for role in target.roles], book.style(**HEADER))
        for column, role in enumerate(target.roles):
            sheet.explain(0, column, role.about)
        for row, (id_, filled) in enumerate(rows.items(), start=1):
            for column, role in enumerate(target.roles):
                value, is_lacking = filled.get(role.name) if column else id_, (role.name, id_) in notes.lacking
                _put(book, sheet, (row, column), value, role.type, is_lacking=is_lacking and column > 0)
        sheet.own.freeze_panes(1, 1)


def _put(
    book: Workbook, sheet: Worksheet, at: tuple[int, int], value: Value, type_: RoleType, *, is_lacking: bool
) -> None:
    """A cell for text is marked as such, or a spreadsheet would take 6-14 for a date."""
    style = book.style(**({"num_format": "@"} if type_ == "text" else {}), **(_LACKING if is_lacking else {}))
    if value is None:
        sheet.own.write_blank(*at, None, style)
    else:
        sheet.put(*at, value, style)
