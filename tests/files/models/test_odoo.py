"""Odoo's exports as a plan."""

import csv
import io

import pytest

from tests.files.models.samples import SETTINGS, by_id, creamery, model, noted, on_lines, plan, refused, workbook

BILL = "Product,BoM Lines/Component,BoM Lines/Quantity"


def test_products_bills_and_stock():
    document = plan(creamery())
    assert (list(by_id(document, "items")), list(by_id(document, "materials"))) == (
        ["P1", "P2", "B1", "S1"],
        ["Milk", "C1"],
    )
    products = by_id(document)
    assert [products[id_]["recipe"] for id_ in ("P1", "P2", "B1")] == [
        {"B1": 0.125, "C1": 1},
        {"B1": 0.15, "C1": 1},
        {"Milk": 1.1},
    ]
    assert (products["P1"]["initial_stock"], products["Milk"]["receipts"][:3]) == (100, [0, 300, 0])
    assert (products["P2"]["safety_stock"], products["P2"]["lot_multiple"], "lot_multiple" in products["B1"]) == (
        120,
        12,
        False,
    )


def test_only_open_orders_count_and_only_what_is_left_of_them():
    document = plan(creamery())
    assert [(order["id"], order["item"], order["due"], order["quantity"]) for order in document["orders"]] == [
        ("S1/1", "P1", "2027-03-03", 400),
        ("S1/2", "P2", "2027-03-03", 240),
        ("S3/1", "P1", "2027-03-10", 800),
        ("S3/2", "S1", "2027-03-10", 50),
    ]
    assert document["fixed_runs"] == [
        {"id": "MO/1", "line": "Filler", "period": "2027-03-02", "item": "P1", "quantity": 200}
    ]


def test_every_work_centre_is_loaded_with_the_minutes_of_its_operations_and_paid_once():
    document = plan(creamery())
    for item, expected in {"P1": {"Filler": 0.2, "Packing": 0.05}, "P2": {"Filler": 0.1, "Packing": 0.15}}.items():
        [(line, product)] = [(line, each) for (line, own), each in on_lines(document).items() if own == item]
        uses = by_id(document, "lines")[line]["uses"] | product["uses"]
        assert {centre: share * product["unit_time"] for centre, share in uses.items()} == pytest.approx(expected)
    assert [
        each.get("time_cost") for each in (by_id(document, "lines")["Filler"], by_id(document, "resources")["Filler"])
    ] == [None, 1]
    assert on_lines(document)["Vat", "B1"] == {"item": "B1", "unit_time": 0.6, "setup_time": 45}


def without_units(document):
    return document | {part: [each | {"unit": None} for each in document[part]] for part in ("items", "materials")}


@pytest.mark.parametrize("language", ["fr", "de"])
def test_each_language_gives_the_same_plan(language):
    assert without_units(plan(creamery(language))) == without_units(plan(creamery()))


@pytest.mark.parametrize("language", ["en", "fr", "de"])
def test_workbooks_are_known_by_their_headers_alone(language):
    files = creamery(language)
    rows = [list(csv.reader(io.StringIO(text))) for name, text in files.items() if name not in SETTINGS]
    assert plan({f"{n}.xlsx": workbook({"Sheet1": each}) for n, each in enumerate(rows)} | SETTINGS) == plan(files)


def test_separators_encodings_case_titles_and_empty_rows_change_nothing():
    def saved(text):
        header, *rows = text.replace(",", ";").replace(".", ",").split("\n")
        return "\r\n".join(["Export du lundi", "", header.upper(), *(f"{row}\r\n" for row in rows)]).encode("cp1252")

    assert plan({name: saved(text) for name, text in creamery("fr").items()}) == plan(creamery("fr"))


def test_every_default_and_all_that_is_left_out_is_listed():
    found = model(creamery(res_partner="Name,City\nShop 1,Town"))
    assert noted(found, "Default for the setup cost") == ["B1", "P1", "P2"]
    assert set(noted(found, "Default for the holding cost")) == set(by_id(found.imported.document))
    assert noted(found, "columns of stock.warehouse.orderpoint") == ["Max Quantity"]
    assert (noted(found, "services"), noted(found, "virtual")) == (["Delivery"], ["Partners/Customers"])
    assert (noted(found, "no table"), noted(found, "nothing left")) == (["res.partner.csv"], ["S3"])
    assert noted(found, "2 of the 8 rows of sale.order.csv") == []
    assert all(
        any(note.sentence[:-1] in each.message for each in found.imported.warnings) for note in found.notes.names
    )


