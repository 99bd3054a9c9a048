"""A result as people see it. The page, the workbook, the CSV files and the report are all made from this."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Annotated, Any

from pydantic import Field, SerializeAsAny

from app.planning.core.documents import Plan
from app.planning.core.faults import Fault, quoted
from app.planning.core.result import ENDINGS, Output, Result, Status
from app.planning.core.views import Cell, EditableRow, Figure, Gantt, Indicator, Table, Value
from app.planning.kinds import KINDS

COSTS = "Costs"
"""The title of the one table that needs no report."""
MOST_CELLS_SHOWN, MOST_POINTS_SHOWN, MOST_VIOLATIONS_SHOWN = 400_000, 1_000_000, 10_000
"""In a shortened view: of each table, of the charts that share a title, and in all. No browser copes with more."""

_VERDICTS = {
    "optimal": "Proved optimal",
    "feasible": "A valid plan",
    "infeasible": "No plan can keep every rule",
    "unknown": "No plan was found",
    "invalid": "Breaks rules",
}


class ResultView(Output):
    """A result laid out for display. Its titles, rows and series may change between releases."""

    title: str
    """The plan's name."""
    status: Status
    """The result's."""
    verdict: str
    """The status and how the search ended, in words."""
    objective: float | None
    """The result's."""
    indicators: SerializeAsAny[list[Indicator]]
    """The headline figures, beginning with the objective if there is one."""
    # Serialising each cell by its declared union of types takes several times as long as building the view.
    tables: SerializeAsAny[list[Table]]
    """The first is the main one, such as the production orders."""
    charts: SerializeAsAny[list[Annotated[Figure, Field(discriminator="type")]]]
    """Empty without a solution."""
    violations: list[Fault]
    """The result's."""
    warnings: list[Fault]
    """The result's, and `view_shortened` for whatever is too long to show in full."""


def tables_of(plan: Plan, result: Result) -> list[Table]:
    """Also those without rows. The rows of the large ones are not made until they are read."""
    kind = KINDS[result.kind]
    if result.solution is None:
        return kind.summary(result)
    return [*kind.tables.results(plan, result), costs_table(result)]


def has_more_cells(plan: Plan, result: Result, most: int) -> bool:
    """Whether its tables and broken rules do. It stops counting once it knows."""
    most -= 2 * len(result.violations)
    for table in tables_of(plan, result):
        if most >= 0:
            most -= len(table.columns) * sum(1 for _ in islice(table.rows, most // len(table.columns) + 1))
    return most < 0


def view_of(plan: Plan, result: Result, *, charts: bool = True, shortened: bool = False) -> ResultView:
    """`result` has its report. A `shortened` view has a bounded size, and warns of what it leaves out."""
    kind, solved = KINDS[result.kind], result.solution is not None
    omissions: list[str] = []
    tables = [
        _first_rows(table, omissions) if shortened else replace(table, rows=_listed(table.rows))
        for table in tables_of(plan, result)
    ]
    figures, violations = kind.charts(plan, result) if solved and charts else [], result.violations
    if shortened:
        figures, violations = first_figures(figures, omissions), violations[:MOST_VIOLATIONS_SHOWN]
        if len(violations) < len(result.violations):
            omissions.append(f"Only {len(violations):,} of the {len(result.violations):,} broken rules are shown.")
    return ResultView.model_construct(
        title=plan.name or "Untitled plan",
        status=result.status,
        verdict=verdict_of(result),
        objective=result.objective,
        indicators=indicators_of(plan, result),
        tables=[table for n, table in enumerate(tables) if table.rows or not n],
        charts=figures,
        violations=violations,
        warnings=[*(Fault(code="view_shortened", message=message) for message in omissions), *result.warnings],
    )


def verdict_of(result: Result) -> str:
    if result.solution is not None and result.status == "unknown":
        return "A valid plan, not costed yet"
    ending = "" if result.method == "evaluate" else f" ({result.seconds:.1f} s{ENDINGS[result.stop_reason]})"
    return _VERDICTS[result.status] + ending


def indicators_of(plan: Plan, result: Result) -> list[Indicator]:
    own = KINDS[result.kind].tables.indicators(plan, result) if result.solution is not None else ()
    return [*_headline(plan, result), *own]


def _listed(rows: Iterable[Sequence[Value | Cell]]) -> list[Sequence[Value | Cell]]:
    return [list(row) if isinstance(row, EditableRow) else row for row in rows]


def _first_rows(table: Table, omissions: list[str]) -> Table:
    most = max(1, MOST_CELLS_SHOWN // len(table.columns))
    rows = _listed(islice(table.rows, most + 1))
    if len(rows) > most:
        omissions.append(f"Only the first {most:,} rows of {quoted(table.title)} are shown. Its CSV file has them all.")
    return replace(table, rows=rows[:most])


def first_figures(figures: list[Figure], omissions: list[str]) -> list[Figure]:
    points, kept = Counter[str](), []
    for figure in figures:
        if points[figure.title] < MOST_POINTS_SHOWN:
            kept.append(figure)
        # A bar takes about as much text as ten numbers.
        points[figure.title] += (
            10 * len(figure.bars) if isinstance(figure, Gantt) else len(figure.x) * (1 + len(figure.series))
        )
    totals = Counter(figure.title for figure in figures)
    for title, count in Counter(figure.title for figure in kept).items():
        if count < totals[title]:
            omissions.append(f"Only the first {count:,} of {totals[title]:,} charts of {quoted(title)} are shown.")
    return kept


def _headline(plan: Any, result: Result) -> Iterator[Indicator]:
    worst, name = result.worst_case, KINDS[result.kind].tables.objective_name
    is_worst = worst is not None and worst.objective == result.objective != worst.forecast_cost
    if result.objective is not None:
        named = "Worst-case cost" if is_worst and worst and worst.forecast_cost is not None and name == "Cost" else name
        yield Indicator(named, result.objective)
    if result.bound is not None:
        yield Indicator("Proved bound", result.bound)
    if result.gap is not None:
        yield Indicator("Proved gap", result.gap, share=True)
    if worst is not None and not is_worst:
        yield Indicator("Worst case" if worst.proved else "Worst case found", worst.objective)
    if worst is not None and not worst.proved:
        yield Indicator("Worst case, at most", worst.bound, tone="warning")
    if worst is not None and is_worst and worst.forecast_cost is not None:
        yield Indicator("If all goes as forecast", worst.forecast_cost)


def costs_table(result: Result) -> Table:
    rows = [(name.replace("_", " ").capitalize(), amount) for name, amount in result.costs.items() if amount]
    return Table(COSTS, ("Part", "Amount"), [*rows, ("Total", result.objective)] if rows else [])
