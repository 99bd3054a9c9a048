"""A bound that sees whole slots. Once line time has a price, each family is a small integer model of its own.

Changeovers and materials are left out, which can only lower a cost.
"""

import time
from dataclasses import replace

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Instance, build_instance
from app.planning.lot_sizing.methods.mip.formulation.model import Form
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch, run_model

FORM = Form(strong=False, serve_first=False, whole_starts=False)
GAP = 0.005


def family_bound(search: LotSearch, instance: Instance, prices: Floats, seconds: float) -> float | None:
    """At `prices` by line and period, which are no less than the cost of time. None if a family gave no bound."""
    lines, deadline = instance.lines, time.monotonic() + seconds
    surplus = prices - lines.time_cost
    overtime = np.maximum(surplus - lines.overtime_cost, 0) * (lines.limit - lines.capacity)
    bound = -float((surplus * lines.capacity + overtime).sum())
    sizes = np.bincount(instance.items.family)
    for done, family in enumerate(np.argsort(sizes, kind="stable")):
        share = (deadline - time.monotonic()) / (len(sizes) - done)
        found = run_model(search, _alone(instance, family, prices), FORM, share, gap=GAP, threads=1, brief=True)
        if found.bound is None:
            return None
        bound += found.bound
    return bound


def _alone(instance: Instance, family: int, prices: Floats) -> Instance:
    """The family with every line to itself."""
    plan = instance.plan
    items = [plan.items[i] for i in np.flatnonzero(instance.items.family == family)]
    ids = {item.id for item in items}
    plain: dict[str, object] = {"changeovers": {}, "changeover_rules": {}}
    lines = [
        line.model_copy(update=plain | {"products": [product for product in line.products if product.item in ids]})
        for line in plan.lines
    ]
    fixed = [run for run in plan.fixed_runs if run.item in ids]
    items = [item.model_copy(update={"recipe": {}}) for item in items]
    changes = {"items": items, "lines": lines, "materials": [], "fixed_runs": fixed, "keep_closing_stock": False}
    alone = build_instance(plan.model_copy(update=changes))
    limit = instance.lines.limit
    return replace(alone, lines=alone.lines._replace(capacity=limit, limit=limit, time_cost=prices))