def test_a_mapping_corrects_columns_filters_and_ids():
    sales = "Order Reference,Status,Site,Wanted,Delivery Date,Order Lines/Product,Order Lines/Quantity\n"
    sales += "S1,Quotation,North,2027-03-05,2027-03-01,old lemon,5\n,,,,,[P2] Plain pot,6\nS2,Quotation,South,,,P2,7"
    correction = {
        "table": "sales_orders",
        "columns": {"due": "Wanted"},
        "filters": [{"column": "Site", "keep": ["North"]}, {"column": "status", "drop": ["Cancelled"]}],
        "translations": {"product": {"old lemon": "P1"}},
    }
    orders = plan(creamery(sale_order=sales), correction)["orders"]
    assert [(each["item"], each["due"], each["quantity"]) for each in orders] == [
        ("P1", "2027-03-05", 5),
        ("P2", "2027-03-05", 6),
    ]


def test_an_unknown_product_is_refused_with_the_mapping_that_leaves_it_out():
    files = creamery(stock_quant="Product,Location,Quantity\nMilk,WH,5\nMilc,WH,7")
    [fault] = refused(files)
    assert (fault.place, 'Did you mean "Milk"?' in fault.message) == ("stock.quant.csv, row 3, column A", True)
    assert by_id(plan(files, *fault.mapping["tables"]))["Milk"]["initial_stock"] == 5


def test_lines_may_name_their_product_in_a_description_and_state_what_is_open():
    lines = 'Customer,Description,Qty To Deliver,Quantity\nShop 1,"[P1] Lemon pot\nKeep cool",3,8\nShop 1,Spoon,0,8'
    assert [(each["item"], each["quantity"]) for each in plan(creamery(sale_order=lines))["orders"]] == [("P1", 3)]


def test_a_unit_of_the_company_needs_a_factor():
    files = creamery(sale_order="Customer,Product,Quantity,Unit of Measure\nShop 1,P1,3,Tray\nShop 1,P1,2,Dozens")
    assert [fault.code for fault in refused(files)] == ["unknown_unit"]
    factor = {"table": "sales_orders", "factors": [{"factor": 20, "where": {"unit": "Tray"}}]}
    assert [order["quantity"] for order in plan(files, factor)["orders"]] == [60, 24]


def by_number(operations):
    return {
        "mrp.bom.csv": f"{BILL}\nJam,Fruit,1\nGift,Jam,2\n,Ribbon,1",
        "steps.csv": f"Operation,Work Center,Duration,Bill of Material/ID\n{operations}",
    }


def test_a_number_is_a_bills_position_where_the_operations_names_agree():
    found = model(by_number("Tie ribbon,Bench,3,2"))
    assert (noted(found, "position"), ("Bench", "Gift") in on_lines(found.imported.document)) == (["2 as Gift"], True)


@pytest.mark.parametrize("number", ["2", "9", "__export__.mrp_bom_9_0a1b"])
def test_otherwise_the_operations_are_left_out_and_the_likely_bill_is_proposed(number):
    files = by_number(f"Boil fruit,Pan,3,{number}")
    found = model(files).imported
    [mapping] = [each.mapping for each in found.file_warnings if each.mapping]
    assert "Pan" not in by_id(found.document, "lines")
    assert ("Pan", "Jam") in on_lines(plan(files, *mapping["tables"]))


def test_an_external_id_names_the_bill_with_its_number():
    bills = creamery()["mrp.bom.csv"].replace("\n11,", "\n__export__.mrp_bom_11_9f2c,")
    assert plan(creamery(mrp_bom=bills)) == plan(creamery())


def test_an_id_that_was_saved_as_a_decimal_still_names_its_bill():
    bills = creamery()["mrp.bom.csv"].replace("\n11,", "\n11.0,")
    assert plan(creamery(mrp_bom=bills)) == plan(creamery())


