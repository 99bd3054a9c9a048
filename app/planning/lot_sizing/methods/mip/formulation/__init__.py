"""The mixed-integer model of a lot-sizing plan, one rule of the business at a time."""

from collections.abc import Callable

import numpy as np

from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation import (
    bill,
    carry_over,
    coverage,
    line_time,
    materials,
    runs,
    sequences,
    stock,
)
from app.planning.lot_sizing.methods.mip.formulation.model import Form, LotModel
from app.planning.solvers.mip_model import Linear

MOST_VARIABLES = 400_000
"""A larger model takes over a gigabyte between PuLP and the solver, and its first LP does not end in useful time."""


def build_model(instance: Instance, form: Form, should_stop: Callable[[], bool] = lambda: False) -> LotModel:
    """Raises `Abandoned` soon after `should_stop` turns true."""
    model = LotModel(instance, form, should_stop)
    runs.allow_one_run_per_item_line_and_period(model)
    plan_lines(model)
    echelons: dict[int, coverage.Echelon] = {}
    for item in bill.parents_first(instance):
        if not bill.can_change(model, [item, *(parent for parent, _ in bill.parents_of(instance, item))]):
            continue
        if form.strong and coverage.suits_shares(instance, item) and (form.around is None or _mostly_open(model, item)):
            coverage.share_demand_among_runs(model, item)
        else:
            follow_stock(model, item, echelons)
    return model


def _mostly_open(model: LotModel, item: int) -> bool:
    return sum(run.undecided for run in model.runs_of[item]) > coverage.LONGEST_SPAN


def plan_lines(model: LotModel) -> None:
    """All that the model's runs take and cost, apart from the stock of items."""
    runs.keep_runs_within_lot_sizes(model)
    runs.set_up_families(model)
    runs.pay_for_runs(model)
    runs.pay_for_changes(model)
    sequences.put_runs_in_order(model)
    carry_over.carry_setups(model)
    line_time.limit_and_pay_line_time(model)
    line_time.limit_and_pay_resources(model)
    materials.supply_materials(model)


def follow_stock(
    model: LotModel, item: int, echelons: dict[int, coverage.Echelon], reserved: list[Linear] | None = None
) -> stock.Ledger:
    """`echelons` holds those of the items followed so far, parents before their components, and gains this one's.

    In a scenario, a component may withhold the closing stock that is `reserved` for later runs.
    """
    ledger = stock.open_ledger(model, item)
    stock.balance_stock(model, ledger)
    stock.let_stock_expire(model, ledger)
    stock.pay_for_service(model, ledger)
    stock.never_withhold_stock(model, ledger, reserved)
    stock.serve_oldest_demand_first(model, ledger)
    if model.form.strong:
        echelons[item] = coverage.echelon_of(model, ledger, echelons)
        coverage.cover_gaps_between_runs(model, ledger, echelons[item])
    return ledger


def estimated_size(instance: Instance, *, sequenced: bool = True) -> int:
    """About how many variables the exact model has, or the same without its arcs, found without building it."""
    count, open_periods = instance.periods, instance.periods - instance.frozen
    shared = np.array([coverage.suits_shares(instance, item) for item in range(len(instance.plan.items))])
    arcs = 0
    for line, carries in enumerate(map(any, instance.lines.carry_over.tolist())):
        made = len(instance.products_of(line))
        in_order = sequenced and sequences.has_changeovers(instance, line)
        arcs += (2 + carries) * made**2 if in_order else 3 * carries * made
    shares = int(shared[instance.products.item].sum()) * (count + 3) // 2
    items = instance.items
    rules = np.array([items.may_lose, items.max_wait > 0, items.shelf_life < count, items.target.any(axis=1)])
    ledgers = int((~shared).sum() + 2 * rules.sum()) + 3 * len(instance.plan.materials)
    return open_periods * (2 * len(instance.products.item) + arcs + shares) + count * ledgers
