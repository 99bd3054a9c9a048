"""What Planwell's own report makes of a plant's facts. No ERP is needed for that."""

import re

import pytest

from planwell_client import Client
from planwell_client.connectors.cycle import propose
from planwell_client.connectors.ledger import Need
from planwell_client.connectors.plant import ConnectorError, Flow, Forecast, Item, Making
from planwell_client.connectors.report import report
from planwell_client.connectors.scope import Scope
from planwell_client.connectors.supplement import ChangeoverRow, ClosedRow, ItemRow, LineRow, ProductRow, Settings
from tests.connectors.plants import day, order, plant, supplement


@pytest.fixture
def solve(embedded):
    def solved(facts, **sheets):
        scope = Scope(facts, supplement(**sheets))
        assert scope.missing() == []
        proposal = propose(scope, client, 10)
        proposal.text = report(proposal, scope)
        return proposal

    with Client(embedded.url) as client:
        yield solved


def sale(days, quantity, item="jam"):
    return Flow(item=item, day=day(days), quantity=quantity, number="S1")


def drafts(proposal):
    return [(change.new.item, change.new.start, change.new.quantity) for change in proposal.changes]


def test_sales_transfers_and_overlapping_forecasts_add_up(solve):
    forecasts = [Forecast(item="jam", first=day(a), last=day(b), quantity=n) for a, b, n in ((0, 3, 40), (2, 7, 6))]
    facts = plant(sales=[sale(-2, 5), sale(2, 20), sale(2, 1), sale(99, 500)], issues=[sale(3, 7)], forecasts=forecasts)
    assert solve(facts).result.report.items[0].demand == pytest.approx([15, 10, 32, 18, 1, 1, 1, 1])


def test_a_forecast_is_spread_in_whole_units_and_ends_with_the_horizon(solve):
    forecasts = [Forecast(item="jam", first=day(a), last=day(b), quantity=n) for a, b, n in ((0, 2, 10), (7, 20, 28))]
    found = solve(plant(forecasts=forecasts), items=[ItemRow(item="jam", shelf_life=0)]).result.report
    assert found.items[0].demand == [3, 4, 3, 0, 0, 0, 0, 14]
    assert found.totals.waste == 0


@pytest.mark.parametrize(
    ("facts", "arrives", "fruit_left", "minutes"),
    [
        pytest.param({}, 1, 70, 60, id="confirmed"),
        pytest.param({"inputs": {"fruit": 30.004}}, 1, 70, 60, id="rounded"),
        pytest.param({"inputs": {"fruit": 45}}, 1, 55, 60, id="takes more"),
        pytest.param({"inputs": {"fruit": 10}}, 1, 90, 60, id="takes less"),
        pytest.param({"start": day(-3), "end": day(-3)}, 0, 70, 60, id="overdue"),
        pytest.param({"end": day(3)}, 3, 70, 60, id="ends later"),
        pytest.param({"lines": ["pan"]}, 1, 70, 0, id="on a line without a rate"),
        pytest.param({"state": "started", "start": day(0), "end": day(0), "inputs": {}}, 0, 100, 60, id="running"),
        pytest.param({"state": "started", "start": day(-1), "inputs": {}}, 1, 100, 0, id="running since yesterday"),
    ],
)
def test_an_order_gives_and_takes_once(solve, facts, arrives, fruit_left, minutes):
    proposal = solve(plant(sales=[sale(4, 60)], orders=[order(**facts)]))
    found = proposal.result.report
    assert drafts(proposal) == []
    assert found.items[0].closing_stock[:5] == [0] * arrives + [60] * (4 - arrives) + [0]
    assert found.materials[0].closing_stock[-1] == fruit_left
    assert sum(found.lines[0].used) == minutes


def test_a_material_that_is_also_sold_leaves_on_its_day_and_is_no_draft(solve):
    facts = plant(sales=[sale(0, 200), sale(5, 80, "fruit")], receipts=[Flow(item="fruit", day=day(5), quantity=80)])
    proposal = solve(facts)
    assert drafts(proposal) == [("jam", day(0), 200)]
    assert [each.status for each in proposal.result.report.orders] == ["on_time", "on_time"]


