"""CSV files as people save them give the same plan as clean ones, or a message that names the cause."""

import csv
import io

import pytest

from app.files.plan_files import plan_csv_files
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.kinds import all_examples, parse_plan
from tests.files.sheets import CLEAN, PLAN, cells, faults, read


@pytest.mark.parametrize(
    "demand",
    [
        CLEAN["Demand"],
        CLEAN["Demand"].encode("utf-8-sig"),
        CLEAN["Demand"].replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN["Demand"].replace("\n", "\r").encode("utf-16-be"),
        CLEAN["Demand"].replace("è", "e\N{COMBINING GRAVE ACCENT}"),
        "sep=;\nitem;2027-04-03;2027-04-13\n007;1200;30,5\ncrème;0;7\n",
        " ARTICLE ;03/04/2027;13/04/2027\n007;1.200;30,5\ncrème ;0,00;7\n",
        "Référence;3 avril 2027;13-Apr-27\n007;1\N{NARROW NO-BREAK SPACE}200;30,50\ncrème;0;7\n",
        'Item,4/3/2027,4/13/2027 12:00 AM\n"007","1,200",30.5\ncrème,0,7\n',
        "Demand\nFrom the ERP, week 13;;\n;;\n;item;2027-04-03;2027-04-13;\n\n;007;1'200;30.5;\n;crème;0;7;\n;;;\n",
        "item,period,quantity\ncrème,2027-04-13,7\n007,2027-04-13,30.5\n007,2027-04-03,1.2E+03\n",
        "Quantité;Date;Article\n1 200;03.04.2027;007\n30,5;13.04.2027;007\n7;13.04.2027;crème\n",
    ],
)
def test_the_same_demand_in_many_spellings(demand):
    imported = read(Demand=demand)
    assert (imported.document, imported.file_warnings) == (PLAN, [])


def test_french_titles_and_headers():
    imported = read(
        **dict.fromkeys(("Plan", "Items", "Lines")),
        **{"usine - Articles": "Article;Coût de stockage (€)\n007;0,5\ncrème;1,25 €\n"},
        LIGNES="Ligne;CAPACITE\noven;2 500\n",
    )
    assert imported.document == PLAN


def test_what_is_left_out_is_said():
    demand = (
        "item,Description,2027-04-03,2027-04-13,Price,Total\n007,Spy,1200,30.5,9,1230.5\ncrème,,,7,3,7\nTotal,,1,1\n"
    )
    imported = read(Demand=demand, Lines="line,capacity,max overtme\noven,2500,9\n", Notes="Call the supplier")
    assert imported.document == PLAN
    assert sorted(cells(imported.file_warnings), key=str) == [
        ("empty_cells", "Demand.csv", 3, None),
        *(("extra_column", "Demand.csv", 1, column) for column in "BEF"),
        ("extra_column", "Lines.csv", 1, "C"),
        ("extra_row", "Demand.csv", 4, None),
        ("unknown_sheet", "Notes.csv", None, None),
    ]
    assert any('Did you mean "max overtime"?' in warning.message for warning in imported.file_warnings)


def test_a_code_page_is_assumed_aloud_or_named():
    assumed = read(Items=CLEAN["Items"].encode("cp1252"))
    assert (assumed.document, cells(assumed.file_warnings)) == (PLAN, [("encoding_assumed", "Items.csv", None, None)])
    named = read({"encoding": "cp1250"}, Plan="name,Łódź\nkind,lot sizing".encode("cp1250"))
    assert (named.plan.name, named.file_warnings) == ("Łódź", [])


def test_a_doubtful_number_needs_the_setting_or_another_cell():
    bare = {"Items": "item\n007\ncrème\n", "Demand": "item;1;2\n007;1,234;5\ncrème;1;2\n"}
    [fault] = faults(lambda: read(**bare))
    assert (fault.place, fault.message) == (
        "Demand.csv, row 2, column B",
        '"1,234" could be 1.234 or 1234. The setting decimal decides.',
    )
    assert read({"decimal": "comma"}, **bare).plan.items[0].demand == [1.234, 5]
    assert read({"decimal": "point"}, **bare).plan.items[0].demand == [1234, 5]
    assert read(**bare, Lines="line;capacity\noven;7,5").plan.items[0].demand == [1.234, 5]
    mixed = bare | {"Demand": "item;1;2\n007;1,234;5,5\ncrème;1.5;2\n"}
    assert cells(faults(lambda: read(**mixed))) == [("ambiguous_number", "Demand.csv", 2, "B")]
    assert ("wrong_type", "Demand.csv", 3, "B") in cells(faults(lambda: read({"decimal": "comma"}, **mixed)))


def test_a_doubtful_date_needs_the_setting():
    demand = "item,03/04/2027\n007,1\n"
    [fault] = faults(lambda: read(Demand=demand))
    assert "could be 2027-04-03 or 2027-03-04. The setting date_order decides." in fault.message
    assert read({"date_order": "mdy"}, Demand=demand).plan.periods == ["2027-03-04"]


