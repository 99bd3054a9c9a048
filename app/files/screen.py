"""A result one tab at a time, so that the size of an answer does not follow the size of the plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Annotated, Any, Literal

from pydantic import Field, SerializeAsAny

from app.files.result_view import first_figures, indicators_of, tables_of, verdict_of
from app.planning.core.boards import Board
from app.planning.core.documents import Plan
from app.planning.core.faults import Fault
from app.planning.core.panels import Concerns, HeatMap, Panel, Subject
from app.planning.core.printouts import Printout
from app.planning.core.result import Output, Result, Status
from app.planning.core.staff_grid import DayDemand, StaffGrid
from app.planning.core.traces import Trace
from app.planning.core.views import Cell, Chart, Edit, EditableRow, Gantt, Indicator, Table, Value
from app.planning.kinds import KINDS

CHARTS = "Charts"
MOST_FAULTS = 200
FIRST_CELLS, LATER_CELLS = 40_000, 250_000
"""Of a table in one answer. The first rows are wanted at once, and the others in few requests."""


@dataclass(frozen=True)
class TableRows:
    """Some rows of a table."""

    title: str
    """The table's."""
    columns: Sequence[str]
    """The headers."""
    headings: int
    """This many first columns say what a row is about."""
    rows: Sequence[Sequence[Value | Cell]]
    """Each has a cell for every column."""
    row_edits: Sequence[Edit | None]
    """For each row. Where there is one, each bare value after the headings can be changed by that edit, with the
    column's header added to its `at`."""
    next_offset: int | None
    """The `offset` that gives the following rows; null after the last."""
    type: Literal["table"] = "table"
    """Tells it from other shapes."""


Shape = TableRows | Chart | Gantt | Concerns | HeatMap | Board | Printout | Trace | StaffGrid | DayDemand


class Screen(Output):
    """The headline of a result, and one of its tabs. Titles, rows and shapes may change between releases."""

    status: Status
    """The result's."""
    verdict: str
    """The status and how the search ended, in words."""
    objective: float | None
    """The result's."""
    costs: dict[str, float]
    """The result's."""
    indicators: SerializeAsAny[list[Indicator]]
    """The headline figures, beginning with the objective if there is one."""
    violations: list[Fault]
    """The first 200 broken rules."""
    violation_count: int
    """How many there are."""
    warnings: list[Fault]
    """The first 200 warnings."""
    warning_count: int
    """How many there are."""
    panels: list[str]
    """The titles of the tabs that hold lists, charts and the like."""
    tables: list[str]
    """The titles of the tabs that hold one table."""
    part: str | None
    """The tab that is given: the one asked for if the result has it, and otherwise the first."""
    subjects: SerializeAsAny[list[Subject]]
    """What that tab can show, one at a time."""
    subject_name: str
    """What those are, such as "Item"."""
    subject: str | None
    """The id of the one that is given: the one asked for, or else the first."""
    shapes: SerializeAsAny[list[Annotated[Shape, Field(discriminator="type")]]]
    """The tab's content, from the top."""


def screen_of(
    plan: Plan, result: Result, part: str | None = None, subject: str | None = None, offset: int = 0
) -> Screen:
    """`result` has its report. `offset` counts the rows of a table's own tab."""
    omissions: list[str] = []
    panels = {panel.title: panel for panel in _panels(plan, result, omissions)}
    tables = {table.title: table for n, table in enumerate(tables_of(plan, result)) if not n or table.rows}
    if part not in panels and part not in tables:
        part, offset = next(iter(panels | tables), None), 0
    panel, shapes = panels.get(part or ""), list[Any]()
    ids = [each.id for each in panel.subjects] if panel else []
    subject = subject if subject in ids else next(iter(ids), None)
    if panel is not None:
        shapes = [_rows(each, 0, None) if isinstance(each, Table) else each for each in panel.make(subject)]
    elif part is not None:
        shapes = [_rows(tables[part], offset, LATER_CELLS if offset else FIRST_CELLS)]
    warnings = [*(Fault(code="view_shortened", message=message) for message in omissions), *result.warnings]
    return Screen.model_construct(
        status=result.status,
        verdict=verdict_of(result),
        objective=result.objective,
        indicators=indicators_of(plan, result),
        costs=result.costs,
        violations=first_faults(plan, result.violations),
        violation_count=len(result.violations),
        warnings=first_faults(plan, warnings),
        warning_count=len(warnings),
        panels=list(panels),
        tables=list(tables),
        part=part,
        subjects=list(panel.subjects) if panel else [],
        subject_name=panel.subject_name if panel else "",
        subject=subject,
        shapes=shapes,
    )


def first_faults(plan: Plan, faults: Sequence[Fault]) -> list[Fault]:
    """In the words of the page."""
    reworded = KINDS[plan.kind].tables.plain_words(plan)
    return [each.model_copy(update={"message": reworded(each.message)}) for each in faults[:MOST_FAULTS]]


def _panels(plan: Plan, result: Result, omissions: list[str]) -> list[Panel]:
    kind = KINDS[result.kind]
    if result.solution is None:
        return kind.tables.remedies(plan, result)
    own = kind.tables.panels(plan, result)
    if any(panel.replaces_charts for panel in own):
        return own
    return [*own, Panel(CHARTS, lambda _: first_figures(kind.charts(plan, result), omissions))]


def _rows(table: Table, offset: int, most_cells: int | None) -> TableRows:
    most = None if most_cells is None else max(most_cells // len(table.columns), 1)
    rows = list(islice(table.rows, offset, None if most is None else offset + most + 1))
    next_offset = offset + most if most is not None and len(rows) > most else None
    rows = rows[:most]
    edits = [row.edit if isinstance(row, EditableRow) else None for row in rows]
    bare = [row.cells if isinstance(row, EditableRow) else row for row in rows]
    return TableRows(table.title, table.columns, table.headings, bare, edits, next_offset)
