"""Ties demand to the runs that could serve it, which is what makes the relaxation strong.

An item on its own with plain stock gets the facility-location form (Krarup and Bilde 1977). Every other item gets
(l,S) inequalities (Barany, Van Roy and Wolsey 1984) on its echelon stock, which is its own stock and its share of the
stock of all that is made from it. With D(s) the echelon demand before period s, for periods f to l:

    surplus(f) + sum over s of (deficit(s) + (D(l + 1) - D(s)) y(s)) >= D(l + 1) - D(f)

Until the first run arrives, demand comes from the surplus or is a deficit. A rise in the target counts as demand and
a shortfall as a deficit, since safety stock would otherwise satisfy every inequality.
"""

from typing import NamedTuple

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.mip.formulation.bill import parents_of
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, LotModel
from app.planning.lot_sizing.methods.mip.formulation.run_limits import priced_target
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
    """Its demand must be met on time, and its stock keeps, comes only from runs and has no target or cap.

    It is in no bill of components, and no line carries its setup.
    """
    items, bill, products = instance.items, instance.bill, instance.products
    return bool(
        instance.periods <= MOST_PERIODS_WITH_SHARES
        and not (items.may_lose[item] or (items.last_served[item] > np.arange(instance.periods)).any())
        and items.last_usable[item, 0] >= instance.periods
        and not (items.opening[item].any() or items.receipts[item].any() or items.target[item].any())
        and np.isinf(items.cap[item]).all()
        and not (item in bill.parent or item in bill.component)
        and not instance.lines.carry_over[products.line[products.item == item]].any()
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


class Echelon(NamedTuple):
    """An item together with its share of all that is made from it. Each is by period, with one for the end."""

    demand_before: Floats
    """Less the receipts before the period, plus the target that it opens with."""
    surplus: list[Linear]
    """The stock above target that it opens with."""
    deficit: list[Linear]
    """What the period before left unserved or under target."""


def echelon_of(model: LotModel, ledger: Ledger, echelons: dict[int, Echelon]) -> Echelon:
    """`echelons` holds those of the item's parents, apart from parents whose runs cannot change."""
    items, item, store, count = model.instance.items, ledger.item, ledger.store, model.instance.periods
    target = priced_target(model.instance, item)
    held_use = [sum(each * run.most for each, run in uses if run.item not in echelons) for uses in ledger.uses]
    demand_before = np.append(0.0, np.cumsum(items.demand[item] - items.receipts[item] + held_use) + target)
    surplus: list[list[tuple[float, Linear]]] = [[(1.0, store.opening)]]
    deficit: list[list[tuple[float, Linear]]] = [[]]
    for t in range(count):
        surplus.append([(1.0, store.above[t] if target[t] else store.stock[t])])
        deficit.append([(1.0, ledger.lost[t]), (1.0, ledger.waiting[t]), (float(target[t] > 0), store.below[t])])
    for parent, each in parents_of(model.instance, item):
        if (above := echelons.get(parent)) is None:
            continue
        arrival = [*items.usable_from[parent].tolist(), count]
        demand_before += each * above.demand_before[arrival]
        for t in range(count):
            if arrival[t] < count:
                surplus[t].append((each, above.surplus[arrival[t]]))
            deficit[t + 1] += [(each, part) for part in above.deficit[arrival[t] + 1 : arrival[t + 1] + 1]]
        for run in model.runs_of[parent]:  # an earlier run that arrives with those of a period is surplus too
            for t in range(run.period + 1, count):
                if not arrival[t] == arrival[run.period] < count:
                    break
                surplus[t].append((each, run.quantity))
    return Echelon(demand_before, list(map(weighted, surplus)), list(map(weighted, deficit)))


def cover_gaps_between_runs(model: LotModel, ledger: Ledger, echelon: Echelon) -> None:
    if not any(run.undecided for run in model.runs_of[ledger.item]):
        return
    before, surplus, deficit = echelon.demand_before.tolist(), *(_named(model, each) for each in echelon[1:])
    for last in (t for t in range(model.instance.periods) if before[t + 1] > before[t]):
        window: list[tuple[float, Candidate]] = []
        for first in range(last, max(last - LONGEST_SPAN, -1), -1):
            if not all(run.undecided for run in ledger.arriving[first]):
                break
            due = before[last + 1] - before[first]
            window += [(max(due, 0.0), run) for run in reversed(ledger.arriving[first])]
            if due > 0 and window:
                unmet = [(1.0, part) for part in (surplus[first], *deficit[first + 1 : last + 2])]
                model.tighten([*unmet, *_first_runs(model, window)], due, group=(ledger.item, last))


def _first_runs(model: LotModel, window: list[tuple[float, Candidate]]) -> list[tuple[float, Linear]]:
    """For each run, latest first, the demand from its arrival on times a term that is 1 if it is the first to start.

    A run that goes on is the first only if its setup was carried into the window, so that counts once for a product.
    """
    if not model.carried:
        return [(min(due, run.most), run.started) for due, run in window]
    highest, earliest = max(due for due, _ in window), {run.product: run.period for _, run in window}
    carried = [(highest, model.carried.get(key, 0.0)) for key in earliest.items()]
    return [(due, run.set_up) for due, run in window] + carried


def _named(model: LotModel, sums: list[Linear]) -> list[Linear]:
    """A variable for each long sum, which keeps the rows that use it sparse."""
    named = [model.variable() if len(each) > 3 else each for each in sums]
    for variable, each in zip(named, sums, strict=True):
        if variable is not each:
            model.require(variable == each)
    return named
