"""Tables with ids both down and across: from-to changeovers, and each item's rate on each line."""

import itertools
import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from app.files.exports.ids import loosely
from app.files.sheets.cells import as_text, is_blank, trimmed
from app.files.sheets.draft import FAILED, Draft
from app.files.sheets.grid import Grid, Place, Raw
from app.files.sheets.layout import NUMBER, Book, Column, Layout
from app.files.sheets.names import fold, meaning_of, names_a_sum, sheet_meant, vocabulary, without_unit
from app.files.sheets.rates import Measure, measure_in, time_of
from app.files.sheets.table_reader import TableReader, filled_rows
from app.planning.core.faults import quoted, suggestion

Row = tuple[int, list[Raw]]

_NOT_APPLICABLE = {"-", "--", "\N{EN DASH}", "\N{EM DASH}", "x", "n/a", "na", "/"}
_ROWS_TRIED = 10
"""Under a grid's header, since its first ids may be unknown, which is then the fault to name."""
_UNIT = {"unit", "units", "uom", "unite", "unites", "einheit"}
_NAME = {"name", "description", "nom", "libelle", "designation", "bezeichnung"}
_FIGURE = Column("figure", NUMBER)


@dataclass
class Block:
    """One table of a sheet, which may hold several below each other."""

    titles: list[str]
    """The texts above it, nearest first, and then the sheet's title."""
    top: int
    headers: list[Raw]
    label: int
    """The column with the ids that run down."""
    rows: list[Row]
    units: list[Raw]
    """The row of units under the headers, if there is one."""

    def is_across(self, column: int) -> bool:
        """The figures lie right of the ids, unless those come last."""
        is_last = not any(_text(self.headers, n) for n in range(self.label + 1, len(self.headers)))
        return column < self.label if is_last else column > self.label

    @cached_property
    def unit_column(self) -> int | None:
        return next((n for n in range(len(self.headers)) if fold(_text(self.headers, n)) in _UNIT), None)

    def units_of(self, cells: list[Raw], column: int, id_: str) -> list[str]:
        """What the row and the column of a figure say of its unit."""
        header = _text(self.headers, column)
        texts = _text(self.units, column), header[len(id_) :] if header.startswith(id_) else ""
        own = "" if self.unit_column in (None, self.label) else _text(cells, self.unit_column or 0)
        return [text for text in (own, *texts) if text]


def _text(cells: list[Raw], n: int) -> str:
    return trimmed(as_text(cells[n])) if n < len(cells) else ""


