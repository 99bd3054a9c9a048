"""Previews, the mappings that they and refusals propose, and mappings of actuals and whole plans."""

import pytest

from app.files.importing import parse_mapping
from app.files.next_plan import drafted_actuals
from tests.files.exports.samples import WEEKLY, codes, demand, opened, previewed, read, refused, workbook
from tests.files.sheets import CLEAN, PLAN, cells, faults

EXPORT = """Open orders;;;;;
Nr;Werk;Ware;Kisten;Betrag;Wann
1;Nord;X-1;2;80;02.03.2027
2;Süd;X-1;5;200;02.03.2027
3;Nord;4711;3;90;13.03.2027
"""
MAPPING = {
    "columns": {"quantity": "Kisten"},
    "filters": [{"column": "Werk", "keep": ["Nord"]}],
    "factors": [{"factor": 12, "where": {"item": "A100"}}, {"factor": 0.5}],
    "translations": {"item": {"X-1": "A100"}},
}


def test_a_preview_names_columns_counts_rows_and_adds_up():
    preview = previewed(EXPORT, mapping=MAPPING)
    [table] = preview.tables
    assert [(each.role, each.found_by) for each in table.columns if each.role] == [
        ("item", "ids"),
        ("quantity", "mapping"),
        ("date", "content"),
    ]
    assert (table.table, table.header_row, table.rows, table.rows_read) == ("demand", 2, 3, 2)
    assert (table.rows_left_out, table.totals) == ({"filter on Werk": 1}, {"quantity": 13.5})
    assert (table.first_date, table.last_date, table.columns[1].values) == ("2027-03-02", "2027-03-13", ["Nord", "Süd"])
    assert [item["demand"] for item in preview.plan["items"]] == [[12, 0], [0, 1.5]]
    assert [target.name for target in preview.targets] == ["demand", "orders", "forecasts"]


def test_the_mapping_in_use_reads_next_weeks_file_without_assumptions():
    saved = previewed(EXPORT, mapping=MAPPING).mapping
    moved = "Report\nof Monday\n\nWann,Kisten,Ware,Werk,Nr,Betrag\n2027-03-08,4,x-1,nord,9,1\n"
    imported = read({"week 10.csv": moved}, mapping=saved)
    assert (demand(imported), codes(imported)) == ([[0, 24], 0], [])
    [fault] = refused(moved.replace("Kisten", "Kiste"), mapping=saved)
    assert 'names a column "Kisten" that is not here. Did you mean "Kiste"?' in fault.message


def test_a_saved_mapping_remembers_the_decimal_mark_and_the_order_of_dates():
    saved = previewed("Item;Qty;Due\nA100;1,5;13/03/2027\n").mapping
    later = "Item;Qty;Due\nA100;1,250;02/03/2027\nA100;2;03/11/2027\n"
    assert {fault.code for fault in refused(later)} == {"ambiguous_number", "ambiguous_date"}
    assert demand(read(later, mapping=saved))[0] == [1.25, 0]


def test_a_saved_mapping_leaves_out_a_status_that_is_new():
    export = "Item,Qty,Due,Status\nA100,1,2027-03-01,Open\nA100,2,2027-03-01,Closed\n"
    saved = previewed(export).mapping
    assert demand(read(export + "A100,4,2027-03-01,Cancelled\n", mapping=saved))[0] == [1, 0]


def test_each_refusal_proposes_what_it_lacks():
    [first] = refused(EXPORT)
    assert (first.code, first.mapping["tables"][0]["columns"]) == ("missing_column", {"quantity": "Kisten"})
    [second] = refused(EXPORT, mapping=first.mapping)
    assert cells([second]) == [("unknown_reference", "export.csv", 3, "C")]
    imported = read(EXPORT, mapping=second.mapping)
    assert (demand(imported), "unknown_ids" in codes(imported)) == ([0, [0, 3]], True)


def test_a_table_without_a_header_and_a_factor_from_a_column():
    columns = {"item": 1, "date": 2, "quantity": 3}
    assert demand(read("A100,2027-03-01,5\n", mapping={"header_row": 0, "columns": columns}))[0] == [5, 0]
    export = "Item,Date,Qty,Per case\nA100,2027-03-01,5,6\n"
    assert demand(read(export, mapping={"factors": [{"factor": "Per case"}]}))[0] == [30, 0]


