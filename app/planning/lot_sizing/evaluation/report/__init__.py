"""What a planner reads beside the runs: grids by period, orders to release, and what needs attention and why."""

from app.planning.core.result import total_of
from app.planning.lot_sizing.evaluation.changes import changes_to_published
from app.planning.lot_sizing.evaluation.costs import costs_of
from app.planning.lot_sizing.evaluation.likely_range import likely_range
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report import (
    customer_orders,
    exceptions,
    grids,
    production_orders,
    purchases,
    solution_warnings,
)
from app.planning.lot_sizing.evaluation.report.causes import Causes
from app.planning.lot_sizing.evaluation.report.clock import Clock
from app.planning.lot_sizing.evaluation.report.utilisation import resource_grid, total_loads
from app.planning.lot_sizing.evaluation.report.waste import waste_value
from app.planning.lot_sizing.evaluation.scenarios import states_uncertainty
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution
from app.planning.lot_sizing.schema.report import DECIMALS, LotSizingReport


def report(plan: LotSizingPlan, solution: LotSizingSolution) -> LotSizingReport:
    outcome = Outcome(plan, solution.runs, solution.deliveries)
    causes, clock, loads = Causes(outcome), Clock(outcome), total_loads(outcome)
    items = [grids.item_grid(outcome, item) for item in outcome.items.values()]
    lines = [grids.line_grid(outcome, m) for m in range(len(plan.lines))]
    resources = [resource_grid(outcome, clock, resource) for resource in plan.resources]
    totals = grids.totals(items, lines)
    supply = totals.output + sum(grid.opening_stock[0] + sum(grid.receipts) for grid in items)
    dearest, left_out = exceptions.dearest(outcome, causes, resources)
    likely = likely_range(outcome)
    return LotSizingReport(
        periods=list(outcome.labels),
        time_unit=plan.time_unit,
        forecast_cost=total_of(costs_of(outcome)) if likely or states_uncertainty(plan) else None,
        likely_range=likely,
        **grids.rates(totals.demand, totals.lost, totals.late, totals.waste, supply),
        waste_value=round(waste_value(outcome.arrays, outcome.stocks, outcome.materials), DECIMALS),
        totals=totals,
        items=items,
        lines=lines,
        resources=resources,
        runs=list(production_orders.timed_runs(outcome, clock)),
        changes=changes_to_published(outcome),
        materials=[grids.material_grid(outcome, material) for material in outcome.arrays.materials.values()],
        shortages=causes.shortages(),
        orders=customer_orders.statuses(outcome, causes),
        exceptions=dearest,
        exceptions_left_out=left_out,
        purchases=purchases.proposals(outcome),
        expedite=purchases.to_expedite(outcome, causes),
        loads=loads,
        bottleneck=loads[0] if loads and loads[0].used else None,
        warnings=solution_warnings.warnings_of(outcome, clock),
    )
