"""Ties each period's demand to the runs that could serve it, which is what makes the relaxation strong."""

import numpy as np

from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation.model import LotModel
from app.planning.lot_sizing.methods.mip.formulation.stock import Ledger, arriving_runs
from app.planning.solvers.mip_model import Linear, total, weighted

LONGEST_SPAN = 6
"""Periods without a run that `cover_gaps_between_runs` looks at. Longer gaps are rare and their rows are dense."""

SELDOM = 5
"""Periods between runs."""

MOST_PERIODS_WITH_SHARES = 60
"""Shares grow with the square of the horizon."""


def suits_shares(instance: Instance, item: int) -> bool:
    """Shares see gaps of any length. For an item that runs often, the inequalities are as strong and solve sooner."""
    items, setups = instance.items, instance.products.setup_cost[instance.products.item == item]
    holding = items.holding_cost[item].mean() * items.demand[item].mean()
    runs_seldom = 2 * setups.max(initial=0.0) > holding * SELDOM**2  # the economic order interval is above SELDOM
    return bool(runs_seldom) and _is_classic(instance, item)


def _is_classic(instance: Instance, item: int) -> bool:
    """Its demand must be met on time, and its stock keeps, comes only from runs and has no target or cap."""
    items = instance.items
    return bool(
        instance.periods <= MOST_PERIODS_WITH_SHARES
        and not (items.may_lose[item] or items.max_wait[item])
        and items.shelf_life[item] >= instance.periods
        and not (items.opening[item].any() or items.receipts[item].any() or items.target[item].any())
        and np.isinf(items.cap[item]).all()
    )


def share_demand_among_runs(model: LotModel, item: int) -> None:
    """Facility location, in place of stock balances: a run makes shares of later demands, and perhaps a surplus."""
    items = model.instance.items
    demand = items.demand[item].tolist()
    held_until = [0.0, *np.cumsum(items.holding_cost[item]).tolist()]
    shares: dict[int, list[Linear]] = {t: [] for t, due in enumerate(demand) if due}
    for arrival, runs in enumerate(arriving_runs(model, item)):
        for run in runs:
            parts = [surplus := model.variable()]
            model.pay(held_until[-1] - held_until[arrival], surplus)
            for t in (t for t in shares if t >= arrival):
                shares[t].append(share := model.variable(1))
                parts.append(demand[t] * share)
                model.require(share <= run.started)
                model.pay(demand[t] * (held_until[t] - held_until[arrival]), share)
            model.require(total(parts) == run.quantity)
    for parts in shares.values():
        model.require(total(parts) == 1)


def cover_gaps_between_runs(model: LotModel, ledger: Ledger) -> None:
    """Until the next run arrives, demand comes from stock and receipts or goes unserved: (l,S) inequalities."""
    demand, receipts = ledger.demand, model.instance.items.receipts[ledger.item].tolist()
    opening = float(model.instance.items.opening[ledger.item].sum())
    for last in (t for t, due in enumerate(demand) if due):
        due, cover = 0.0, total([])
        for first in range(last, max(last - LONGEST_SPAN, -1), -1):
            due += demand[first]
            cover += weighted((min(due, run.most), run.started) for run in ledger.arriving[first])
            cover += ledger.lost[first] + ledger.waiting[first] + min(due, receipts[first])
            model.require(cover + (ledger.stock[first - 1] if first else opening) >= due)
