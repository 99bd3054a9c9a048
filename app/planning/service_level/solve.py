"""Service-level plans go to the shared solve loop."""

from app.planning.probability.methods.job import Translation
from app.planning.probability.methods.outline import run_job, solve_alone
from app.planning.service_level.instance import at_level, point_of, programme_of, solution_of
from app.planning.service_level.schema import ServiceLevelPlan, ServiceLevelSolution
from app.planning.service_level.shortfalls import ServiceSearch, explain

TRANSLATION: Translation[ServiceLevelPlan, ServiceLevelSolution] = Translation(
    programme=programme_of,
    solution=solution_of,
    point=point_of,
    at_level=at_level,
    explain=lambda search: explain(search, lambda closest: solve_alone(closest, TRANSLATION)),
)


def solve(search: ServiceSearch) -> None:
    run_job(search, TRANSLATION)


def warm_up() -> None:
    """Importing this module has loaded the solvers, and nothing here is compiled."""
