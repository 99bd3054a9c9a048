"""One item's stock, backlog, lost sales and waste.

The balances alone would let the model withhold stock, give up on demand early or discard stock early. Each is
forbidden by yes-or-no variables, but only for an item that could gain from it.
"""

from dataclasses import dataclass

import numpy as np

from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, LotModel
from app.planning.lot_sizing.methods.mip.formulation.shelf_life import can_expire, unexpired
from app.planning.solvers.mip_model import Linear, total


@dataclass(frozen=True)
class Ledger:
    """Each list is by period."""

    item: int
    demand: list[float]
    arriving: list[list[Candidate]]  # the runs whose lead time ends
    inflow: list[Linear]
    most_on_hand: list[float]
    stock: list[Linear]
    waste: list[Linear]
    waiting: list[Linear]
    lost: list[Linear]  # by the period that the demand belongs to
    last_chance: list[range]  # the periods whose demand can wait no longer

    def unserved(self, period: int) -> Linear:
        return total(self.lost[k] for k in self.last_chance[period]) + self.waiting[period]


def arriving_runs(model: LotModel, item: int) -> list[list[Candidate]]:
    count, lead = model.instance.periods, int(model.instance.items.lead_time[item])
    arriving: list[list[Candidate]] = [[] for _ in range(count)]
    for run in model.runs_of[item]:
        if run.period + lead < count:
            arriving[run.period + lead].append(run)
    return arriving


def open_ledger(model: LotModel, item: int) -> Ledger:
    items, last = model.instance.items, model.instance.periods - 1
    periods, wait, life = range(last + 1), int(items.max_wait[item]), int(items.shelf_life[item])
    demand, receipts, opening = items.demand[item].tolist(), items.receipts[item].tolist(), items.opening[item]
    arriving = arriving_runs(model, item)
    most_inflow = [receipts[t] + sum(run.most for run in arriving[t]) for t in periods]
    most_on_hand, carried = [], float(opening.sum())
    for t in periods:
        most_on_hand.append(carried + most_inflow[t])
        young = sum(most_inflow[max(0, t - life + 1) : t + 1]) + opening[t + 1 :].sum()
        carried = float(min(most_on_hand[t], items.cap[item, t], young))
    may_wait = [sum(demand[max(0, t - wait + 1) : t + 1]) if t < last else 0.0 for t in periods]
    return Ledger(
        item=item,
        demand=demand,
        arriving=arriving,
        inflow=[total(run.quantity for run in arriving[t]) + receipts[t] for t in periods],
        most_on_hand=most_on_hand,
        stock=[model.variable(items.cap[item, t]) for t in periods],
        waste=[model.variable() if can_expire(opening, life, t) else 0.0 for t in periods],
        waiting=[model.variable(most) if most else 0.0 for most in may_wait],
        lost=[model.variable(due) if due and items.may_lose[item] else 0.0 for due in demand],
        last_chance=[range(max(0, t - wait), t + 1 if t == last else t - wait + 1) for t in periods],
    )


def balance_stock(model: LotModel, ledger: Ledger) -> None:
    items, item = model.instance.items, ledger.item
    for t, demand in enumerate(ledger.demand):
        served = (ledger.waiting[t - 1] if t else 0.0) + demand - ledger.unserved(t)
        before = ledger.stock[t - 1] if t else float(items.opening[item].sum())
        model.require(ledger.stock[t] + ledger.waste[t] + served == before + ledger.inflow[t])
        if items.max_wait[item]:
            model.require(served >= 0)


def pay_for_stock_and_service(model: LotModel, ledger: Ledger) -> None:
    """Holding is paid above the target and shortfall below it."""
    items, item = model.instance.items, ledger.item
    for t, target in enumerate(items.target[item].tolist()):
        above = ledger.stock[t]
        if target:
            above, below = model.variable(), model.variable(target)
            model.require(ledger.stock[t] == target + above - below)
            model.pay(items.shortfall_cost[item, t], below)
        model.pay(items.holding_cost[item, t], above)
        model.pay(items.waste_cost[item], ledger.waste[t])
        model.pay(items.backlog_cost[item, t], ledger.waiting[t])
        model.pay(items.lost_sale_cost[item, t], ledger.lost[t])


def waste_what_expires(model: LotModel, ledger: Ledger) -> None:
    """And nothing else, which the model would do to save holding or to get under the cap."""
    items, item = model.instance.items, ledger.item
    opening, life = items.opening[item], int(items.shelf_life[item])
    tempted = np.isfinite(items.cap[item]).any() or (model.form.serve_first and items.holding_cost[item].any())
    for t, most in enumerate(ledger.most_on_hand):
        if not can_expire(opening, life, t):
            continue
        ceilings = unexpired(opening, life, ledger.inflow, ledger.stock, t)
        for ceiling in ceilings:
            model.require(ledger.stock[t] <= ceiling)
        if tempted and (life or opening[t + 1 :].any()):
            reached = [model.choice(t) for _ in ceilings]
            model.require(ledger.waste[t] <= most * total(reached))
            highest = unexpired(opening, life, _most_inflow(model, ledger), ledger.most_on_hand, t)
            for ceiling, height, at_it in zip(ceilings, highest, reached, strict=True):
                model.require(ledger.stock[t] >= ceiling - height * (1 - at_it))


def _most_inflow(model: LotModel, ledger: Ledger) -> list[float]:
    receipts = model.instance.items.receipts[ledger.item].tolist()
    return [sure + sum(run.most for run in runs) for sure, runs in zip(receipts, ledger.arriving, strict=True)]


def never_withhold_stock(model: LotModel, ledger: Ledger) -> None:
    """Demand waits or is lost only when nothing is left.

    Withholding could keep stock on target, save it for a dearer sale, or cut a backlog short.
    """
    items, item = model.instance.items, ledger.item
    wait, may_lose = int(items.max_wait[item]), items.may_lose[item]
    for_target = (may_lose or wait) and (items.shortfall_cost[item] * items.target[item]).any()
    for_later = may_lose and (wait or (np.diff(items.lost_sale_cost[item]) > 0).any())
    if not (for_target or for_later):
        return
    for t, most in enumerate(ledger.most_on_hand):
        due = sum(ledger.demand[max(0, t - wait) : t + 1])
        if due and most:
            short = model.choice(t)
            model.require(ledger.unserved(t) <= due * short)
            model.require(ledger.stock[t] + ledger.waste[t] <= max(most - ledger.demand[t], 0.0) * (1 - short))


def serve_oldest_demand_first(model: LotModel, ledger: Ledger) -> None:
    """Demand is lost only if all the younger demand in the queue is still unserved."""
    if not model.instance.items.may_lose[ledger.item]:
        return
    for t, origins in enumerate(ledger.last_chance):
        for origin in origins:
            younger = sum(ledger.demand[origin + 1 : t + 1])
            if ledger.demand[origin] and younger:
                loses = model.choice(t)
                model.require(ledger.lost[origin] <= ledger.demand[origin] * loses)
                behind = total(ledger.lost[origin + 1 : origins.stop]) + ledger.waiting[t]
                model.require(behind >= younger * loses)
