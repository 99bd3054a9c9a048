"""The method `mrp`: the levels of the bill are planned one after the other, each with the lot policy that suits it."""

from collections.abc import Callable
from typing import NamedTuple

from app.planning.core.result import Evaluation, total_of
from app.planning.core.search import Search
from app.planning.lot_sizing.evaluation.check import check
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.methods.mrp.lots import POLICIES
from app.planning.lot_sizing.methods.mrp.master_data import master_data
from app.planning.lot_sizing.methods.mrp.netting import Netting
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution

MOST_CELLS_TO_TUNE = 20_000
"""Items times periods. A larger plan tries further policies only while it has no valid plan."""


class Planned(NamedTuple):
    solution: LotSizingSolution
    evaluation: Evaluation

    @property
    def rank(self) -> tuple[int, float]:
        return len(self.evaluation.violations), total_of(self.evaluation.costs)


def solve(search: Search[LotSizingPlan, LotSizingSolution]) -> None:
    with search.pace.without_stalling():
        planned = plan_requirements(search.plan, search.should_stop, search.offer)
    if planned is not None and (broken := planned.evaluation.violations):
        search.warn("no_mrp_plan", f"The MRP run breaks a rule, though a valid plan may exist. {broken[0].message}")


def plan_requirements(
    plan: LotSizingPlan,
    should_stop: Callable[[], bool],
    on_better: Callable[[LotSizingSolution], object] = lambda _: None,
) -> Planned | None:
    """The cheapest valid plan, or else the one that breaks the fewest rules. None if it was stopped.

    Planning a level also plans those below it, lot for lot, to know that its components can be had. Those orders are
    then deleted and netted afresh against all of their parents' runs.
    """
    start = Outcome.of_fixed_runs(plan)
    data, best = master_data(start), None
    fixed = {(run.line, run.period, run.item) for run in start.runs}
    is_large = len(plan.items) * start.count > MOST_CELLS_TO_TUNE
    for level in sorted({each.level for each in data.values()}):
        if best is not None:
            kept = [r for r in best.solution.runs if data[r.item].level < level or (r.line, r.period, r.item) in fixed]
            start = Outcome(plan, kept)
        for policy in POLICIES:
            if (solution := Netting(start, data, level, policy).run(should_stop)) is None:
                return None
            planned = Planned(solution, check(plan, solution))
            if best is None or planned.rank < best.rank:
                best = planned
                on_better(solution)
            if is_large and not planned.evaluation.violations:
                break
    return best
