"""What a planner reads beside the runs: grids by period, indicators, run times and the cause of each shortage."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from app.planning.core.result import total_of
from app.planning.lot_sizing.arrays import ItemArrays
from app.planning.lot_sizing.evaluation.causes import shortages
from app.planning.lot_sizing.evaluation.costs import costs_of
from app.planning.lot_sizing.evaluation.loads import run_times
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import states_uncertainty
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution, Material

DECIMALS = 6
ITEM_TOTALS = ("demand", "output", "served", "late", "lost", "waste")
LINE_TOTALS = ("capacity", "production", "setups", "changeovers", "used", "overtime", "idle")


def report(plan: LotSizingPlan, solution: LotSizingSolution) -> dict[str, Any]:
    outcome = Outcome(plan, solution.runs, solution.deliveries)
    items = [_item_grid(outcome, item) for item in outcome.items.values()]
    lines = [_line_grid(outcome, m) for m in range(len(plan.lines))]
    totals = _totals(items, ITEM_TOTALS) | _totals(lines, LINE_TOTALS)
    return {
        "periods": outcome.labels,
        **({"forecast_cost": total_of(costs_of(outcome))} if states_uncertainty(plan) else {}),
        **_rates(items),
        "totals": totals,
        "items": items,
        "lines": lines,
        "runs": _timed_runs(outcome),
        "materials": [_material_grid(outcome, material) for material in plan.materials],
        "shortages": shortages(outcome),
    }


def _rounded(rows: Mapping[str, Sequence[float]]) -> dict[str, Any]:
    """Adding zero turns the -0.0 of round-off into 0.0."""
    return dict(zip(rows, (np.array(list(rows.values())).round(DECIMALS) + 0.0).tolist(), strict=True))


def _totals(grids: Sequence[Mapping[str, Any]], rows: Sequence[str]) -> dict[str, float]:
    return {row: round(sum((sum(grid[row]) for grid in grids), 0.0), DECIMALS) for row in rows}


def _rates(grids: Sequence[Mapping[str, Any]]) -> dict[str, float]:
    total = _totals(grids, ("demand", "lost", "late", "waste", "receipts", "output"))
    supply = total["receipts"] + total["output"] + sum(grid["opening_stock"][0] for grid in grids)

    def share(part: float, whole: float) -> float:
        return min(part / whole, 1.0) if whole else 0.0

    return {
        "service_rate": round(1 - share(total["lost"], total["demand"]), DECIMALS),
        "on_time_rate": round(1 - share(total["lost"] + total["late"], total["demand"]), DECIMALS),
        "waste_rate": round(share(total["waste"], supply), DECIMALS),
    }


def _item_grid(outcome: Outcome, item: ItemArrays) -> dict[str, Any]:
    stock = outcome.stocks[item.id]
    grid = _rounded(
        {
            "opening_stock": [stock.opening, *stock.closing[:-1]],
            "demand": stock.demand,
            "receipts": item.receipts,
            "output": outcome.output(item),
            "served": stock.served,
            "late": stock.late,
            "lost": stock.lost,
            "backlog": stock.backlog,
            "waste": stock.waste,
            "closing_stock": stock.closing,
            "target": item.target,
        }
    )
    return {"id": item.id, **_rates([grid]), **grid}


def _line_grid(outcome: Outcome, m: int) -> dict[str, Any]:
    production, setups, changeovers, used = np.zeros((4, outcome.count))
    for t in range(outcome.count):
        if load := outcome.loads.get((m, t)):
            production[t] = sum(run.product.unit_time * run.quantity for run in load.runs)
            setups[t] = sum(load.setups)
            changeovers[t], used[t] = sum(load.changeovers), load.used
    capacity = np.array(outcome.lines[m].capacity)
    rows = {
        "capacity": capacity,
        "production": production,
        "setups": setups,
        "changeovers": changeovers,
        "used": used,
        "overtime": np.maximum(used - capacity, 0),
        "idle": np.maximum(capacity - used, 0),
    }
    line = outcome.plan.lines[m]
    slots = None if line.slot_length is None else [round(time / line.slot_length) for time in used.tolist()]
    return {"id": line.id, **_rounded({name: row.tolist() for name, row in rows.items()}), "slots": slots}


def _timed_runs(outcome: Outcome) -> list[dict[str, Any]]:
    runs = []
    for (m, t), load in outcome.loads.items():
        line = outcome.lines[m]
        for run, changeover, (start, end) in zip(load.runs, load.changeovers, run_times(line, load), strict=True):
            runs.append(
                {
                    "line": line.id,
                    "period": outcome.labels[t],
                    "item": run.item.id,
                    "quantity": run.quantity,
                    "changeover": changeover,
                    "start": round(start, DECIMALS),
                    "end": round(end, DECIMALS),
                    "fixed": outcome.is_fixed(m, t, run.item),
                }
            )
    return runs


def _material_grid(outcome: Outcome, material: Material) -> dict[str, Any]:
    stock = outcome.materials[material.id]
    rows = {
        "opening_stock": [stock.opening, *stock.closing[:-1]],
        "delivered": outcome.delivered[material.id],
        "used": stock.used,
        "missing": stock.missing,
        "waste": stock.waste,
        "closing_stock": stock.closing,
    }
    return {"id": material.id, **_rounded(rows)}
