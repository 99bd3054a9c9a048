"""A result as people see it. The page, the workbook, the CSV files and the report are all made from this."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from app.planning.core.documents import Plan
from app.planning.core.faults import Fault
from app.planning.core.result import Output, Result, Status
from app.planning.core.views import Figure, Indicator, Table
from app.planning.kinds import KINDS

_VERDICTS = {
    "optimal": "Proved optimal",
    "feasible": "A valid plan",
    "infeasible": "No plan can keep every rule",
    "unknown": "No plan was found",
    "invalid": "Breaks rules",
}
_ENDINGS = {
    "time_limit": ", at the time limit",
    "stopped": ", stopped early",
    "finished": "",
    None: ", still searching",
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
    indicators: list[Indicator]
    """The headline figures, beginning with the objective if there is one."""
    tables: list[Table]
    """The first is the main one, such as the production orders."""
    charts: list[Annotated[Figure, Field(discriminator="type")]]
    """Empty without a solution."""
    violations: list[Fault]
    """The result's."""
    warnings: list[Fault]
    """The result's."""


def view_of(plan: Plan, result: Result, *, charts: bool = True, empty_tables: bool = False) -> ResultView:
    """`result` has its report."""
    kind, solved = KINDS[result.kind], result.solution is not None
    tables = [*kind.tables.results(plan, result), *_costs(result)] if solved else kind.summary(result)
    pending = solved and result.status == "unknown"
    ending = "" if result.method == "evaluate" else f" ({result.seconds:.1f} s{_ENDINGS[result.stop_reason]})"
    return ResultView.model_construct(
        title=plan.name or "Untitled plan",
        status=result.status,
        verdict="A valid plan, not costed yet" if pending else _VERDICTS[result.status] + ending,
        objective=result.objective,
        indicators=[*_headline(plan, result), *(kind.tables.indicators(plan, result) if solved else ())],
        tables=[table for n, table in enumerate(tables) if table.rows or empty_tables or not n],
        charts=kind.charts(plan, result) if solved and charts else [],
        violations=result.violations,
        warnings=result.warnings,
    )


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


def _costs(result: Result) -> list[Table]:
    rows = [(name.replace("_", " ").capitalize(), amount) for name, amount in result.costs.items() if amount]
    return [Table("Costs", ("Part", "Amount"), [*rows, ("Total", result.objective)])] if rows else []
