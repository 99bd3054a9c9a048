"""Edits a supplement as a planner would."""

from openpyxl import load_workbook


def enter(path, sheet, where=None, **cells):
    """Sets cells, by the start of their headers, in the rows whose first cell is `where`, or else in a new row."""
    book = load_workbook(path)
    table = book[sheet]
    headers = [cell.value for cell in table[1]]
    rows = [row[0].row for row in table.iter_rows(min_row=2) if row[0].value == where] if where else [table.max_row + 1]
    assert rows
    for name, value in cells.items():
        column = next(n for n, header in enumerate(headers, 1) if header.startswith(name.replace("_", " ")))
        for row in rows:
            table.cell(row, column).value = value
    book.save(path)


def fill_dairy(path):
    """The plant works every day, so that the plan does not depend on the weekday of the test."""
    for line in ("Mixer", "Filler 1", "Filler 2"):
        enter(path, "Lines", line, working_days="Mon-Sun", start_time="06:00", end_time="14:00")
    for item, rate in (("BASE", 500), ("CUP", 2000), ("TUB", 400)):
        enter(path, "Products", item, units_per_hour=rate, setup_time=30, setup_cost=40)
        enter(path, "Items", item, shelf_life=5)
