"""Plans from an ERP are solved, and their new runs go back."""

import datetime as dt

import pytest

from app.files.models.manufacturing_orders import order_file
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.kinds import parse_plan
from tests.files.models.samples import HEADERS, SETTINGS, creamery, joinery, model, noted, plan
from tests.files.sheets import faults


def solved(document):
    kind, parsed = parse_plan(document)
    result = Search(kind, parsed, Options(method="mip", gap=0.02, time_limit=120)).run()
    assert result.status in ("optimal", "feasible")
    return parsed, result


def made(result, *items):
    return [sum(run["quantity"] for run in result.solution["runs"] if run["item"] == item) for item in items]


@pytest.fixture(scope="module")
def creamery_solved():
    return solved(plan(creamery()))


def test_on_defaults_every_order_is_served_and_the_safety_stock_is_built(creamery_solved):
    result = creamery_solved[1]
    assert {order["status"] for order in result.report["orders"]} == {"on_time"}
    assert made(result, "P1", "P2", "S1") == pytest.approx([400 + 800 - 100, 240 + 120, 50])


def test_odoo_gets_the_new_runs_and_neither_its_own_orders_nor_purchases(creamery_solved):
    header, *rows = order_file(*creamery_solved, None, None).rows
    assert header == ["id", "product_id", "product_qty", "date_start", "origin"]
    totals = {item: sum(row[2] for row in rows if row[1] == item) for item in {row[1] for row in rows}}
    assert totals == pytest.approx({"P1": 1100 - 200, "P2": 360, "B1": 1100 * 0.125 + 360 * 0.15}, abs=0.01)
    assert len({row[0] for row in rows}) == len(rows)
    assert all(8 <= dt.datetime.strptime(row[3], "%Y-%m-%d %H:%M:%S").hour < 17 for row in rows)
    early = order_file(*creamery_solved, None, dt.date(2027, 3, 3)).rows[1:]
    assert [] != early == [row for row in rows if row[3] < "2027-03-04"] != rows


def test_once_odoo_holds_them_nothing_is_proposed_again(creamery_solved):
    rows = order_file(*creamery_solved, None, None).rows[1:]
    held = "".join(f"\nMO/{n},{row[1]},{row[2]},{row[3]},Draft," for n, row in enumerate(rows, start=2))
    files = creamery(mrp_production=creamery()["mrp.production.csv"] + held)
    assert order_file(*solved(plan(files)), None, None).rows[1:] == []


def test_an_order_that_waits_for_its_components_moves_and_leaves_the_plan_solvable():
    orders = (
        HEADERS["en"]["mrp.production"] + "\nMO/1,P1,1000,2027-02-25,Confirmed,\nMO/2,P1,4000,2027-03-01,Confirmed,"
    )
    files = creamery(mrp_production=orders, purchase_order=None)
    found = model(files | {"Planwell products.csv": "Product,Lead time\nMilk,3"})
    assert noted(found, "are moved") == ["MO/2 to 2027-03-04"]
    assert made(solved(found.imported.document)[1], "P1") == [5000]


@pytest.mark.parametrize(
    ("more", "moved"),
    [
        ({"mrp.production.csv": "Reference,Product,Quantity,Start\nA,Gift,9,2027-03-01\nB,Jam,2,2027-03-01"}, "02"),
        (
            {
                "stock.quant.csv": "Product,Quantity\nJam,9",
                "sale.order.csv": "Product,Quantity,Delivery Date\nJam,5,2027-03-01",
                "Planwell products.csv": "Product,Lead time\nJam,3",
            },
            "04",
        ),
    ],
    ids=["no run beside a fixed one", "customers take the stock first"],
)
def test_an_order_moves_by_the_rules_of_the_plan(more, moved):
    files = {"mrp.bom.csv": "Product,BoM Lines/Component,BoM Lines/Quantity\nGift,Jam,1\nJam,Fig,1"} | SETTINGS
    found = model(files | {"mrp.production.csv": "Reference,Product,Quantity,Start\nA,Gift,9,2027-03-02"} | more)
    assert noted(found, "are moved") == [f"A to 2027-03-{moved}"]
    assert made(solved(found.imported.document)[1], "Gift") == [9]


def test_nothing_is_made_without_demand_though_it_costs_less_than_its_components():
    products = "Name,Cost,Quantity On Hand\nJam,1,0\nFig,30,100"
    found = model(
        {"product.product.csv": products, "bills.csv": "Product,BoM Lines/Component,BoM Lines/Quantity\nJam,Fig,2"}
    )
    assert (solved(found.imported.document)[1].solution["runs"], noted(found, "not above")) == ([], ["Jam"])


def test_nothing_is_made_only_to_spend_its_lead_time_out_of_stock():
    bill = "Product,Manufacturing Lead Time,BoM Lines/Component,BoM Lines/Quantity\nJam,14,Fig,2"
    files = {"product.product.csv": "Name,Cost,Quantity On Hand\nJam,61,0\nFig,30,100", "bills.csv": bill}
    assert solved(plan(files | SETTINGS))[1].solution["runs"] == []