class MatrixReader:
    """It has no `blocks` if the sheet is an ordinary table."""

    def __init__(self, draft: Draft, book: Book, layout: Layout, grid: Grid) -> None:
        self.draft, self.layout, self.grid = draft, layout, grid
        self.known = vocabulary(((column.name, column) for column in layout.columns), book.aliases)
        self.owners = _by_id(draft.plan.get(layout.first_field))
        self.owner_key = layout.sheet.keys[0]
        self.down, self.across = layout.sheet.matrix or ("", "")
        self.is_square = self.owner_key not in (self.down, self.across)
        rows = list(filled_rows(grid))
        self.ids = {name for entries in draft.plan.values() for name in _by_id(entries)}
        self.loose = {loosely(name): name for name in self.ids}
        if self.is_square:  # states and families are listed nowhere else
            names = (trimmed(cell) for _, cells in rows for cell in cells[:4] if isinstance(cell, str))
            words = (name for name in names if re.search(r"[^\W\d_]", name) and not meaning_of(name, self.known))
            self.loose = {loosely(name): name for name in words if name.lower() not in _NOT_APPLICABLE} | self.loose
        is_long = any(
            {self.down, self.across} <= {column.name for cell in cells if (column := meaning_of(cell, self.known))}
            for _, cells in rows[:30]
        )
        self.blocks = [] if is_long else self._blocks(rows)
        self._matched: set[str] = set()

    def _blocks(self, rows: list[Row]) -> list[Block]:
        blocks, titles = list[Block](), list[str]()
        units = {top: each for (top, above), each in itertools.pairwise(rows) if self._are_units(each[1], above)}
        rows = [each for each in rows if each not in units.values()]
        for position, (row, cells) in enumerate(rows):
            filled = [text for n in range(len(cells)) if (text := _text(cells, n))]
            depth = 1 if blocks or self.is_square else _ROWS_TRIED
            labels = (self._label_under(cells, below) for _, below in rows[position + 1 : position + 1 + depth])
            label = next((each for each in labels if each is not None), None)
            if label is not None and not (blocks and self._continues(blocks[-1], cells, label)):
                blocks.append(
                    Block([*titles[::-1], self.grid.title], row, cells, label, [], units.get(row, (0, []))[1])
                )
                titles = []
            elif not blocks or (len(filled) == 1 and not self._is_id(cells, blocks[-1].label)):
                titles += filled
            else:
                blocks[-1].rows.append((row, cells))
        return blocks

    def _are_units(self, cells: list[Raw], above: list[Raw]) -> bool:
        """Words alone, under ids. A single one may be the title of the next table, unless it ends the row."""
        texts = {n: text for n in range(len(cells)) if (text := _text(cells, n)) and fold(text) not in _UNIT}
        if not texts or not all(self._is_id(above, n) for n in texts):
            return False
        if len(texts) == 1 and (0 in texts or _text(above, max(texts) + 1) or not measure_in(texts.values())):
            return False
        return not any(
            text in self.ids
            or text.lower() in _NOT_APPLICABLE
            or re.search("[0-9]", text)
            or meaning_of(text, self.known)
            for text in texts.values()
        )

    def _continues(self, block: Block, cells: list[Raw], label: int) -> bool:
        """A row that looks like headers, though it has one of the table's own states or families beside it."""
        across = {_text(block.headers, n) for n in range(block.label + 1, len(block.headers))} - {""}
        return label < block.label or _text(cells, block.label) in across

    def _label_under(self, headers: list[Raw], below: list[Raw]) -> int | None:
        """If these are headers: the column, beside their ids, in which the row below has an id."""
        for label in sorted(range(min(len(below), 4)), key=lambda n: (not self._is_id(below, n), -n)):
            if loosely(_text(below, label)) not in self.loose or any(self._is_id(headers, n) for n in range(label + 1)):
                continue
            across = [n for n in range(label + 1, len(headers)) if _text(headers, n)]
            if across and 2 * sum(self._names_one(_text(headers, n)) for n in across) >= len(across):
                return label
        last = max((n for n in range(len(below)) if _text(below, n)), default=0)
        is_beside = self._is_id(below, last) and not self._is_id(headers, last)
        is_under = 0 < last <= 2 * sum(self._is_id(headers, n) for n in range(last))
        return last if is_beside and is_under and not self._is_id(below, last - 1) else None

    def _is_id(self, cells: list[Raw], n: int) -> bool:
        """An owner's id does not count in a from-to table, where it may be the title."""
        name = self.loose.get(loosely(self._bare(_text(cells, n))))
        return name in self.ids and not (self.is_square and name in self.owners)

    def _bare(self, text: str) -> str:
        """A unit may follow an id, as in `L1 (kg/h)`."""
        bare = without_unit(text[:300]).strip()
        return bare if text not in self.ids and bare in self.ids and measure_in([text[len(bare) :]]) else text

    def _names_one(self, text: str) -> bool:
        text = self._bare(text)
        is_word = re.search(r"[^\W\d_]", text) and text.lower() not in _NOT_APPLICABLE
        return bool(is_word if self.is_square and loosely(text) not in self.loose else loosely(text) in self.loose)

    def names_its_owner(self) -> bool:
        return bool(self.blocks) and self._owner_in([self.grid.title]) is not None

    def read(self) -> None:
        for block in self.blocks:
            (self._read_square if self.is_square else self._read_fields)(block)

    def _id(self, text: str, place: Place) -> str:
        name = self.loose.get(loosely(text), text)
        if text in self.ids or name == text or name not in self.ids:
            return text
        if text not in self._matched:
            self._matched.add(text)
            self.draft.warn(place, "id_matched", f"{quoted(text)} is taken for {quoted(name)}.")
        return name

    def _cells(self, block: Block, keys: list[int]) -> list[tuple[list[Raw], str, str, Raw, Place]]:
        """Each cell with its row, the id beside it, the id above it, and its place."""
        found, title, across = [], self.grid.title, dict[int, str]()
        for n in range(max(len(cells) for _, cells in [(0, block.headers), *block.rows])):
            header, filled = (
                self._bare(_text(block.headers, n)),
                [cells[n] for _, cells in block.rows if _text(cells, n)],
            )
            has_figures = any(not isinstance(cell, str) or re.fullmatch(r"[-\d.,' ]+", cell) for cell in filled)
            if (
                block.is_across(n)
                and n not in keys
                and header
                and (has_figures or (loosely(header) in self.loose and fold(header) not in _NAME))
                and not names_a_sum(header)
            ):
                across[n] = self._id(header, Place(title, block.top, n))
            elif filled and not header and block.is_across(n):
                message = "This column has figures, but no id above them."
                self.draft.fail(Place(title, block.top, n), "extra_cell", message)
            elif filled and n not in (block.label, block.unit_column, *keys):
                message = f"The column {quoted(header)} is not part of the plan, and is left out."
                self.draft.warn(Place(title, block.top, n), "extra_column", message)
        for row, cells in block.rows:
            name, place = _text(cells, block.label), Place(title, row, block.label)
            if not name:
                self.draft.fail(place, "missing_field", "The id of this row is missing.")
            elif names_a_sum(name) and name not in self.ids:
                self.draft.warn(place, "extra_row", f"The row {quoted(name)} is left out.")
            else:
                name, padded = self._id(name, place), [*cells, *[""] * len(block.headers)]
                found += [(cells, name, above, padded[n], Place(title, row, n)) for n, above in across.items()]
        return found

    def _owner_in(self, titles: list[str]) -> str | None:
        for title in titles:
            named = [o for o in self.owners if re.search(rf"(?<![^\W_]){re.escape(o)}(?![^\W_])", title, re.IGNORECASE)]
            if named:
                return max(named, key=len)
        return None

    def _read_square(self, block: Block) -> None:
        keys = self._key_columns(block)
        corner, top = _text(block.headers, block.label), Place(self.grid.title, block.top, block.label)
        if keys is None:
            return
        side = meaning_of(re.split(r"\s*[\\/|>→↓-]+\s*", corner)[0], self.known)
        if side is None or side.name not in (self.down, self.across):
            message = f"Each row is taken for the {self.down}, and each column for the {self.across}. If it is the"
            self.draft.warn(top, "direction_assumed", f"{message} other way round, write {quoted(self.across)} here.")
        named, value = self._owner_in([corner, *block.titles]), self.layout.values[0]
        if self.owner_key not in keys and named is None and len(self.owners) > 1:
            message = f"This table names no {self.owner_key}, so it applies to every one."
            self.draft.warn(top, "applies_to_all", message)
        given = dict.fromkeys(keys, "")
        for cells, beside, above, cell, place in self._cells(block, list(keys.values())):
            given = {key: _text(cells, n) or given[key] for key, n in keys.items()}
            if is_blank(cell) or (beside == above and _text([cell], 0).lower() in _NOT_APPLICABLE):
                continue
            if (figure := self.draft.value(cell, _FIGURE, self.grid, place)) is not FAILED and value.name == "time":
                units = block.units_of(cells, place.column or 0, above)
                if units and not _measure(*units):
                    self._fail_once(place, f"Give the unit as s, min or h; got {quoted(units[0])}.")
                measure = _measure(*units, corner, *block.titles)
                figure = time_of(figure, Measure(False, measure and measure.seconds), self.draft.plan)
            if beside == above and figure == 0:
                continue
            pair = (above, beside) if side and side.name == self.across else (beside, above)
            middle = [given[key] for key in self.layout.sheet.keys[1:-2]]
            for owner in self._owners(given.get(self.owner_key, named), place):
                self.draft.put(owner, (*self.layout.levels[1].steps, *middle, *pair), figure, place)

    def _fail_once(self, place: Place, message: str) -> None:
        if message not in self._matched:
            self._matched.add(message)
            self.draft.fail(place, "missing_field", message)

    def _key_columns(self, block: Block) -> dict[str, int] | None:
        """Of the keys other than the two ids, such as the line. Only the owner's may be absent."""
        others = [key for key in self.layout.sheet.keys if key not in (self.down, self.across)]
        meant = ((n, meaning_of(header, self.known)) for n, header in enumerate(block.headers[: block.label]))
        keys = {column.name: n for n, column in meant if column and column.name in others}
        for key in (key for key in others[1:] if key not in keys):
            message = f"The table needs a column {quoted(key)} left of its ids."
            self.draft.fail(Place(self.grid.title, block.top), "missing_column", message)
            return None
        return keys

    def _owners(self, name: str | None, place: Place) -> list[dict[str, Any]]:
        if name is None:
            return list(self.owners.values())
        if (owner := self.owners.get(self._id(name, place))) is None and name not in self._matched:
            self._matched.add(name)
            message = f"There is no {self.owner_key} {quoted(name)} in the plan.{suggestion(name, self.owners)}"
            self.draft.fail(place, "unknown_reference", message)
        return [] if owner is None else [owner]

    def _read_fields(self, block: Block) -> None:
        """Each figure makes an entry of its owner's list, or adds a field to one."""
        texts, level = [_text(block.headers, block.label), *block.titles], self.layout.levels[-1]
        top, time = Place(self.grid.title, block.top, block.label), self.layout.sheet.time_each
        fields = (column for text in texts if (column := meaning_of(text, self.known)) and column.shape.is_number)
        field, cells = next((column.name for column in fields), time), self._cells(block, [])
        measures = [
            _measure(*block.units_of(row, place.column or 0, above), *texts) for row, _, above, _, place in cells
        ]
        if field == time and any(measure is None or measure.is_rate is None for measure in measures):
            message = 'Say above this table what its figures are, such as "Units per hour" or "Minutes per unit".'
            self.draft.fail(top, "missing_field", message)
            return
        is_time = field.endswith("time")
        doubts = {doubt for each in set(measures) if is_time and each and (doubt := each.doubt(self.draft.plan))}
        if len(doubts) > 1:
            self.draft.fail(top, "missing_field", "The figures have several units, so the plan needs a time unit.")
        elif doubts:
            self.draft.warn(top, "unit_assumed", *doubts)
        owners_across = sum(each[2] in self.owners for each in cells) >= sum(each[1] in self.owners for each in cells)
        listed: dict[int, dict[str, Any]] = {}
        for (_, beside, above, cell, place), measure in zip(cells, measures, strict=True):
            name, key = (above, beside) if owners_across else (beside, above)
            is_empty = is_blank(cell) or _text([cell], 0).lower() in _NOT_APPLICABLE - {"x"}
            figure = None if is_empty else self.draft.value(cell, _FIGURE, self.grid, place)
            if figure is FAILED or not (owners := self._owners(name, place)):
                continue
            if (entries := self.draft.holder(owners[0], level.steps, list, place)) is None:
                continue
            if id(entries) not in listed:
                listed[id(entries)] = {str(each.get(self.down)): each for each in entries if isinstance(each, dict)}
            entry = listed[id(entries)].get(key)
            if figure is None or (figure == 0 and field == time and measure and measure.is_rate):
                if entry is not None and field == time and time not in entry:
                    message = f"{quoted(name)} is said elsewhere to make {quoted(key)}, but has no figure for it here."
                    self.draft.fail(place, "missing_field", message)
                continue
            if entry is None:
                if field != time and not figure:
                    continue
                self.draft.note(entries, len(entries), place)
                entries.append(entry := listed[id(entries)].setdefault(key, {self.down: key}))
            figure = time_of(figure, measure, self.draft.plan) if is_time and measure else figure
            self.draft.put(entry, (field,), figure, place)


