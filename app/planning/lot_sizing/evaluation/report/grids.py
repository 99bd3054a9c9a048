"""The figures of each item, line and material by period, and the rates and totals that follow from them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from app.planning.lot_sizing.arrays import ItemArrays, MaterialArrays
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema.report import DECIMALS, ItemGrid, LineGrid, MaterialGrid, Totals


def rounded(row: Sequence[float]) -> list[float]:
    """Adding zero turns the -0.0 of round-off into 0.0. Most rows are constant, and hold one object."""
    if row.count(row[0]) == len(row):
        return [round(row[0], DECIMALS) + 0.0] * len(row)
    numbers: list[float] = (np.fromiter(row, float, len(row)).round(DECIMALS) + 0.0).tolist()
    return numbers


def _opening(first: float, closing: list[float]) -> list[float]:
    return [round(first, DECIMALS), *closing[:-1]]


def rates(demand: float, lost: float, late: float, waste: float, supply: float) -> dict[str, float]:
    def share(part: float, whole: float) -> float:
        return min(part / whole, 1.0) if whole else 0.0

    return {
        "service_rate": round(1 - share(lost, demand), DECIMALS),
        "on_time_rate": round(1 - share(lost + late, demand), DECIMALS),
        "waste_rate": round(share(waste, supply), DECIMALS),
    }


def item_grid(outcome: Outcome, item: ItemArrays) -> ItemGrid:
    stock = outcome.stocks[item.id]
    demand, lost, late, waste, closing = map(
        rounded, (stock.demand, stock.lost, stock.late, stock.waste, stock.closing)
    )
    receipts, output = rounded(item.receipts), rounded(outcome.output(item))
    supply = stock.opening + sum(receipts) + sum(output)
    shares: dict[str, Any] = rates(sum(demand), sum(lost), sum(late), sum(waste), supply)
    is_component = item.id in outcome.needed
    return ItemGrid.model_construct(  # validation would copy every row
        id=item.id,
        **shares,
        opening_stock=_opening(stock.opening, closing),
        demand=demand,
        receipts=receipts,
        output=output,
        served=list(demand) if stock.served == stock.demand else rounded(stock.served),
        late=late,
        lost=lost,
        backlog=rounded(stock.backlog),
        waste=waste,
        closing_stock=closing,
        target=rounded(item.target),
        used=rounded(stock.used) if is_component else None,
        missing=rounded(stock.missing) if is_component else None,
    )


def line_grid(outcome: Outcome, m: int) -> LineGrid:
    production, setups, changeovers, used = ([0.0] * outcome.count for _ in range(4))
    for t in range(outcome.count):
        if load := outcome.loads.get((m, t)):
            production[t] = sum(run.product.unit_time * run.quantity for run in load.runs)
            setups[t], changeovers[t], used[t] = sum(load.setups), sum(load.changeovers), load.used
    line = outcome.lines[m]
    spare = [capacity - time for capacity, time in zip(line.capacity, used, strict=True)]
    return LineGrid(
        id=line.id,
        capacity=rounded(line.capacity),
        production=rounded(production),
        setups=rounded(setups),
        changeovers=rounded(changeovers),
        used=rounded(used),
        overtime=rounded([max(-time, 0.0) for time in spare]),
        idle=rounded([max(time, 0.0) for time in spare]),
        slots=None if (slot := line.given.slot_length) is None else [round(time / slot) for time in used],
    )


def material_grid(outcome: Outcome, material: MaterialArrays) -> MaterialGrid:
    stock = outcome.materials[material.id]
    closing = rounded(stock.closing)
    return MaterialGrid(
        id=material.id,
        opening_stock=_opening(stock.opening, closing),
        delivered=rounded(outcome.delivered[material.id]),
        used=rounded(stock.used),
        missing=rounded(stock.missing),
        waste=rounded(stock.waste),
        closing_stock=closing,
        target=rounded(material.target) if any(material.target) else None,
    )


def totals(items: Sequence[ItemGrid], lines: Sequence[LineGrid]) -> Totals:
    def total(grids: Sequence[ItemGrid] | Sequence[LineGrid], *rows: str) -> dict[str, float]:
        return {row: round(sum((sum(getattr(grid, row)) for grid in grids), 0.0), DECIMALS) for row in rows}

    return Totals(
        **total(items, "demand", "output", "served", "late", "lost", "waste"),
        **total(lines, "capacity", "production", "setups", "changeovers", "used", "overtime", "idle"),
    )
