"""One item's stock, use as a component, backlog, lost sales and waste.

The balances alone would let the model withhold stock, give up on demand early or discard stock early. Each is
forbidden by yes-or-no variables, but only for an item that could gain from it.
"""

from dataclasses import dataclass

import numpy as np

from app.planning.lot_sizing.methods.mip.formulation.bill import Uses, parents_of, uses_by
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, LotModel
from app.planning.lot_sizing.methods.mip.formulation.shelf_life import Arrival, Store, open_store, waste_what_expires
from app.planning.solvers.mip_model import Linear, total, weighted


@dataclass(frozen=True)
class Ledger:
    """Each list is by period."""

    item: int
    store: Store
    demand: list[float]
    uses: Uses
    arriving: list[list[Candidate]]  # the runs whose lead time ends
    waiting: list[Linear]
    lost: list[Linear]  # by the period that the demand belongs to
    last_chance: list[range]  # the periods whose demand can wait no longer

    def unserved(self, period: int) -> Linear:
        return total(self.lost[k] for k in self.last_chance[period]) + self.waiting[period]


def arriving_runs(model: LotModel, item: int) -> list[list[Candidate]]:
    usable_from = model.instance.items.usable_from[item].tolist()
    arriving: list[list[Candidate]] = [[] for _ in range(model.instance.periods + 1)]
    for run in model.runs_of[item]:
        arriving[usable_from[run.period]].append(run)
    return arriving[:-1]


def open_ledger(model: LotModel, item: int) -> Ledger:
    items, count = model.instance.items, model.instance.periods
    demand, arriving = items.demand[item].tolist(), arriving_runs(model, item)
    keeps_until, receipts = items.output_last_usable[item].tolist(), items.receipts[item].tolist()
    arrivals = [Arrival(t, last, receipts[t], receipts[t]) for t, last in enumerate(items.last_usable[item].tolist())]
    arrivals += [Arrival(t, keeps_until[r.period], r.quantity, r.most) for t, runs in enumerate(arriving) for r in runs]
    # The first period whose demand may be served in each period. None waits beyond the horizon.
    oldest = [*np.searchsorted(items.last_served[item], np.arange(count)).tolist(), count]
    may_wait = [sum(demand[oldest[t + 1] : t + 1]) for t in range(count)]
    return Ledger(
        item=item,
        store=open_store(model, items, item, arrivals, items.cap[item]),
        demand=demand,
        uses=uses_by(model, parents_of(model.instance, item)),
        arriving=arriving,
        waiting=[model.variable(most) if most else 0.0 for most in may_wait],
        lost=[model.variable(due) if due and items.may_lose[item] else 0.0 for due in demand],
        last_chance=[range(oldest[t], oldest[t + 1]) for t in range(count)],
    )


def _may_wait(model: LotModel, item: int) -> bool:
    return bool((model.instance.items.last_served[item] > np.arange(model.instance.periods)).any())


def balance_stock(model: LotModel, ledger: Ledger) -> None:
    """What other items' runs use can neither wait nor be lost."""
    may_wait = _may_wait(model, ledger.item)
    for t, demand in enumerate(ledger.demand):
        served = (ledger.waiting[t - 1] if t else 0.0) + demand - ledger.unserved(t)
        used = weighted((each, run.quantity) for each, run in ledger.uses[t])
        if model.form.components_may_lack and (fixed := sum(e * run.most for e, run in ledger.uses[t] if run.fixed)):
            model.pay(1, lacking := model.variable(fixed))
            used -= lacking
        ledger.store.balance(model, t, served + used)
        if may_wait:
            model.require(served >= 0)


def let_stock_expire(model: LotModel, ledger: Ledger) -> None:
    items, item = model.instance.items, ledger.item
    tempted = np.isfinite(items.cap[item]).any() or (model.form.serve_first and items.holding_cost[item].any())
    waste_what_expires(model, ledger.store, and_nothing_else=tempted)


def pay_for_service(model: LotModel, ledger: Ledger) -> None:
    items, item = model.instance.items, ledger.item
    for t, (waiting, lost) in enumerate(zip(ledger.waiting, ledger.lost, strict=True)):
        model.pay(items.backlog_cost[item, t], waiting)
        model.pay(items.lost_sale_cost[item, t], lost)


def never_withhold_stock(model: LotModel, ledger: Ledger, reserved: list[Linear] | None = None) -> None:
    """Demand waits or is lost only when nothing is left, beyond what a scenario has `reserved`.

    Withholding could keep stock on target, save it for a dearer sale, or cut a backlog short. It could also save a
    component for a later run, which would be short of it, so that is forbidden in every form of the model.
    """
    items, item, store = model.instance.items, ledger.item, ledger.store
    may_wait, may_lose = _may_wait(model, item), items.may_lose[item]
    for_target = (items.shortfall_cost[item] * items.target[item]).any()
    for_later = may_lose and (may_wait or (np.diff(items.lost_sale_cost[item]) > 0).any())
    for_runs = any(ledger.uses) and reserved is None
    if not (may_lose or may_wait) or not (for_runs or (model.form.serve_first and (for_target or for_later))):
        return
    for t, most in enumerate(store.most_on_hand):
        due = sum(ledger.demand[ledger.last_chance[t].start : t + 1])
        if due and most:
            short = model.choice(t)
            model.require(ledger.unserved(t) <= due * short)
            left = store.stock[t] + store.waste[t] - (reserved[t] if reserved else 0.0)
            model.require(left <= max(most - ledger.demand[t], 0.0) * (1 - short))


def serve_oldest_demand_first(model: LotModel, ledger: Ledger) -> None:
    """Demand is lost only if all the younger demand in the queue is still unserved."""
    if not model.instance.items.may_lose[ledger.item] or not (model.form.serve_first or any(ledger.uses)):
        return
    for t, origins in enumerate(ledger.last_chance):
        for origin in origins:
            younger = sum(ledger.demand[origin + 1 : t + 1])
            if ledger.demand[origin] and younger:
                loses = model.choice(t)
                model.require(ledger.lost[origin] <= ledger.demand[origin] * loses)
                behind = total(ledger.lost[origin + 1 : origins.stop]) + ledger.waiting[t]
                model.require(behind >= younger * loses)