@pytest.mark.parametrize(
    ("mapping", "code"),
    [
        ({"table": "invoices"}, "unknown_choice"),
        ({"columns": {"amount": "Kisten"}}, "unknown_role"),
        (MAPPING | {"filters": [{"column": "Werk", "keep": ["West"]}]}, "nothing_kept"),
        (MAPPING | {"filters": [{"column": "Plant", "drop": ["West"]}]}, "missing_column"),
        (MAPPING | {"factors": [{"factor": "__import__('os')"}]}, "missing_column"),
        (MAPPING | {"header_row": 900}, "missing_column"),
    ],
)
def test_a_mapping_that_does_not_suit_the_file_is_refused(mapping, code):
    assert {fault.code for fault in refused(EXPORT, mapping=mapping)} == {code}


def test_a_faulty_mapping_names_its_field():
    [fault] = faults(lambda: parse_mapping(b'{"tables": [{"colums": {}}]}'))
    assert (fault.path, 'Did you mean "columns"?' in fault.message) == ("mapping.tables[0].colums", True)


def actuals(files, mapping=None):
    draft = drafted_actuals(opened(files, mapping), WEEKLY)
    assert draft.faults == []
    return draft.plan


def test_exports_of_stock_and_output_are_read_as_they_come():
    stock = "Lager;Materialnummer;Typ;Frei verwendbar;Wert\n10;0004711;FERT;12,5;99\n20;a100;FERT;3;9\n"
    output = "Posting date,Product,Quantity\n02/03/2027,Skyr 450 g,40\n"
    assert actuals({"MB52.csv": stock, "Production 2027-03-03.csv": output}) == {
        "counted": [{"item": "4711", "quantity": 12.5}, {"item": "A100", "quantity": 3}],
        "made": [{"item": "A100", "period": "2027-03-02", "quantity": 40}],
    }


def test_movement_types_are_translated_beside_the_mapping_of_the_orders():
    moves = "BwA,Material,Menge\n101,A100,40\n601,A100,-15\n311,A100,7\n"
    table = {"table": "movements", "columns": {"type": "BwA"}, "filters": [{"column": "BwA", "keep": [101, 601]}]}
    table |= {"translations": {"type": {"101": "made", "601": "sold"}}}
    table |= {"factors": [{"factor": -1, "where": {"type": "sold"}}]}
    assert actuals(moves, {"tables": [table, {"table": "orders"}]}) == {
        "made": [{"item": "A100", "quantity": 40}],
        "sold": [{"item": "A100", "quantity": 15}],
    }
    assert demand(read("item,2027-03-01\nA100,1\n", mapping={"tables": [table]}))[0] == [1, 0]


def test_a_factorys_own_workbook_becomes_a_plan():
    master = [
        ["Stamm"],
        ["Nr", "Lager (ct)", "Aktiv", "Min/St"],
        ["007", 50, "j", 1],
        ["crème", 125, "j", 2],
        ["x", 1, "n"],
    ]
    files = {f"{title}.csv": CLEAN[title] for title in ("Plan", "Lines")}
    files["book.xlsx"] = workbook(
        Stamm=master, Absatz=[["Nr", "2027-04-03", "2027-04-13"], ["007", 2400, 61], ["crème", 0, 14]]
    )
    active = {"sheet": "Stamm", "filters": [{"column": "Aktiv", "keep": ["j"]}]}
    tables = [
        active | {"table": "items", "columns": {"item": "Nr", "holding cost": "Lager (ct)"}},
        active | {"table": "products", "columns": {"item": "Nr", "unit time": "Min/St"}, "constants": {"line": "oven"}},
        {"table": "demand", "sheet": "Absatz", "columns": {"item": "Nr"}, "factors": [{"factor": 0.5}]},
    ]
    tables[0]["factors"] = [{"role": "holding cost", "factor": 0.01}]
    assert read(files, None, {"tables": tables}).document == PLAN
    preview = previewed(files, None, {"tables": tables}, "plan")
    assert [(each.table, each.rows_read) for each in preview.tables] == [
        ("items", 2),
        ("products", 2),
        ("demand", 2),
        ("lines", 1),
    ]
