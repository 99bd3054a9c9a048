"""Shorthand for the tests of what people read of a result."""

import copy

from app.files.screen import screen_of
from app.planning.core.comparison import Solved
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.core.views import Edit, plain
from app.planning.kinds import KINDS, parse_plan


def solved(raw, solution) -> Solved:
    kind, plan = parse_plan(raw)
    return Solved(plan, Search(kind, plan, Options(task="evaluate", solution=solution, time_limit=300)).run())


def cells(table, *columns) -> list[tuple]:
    return [tuple(plain(row[list(table.columns).index(name)]) for name in columns) for row in table.rows]


def titled(parts, title):
    (found,) = (part for part in parts if part.title == title)
    return found


def shapes(side: Solved, part, subject=None) -> list:
    screen = screen_of(side.plan, side.result, part, subject)
    assert (screen.part, screen.subject) == (part, subject or screen.subject)
    return screen.shapes


def changed(raw, solution, *changes):
    """The plan and the solution after some edits, each a `what`, an `at` and a value."""
    raw, solution = copy.deepcopy((raw, solution))
    for what, at, value in changes:
        KINDS[raw["kind"]].tables.change(raw, solution, Edit(what, at), value)
    return raw, solution