@pytest.mark.parametrize(
    ("rows", "periods"),
    [
        ("007,W1 007,W10 007,W2", ["W1", "W2", "W10"]),
        ("007,W1 007,W3 crème,W2", ["W1", "W2", "W3"]),
        ("007,52 007,1 007,2", ["52", "1", "2"]),
        ("007,Fri 007,Mon 007,Wed 007,Tue", ["Mon", "Tue", "Wed", "Fri"]),
        ("007,early 007,late crème,late crème,night", ["early", "late", "night"]),
    ],
)
def test_a_long_table_gives_its_periods_in_order(rows, periods):
    assert read(Demand="item,week,qty\n" + "".join(f"{row},1\n" for row in rows.split())).plan.periods == periods


def test_an_order_that_nothing_shows_is_asked_for():
    demand = "item,period,quantity\n007,late,1\ncrème,early,2\n"
    assert cells(faults(lambda: read(Demand=demand))) == [("ambiguous_order", "Demand.csv", 1, "B")]
    assert read(Demand=demand, Plan='periods,"early, late"').plan.items[0].demand == [0, 1]


def test_every_fault_comes_at_once_at_its_cell():
    found = faults(
        lambda: read(
            Items="item,holding cost,shelf life\n007,cheap,\ncrème,-1,1.5\n,3,\n",
            Demand="item,W1,W2\n007,#REF!,-4\ncreme,1,2\n007,1,2\ncrème,1,2,5\n",
            Lines="line,capacity\noven,\n",
            Products="line,item\noven,rye\n",
        )
    )
    assert [(code, sheet.removesuffix(".csv"), row, column) for code, sheet, row, column in cells(found)] == [
        ("wrong_type", "Items", 2, "B"),
        ("out_of_range", "Items", 3, "B"),
        ("wrong_type", "Items", 3, "C"),
        ("missing_field", "Items", 4, "A"),
        ("broken_cell", "Demand", 2, "B"),
        ("out_of_range", "Demand", 2, "C"),
        ("unknown_reference", "Demand", 3, "A"),
        ("duplicate", "Demand", 4, None),
        ("extra_cell", "Demand", 5, "D"),
        ("missing_field", "Lines", 2, "B"),
        ("unknown_item", "Products", 2, "B"),
    ]


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"Lines": None, "Products": None}, "The plan needs a sheet Lines"),
        ({"Demand": "thing,W1\nB7,1\n"}, 'The header has no column "item"'),
        ({"Demand": "item,W1,W1\n007,1,2\n"}, 'The period "W1" has a second column'),
        ({"Demand": "item,week,qty\n007,1,1\n007,1,2\n"}, "Row 2 already gives this"),
        ({"Demand": 'item,W1\n"007,1\ncrème,2\n'}, "Is a quotation mark left open"),
        ({"Demand": b"\x89PNG\r\n\x1a\n\x00\x00"}, "neither text nor"),
        ({"Demande": CLEAN["Demand"]}, "is already the sheet Demand"),
        ({"Plan": "kind,lot_sizng"}, 'Did you mean "lot_sizing"'),
        ({"Items": "item,demand\n007,5\ncrème,\n"}, "already given at Items.csv, row 2, column B"),
        (
            {"Lines by period": "line,field,2027-04-03,2027-04-14\noven,max overtime,1,2"},
            "not one of the plan's periods",
        ),
    ],
)
def test_what_cannot_be_read_names_its_cause(changed, words):
    assert any(words in fault.message for fault in faults(lambda: read(**changed)))


def _resaved(data, separator, encoding):
    """With a title, headers in capitals, empty rows, an extra column and, beside semicolons, decimal commas."""
    header, *rows = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""))
    names = [name.upper() if name.replace(" ", "").isalpha() and name.islower() else name for name in header]
    if separator == ";":
        rows = [
            [cell.replace(".", ",") if cell.replace(".", "", 1).isdigit() else cell for cell in row] for row in rows
        ]
    padded = [[*row, *[""] * (len(header) - len(row)), "seen"] for row in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([["Our plant"], [], [*names, "Remarks"], [], *padded, []])
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize("name", all_examples())
@pytest.mark.parametrize(("separator", "encoding"), [(";", "cp1252"), ("\t", "utf-16"), (",", "utf-8-sig")])
def test_every_example_saved_again(name, separator, encoding):
    files = [(file, _resaved(data, separator, encoding)) for file, data in plan_csv_files(all_examples()[name]).items()]
    assert read_files(files, Reading()).plan == parse_plan(all_examples()[name])[1]


@pytest.mark.parametrize("plan", ["value,setting\nBread,name\n", "setting,note,value\nname,ours,Bread\n", "name,Bread"])
def test_the_columns_of_the_settings_may_come_in_any_order(plan):
    assert read(Plan=plan).document == PLAN | {"name": "Bread"}


def test_a_sheet_with_nothing_to_read_is_named():
    assert cells(read(Plan="Bread,name\n").file_warnings) == [("unknown_sheet", "Plan.csv", None, None)]
    assert cells(faults(lambda: read(Demand=""))) == [("missing_sheet", "Demand", None, None)]