def test_negative_stock_of_a_component_leaves_the_plan_solvable():
    files = creamery(stock_quant="Product,Location,Quantity\nMilk,WH,-30\nB1,WH,-4", purchase_order=None)
    assert made(solved(plan(files | {"Planwell products.csv": "Product,Lead time\nMilk,3"}))[1], "P1") == [1200]


def test_frepple_gets_operations_in_their_own_units_and_sizes():
    orders = order_file(*solved(plan(joinery())), None, None)
    assert (orders.title, orders.rows[0]) == (
        "manufacturing order",
        ["reference", "operation", "start date", "quantity", "status"],
    )
    shelves, cuts = ([row[3] for row in orders.rows if row[1] == name] for name in ("make shelf", "cut"))
    assert (sum(shelves), max(shelves) <= 25, sum(cuts)) == (60, True, 60 * 3 / 4 - 5)
    assert all(quantity % 1 == 0 for quantity in (*shelves, *cuts))


def test_what_cannot_be_released_is_refused(creamery_solved):
    parsed, result = creamery_solved
    cases = [
        (parsed.model_copy(update={"horizon": None, "periods": 9}), result, None),
        (parsed, result.model_copy(update={"report": {"shortfalls": []}}), None),
        (parsed.model_copy(update={"metadata": None}), result, None),
        (parsed, result, "frepple"),
    ]
    codes = [faults(lambda case=case: order_file(*case, None))[0].code for case in cases]
    assert codes == ["not_applicable", "no_solution", "missing_field", "missing_field"]


def fresh(**files):
    """A pot that keeps for two days, and takes a minute."""
    return SETTINGS | {
        "product.product.csv": "Name,Cost,Expiration Date,Vendors/Delivery Lead Time\nPot,1,2,\nCup,0.1,,0",
        "mrp.bom.csv": "Product,BoM Lines/Component,BoM Lines/Quantity,Operations/Work Center,Operations/Duration\n"
        "Pot,Cup,1,Filler,1",
        **{f"{name.replace('_', '.')}.csv": text for name, text in files.items()},
    }


def test_a_small_released_order_does_not_close_its_week_to_the_product():
    document = plan(
        fresh(
            sale_order="Customer,Delivery Date,Product,Quantity\nShop 1,2027-03-19,Pot,400",
            mrp_production="Reference,Product,Quantity To Produce,Start\nMO/1,Pot,10,2027-03-17",
        )
    )
    assert (document["periods"][-3:], document["end"]) == (["2027-03-15", "2027-03-17", "2027-03-18"], "2027-03-22")
    assert [order["status"] for order in solved(document)[1].report["orders"]] == ["on_time"]


def test_an_order_that_moves_does_not_count_on_stock_that_is_sold_meanwhile():
    files = SETTINGS | {
        "product.product.csv": "Name,Quantity On Hand,Vendors/Delivery Lead Time\nGift,0,\nJam,30,\nBox,0,2\nFruit,0,7",
        "mrp.bom.csv": "Product,BoM Lines/Component,BoM Lines/Quantity\nGift,Jam,1\n,Box,1\nJam,Fruit,1",
        "sale.order.csv": "Customer,Delivery Date,Product,Quantity\nShop 1,2027-03-01,Jam,29",
        "mrp.production.csv": "Reference,Product,Quantity To Produce,Start\nMO/1,Gift,20,2027-03-01",
    }
    assert [run.period for run in solved(plan(files))[0].fixed_runs] == ["2027-03-08"]


def test_a_run_that_takes_more_than_a_day_is_planned_in_weeks():
    files = fresh(sale_order="Customer,Delivery Date,Product,Quantity\nShop 1,2027-03-04,Pot,2")
    files["mrp.bom.csv"] = files["mrp.bom.csv"].replace("Filler,1", "Filler,600")
    assert noted(model(files), "only be made in a weekly period") == ["Pot"]
    files["Planwell settings.csv"] = "Setting,Value\nStart,2027-03-01"
    assert [order["status"] for order in solved(plan(files))[1].report["orders"]] == ["on_time"]


def test_components_that_are_made_ahead_go_to_waiting_customers_first():
    files = SETTINGS | {
        "product.product.csv": "Name,Quantity On Hand,Manufacturing Lead Time,Vendors/Delivery Lead Time\n"
        "Gift,0,,\nJam,0,1,\nFruit,20,,4",
        "mrp.bom.csv": "Product,BoM Lines/Component,BoM Lines/Quantity\nGift,Jam,1\nJam,Fruit,1",
        "sale.order.csv": "Customer,Delivery Date,Product,Quantity\nShop 1,2027-03-01,Jam,10",
        "mrp.production.csv": "Reference,Product,Quantity To Produce,Start\nMO/1,Gift,20,2027-03-03",
    }
    assert [run.period for run in solved(plan(files))[0].fixed_runs] == ["2027-03-08"]