def test_operations_in_the_bills_rows_with_capacity_efficiency_and_an_alternative():
    files = {
        "mrp.bom.csv": f"{BILL},Operations/Work Center,Operations/Duration\nJam,Fruit,1,Pan,6\n,,,Pan,01:30\n,Jar,1,,",
        "mrp.workcenter.csv": "Name,Capacity,Time Efficiency,Alternative Workcenters\nPan,5,50,Kettle\nKettle,10,100,",
    }
    document = plan(files)
    assert {key: each["unit_time"] for key, each in on_lines(document).items()} == {
        ("Pan", "Jam"): 3,
        ("Kettle", "Jam"): 0.75,
    }
    assert by_id(document)["Jam"]["recipe"] == {"Fruit": 1, "Jar": 1}


def test_operations_that_each_line_repeats_count_once():
    header = f"{BILL},BoM Lines/Operations,BoM Lines/Operations/Duration"
    document = plan({"bills.csv": f"{header}\nJam,Fruit,1,Boil,4\n,,,Cool,1\n,Jar,1,Boil,4\n,,,Cool,1"})
    assert on_lines(document)["Boil", "Jam"] == {"item": "Jam", "unit_time": 4, "uses": {"Cool": 0.25}}


def test_a_products_bill_makes_each_variant_with_its_own_lines():
    products = "Name,Internal Reference,Variant Values\nPot,A,Taste: Lemon\n,,Size: Big\nPot,B,Taste: Fig\nFig,,\nCup,,"
    bill = f"{BILL},BoM Lines/Apply on Variants\nPot,Cup,1,\n,Fig,2,Taste: Plum\n,,,Taste: Fig"
    items = by_id(plan({"product.product.csv": products, "mrp.bom.csv": bill}))
    assert (items["A"]["recipe"], items["B"]["recipe"]) == ({"Cup": 1}, {"Cup": 1, "Fig": 2})


def test_kits_subcontracting_and_second_bills():
    rows = "Box,Jam,2,Kit,1\nJam,Fig,1,,9\nJam,Plum,1,,2\nLid,Tin,1,Subcontracting,1"
    found = model({"mrp.bom.csv": f"{BILL},BoM Type,Sequence\n{rows}"})
    assert set(on_lines(found.imported.document)) == {("Kits", "Box"), ("No work centre", "Jam"), ("Purchasing", "Lid")}
    assert (by_id(found.imported.document)["Jam"]["recipe"], noted(found, "after its first")) == ({"Plum": 1}, ["Jam"])


def test_a_count_without_locations_is_known_as_stock():
    files = creamery(stock_quant=None, count="Product/Internal Reference,Inventoried Quantity\nP2,7")
    assert by_id(plan(files))["P2"]["initial_stock"] == 7


def test_rounding_takes_no_unit_out_of_a_full_day():
    document = plan({"mrp.bom.csv": f"{BILL},Operations/Work Center,Operations/Duration\nJam,Fruit,1,Pan,00:10"})
    assert 479.999 < 2880 * on_lines(document)["Pan", "Jam"]["unit_time"] <= 480


def test_lots_keep_their_dates():
    stock = "Product,Lot/Serial Number,Quantity,Expiration Date\nP1,L1,5,2027-03-04 10:00:00\nP1,L2,6,"
    lots = by_id(plan(creamery(stock_quant=stock)))["P1"]["initial_stock"]
    assert lots == [{"quantity": 5, "usable_until": "2027-03-04"}, {"quantity": 6}]


@pytest.mark.parametrize(
    ("files", "code", "place"),
    [
        ({"mrp.bom.csv": f"{BILL}\nA,B,1\nB,A,1"}, "recipe_cycle", "mrp.bom.csv, row 2, column A"),
        ({"mrp.bom.csv": f"{BILL}\nA,B,-1"}, "out_of_range", "mrp.bom.csv, row 2, column C"),
        ({"mrp.bom.csv": f"{BILL}\nA,B,1\n,C,"}, "missing_field", "mrp.bom.csv, row 3, column C"),
        ({"mrp.bom.csv": f"{BILL}\nA,B,1e13"}, "out_of_range", "mrp.bom.csv, row 2, column A"),
        ({"mrp.bom.csv": "Product,BoM Lines/Component\nA,B"}, "missing_column", "mrp.bom.csv, row 1"),
        (
            {"product.product.csv": "Name,Cost\nA,1\nB,1\nB,2", "mrp.bom.csv": f"{BILL}\nA,B,1"},
            "ambiguous_reference",
            "mrp.bom.csv, row 2, column B",
        ),
        (creamery(sale_order_2=creamery()["sale.order.csv"]), "duplicate", "sale.order.2.csv, row 2, column A"),
    ],
)
def test_a_fault_names_its_cell(files, code, place):
    assert [(fault.code, fault.place) for fault in refused(files)] == [(code, place)]


