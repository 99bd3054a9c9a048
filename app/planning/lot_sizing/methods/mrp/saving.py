"""The option `baseline`: what the job's solution saves over the MRP run of the same plan."""

from collections.abc import Iterator
from contextlib import contextmanager

from app.planning.core.result import total_of
from app.planning.core.search import Search
from app.planning.lot_sizing.evaluation.costs import costs_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report import grids
from app.planning.lot_sizing.methods import MRP
from app.planning.lot_sizing.methods.mrp.job import plan_requirements
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution
from app.planning.lot_sizing.schema.report import DECIMALS, Baseline, PlanFigures

MOST_FOR_BASELINE = 0.5
"""Of the time limit."""


@contextmanager
def compared_with_baseline(search: Search[LotSizingPlan, LotSizingSolution]) -> Iterator[None]:
    """Makes the baseline before the search inside, and compares the best solution with it afterwards."""
    theirs = _baseline(search) if search.options.baseline else None
    yield
    if theirs is not None and search.best is not None:
        ours = _figures(search.plan, search.best.solution)
        saving = round(theirs.cost - ours.cost, DECIMALS)
        share = round(saving / theirs.cost, DECIMALS) if theirs.cost else None
        search.add_findings(baseline=Baseline(method="mrp", saving=saving, share=share, own=ours, other=theirs))


def _baseline(search: Search[LotSizingPlan, LotSizingSolution]) -> PlanFigures | None:
    deadline = search.elapsed + MOST_FOR_BASELINE * search.remaining
    if refusal := next(MRP.refusals(search.features), None):
        reason = refusal.message
    else:
        with search.pace.without_stalling():
            planned = plan_requirements(search.plan, lambda: search.remaining <= 0 or search.elapsed > deadline)
        if planned is None:
            reason = "The MRP run did not end within half of the time limit."
        elif broken := planned.evaluation.violations:
            reason = f"The MRP run breaks a rule. {broken[0].message}"
        else:
            return _figures(search.plan, planned.solution)
    search.warn("no_baseline", f"No saving is shown. {reason}", "baseline")
    return None


def _figures(plan: LotSizingPlan, solution: LotSizingSolution) -> PlanFigures:
    outcome = Outcome(plan, solution.runs, solution.deliveries)
    costs, totals = costs_of(outcome), grids.totals([grids.item_grid(outcome, i) for i in outcome.items.values()], [])
    rates = grids.rates(totals.demand, totals.lost, totals.late, 0.0, 0.0)
    return PlanFigures(cost=total_of(costs), costs=costs, service_rate=rates["service_rate"], runs=len(solution.runs))