def test_a_receipt_without_a_date_comes_after_the_lead_time(solve):
    facts = plant(sales=[sale(0, 1)], receipts=[Flow(item="fruit", day=None, quantity=80)])
    facts.items["fruit"].supply_days = 4
    proposal = solve(facts)
    assert proposal.result.report.materials[0].delivered[:6] == [0, 0, 0, 0, 80, 0]
    assert "without a date" in proposal.text


def test_shifts_closed_days_and_whole_units_shape_the_drafts(solve):
    shifts = [LineRow(line="kettle", days="Mon-Wed", start=f"{h}:00", end=f"{h + 1}:00") for h in (6, 12)]
    sheets = {"lines": shifts, "closed": [ClosedRow(date=day(1))], "settings": Settings(days=7, weeks=0)}
    proposal = solve(plant(sales=[sale(2, 149.5), sale(8, 1)]), **sheets)
    assert drafts(proposal) == [("jam", day(0), 30), ("jam", day(2), 120)]


def test_changeovers_put_the_runs_in_order(solve):
    facts = plant(sales=[sale(0, 10), sale(0, 10, "nut")])
    facts.items["nut"] = Item(id="nut", name="Nut jam", unit="u", step=1, price=3, making=Making(recipe={}, lines=[]))
    families = [ItemRow(item="jam", family="plain"), ItemRow(item="nut", family="nuts")]
    products = [ProductRow(item=item, line="kettle", rate=60) for item in ("jam", "nut")]
    for before, after, first in (("nuts", "plain", "jam"), ("plain", "nuts", "nut")):
        cleaning = [ChangeoverRow(line="kettle", before=before, after=after, time=600)]
        assert drafts(solve(facts, items=families, products=products, changeovers=cleaning))[0] == (first, day(0), 10)


def test_a_late_order_is_reported_with_its_cause(solve):
    assert "100 u short" in (text := solve(plant(sales=[sale(0, 300)])).text)
    assert "fruit" in text.partition("late or short")[2].splitlines()[1].lower()


def test_what_a_confirmed_order_lacks_is_named_and_bought_as_soon_as_it_can_be(solve):
    facts = plant(sales=[sale(5, 420)], orders=[order(quantity=400, inputs={"fruit": 200})])
    facts.items["fruit"].supply_days = 3
    proposal = solve(facts, items=[ItemRow(item="jam", holding_cost=0.1)])
    assert proposal.lacking == [Need("fruit", 100, day(1), ["order 1"])]
    assert re.search(r"lack an input.*\n +fruit +100 kg +2027-03-16 +order 1", proposal.text)
    bought = proposal.result.report.purchases
    assert (bought[0].needed_on, sum(each.quantity for each in bought)) == (str(day(3)), pytest.approx(110))
    assert drafts(proposal) == [("jam", day(5), 20)]


def with_pulp(facts, lead_days=0):
    """Jam is made of pulp, and pulp of fruit."""
    making = Making(recipe={"fruit": 1}, lines=["kettle"], lead_days=lead_days)
    facts.items["pulp"] = Item(id="pulp", name="Pulp", unit="kg", step=1, cost=1, making=making)
    facts.items["jam"].making.recipe = {"pulp": 0.5}
    return facts


BOTH = [ProductRow(item=item, line="kettle", rate=60, setup_cost=1) for item in ("jam", "pulp")]


def test_a_component_that_a_confirmed_order_lacks_is_made_at_once(solve):
    facts = with_pulp(plant(orders=[order(start=day(-1), end=day(-1), inputs={"pulp": 30})]), lead_days=1)
    proposal = solve(facts, products=BOTH)
    assert proposal.lacking == [Need("pulp", 30, day(0), ["order 1"])]
    assert drafts(proposal) == [("pulp", day(0), 30)]


def test_what_one_order_is_owed_can_leave_a_later_one_short(solve):
    orders = [order(number=f"order {n}", start=day(n), end=day(n), inputs={"pulp": 30}) for n in (0, 4)]
    facts = with_pulp(plant(orders=orders, receipts=[Flow(item="pulp", day=day(2), quantity=40)]), lead_days=6)
    proposal = solve(facts, products=BOTH)
    assert proposal.lacking == [Need("pulp", 30, day(0), ["order 0"]), Need("pulp", 20, day(4), ["order 4"])]
    assert drafts(proposal) == [("pulp", day(0), 20)]


