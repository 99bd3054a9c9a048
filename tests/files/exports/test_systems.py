"""Made-up rows under the headers that common ERPs, planning systems and telephone systems write."""

import pytest

from app.files.next_plan import drafted_actuals
from tests.files.exports.samples import DATED, DESK, WEEKLY, codes, demand, opened, previewed, read, refused

PLANT = DATED | {"materials": [{"id": "sugar"}]}


def twice(text, plan=WEEKLY, mapping=None):
    """The same with the mapping that its preview gives."""
    imported = read(text, plan, mapping)
    assert read(text, plan, previewed(text, plan, mapping).mapping).document == imported.document
    return imported


def as_proposed(text, plan=WEEKLY):
    [fault] = refused(text, plan)
    return twice(text, plan, {"tables": []} | fault.mapping)


def actuals(name, text, mapping=None):
    draft = drafted_actuals(opened({name: text}, mapping), PLANT)
    assert not draft.faults
    return {
        sort: [(row.get("item") or row["material"], row["quantity"]) for row in rows]
        for sort, rows in draft.plan.items()
    }


@pytest.mark.parametrize(
    "text",
    [
        "Order,Part,Ordered,Shipped,Due\n1,A100,10,4,2027-03-03",
        "Order,Part,Ordered,Balance,Due\n1,A100,10,6,2027-03-03",
        "Order,Part,Qty,Open value,Balance,Due\n1,A100,6,3,250,2027-03-03",
        "Order,Part,Qty,Stock balance,Remaining shelf life,Open to invoice,Due\n1,A100,6,3,2,0,2027-03-03",
        "Commande;Article;Qté commandée;Qté restante;Date de livraison\n1;A100;10;6;03/03/2027",
        "Auftrag;Artikel;Menge;Geliefert;Offen;Termin\n1;A100;10;4;6;03.03.2027",
        "OrderNum,OrderLine,PartNum,OurReqQty,OurShippedQty,ReqDate,OpenRelease\n"
        "1,1,A100,10,4,2027-03-03,True\n2,1,A100,70,0,2027-03-03,False",
        "Document Type,Document No.,No.,Quantity,Shipment Date\n"
        "Order,1,A100,6,2027-03-03\nQuote,2,A100,70,2027-03-03\nReturn Order,3,A100,3,2027-03-03",
        "Order,Status,Item,Qty,Due\n1,Sales Order,A100,6,2027-03-03\n2,Quotation,A100,70,2027-03-03",
        "Name,Fulfillment Status,Created at,Lineitem quantity,Lineitem sku,Cancelled at\n"
        "#1,unfulfilled,2027-03-01,2,A100,\n#1,,2027-03-01,4,A100,\n#2,fulfilled,2027-03-01,20,A100,\n"
        "#2,,2027-03-01,30,A100,\n#3,unfulfilled,2027-03-01,200,A100,2027-03-02\n#3,,2027-03-01,300,A100,",
        "Order,Material,Quantity,Unit,Due\n1,A100,2,EA,2027-03-03\n2,A100,4,PC,2027-03-04\n,,6,,",
        "PRDID,LOCID,KEYFIGUREDATE,CONSENSUSDEMAND,ACTUALSQTY\nA100,1,20270301,6,4",
        "Item,Type,01-Mar\nA100,Forecast,6\n,Orders,5\n,Plan,30\n,Closing,20",
    ],
)
def test_only_what_is_still_to_deliver_counts(text):
    assert demand(twice(text))[0] == [6, 0]


@pytest.mark.parametrize(
    "text",
    [
        "Item,Version,W09 2027\nA100,Base,6\nA100,Upside,15",
        "Snapshot date,Item,Week,Forecast\n2027-02-15,A100,2027-03-01,5\n2027-02-22,A100,2027-03-01,6",
        "Item,,W09 2027\nA100,Plan,6\nA100,Actual,5\nA100,Diff,1",
        "Item,Key figure,W09 2027\nA100,Statistical forecast,5\nA100,Consensus demand,6",
        "forecast_date,target_date,Item,Qty\n2027-03-08,2027-03-01,A100,6",
        "Item,Date,Plant ID,Discount,Boxes\nA100,2027-03-01,7,2,6",
        "date,store,item,sales\n2027-03-01,2,A100,6",
        "Item,Due,Qty,Shipped\nA100,2027-03-01,6,6",
        "Sales Document,Sales Document Item,Material,Order Quantity (Item),Confirmed Quantity (Item),Delivery Date\n"
        "1,10,A100,6,2,2027-03-02\n1,10,A100,6,4,2027-03-04",
    ],
)
def test_a_doubt_is_asked_about_and_the_proposal_is_right(text):
    assert demand(as_proposed(text))[0] == [6, 0]


def test_a_mapping_saved_with_one_version_does_not_add_up_two():
    mapping = previewed(text := "Item,Version,W09 2027\nA100,Base,6").mapping
    assert [fault.code for fault in refused(f"{text}\nA100,Upside,15", WEEKLY, mapping)] == ["ambiguous_figure"]


def test_sites_are_no_key_figures():
    assert demand(read("Item,Site,W09 2027\nA100,Plant A,2\nA100,Plant B,4"))[0] == [6, 0]


def test_a_row_without_an_item_that_is_no_sum_is_a_fault():
    text = "Order,Material,Quantity,Due\n1,A100,2,2027-03-03\n2,A100,4,2027-03-04\n3,,5,2027-03-04"
    assert [(fault.code, fault.row) for fault in refused(text)] == [("missing_field", 4)]


