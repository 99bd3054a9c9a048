"""A customer order, followed down to its runs, components and purchases."""

import random
from collections import Counter

import pytest

from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.pegging import Pegging
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.schema.report import LotSizingReport
from tests.planning.handovers.plants import plant, runs
from tests.planning.lot_sizing.by_hand import order, plan_of, run
from tests.planning.views.reading import cells, shapes, solved


def sale(name, due, quantity, item="A", **more):
    return {"id": name, "item": item, "due": str(due), "quantity": quantity, **more}


def steps(side, name):
    return [
        (each.level, each.name, each.source, each.quantity) for each in shapes(side, "Follow an order", name)[0].steps
    ]


def test_an_order_takes_its_share_of_a_run_and_of_all_that_the_run_uses():
    raw = plan_of(
        [{"initial_stock": 4, "recipe": {"B": 2}, "lost_sale_cost": 1}, {"initial_stock": 10, "recipe": {"M": 3}}],
        periods=3,
        materials=[{"id": "M", "initial_stock": 30, "lead_time": 1, "lot_size": 100, "supplier": "Mill"}],
        orders=[sale("second", 3, 18), sale("first", 3, 9, priority=1)],
    )
    side = solved(raw, {"runs": [run("B", 2, 30), run("A", 3, 20)], "deliveries": [order(2, 1)]})
    assert steps(side, "first") == [
        (0, "A", "In stock", 4),
        (0, "A", "Production order", 5),
        (1, "B", "In stock", 2.5),
        (1, "B", "Production order", 7.5),
        (2, "M", "In stock", 7.5),
        (2, "M", "To buy", 15),
    ]
    trace, purchases = shapes(side, "Follow an order")  # the order that is short comes first
    assert (trace.tone, trace.steps[-1].source, trace.steps[-1].quantity) == ("bad", "Not served", 3)
    assert cells(purchases, "Order on", "Supplier", "Proposed", "For this order") == [("1", "Mill", 100, 45)]


def test_stock_that_has_expired_serves_nobody_and_what_a_run_lacks_is_shown():
    raw = plan_of(
        [{"initial_stock": [{"quantity": 5, "usable_until": "1"}], "recipe": {"A": 1}}],
        periods=2,
        materials=[{"id": "A", "initial_stock": 3}],
        orders=[sale("SO", 2, 5)],
    )
    assert steps(solved(raw, {"runs": [run("A", 2, 5)]}), "SO") == [
        (0, "A", "Production order", 5),
        (1, "A", "In stock", 3),
        (1, "A", "Missing", 2),
    ]


def test_a_component_that_is_ready_after_its_parent_starts_is_pointed_out():
    side = solved(plant() | {"orders": [sale("SO", "2027-03-15", 120, "plain")]}, runs())
    base = shapes(side, "Follow an order")[0].steps[-1]
    assert (base.where, base.when, base.tone) == ("tank", "2027-03-15 06:00 to 08:00", "warning")


@pytest.mark.parametrize("seed", range(60))
def test_the_lots_that_are_drawn_agree_with_the_stock_balance(seed):
    rng = random.Random(seed)

    def stocked(**more):
        lots = [{"quantity": rng.randint(0, 9), "usable_until": str(rng.randint(1, 7))} for _ in range(2)]
        receipts = [rng.choice([0, 0, 4]) for _ in range(6)]
        return {"initial_stock": lots, "receipts": receipts, "shelf_life": rng.choice([None, 1, 2, 3]), **more}

    def item(**recipe):
        late = {"backlog_cost": rng.choice([None, 1]), "lost_sale_cost": 5, "lead_time": rng.randint(0, 1)}
        return stocked(recipe=recipe, demand=[rng.randint(0, 3) for _ in range(6)], **late)

    sales = [sale(f"SO{n}", rng.randint(1, 6), rng.randint(1, 9), rng.choice("AB")) for n in range(8)]
    materials = [stocked(id="M") | ({"initial_stock": -3} if seed % 3 == 0 else {})]
    plan = LOT_SIZING.parse_plan(plan_of([item(B=0.5, M=1), item(M=2)], materials=materials, orders=sales))
    made = [run(name, t, rng.randint(1, 12)) for name in "AB" for t in range(1, 7) if rng.random() < 0.6]
    solution = LOT_SIZING.parse_solution(
        {"runs": made, "deliveries": [order(t, rng.randint(1, 30)) for t in (1, 3, 5)]}
    )
    report = LotSizingReport.of(LOT_SIZING.evaluate(plan, solution))
    pegging = Pegging(Outcome(plan, solution.runs, solution.deliveries), report.runs)
    for status in report.orders:
        draws = pegging.draws(status.item, status.id)
        assert all(draw.lot and draw.lot.arrival <= draw.period <= draw.lot.last_usable for draw in draws)
        assert sum(draw.units for draw in draws) == pytest.approx(status.on_time + status.late)
    found = Counter()
    for k in range(len(report.runs)):
        for draw in pegging.draws("B", k):
            found[draw.period, draw.lot is None] += draw.units
    if (grid := report.items[1]).used:
        assert [[found[t, lacks] for t in range(6)] for lacks in (False, True)] == [grid.used, grid.missing]
