"""With no change in the data, a roll changes nothing: the checker's own simulation is the independent witness."""

import random
from collections import Counter
from datetime import date, timedelta

import pytest

from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.rolling import roll
from app.planning.lot_sizing.schema import Delivery, LotSizingSolution, Run
from tests.planning.lot_sizing.tiny_plants import _PlantDrawer

SHAPES = [(1, 1, 6), (2, 1, 5), (2, 2, 4), (3, 2, 5), (3, 1, 8)]
STATED_DEPARTURES = {"backlog_waits_longer", "expires_sooner"}


def drawn_plan(seed):
    drawer = _PlantDrawer(f"roll-{seed}", SHAPES)
    raw, rng = drawer.plant(), drawer.rng
    labels = raw["periods"] if "end" in raw else [str(t + 1) for t in range(drawer.periods)]
    raw["orders"] = [
        {"id": f"O{n}", "item": rng.choice(raw["items"])["id"], "due": rng.choice(labels), "quantity": drawer.step}
        for n in range(rng.randint(0, 4))
    ]
    if "end" in raw:
        first = date.fromisoformat(labels[0]) + timedelta(rng.randint(-3, 3))
        days = {"from": str(first), "to": str(first + timedelta(rng.randint(0, 12)))}
        raw["forecasts"] = [{"item": "A", "quantity": drawer.units(0, 6), **days}]
        raw["weekday_shares"] = [rng.randint(0, 2) for _ in range(6)] + [1]
    for item in raw["items"]:
        # Backlog that is lost in the end is priced in the period in which it counts, which a roll changes.
        if "backlog_cost" in item or ("lost_sale_cost" not in item and rng.random() < 0.7):
            item["lost_sale_cost"] = drawer.price(2, 25)
        if "lead_time" not in item and rng.random() < 0.2:
            item["lead_time"] = 2
    for owner in raw["items"] + raw["materials"]:
        if "initial_stock" not in owner and rng.random() < 0.15:
            owner["initial_stock"] = -drawer.step
    for item in raw["items"]:
        # A component's cap gives way to opening stock even after runs have used that up, but only in the old plan.
        if any(item["id"] in parent.get("recipe", ()) for parent in raw["items"]):
            item |= {"max_stock": None, "max_cover": None}
    for line in raw["lines"] if raw.get("keep_closing_stock") else ():
        line["time_cost"] = 1  # depletion is priced at the cheapest period that is left
    return LOT_SIZING.parse_plan(raw)


def drawn_solution(plan, seed):
    """Runs are added at random, each with the deliveries that it needs, as long as they break no further rule."""
    rng, arrays = random.Random(seed), arrays_of(plan)
    labels, step = arrays.timeline.labels, plan.metadata["step"]

    def supplied(runs):
        needed, deliveries = Outcome(plan, runs).materials_needed, []
        for name, material in arrays.materials.items():
            for t in range(material.first_delivery, len(labels)):
                if units := needed[name][t]:
                    lots = -(-max(units, material.given.min_order) // (material.given.lot_size or 1))
                    deliveries.append(Delivery(material=name, period=labels[t], lots=lots))
        return LotSizingSolution(runs=runs, deliveries=deliveries)

    best = supplied(list(arrays.fixed_runs))
    broken = len(LOT_SIZING.check(plan, best).violations)
    places = [(line.id, product.item, label) for line in plan.lines for product in line.products for label in labels]
    for line, item, label in rng.sample(places, min(len(places), 12)):
        quantity = arrays.items[item].lot_for(rng.randint(1, 3) * step)
        tried = supplied([*best.runs, Run(line=line, period=label, item=item, quantity=quantity)])
        if (count := len(LOT_SIZING.check(plan, tried).violations)) <= broken:
            best, broken = tried, count
    return None if broken else best


@pytest.mark.parametrize("seeds", [range(150), pytest.param(range(150, 500), marks=pytest.mark.thorough)])
def test_the_remainder_is_valid_and_costs_what_it_did(seeds):
    compared = 0
    for seed in seeds:
        plan = drawn_plan(seed)
        if (solution := drawn_solution(plan, seed)) is None:
            continue
        whole, spent, rng = LOT_SIZING.check(plan, solution).costs, Counter(), random.Random(seed)
        while len(labels := arrays_of(plan).timeline.labels) > 1:
            rolled = roll(plan, solution, rng.choice(labels[1:3]))
            if STATED_DEPARTURES & {warning.code for warning in rolled.warnings}:
                break
            plan, solution = rolled.plan, rolled.solution
            left = LOT_SIZING.check(plan, solution)
            spent.update(rolled.costs)
            assert not left.violations, seed
            assert {name: spent[name] + left.costs[name] for name in whole} == pytest.approx(whole, abs=1e-4), seed
            compared += 1
    assert compared > len(seeds)
