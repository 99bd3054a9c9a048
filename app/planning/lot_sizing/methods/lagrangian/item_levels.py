"""The levels among which an item has a cheapest plan under its lot rules.

Once the runs are chosen, the quantities form a network flow with convex costs. At a vertex of it, every level is tied
to a breakpoint g of the cost by runs that sit at a limit of their size. So the levels are

    g + n * multiple                      for whole n, where lots are whole multiples
    g +- (a * min_lot + b * max_lot)      for whole a, b >= 0, where they are not

An item whose levels would be too many keeps fewer of its rules, which is still a relaxation.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.lot_sizing.methods.instance import Floats, Ints
from app.planning.lot_sizing.methods.problem_data import ProblemData, Record, Records, records
from app.planning.lot_sizing.schema import TOLERANCE

SMALL_LOT = 0.2
"""In periods of demand. A minimum lot below this hardly binds, and is left out."""

ROUND_OFF = 1e-12
"""Levels that differ by less than this share of the largest are the same level."""


class ItemProblems(NamedTuple):
    """The single-item subproblems. `item_problems` lists the fields of each record array."""

    item: Records  # (items,): the lot rules that it keeps, and whether it `ages`; out: cost
    level: Records  # (items, most levels): `item.size` rising units, their residue classes, and their order by class
    run: Records  # (products, periods): setup and unit cost, and the largest lot; out: quantity
    stock: Records  # (items, periods): a price on holding, the least level and residue after waste; out: closing stock
    state: Records  # (most levels,); this and the rest are scratch space
    source: NDArray[np.int32]  # (periods * (1 + most products of an item), most levels)
    seen: Ints  # (most levels,)
    queue: Ints  # (most levels,)


class _Levels(NamedTuple):
    units: Floats
    residue: Ints | int = 0
    least: float = 0.0
    most: float = math.inf
    whole: bool = False


def item_problems(data: ProblemData, most_levels: int = 0) -> ItemProblems:
    """Each item keeps the lot rules that take no more than `most_levels`. None ages yet."""
    bucket, product, owner = data.bucket, data.product, data.product["item"]
    round_off = ROUND_OFF * (np.where(np.isfinite(data.grid), abs(data.grid), 0).max(axis=1) + data.item["min_lot"])
    item, in_order = data.item, can_age(data)
    stock = records(price=0.0, least=bucket["required"], residue=-1, closing=0.0)
    found = [_levels(data, i, most_levels, round_off[i], stock[i] if in_order[i] else None) for i in range(len(item))]
    sizes = np.array([len(each.units) for each in found])
    level = records(units=np.zeros((len(found), sizes.max())), residue=np.int32(0), by_residue=np.int32(0))
    for row, size, each in zip(level, sizes, found, strict=True):
        row["units"][:size], row["residue"][:size] = each.units, each.residue
        row["by_residue"][:size] = np.argsort(row["residue"][:size], kind="stable")
    least, most, whole = (np.array([getattr(each, rule) for each in found]) for rule in ("least", "most", "whole"))
    with np.errstate(divide="ignore", invalid="ignore"):
        fits = (data.cell["limit"][product["line"]] + TOLERANCE - product["setup_time"][:, None]) / product[
            "unit_time"
        ][:, None]
    largest = np.fmin(most[owner, None], np.where(whole[owner, None], fits, np.inf))
    stages = bucket.shape[1] * (1 + np.bincount(owner, minlength=1).max())
    return ItemProblems(
        item=records(
            size=sizes,
            least=least,
            whole=whole,
            ages=False,
            most_target=bucket["target"].max(axis=1),
            round_off=4 * round_off,
            cost=0.0,
        ),
        level=level,
        run=records(setup=0.0, unit=0.0, most=largest, quantity=0.0),
        stock=stock,
        state=records(cost=np.zeros(sizes.max()), key=0.0),
        source=np.zeros((stages, sizes.max()), dtype=np.int32),
        seen=np.zeros(sizes.max(), dtype=np.int64),
        queue=np.zeros(sizes.max(), dtype=np.int64),
    )


def _levels(data: ProblemData, i: int, most_levels: int, round_off: float, stock: Records | None) -> _Levels:
    """`stock` is given where it expires in order of arrival, and may receive the residues that waste can leave."""
    item, bucket = data.item[i], data.bucket[i]
    grid = data.grid[i, : item["grid_size"]]
    if len(grid) > most_levels:
        return _Levels(grid)
    needed = max(0.0, (bucket["required"] + np.minimum(bucket["target"], bucket["cap"])).max())
    bottom, top = (grid[0] if item["perishable"] else 0.0) - round_off, needed + item["min_lot"] + round_off
    breakpoints = grid[(grid >= bottom) & (grid <= top)]
    if item["multiple"] and (top - bottom) / item["multiple"] < most_levels:
        starts, expiring = np.append(bucket["loss_level"].clip(min=0), 0.0), 0.0  # where a new residue can start
        if stock is not None:
            recent = np.convolve(bucket["inflow"], np.arange(len(bucket)) < item["shelf_life"])[: len(bucket)]
            after_waste = bucket["required"] + recent
            starts = np.hstack([starts, after_waste, bucket["waste_level"][np.isfinite(bucket["waste_level"])]])
            expiring = item["shelf_life"] * (bucket["target"].max() + item["min_lot"]) + bucket["inflow"].sum()
        elif item["perishable"]:
            starts = breakpoints
        whole = _whole_multiples(item, starts, bottom, top + expiring, round_off)
        if len(whole.units) <= most_levels:
            if stock is not None:
                nearest = np.searchsorted(whole.units, after_waste - 4 * round_off).clip(max=len(whole.units) - 1)
                stock["least"], stock["residue"] = after_waste, np.asarray(whole.residue)[nearest]
            return whole
    least = item["min_lot"] if item["min_lot"] > SMALL_LOT * bucket["demand"].mean() else 0.0
    most = item["max_lot"] if item["min_lot"] <= item["max_lot"] < top - bottom else math.inf
    for kept in ((least, most), (least, math.inf), (0.0, most)):
        sizes = [lot for lot in kept if 0 < lot < math.inf]
        if sizes and len(breakpoints) * math.prod(1 + (top - bottom) / lot for lot in sizes) < 10 * most_levels:
            sums = sum(np.ix_(*(lot * np.arange(1 + (top - bottom) // lot) for lot in sizes)), np.zeros(1)).ravel()
            units = (breakpoints[:, None] + np.append(sums, -sums)).ravel()
            units = _distinct(units[(units >= bottom) & (units <= top)], round_off)
            if len(units) <= most_levels:
                return _Levels(units, 0, *kept)
    return _Levels(grid)


def _whole_multiples(item: Record, starts: Floats, bottom: float, top: float, round_off: float) -> _Levels:
    step = item["multiple"]
    residues = _distinct((starts + round_off) % step - round_off, round_off)
    units = residues[:, None] + step * np.arange(bottom // step - 1, top // step + 2)
    inside = (units >= bottom - round_off) & (units <= top + round_off)
    order = np.argsort(units[inside])
    return _Levels(units[inside][order], np.nonzero(inside)[0][order], item["min_lot"], item["max_lot"], True)


def _distinct(values: Floats, round_off: float) -> Floats:
    rising = np.sort(values)
    return rising[np.diff(rising, prepend=-np.inf) > round_off]


def can_age(data: ProblemData) -> NDArray[np.bool_]:
    """The items that have a shelf life, and whose stock expires in the order in which it arrives."""
    item, expiring = data.item, data.bucket["expiring"]
    outlasts = (expiring * (np.arange(expiring.shape[1]) > item["shelf_life"][:, None])).any(axis=1)
    able: NDArray[np.bool_] = (item["shelf_life"] < expiring.shape[1]) & ~outlasts & (item["lasting"] == 0)
    return able