@lru_cache(maxsize=100)
def _measure(*texts: str) -> Measure | None:
    return measure_in(texts)


def _by_id(entries: object) -> dict[str, dict[str, Any]]:
    given = entries if isinstance(entries, list) else []
    return {str(entry["id"]): entry for entry in given if isinstance(entry, dict) and "id" in entry}


def matrix_sheet_meant(grid: Grid, book: Book) -> str | None:
    """The title of the sheet that it belongs to, if that may be a matrix. An id may follow, as in `Changeovers L1`."""
    words = re.split(r"[\W_]+", grid.title[:200])
    starts = (book.titles.get(fold("".join(words[:n]))) for n in reversed(range(len(words))))
    title = grid.meant or sheet_meant(grid.title, book.titles) or next(filter(None, starts), None)
    return next((each.sheet.title for each in book.layouts if each.sheet.title == title and each.sheet.matrix), None)


def read_tables(draft: Draft, book: Book, layout: Layout, grids: list[Grid]) -> None:
    """One ordinary table at most, and then any number of matrices, which may add to its entries."""
    ordinary, matrices = list[Grid](), list[MatrixReader]()
    for grid in grids:
        reader = MatrixReader(draft, book, layout, grid)
        if not (grid.meant or sheet_meant(grid.title, book.titles) or reader.names_its_owner()):
            message = f"This sheet is not part of the plan, and is left out. Did you mean {quoted(layout.sheet.title)}?"
            draft.warn(Place(grid.title), "unknown_sheet", message)
        elif reader.blocks:
            matrices.append(reader)
        elif ordinary:
            message = f"{quoted(ordinary[0].title)} is already the sheet {layout.sheet.title}."
            draft.fail(Place(grid.title), "duplicate", f"{message} Remove or rename one of them.")
        else:
            ordinary.append(grid)
    for grid in ordinary:
        TableReader(draft, book, layout, grid, []).read()
    for reader in matrices:
        reader.read()
