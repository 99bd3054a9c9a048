"""Keep the search to each item's most promising lines. The bound still sees them all."""

import numpy as np
from numpy.typing import NDArray

from app.planning.lot_sizing.methods.instance import Floats, Instance, build_instance
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.solvers.lp import LpBuilder

MOST_RUNS = 20_000
"""Products times periods. A smaller plan is searched whole."""

LINES_PER_ITEM = 4


def shortlisted(search: LotSearch, instance: Instance) -> Instance:
    """The same plan with fewer products. Those of the fixed and published runs and of the job's start stay."""
    products, plan = instance.products, instance.plan
    if len(products.item) * instance.periods <= MOST_RUNS or np.bincount(products.item).max() <= LINES_PER_ITEM:
        return instance
    if (found := _share_out(search, instance)) is None:
        return instance
    used, regret = found
    shuffled = np.random.default_rng(search.options.seed).random(len(used))  # spreads items over identical lines
    order = np.lexsort((shuffled, regret.round(6), ~used, products.item))
    rank = np.arange(len(order)) - np.searchsorted(products.item[order], products.item[order])
    used[order[rank < LINES_PER_ITEM]] = True
    used[[lot.product for lot in instance.fixed + instance.lots(search.start.runs if search.start else [])]] = True
    used |= (instance.change_cost < 0).any(axis=1)
    kept = np.split(used, instance.lines.first_product[1:-1])
    lines = [
        line.model_copy(update={"products": [made for made, keep in zip(line.products, own, strict=True) if keep]})
        for line, own in zip(plan.lines, kept, strict=True)
    ]
    return build_instance(plan.model_copy(update={"lines": lines}), like=instance)


def _share_out(search: LotSearch, instance: Instance) -> tuple[NDArray[np.bool_], Floats] | None:
    """Share the whole horizon's demand among the lines. Which products that uses, and how much dearer the rest are."""
    products, lines, items = instance.products, instance.lines, instance.items
    unit_cost = products.unit_cost + products.unit_time * lines.time_cost.mean(axis=1)[products.line]
    lost = np.where(items.may_lose, items.lost_sale_cost.mean(axis=1), 100 * (1 + unit_cost.max()))
    builder = LpBuilder()
    made, demand = builder.columns(unit_cost), builder.rows(items.demand.sum(axis=1), np.inf)
    builder.add(demand[products.item], made, 1)
    builder.add(demand, builder.columns(lost), 1)
    room = 0.85 * lines.limit[:, instance.frozen :].sum(axis=1)  # the rest goes on setups
    builder.add(builder.rows(-np.inf, room)[products.line], made, products.unit_time)
    lp = builder.build()
    return (lp.values()[made] > 0, lp.column_prices()[made]) if lp.solve(lambda: search.remaining) else None
