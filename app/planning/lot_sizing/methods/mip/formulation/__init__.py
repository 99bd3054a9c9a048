"""The mixed-integer model of a lot-sizing plan, one rule of the business at a time."""

from collections.abc import Callable

import numpy as np

from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation import coverage, line_time, materials, runs, sequences, stock
from app.planning.lot_sizing.methods.mip.formulation.model import Form, LotModel

MOST_VARIABLES = 400_000
"""A larger model takes over a gigabyte between PuLP and the solver, and its first LP does not end in useful time."""


def build_model(instance: Instance, form: Form, should_stop: Callable[[], bool] = lambda: False) -> LotModel:
    """Raises `Abandoned` soon after `should_stop` turns true."""
    model = LotModel(instance, form, should_stop)
    runs.allow_one_run_per_item_line_and_period(model)
    plan_lines(model)
    for item in range(len(instance.plan.items)):
        if form.strong and coverage.suits_shares(instance, item):
            coverage.share_demand_among_runs(model, item)
        else:
            follow_stock(model, item)
    return model


def plan_lines(model: LotModel) -> None:
    """All that the model's runs take and cost, apart from the stock that they make."""
    runs.keep_runs_within_lot_sizes(model)
    runs.pay_for_runs(model)
    sequences.put_runs_in_order(model)
    line_time.limit_and_pay_line_time(model)
    materials.supply_materials(model)


def follow_stock(model: LotModel, item: int) -> stock.Ledger:
    ledger = stock.open_ledger(model, item)
    stock.balance_stock(model, ledger)
    stock.waste_what_expires(model, ledger)
    stock.pay_for_stock_and_service(model, ledger)
    if model.form.serve_first:
        stock.never_withhold_stock(model, ledger)
        stock.serve_oldest_demand_first(model, ledger)
    if model.form.strong:
        coverage.cover_gaps_between_runs(model, ledger)
    return ledger


def estimated_size(instance: Instance, *, sequenced: bool = True) -> int:
    """About how many variables the exact model has, or the same without its arcs, found without building it."""
    count, open_periods = instance.periods, instance.periods - instance.frozen
    shared = np.array([coverage.suits_shares(instance, item) for item in range(len(instance.plan.items))])
    arcs = sum(2 * times.size for times in instance.changeovers if sequenced and times.any())
    shares = int(shared[instance.products.item].sum()) * (count + 3) // 2
    items = instance.items
    rules = np.array([items.may_lose, items.max_wait > 0, items.shelf_life < count, items.target.any(axis=1)])
    ledgers = int((~shared).sum() + 2 * rules.sum()) + 3 * len(instance.plan.materials)
    return open_periods * (2 * len(instance.products.item) + arcs + shares) + count * ledgers
