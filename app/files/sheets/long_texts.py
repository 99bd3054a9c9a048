"""Text that is too long for a workbook's cell goes in pieces into a row of a sheet of its own."""

import re

from app.files.sheets.grid import Grid

TITLE = "Long texts"
PIECE = 16_000
"""Characters. A cell holds 32,767 UTF-16 units, and a character may take two."""

_REFERENCE = re.compile(rf"json:see row ([0-9]{{1,7}}) of {TITLE}")


def set_aside(text: str, rows: list[list[str]]) -> str:
    """Add the text to `rows`, and give what stands in its place. Bars keep the spaces at the ends of a piece."""
    rows.append([f"|{text[n : n + PIECE]}|" for n in range(0, len(text), PIECE)])
    return f"json:see row {len(rows)} of {TITLE}"


def put_back(grids: list[Grid]) -> list[Grid]:
    """The other sheets, with each long text in its place. A text is used once, so a small file cannot expand."""
    rows = next((grid.rows for grid in grids if grid.title == TITLE), [])
    texts = {str(n): "".join(str(piece)[1:-1] for piece in row) for n, row in enumerate(rows, start=1)}
    for cells in (cells for grid in grids for cells in grid.rows) if texts else ():
        for n, cell in enumerate(cells):
            if isinstance(cell, str) and (reference := _REFERENCE.fullmatch(cell)):
                cells[n] = texts.pop(reference[1], cell)
    return [grid for grid in grids if grid.title != TITLE]