def test_a_stray_line_among_the_products_is_none_of_them():
    found = model(creamery(product_template=creamery()["product.template.csv"] + "\nPrinted on Monday"))
    assert (found.imported.document, noted(found, "only a name")) == (plan(creamery()), ["Printed on Monday"])


@pytest.mark.parametrize(
    ("rows", "ids"),
    [
        ([["All (3)", 9], ["  Pots (2)", 5], ["A", 2], ["B", 3], ["  Boxes (1)", 4], ["C", 4]], ["A", "B", "C"]),
        ([["Box (12)", 9], ["A", 2]], ["Box (12)", "A"]),
    ],
)
def test_the_headings_of_a_grouped_list_are_no_products(rows, ids):
    book = workbook({"Sheet1": [["Name", "Quantity On Hand"], *rows]})
    assert list(by_id(plan({"product.template.xlsx": book, **SETTINGS}))) == ids


def test_in_french_the_start_of_an_order_is_called_lancer():
    orders = "Référence,Produit,Quantité à produire,Lancer,Statut\nMO/1,P1,200,2027-03-04 08:00:00,Confirmé"
    assert [run["period"] for run in plan(creamery("fr", mrp_production=orders))["fixed_runs"]] == ["2027-03-04"]


def test_a_work_centre_has_the_working_hours_that_it_names():
    lines = ",".join(f"Working Time/{name}" for name in ("Day of Week", "Work from", "Work to", "Day Period"))
    hours = (
        f"Name,{lines},Global Time Off/Start Date,Global Time Off/End Date\n"
        "Early,Monday,5.5,10,Morning,2027-03-08 00:00:00,2027-03-08 23:59:59\n"
        ",Monday,10,10.5,Break,,\n,Monday,10.5,14,Afternoon,,\n,Samstag,06:00,9.0,Morning,,"
    )
    found = model(creamery(resource_calendar=hours, mrp_workcenter="Name,Working Hours\nFiller,Early\nVat,Nights"))
    document = found.imported.document
    own = by_id(document, "calendars")[by_id(document, "lines")["Filler"]["calendar"]]
    assert own["week"] == {"mon": [["05:30", "10:00"], ["10:30", "14:00"]], "sat": [["06:00", "09:00"]]}
    assert (own["closed"], noted(found, "not exported")) == (["2027-03-08"], ["Nights"])


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        ("Early,Monday,6,14,First\n,Monday,14,22,Second", True),
        ("Early,Monday,6,14,\n,Monday,8,16,", True),
        ("Early,Monday,6,14,\n,Monday,14,22,", False),
    ],
)
def test_alternating_weeks_are_not_merged_in_silence(rows, warned):
    lines = ",".join(f"Working Time/{name}" for name in ("Day of Week", "Work from", "Work to", "Week Number"))
    notes = model(creamery(resource_calendar=f"Name,{lines}\n{rows}")).notes
    assert any("two weeks" in warning.message for warning in notes.warnings()) == warned


def test_without_products_the_bills_give_the_units_and_the_rules_give_the_stock():
    files = SETTINGS | {
        "mrp.bom.csv": f"{BILL},BoM Lines/Unit of Measure,BoM Lines/Component/Unit of Measure\nJam,Fruit,500,g,kg",
        "stock.warehouse.orderpoint.csv": "Product,Min Quantity,On Hand\nFruit,2,7",
    }
    products = by_id(plan(files))
    assert (products["Jam"]["recipe"], products["Fruit"]["initial_stock"]) == ({"Fruit": 0.5}, 7)


def test_working_hours_without_a_start_do_not_begin_at_midnight():
    hours = "Name,Working Time/Day of Week,Working Time/Work from,Working Time/Work to\nEarly,Monday,,14"
    assert [fault.message for fault in refused(creamery(resource_calendar=hours))] == ["The hour is missing."]
