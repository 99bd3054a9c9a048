"""Coverage plans go to the shared solve loop."""

from app.planning.core.search import Search
from app.planning.coverage.evaluation import assured_share
from app.planning.coverage.instance import at_level, point_of, programme_of, solution_of
from app.planning.coverage.report import CoverageReport
from app.planning.coverage.schema import CoveragePlan, CoverageSolution
from app.planning.probability.methods.job import Translation
from app.planning.probability.methods.outline import run_job
from app.planning.probability.report import UnmetLimit

CoverageSearch = Search[CoveragePlan, CoverageSolution]


def solve(search: CoverageSearch) -> None:
    plan = search.plan
    search.offer(solution_of(plan, programme_of(plan).upper))
    run_job(search, Translation(programme_of, solution_of, point_of, at_level, _explain))


def warm_up() -> None:
    """Importing this module has loaded the solvers, and nothing here is compiled."""


def _explain(search: CoverageSearch) -> CoverageReport:
    plan = search.plan
    most = assured_share(plan, programme_of(plan).upper)
    message = f"All the points that can be chosen assure a share of {most:.6g}, and {plan.share:.9g} is asked for."
    return CoverageReport(shortfalls=[UnmetLimit(path="share", amount=round(plan.share - most, 9), message=message)])
