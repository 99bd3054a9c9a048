"""A kind's declared sheets, worked out against its schema: the columns that each has and what they hold."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import BaseModel

from app.files.sheets.names import PLAN_SHEET, vocabulary
from app.files.sheets.shapes import Shape, shape_of
from app.planning.core.sheets import Sheet, Tables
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
    is_time: bool = False
    unit: str = ""
    """Set for the second column of a field that takes a unit: its bare numbers have that unit."""

    @property
    def header(self) -> str:
        name = f"{self.name.rpartition('.')[0]} ({self.unit})" if self.unit else self.name
        return name.replace("_", " ")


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
    by_field: str = ""
    """The field by which another sheet finds an entry that has no id."""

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
    def first_field(self) -> str:
        """The field of the plan that the sheet fills."""
        return (*(self.levels[0].steps if self.levels else self.rest), "")[0]

    @property
    def columns(self) -> list[Column]:
        """All but the series."""
        by_level = (column for level in self.levels for column in (level.key, *level.columns) if column)
        return [*by_level, *self.values]

    @property
    def required(self) -> list[Column]:
        """The columns that every row must fill."""
        always = {*(level.key for level in self.levels), *self.values}
        return [c for c in self.columns if c in always or (c.is_required and len(c.steps) == 1)]


@dataclass(frozen=True)
class Book:
    settings: list[Column]
    layouts: list[Layout]
    tables: Tables[Any]
    states_periods: bool

    @property
    def aliases(self) -> Mapping[str, Sequence[str]]:
        return self.tables.aliases

    @functools.cached_property
    def titles(self) -> dict[str, str]:
        """What each folded title or alias means."""
        titles = (PLAN_SHEET, *(layout.sheet.title for layout in self.layouts))
        return vocabulary(((title, title) for title in titles), self.aliases)

    def layout(self, title: str) -> Layout:
        return next(layout for layout in self.layouts if layout.sheet.title == title)


@functools.cache
def book_of(kind: str) -> Book:
    return book_for(KINDS[kind].plan_model, KINDS[kind].tables)


def book_for(model: type[BaseModel], tables: Tables[Any]) -> Book:
    root = shape_of(model)
    homes = {_path(sheet): sheet.title for sheet in reversed(tables.sheets) if not sheet.series}
    layouts = [_layout(sheet, root, homes, tables) for sheet in tables.sheets]
    return Book(list(fields_of(root, tables.dates)), layouts, tables, "periods" in root.fields)


def fields_of(owner: Shape, dates: Sequence[str], above: Steps = ()) -> Iterator[Column]:
    for name, shape in owner.fields.items():
        steps = (*above, name)
        yield (column := Column(".".join(steps), shape, steps, name in dates, name in owner.required))
        if shape.unit:
            yield replace(column, name=f"{column.name}.{shape.unit}", unit=shape.unit)
        elif len(steps) < 4:
            yield from fields_of(shape, dates, steps)


def _path(sheet: Sheet) -> Steps:
    return tuple(re.findall(r"\w+|\[]|\{}", sheet.at))


def _layout(sheet: Sheet, shape: Shape, homes: dict[Steps, str], tables: Tables[Any]) -> Layout:
    dates = tables.dates
    if sheet.title == PLAN_SHEET:
        raise ValueError(f"The title {PLAN_SHEET} is taken.")
    levels, steps, path, names = list[Level](), list[str](), _path(sheet), list(sheet.keys)
    for n, step in enumerate(path):
        if step not in ("[]", "{}"):
            shape = shape.fields[step]
            steps.append(step)
            continue
        keys, shape, home = shape.keys, shape.entries, homes.setdefault(path[: n + 1], sheet.title)
        level = Level(tuple(steps), step == "{}", shape, None, home)
        name = sheet.keys[len(levels)] if len(levels) < len(sheet.keys) else "id" if level.by_id else None
        if name is not None:
            level.key = Column(name, shape.fields["id"] if level.by_id else keys, is_date=name in dates)
            if home != sheet.title and not (level.by_id or level.is_map) and name in shape.required:
                level.by_field = name
        levels.append(level)
        steps = []
    for level in reversed(levels):
        for column in fields_of(level.entry, dates) if level.home == sheet.title else ():
            if not (level.by_id and column.name == "id"):
                taken = column.name in (*names, *sheet.value)
                name = f"{level.key.name if level.key else sheet.title.lower()} {column.name}" if taken else column.name
                level.columns.append(replace(column, name=name, is_time=column.name in tables.clock_times))
                names.append(name)
    part = shape.entries if len(sheet.value) > 1 else shape
    values = [Column(name, part, (), name in dates, is_time=name in tables.clock_times) for name in sheet.value]
    series = [Column(name, shape.fields[name], (name,)) for name in sheet.series]
    return Layout(sheet, levels, tuple(steps), values, series)


TEXT = Shape([{"type": "string"}], {})
NUMBER = Shape([{"type": "number"}], {})
FLAG = Shape([{"type": "boolean"}], {})
