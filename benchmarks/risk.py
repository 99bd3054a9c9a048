"""Sets worst cases and likely ranges against what real sales then cost, and writes that to the worst-case benchmarks.

    python -m benchmarks.risk FOLDER [--quick]

FOLDER holds a CSV file for each history, with a row for each item.
"""

import argparse
import statistics
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from app.files.histories.reading import read_history_table
from app.files.sheets.grid import Reading
from app.planning.core.options import LONGEST_JOB
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.presentation.proposals import with_proposals
from app.planning.lot_sizing.schema.report import LotSizingReport
from app.planning.uncertainty.demand_set import Floats
from benchmarks.robust import ROBUST_PAGE, solve, worst_of
from benchmarks.robust_plans import Raw
from benchmarks.tables import markdown, write_table

ITEMS, PERIODS, FIRST_START = 20, 8, 32
FIGURES = (
    *("On the forecast", "Realised", "Likely, p5", "Likely, median", "Likely, p95"),
    *("Worst: deviations and budgets", "Worst: and `period_deviation`", "Worst: and proposed `max_items_at_risk`"),
    "Worst: and 5 items at risk",
)


def groups_of(file: Path, count: int) -> list[Floats]:
    """Sales by item and period, for groups spread over the file. Items have no gap, and sell before the first plan."""
    rows = read_history_table((file.name, file.read_bytes()), Reading(), [])[1].values()
    sales = np.array([row for row in rows if None not in row and any(row[:FIRST_START])], dtype=np.float64)
    return [sales[first : first + ITEMS] for first in np.linspace(0, len(sales) - ITEMS, count).astype(int)]


def plan_after(past: Floats) -> Raw:
    """Each forecast is the mean of the last horizon. The line has a quarter more time than that takes."""
    forecast = past[:, -PERIODS:].mean(axis=1).round(3).tolist()
    prices = {"holding_cost": 1, "shortfall_cost": 2, "lost_sale_cost": 30}
    items = [
        {"id": str(i), "demand": units, "initial_stock": units, "safety_stock": units} | prices
        for i, units in enumerate(forecast)
    ]
    products = [{"item": str(i), "unit_time": 1, "unit_cost": 10, "setup_cost": 2 * u} for i, u in enumerate(forecast)]
    line = {"id": "L", "capacity": 1.25 * sum(forecast), "products": products}
    return {"kind": "lot_sizing", "periods": PERIODS, "items": items, "lines": [line]}


def figures_of(sales: Floats, start: int) -> tuple[list[float], int]:
    """The `FIGURES` of one plan, which knows only the sales before `start`, and its proposed items at risk."""
    certain = plan_after(sales[:, :start])
    plan = LOT_SIZING.parse_plan(certain)
    solution = solve(certain, {"work_limit": 0.2}).solution
    history = {"items": [{"id": str(i), "demand": row} for i, row in enumerate(sales[:, :start].tolist())]}
    raw, proposals = with_proposals(certain, plan, history, ())
    every_item = raw | {"max_items_at_risk": None}
    cumulative = every_item | {"items": [item | {"period_deviation": None} for item in raw["items"]]}
    results = [
        solve(each, {"task": "evaluate", "solution": solution, "threads": 1, "time_limit": LONGEST_JOB})
        for each in (cumulative, every_item, raw, raw | {"max_items_at_risk": 5})
    ]
    lived = {"demand": {str(i): row for i, row in enumerate(sales[:, start : start + PERIODS].tolist())}}
    realised = LOT_SIZING.evaluate_in(plan, LOT_SIZING.parse_solution(solution), lived).objective
    likely, forecast_cost = LotSizingReport.of(results[0]).likely_range, results[0].objective
    if likely is None or realised is None or forecast_cost is None:
        raise SystemExit("A plan was not costed.")
    figures = [forecast_cost, realised, likely.cost.p5, likely.cost.median, likely.cost.p95]
    return [*figures, *(worst_of(result).bound for result in results)], proposals.max_items_at_risk


def column_of(file: Path, quick: bool) -> list[str]:
    """Horizons follow each other without overlap."""
    cases = [
        (sales, start)
        for sales in groups_of(file, 1 if quick else 5)
        for start in range(FIRST_START, sales.shape[1] - PERIODS + 1, PERIODS)[: 1 if quick else None]
    ]
    with ProcessPoolExecutor(2) as pool:
        plans = list(pool.map(figures_of, *zip(*cases, strict=True)))
    figures = np.array([each for each, _ in plans])
    realised = figures[:, 1]
    cells = [f"{mean:,.0f}" for mean in figures.mean(axis=0)]
    for n in range(2, len(FIGURES)):
        cells[n] += f" ({np.mean(realised <= figures[:, n]):.0%})"
    return [str(len(plans)), f"{statistics.mean(most for _, most in plans):.1f}", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--quick", action="store_true", help="one plan for each history, and nothing is written")
    arguments = parser.parse_args()
    if not (files := sorted(arguments.folder.glob("*.csv"))):
        parser.error(f"{arguments.folder} holds no CSV files.")
    columns = [column_of(file, arguments.quick) for file in files]
    rows = zip(("Plans", "Proposed `max_items_at_risk`", *FIGURES), *columns, strict=True)
    print(table := markdown(("Mean over the plans", *(f"`{file.stem}`" for file in files)), rows))
    if not arguments.quick:
        write_table("real-sales", table, page=ROBUST_PAGE)


if __name__ == "__main__":
    main()