def test_a_component_whose_line_is_closed_is_named_and_one_that_comes_in_time_is_not(solve):
    orders = [order(number=f"order {n}", start=day(n), end=day(n), inputs={"pulp": 30}) for n in (1, 5)]
    proposal = solve(with_pulp(plant(orders=orders)), products=BOTH, closed=[ClosedRow(date=day(n)) for n in (0, 1)])
    assert proposal.lacking == [Need("pulp", 30, day(1), ["order 1"])]
    assert drafts(proposal) == [("pulp", day(2), 60)]


def test_a_fault_that_planwell_finds_is_named_by_its_line_or_item(solve):
    shifts = [LineRow(line="kettle", days="Mon", start=start, end="14:00") for start in ("06:00", "12:00")]
    with pytest.raises(ConnectorError, match=r"kettle \(week.mon\): The window .* overlaps"):
        solve(plant(sales=[sale(0, 1)]), lines=shifts)
    with pytest.raises(ConnectorError, match=r"jam \(min lot\): The minimum lot of 5 is above"):
        solve(plant(orders=[order()]), items=[ItemRow(item="jam", min_lot=5, max_lot=1)])


def test_an_order_that_spans_several_days_has_its_component_on_the_first(solve):
    facts = with_pulp(plant(orders=[order(start=day(2), end=day(5), inputs={"pulp": 30})]))
    proposal = solve(facts, products=BOTH, items=[ItemRow(item="pulp", holding_cost=0.1)])
    assert drafts(proposal) == [("pulp", day(2), 30)]
    assert proposal.result.report.items[0].closing_stock[:6] == [0, 0, 0, 0, 0, 60]


@pytest.mark.parametrize("cheaper", [{"shelf_life": 0}, {"holding_cost": 0}])
def test_nothing_is_made_only_to_be_rid_of_its_inputs(solve, cheaper):
    assert drafts(solve(plant(sales=[sale(0, 10)]), items=[ItemRow(item="jam", **cheaper)])) == [("jam", day(0), 10)]


def test_an_order_in_the_weeks_and_stock_below_zero_count(solve):
    facts = plant(sales=[sale(12, 60)], orders=[order(start=day(10), end=day(10))])
    facts.items["jam"].stock, facts.items["fruit"].stock, facts.items["fruit"].supply_days = -8, -5, 0
    proposal = solve(facts)
    assert drafts(proposal) == [("jam", day(0), 8)]
    assert sum(each.quantity for each in proposal.result.report.purchases) == pytest.approx(5 + 4 + 30)


def test_without_demand_the_own_drafts_are_deleted(solve):
    proposal = solve(plant(orders=[order(state="own")]))
    assert [change.action for change in proposal.changes] == ["delete"]
    assert "nothing needs to be made" in proposal.text


def test_only_what_is_in_demand_needs_a_rate_and_a_price():
    assert Scope(plant(), supplement(products=[])).missing() == []
    facts = plant(sales=[sale(0, 1)])
    facts.items["jam"].price = facts.items["jam"].cost = facts.items["fruit"].cost = 0
    lines = [LineRow(line="ketle", place="Lines, row 2")]
    items = [ItemRow(item="jam", lot_multiple=2.5, place="Items, row 2")]
    assert Scope(facts, supplement(products=[], lines=lines, items=items)).missing() == [
        "Lines, row 2: the ERP has no line ketle here. Correct or delete the row.",
        "Lines: kettle needs a row with its working days, start time and end time.",
        "Products has no row for it yet: jam needs its units per hour (in u) on at least one line.",
        "Items, row 2: the lot multiple of jam must be a multiple of 1 u.",
        "Items, row 2: jam has no price, so it needs a lost sale cost and a backlog cost.",
    ]
    assert Scope(facts, supplement(products=[], items=[ItemRow(item="jam", make="no")])).missing() == []
