"""The bound's single-item programme, against trying every plan of an item on lines that are never full."""

import random

import numpy as np
import pytest

from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.instance import build_instance
from app.planning.lot_sizing.methods.lagrangian.item_levels import can_age, item_problems
from app.planning.lot_sizing.methods.lagrangian.item_programme import solve_items
from app.planning.lot_sizing.methods.problem_data import pack
from tests.planning.lot_sizing.enumeration import optimum

SEED_SETS = [range(120), pytest.param(range(120, 400), marks=pytest.mark.thorough)]


def one_item(seed):
    """Quantities are whole steps, where a step is not always a binary fraction."""
    rng = random.Random(seed)
    step, (lines, periods) = rng.choice([1, 0.1, 7e5 / 3]), rng.choice([(1, 4), (1, 4), (1, 5), (2, 2)])

    def units(most):
        return [step * rng.randint(0, most) for _ in range(periods)]

    def price(most):
        return rng.randint(1, most) / step

    item = {"id": "A", "demand": units(3), "holding_cost": price(3), "max_lot": step * rng.randint(4, 5)}
    item |= rng.choice(
        [{"min_lot": 3 * step}, {"lot_multiple": 2 * step}, {"lot_multiple": 2 * step, "min_lot": 3 * step}]
    )
    for chance, fields in (
        (0.8, {"lost_sale_cost": price(30)}),
        (0.6, {"shelf_life": rng.randint(0, 3), "waste_cost": price(4)}),
        (0.4, {"safety_stock": units(4), "shortfall_cost": price(12)}),
        (0.3, {"backlog_cost": price(5), "max_backlog_periods": rng.randint(1, 2)}),
        (0.3, {"initial_stock": [{"quantity": 3 * step, "usable_until": str(rng.randint(1, periods))}]}),
        (0.3, {"receipts": units(3)}),
        (0.2, {"max_stock": units(5)}),
        (0.2, {"lead_time": 1}),
    ):
        item |= fields if rng.random() < chance else {}
    products = [{"item": "A", "unit_cost": price(3), "setup_cost": rng.randint(0, 9)} for _ in range(lines)]
    plan = {"kind": "lot_sizing", "periods": periods, "items": [item], "metadata": {"step": step}}
    return plan | {"lines": [{"id": f"L{m}", "capacity": 1, "products": [made]} for m, made in enumerate(products)]}


def programme_cost(data, *, ages):
    problems = item_problems(data, 4000)
    problems.item["ages"] = ages & can_age(data)
    problems.run["unit"], problems.run["setup"] = (
        data.product["unit_cost"][:, None],
        data.product["setup_cost"][:, None],
    )
    solve_items(data, problems)
    return problems.item["cost"][0]


@pytest.mark.parametrize("seeds", SEED_SETS)
def test_the_programme_is_exact_unless_expiring_stock_can_meet_a_safety_stock_and_never_too_high(seeds):
    exact = 0
    for seed in seeds:
        raw = one_item(seed)
        if (best := optimum(raw)) is None:
            continue
        item, data = raw["items"][0], pack(build_instance(LOT_SIZING.parse_plan(raw)))
        costs = [programme_cost(data, ages=ages) for ages in (False, True)]
        assert max(costs) <= best.cost + 1e-6, seed
        if not data.item["perishable"][0] or (can_age(data)[0] and not {"safety_stock", "max_stock"} & set(item)):
            assert (seed, costs[1]) == (seed, pytest.approx(best.cost, abs=1e-6))
            exact += 1
    assert exact > len(seeds) / 3


def test_an_item_with_too_many_levels_keeps_its_minimum_lot_and_then_no_rule():
    item = {"id": "A", "demand": [100, 100, 100], "min_lot": 150, "lot_multiple": 1}
    lines = [{"id": "L", "capacity": 1, "products": [{"item": "A"}]}]
    data = pack(
        build_instance(LOT_SIZING.parse_plan({"kind": "lot_sizing", "periods": 3, "items": [item], "lines": lines}))
    )
    kept = np.concatenate([item_problems(data, most).item for most in (1000, 100, 5)])
    assert kept[["whole", "least"]].tolist() == [(True, 150), (False, 150), (False, 0)]