@pytest.mark.parametrize(
    "text",
    [
        "Month,SKU,Forecast\n2027-03-01,A100,310\n2027-04-01,A100,300",
        "SKU,Month,Qty\nA100,31/03/2027,310\nA100,30/04/2027,300",
        "SKU,27-Mar,27-Apr\nA100,310,300",
        "SKU,2027-02-01,2027-03-01,2027-04-01\nA100,280,310,300",
    ],
)
def test_a_month_is_not_one_day(text):
    assert demand(twice(text))[0] == [70, 70]


def test_a_doubtful_decimal_mark_has_a_proposal():
    assert demand(as_proposed('Item,Date,Qty\nA100,2027-03-01,"1,250"'))[0] == [1250, 0]


@pytest.mark.parametrize(
    "text",
    [
        "Time,Queue,Offered\n08:00,A,6\n08:00,B,4\n08:00,All Queues,10\n09:00,A,20\n09:00,All Queues,20",
        "Queue,DateTime,Offered\nS,2027-03-01 08:00,10\nS,2027-03-01 09:00,20\nS,,30\n,,30",
        "Time,Split/Skill,ACD Calls\n08:00,1,10\n09:00,1,20",
    ],
)
def test_each_call_counts_once(text):
    assert twice(text, DESK).document["scenarios"][0]["demand"] == [10, 20]


def test_a_total_handling_time_is_that_of_the_calls_answered():
    text = "Time,Offered,Answered,Total handling time\n08:00,10,9,1800\n09:00,20,10,2000"
    assert twice(text, DESK).document["scenarios"][0]["handling_seconds"] == [200, 200]


def test_the_speed_of_answer_is_no_time_of_day():
    [fault] = refused("Date,Calls,Answer Speed (AVG)\n2027-03-01,157,0:00:15\n2027-03-02,37,0:00:03", DESK)
    assert (fault.code, fault.mapping) == ("missing_column", None)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("COOIS.csv", "Order,Material Number,Order quantity (GMEIN),Delivered quantity (GMEIN)\n1,A100,1000,900"),
        ("production.csv", "Product,Plan,Actual,Reject\nA100,1000,900,5"),
        ("production.csv", "Product,Qty,Output Qty\nA100,1000,900"),
        ("production.csv", "Material,Quantity\nA100,940\nA100,40-"),
    ],
)
def test_output_is_what_was_really_made(name, text):
    assert actuals(name, text) == {"made": [("A100", 900)]}


@pytest.mark.parametrize(
    "text",
    [
        "Material,Movement Type,Quantity\nA100,101,940\nA100,102,-40\nA100,601,-300\nsugar,261,-30\nsugar,101,500",
        "Item No.,Entry Type,Quantity\nA100,Output,900\nA100,Sale,-300\nsugar,Consumption,-30\nsugar,Purchase,500",
    ],
)
def test_a_ledger_has_its_own_types_and_signs(text):
    wanted = {"made": [("A100", 900)], "sold": [("A100", 300)], "received": [("sugar", 500)]}
    assert actuals("export.csv", text) == wanted
    [fault] = previewed(more := f"{text}\nA100,Scrap,-5", PLANT, purpose="actuals").errors
    assert actuals("export.csv", more, fault.mapping) == wanted


@pytest.mark.parametrize(
    "text",
    [
        "Date,SKU,On hand\n2027-02-28,A100,70\n2027-03-01,A100,90",
        "Material,Base Unit of Measure,Unrestricted,Blocked\nA100,CS,90,5\n,CS,90,5",
        "Product,On hand,Counted Quantity\nA100,90,0",
        "Item,Type,On hand\nA100,Finished,90",
    ],
)
def test_stock_is_counted_once(text):
    assert actuals("export.csv", text) == {"counted": [("A100", 90)]}


def test_stock_under_dates_that_may_be_lots_is_asked_about():
    text = "Date,SKU,On hand\n2027-02-27,4711,5\n2027-02-28,A100,70\n2027-03-01,A100,90"
    [fault] = previewed(text, PLANT, purpose="actuals").errors
    assert actuals("export.csv", text, fault.mapping) == {"counted": [("4711", 5), ("A100", 70), ("A100", 90)]}


def test_a_units_usual_abbreviation_is_that_unit():
    assert "other_unit" not in codes(read("Item,Date,Qty,Unit\n4711,2027-03-01,5,KGM"))


def test_one_proposal_mends_all_the_faults():
    text = "Item;Date;Qty\nA100;2027-03-01;1.250\nfee;2027-03-01;1"
    first, second = refused(text)
    assert first.mapping == second.mapping
    assert demand(read(text, WEEKLY, first.mapping))[0] == [1250, 0]


def test_a_saved_mapping_of_actuals_quiets_the_columns_that_it_left_out():
    shown = previewed(files := {"stock.csv": "Plant,Material,Unrestricted\n1,A100,5"}, PLANT, purpose="actuals")
    assert [warning.code for warning in shown.warnings] == ["extra_column"]
    assert not previewed(files, PLANT, shown.mapping, "actuals").warnings


def test_a_week_ending_reaches_back():
    [forecast] = twice("SKU,Week ending,Forecast\nA100,2027-03-07,10", DATED).document["forecasts"]
    assert (forecast["from"], forecast["to"]) == ("2027-03-01", "2027-03-07")


def test_an_infinite_number_is_a_fault_at_its_cell():
    [fault] = refused("Time,Calls\n08:00,1e400\n09:00,5", DESK)
    assert (fault.code, fault.row, fault.column) == ("out_of_range", 2, "B")
