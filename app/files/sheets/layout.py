"""A kind's declared sheets, worked out against its schema: the columns that each has and what they hold."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from app.files.sheets.names import PLAN_SHEET
from app.files.sheets.shapes import Shape, shape_of
from app.planning.core.sheets import Sheet
from app.planning.kinds import KINDS

Steps = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    shape: Shape
    steps: Steps = ()
    """The field, from the entry that it belongs to."""
    is_date: bool = False
    is_required: bool = False

    @property
    def header(self) -> str:
        return self.name.replace("_", " ")


@dataclass(eq=False)
class Level:
    """A list or a map on the way to a sheet's rows."""

    steps: Steps
    """The fields that lead to it from the entry above."""
    is_map: bool
    entry: Shape
    key: Column | None
    home: str
    """The title of the sheet that makes its entries."""
    columns: list[Column] = field(default_factory=list)
    """The entries' fields, on their home sheet."""

    @property
    def by_id(self) -> bool:
        return not self.is_map and "id" in self.entry.required


@dataclass(eq=False)
class Layout:
    sheet: Sheet
    levels: list[Level]
    rest: Steps
    """The fields that lead from the last level to the owner of the series."""
    values: list[Column]
    series: list[Column]

    def makes(self, level: Level) -> bool:
        return level.home == self.sheet.title

    @property
    def columns(self) -> list[Column]:
        """All but the series."""
        by_level = (column for level in self.levels for column in (level.key, *level.columns) if column)
        return [*by_level, *self.values]


@dataclass(frozen=True)
class Book:
    settings: list[Column]
    layouts: list[Layout]
    aliases: Mapping[str, Sequence[str]]
    states_periods: bool


@functools.cache
def book_of(kind: str) -> Book:
    root, tables = shape_of(KINDS[kind].plan_model), KINDS[kind].tables
    homes = {_path(sheet): sheet.title for sheet in reversed(tables.sheets) if not sheet.series}
    layouts = [_layout(sheet, root, homes, tables.dates) for sheet in tables.sheets]
    return Book(list(fields_of(root, tables.dates)), layouts, tables.aliases, "periods" in root.fields)


def fields_of(owner: Shape, dates: Sequence[str], above: Steps = ()) -> Iterator[Column]:
    for name, shape in owner.fields.items():
        steps = (*above, name)
        yield Column(".".join(steps), shape, steps, name in dates, name in owner.required)
        if len(steps) < 4:
            yield from fields_of(shape, dates, steps)


def _path(sheet: Sheet) -> Steps:
    return tuple(re.findall(r"\w+|\[]|\{}", sheet.at))


def _layout(sheet: Sheet, shape: Shape, homes: dict[Steps, str], dates: Sequence[str]) -> Layout:
    if sheet.title == PLAN_SHEET:
        raise ValueError(f"The title {PLAN_SHEET} is taken.")
    levels, steps, path, names = list[Level](), list[str](), _path(sheet), list(sheet.keys)
    for n, step in enumerate(path):
        if step not in ("[]", "{}"):
            shape = shape.fields[step]
            steps.append(step)
            continue
        shape, home = shape.entries, homes.setdefault(path[: n + 1], sheet.title)
        level = Level(tuple(steps), step == "{}", shape, None, home)
        name = sheet.keys[len(levels)] if len(levels) < len(sheet.keys) else "id" if level.by_id else None
        if name is not None:
            level.key = Column(name, shape.fields["id"] if level.by_id else TEXT, is_date=name in dates)
        levels.append(level)
        steps = []
    for level in reversed(levels):
        for column in fields_of(level.entry, dates) if level.home == sheet.title else ():
            if not (level.by_id and column.name == "id"):
                taken = column.name in (*names, *sheet.value)
                name = f"{level.key.name if level.key else sheet.title.lower()} {column.name}" if taken else column.name
                level.columns.append(replace(column, name=name))
                names.append(name)
    values = [Column(name, shape.entries if len(sheet.value) > 1 else shape, (), name in dates) for name in sheet.value]
    series = [Column(name, shape.fields[name], (name,)) for name in sheet.series]
    return Layout(sheet, levels, tuple(steps), values, series)


TEXT = Shape([{"type": "string"}], {})
NUMBER = Shape([{"type": "number"}], {})
