"""A coverage plan's sheets, the tables of its results, and the edit that they offer."""

from app.planning.core.edits import position, unknown_edit
from app.planning.core.result import Result
from app.planning.core.sheets import Raw, Sheet, Tables
from app.planning.core.views import Cell, Edit, Indicator, Table
from app.planning.coverage.presentation.summary import coverage_table
from app.planning.coverage.report import CoverageReport
from app.planning.coverage.schema import CoveragePlan
from app.planning.probability.presentation.tables import SHARED_ALIASES, VOLUME_ALIASES, chance_indicators, level_tables

SHEETS = (
    Sheet("Points", "points[]", ("point",), about="Where you can measure: a volume if it is certain, or else a law."),
    Sheet("Groups", "groups[]", ("group",), about="Equipment that several points share, paid for once."),
    Sheet(
        "Samples",
        "points[].volume",
        ("point",),
        series=("values",),
        any_length=True,
        about="Past volumes of the points whose law is samples.",
    ),
)
ALIASES = {
    **SHARED_ALIASES,
    **VOLUME_ALIASES,
    "Points": ("Interfaces", "Stations"),
    "Groups": ("Groupes", "Routers", "Routeurs"),
    "point": ("interface", "station"),
    "group": ("groupe", "router", "routeur"),
    "choice": ("choix",),
    "share": ("part",),
}


def results(_: CoveragePlan, result: Result) -> list[Table]:
    report = CoverageReport.of(result)
    rows = [
        (point.id, point.group, Cell(point.chosen, edit=Edit("point", (point.id,))), point.mean_volume)
        for point in report.points
    ]
    points = Table("Choice of points", ("Point", "Group", "Chosen", "Mean volume"), rows)
    return [points, coverage_table(report), *level_tables(result, "Cost")]


def indicators(_: CoveragePlan, result: Result) -> list[Indicator]:
    chosen = Indicator("Points", sum(point.chosen for point in CoverageReport.of(result).points))
    return [chosen, *chance_indicators(result, "The share is seen")]


def change(plan: Raw, solution: Raw, edit: Edit, value: float | bool) -> None:
    match edit.what, list(edit.at):
        case "point", [name]:
            position(edit, name, [point["id"] for point in plan["points"]])
            solution["points"] = [other for other in solution["points"] if other != name] + [name] * bool(value)
        case _:
            raise unknown_edit(edit)


TABLES = Tables(SHEETS, results, indicators, ALIASES, change=change)
