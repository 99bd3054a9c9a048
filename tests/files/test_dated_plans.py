"""A plan with dates, calendars, orders, crews and suppliers, as planners type it into sheets."""

import datetime
import io
from collections import defaultdict

import openpyxl
import pytest

from app.files.plan_files import plan_workbook, plan_zip
from app.files.sheets.grid import Reading
from app.files.sheets.layout import book_of
from app.files.sheets.names import SHARED_ALIASES, fold
from app.files.sheets.reader import read_files
from app.files.sheets.writer import write_sheets
from benchmarks.dairy_plans import dairy
from tests.files.sheets import cells, edited, faults
from tests.files.sheets import read as read_changed
from tests.files.test_round_trip import WRITERS, assert_comes_back
from tests.planning.lot_sizing.tiny_plants import tiny_plant

SHEETS = {
    "Plan": "setting,value\nhorizon.start,19/03/2027\nhorizon.days,3\nhorizon.weeks,2\ntime unit,Minutes\n",
    "Items": "item,shelf life (days),holding cost (per day),family\npot,5,0.02,cups\nbase,,,\n",
    "Orders": "order,item,due,quantity\nS1,pot,2027-03-23,40\n",
    "Forecasts": "item,from,to,quantity\npot,2027-03-19,2027-03-31,500\n",
    "Lines": "line,calendar\nfiller,days\n",
    "Products": "line,item,unit time\nfiller,base,1\nfiller,pot,2\n",
    "Recipes": "item,component,quantity\npot,base,2\nbase,milk,1\n",
    "Materials": "material,lead time\nmilk,2 days\n",
    "Calendars": "calendar,weekday,start time,end time\ndays,fri,06:00,14:00\n",
    "Demand": None,
}
PERIODS = ["2027-03-19", "2027-03-20", "2027-03-21", "2027-03-22", "2027-03-29"]
PLAN = {
    "kind": "lot_sizing",
    "horizon": {"start": "2027-03-19", "days": 3, "weeks": 2},
    "time_unit": "minute",
    "items": [
        {"id": "pot", "shelf_life": {"days": 5}, "holding_cost": {"per_day": 0.02}, "family": "cups"}
        | {"recipe": {"base": 2}},
        {"id": "base", "recipe": {"milk": 1}},
    ],
    "orders": [{"id": "S1", "item": "pot", "due": "2027-03-23", "quantity": 40}],
    "forecasts": [{"item": "pot", "from": "2027-03-19", "to": "2027-03-31", "quantity": 500}],
    "lines": [
        {
            "id": "filler",
            "calendar": "days",
            "products": [{"item": "base", "unit_time": 1}, {"item": "pot", "unit_time": 2}],
        }
    ],
    "materials": [{"id": "milk", "lead_time": {"days": 2}}],
    "calendars": [{"id": "days", "week": {"fri": [["06:00", "14:00"]]}}],
}


def read(**changed):
    return read_changed(**SHEETS | changed)


def codes(imported):
    return [warning.code for warning in imported.file_warnings]


def test_the_sheets_state_the_plan():
    assert (read().document, codes(read())) == (PLAN, [])


def test_the_same_plan_in_french():
    tables = {
        "Paramètres": "paramètre;valeur\nDébut;19 mars 2027\nJours;3\nSemaines;2\nUnité de temps;min",
        "Articles": "Article;Durée de vie (jours);Coût de stockage (€/kg/jour);Famille\npot;5;0,02;cups\nbase;;;",
        "Commandes": "N° de commande;Article;Date de livraison;Quantité\nS1;pot;23/03/2027 14:22:31;40",
        "Prévisions": "Article;Du;Au;Quantité\npot;19/03/2027;31/03/2027;500",
        "Lignes": "Ligne;Calendrier\nfiller;days",
        "Gammes": "Ligne;Article;Temps unitaire\nfiller;base;1\nfiller;pot;2",
        "Nomenclatures": "Article;Composant;Quantité\npot;base;2\nbase;milk;1",
        "Matières": "Matière;Délai\nmilk;2 j",
        "Horaires": "Calendrier;Jour;Début;Fin\ndays;Vendredi;6h;14h00",
    }
    imported = read_files([(f"{title}.csv", text.encode()) for title, text in tables.items()], Reading())
    assert (imported.document, codes(imported)) == (PLAN, [])


def test_no_name_or_alias_means_two_sheets_or_two_columns_of_a_sheet():
    book = book_of("lot_sizing")
    groups = [[layout.sheet.title for layout in book.layouts], [column.name for column in book.settings]]
    groups += [[column.name for column in layout.columns] for layout in book.layouts]
    for names in groups:
        meanings = defaultdict(set)
        for name in names:
            for word in (name, *book.aliases.get(name, ()), *SHARED_ALIASES.get(name, ())):
                meanings[fold(word)].add(name)
        assert {word: meant for word, meant in meanings.items() if len(meant) > 1} == {}
    assert set(book.aliases) <= {name for names in groups for name in names} | {"period"}


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("shelf life", "3", "shelf_life", 3),
        ("shelf life", "3d", "shelf_life", {"days": 3}),
        ("shelf life", "2 Weeks", "shelf_life", {"days": 14}),
        ("lead time (days)", "36 h", "lead_time", {"days": 1.5}),
        ("Lead time [hours]", "48", "lead_time", {"days": 2}),
        ("safety cover (weeks)", '"1,5"', "safety_cover", {"days": 10.5}),
        ("shelf_life.days", "4", "shelf_life", {"days": 4}),
        ("holding cost", "0.5", "holding_cost", 0.5),
        ("holding cost", '"0,5 € par jour"', "holding_cost", {"per_day": 0.5}),
        ("backlog cost", "14/week", "backlog_cost", {"per_day": 2}),
        ("holding cost per day", "2", "holding_cost", {"per_day": 2}),
        ("holding cost (per week)", "7", "holding_cost", {"per_day": 1}),
    ],
)
def test_durations_and_rates(header, cell, field, value):
    assert read(Items=f"item,{header}\npot,{cell}\nbase,\n").document["items"][0][field] == value


@pytest.mark.parametrize(
    ("items", "code", "column", "words"),
    [
        ("item,shelf life\npot,6 months\nbase", "wrong_type", "B", "such as 3 days"),
        ("item,holding cost\npot,3 days\nbase", "wrong_type", "B", "such as 0.02 per day"),
        ("item,shelf life (days)\npot,-3\nbase", "out_of_range", "B", "-3"),
        ("item,shelf life,shelf life (days)\npot,1,7\nbase", "duplicate", "C", "row 2, column B"),
    ],
)
def test_faulty_durations_are_named_at_their_cell(items, code, column, words):
    found = faults(lambda: read(Items=items))
    assert (cells(found), words in found[0].message) == ([(code, "Items.csv", 2, column)], True)


def test_without_dates_a_header_cannot_make_days_of_periods():
    undated = {"Demand": "item,Mon,Tue\n007,1,2\ncrème,3,4\n"}
    imported = read_changed(Items="item,shelf life (weeks)\n007,2\ncrème,\n", **undated)
    assert (imported.plan.items[0].shelf_life, codes(imported)) == (2, ["unit_ignored"])
    found = faults(lambda: read_changed(Items="item,shelf life\n007,2 days\ncrème,\n", **undated))
    assert cells(found) == [("needs_dates", "Items.csv", 2, "B")]


def test_working_hours_as_typed():
    hours = 'calendar,days,from,to\ndays,Mon-Wed,6,2 PM\ndays,"tuesday, Sat",22h30,5.45\ndays,Sun,,\n'
    special = "calendar,date,start,end\ndays,20/03/2027,08:00,24:00\ndays,24/03/2027,,\n"
    changed = {"Calendars": hours, "Special days": special, "Closed days": "calendar,date\ndays,29 March 2027\n"}
    early, night = ["06:00", "14:00"], ["22:30", "05:45"]
    assert read(**changed).document["calendars"] == [
        {
            "id": "days",
            "week": {"mon": [early], "tue": [early, night], "wed": [early], "sat": [night], "sun": []},
            "closed": ["2027-03-29"],
            "exceptions": {"2027-03-20": [["08:00", "24:00"]], "2027-03-24": []},
        }
    ]


@pytest.mark.parametrize(
    ("rows", "code", "row"),
    [
        ("days,fri,06:00,25:00", "invalid_time", 2),
        ("days,fri,06:00,", "missing_field", 2),
        ("days,Funday,06:00,14:00", "unknown_choice", 2),
        ("days,mon,06:00,14:00\ndays,fri,06:00,14:00\ndays,fri,13:00,22:00", "overlapping_windows", 3),
    ],
)
def test_faulty_working_hours_are_named_at_their_row(rows, code, row):
    found = faults(lambda: read(Calendars=f"calendar,weekday,start time,end time\n{rows}"))
    assert [(fault.code, fault.sheet, fault.row) for fault in found] == [(code, "Calendars.csv", row)]


@pytest.mark.parametrize("midnight", [1, datetime.timedelta(hours=24)])
def test_real_date_and_time_cells(midnight):
    def retype(book):
        book["Calendars"]["C2"], book["Calendars"]["D2"] = datetime.time(5, 30), midnight
        book["Calendars"]["C2"].number_format = "hh:mm"
        book["Calendars"]["D2"].number_format = "hh:mm" if midnight == 1 else "[h]:mm"
        book["Orders"]["C2"] = datetime.datetime(2027, 3, 24, 16, 45)

    plan = read_files(edited(plan_workbook(PLAN), retype), Reading()).document
    assert (plan["calendars"][0]["week"], plan["orders"][0]["due"]) == ({"fri": [["05:30", "24:00"]]}, "2027-03-24")


def test_the_lines_of_one_order_are_kept_apart_but_a_repeated_row_is_a_fault():
    header = "order,item,due,quantity\nS1,pot,2027-03-23,40\n"
    imported = read(Orders=header + "S1,base,2027-03-23,5\nS1,pot,2027-03-30,40\n")
    assert ([order.id for order in imported.plan.orders], codes(imported)) == (["S1", "S1/2", "S1/3"], ["ids_numbered"])
    assert cells(faults(lambda: read(Orders=header + "S1,pot,2027-03-23,40"))) == [
        ("duplicate_id", "Orders.csv", 3, "A")
    ]


def test_purchase_orders_fall_into_their_periods():
    dates = ("2027-03-01", "2027-03-20", "2027-03-20", "2027-03-22", "2027-03-26", "2027-04-05")
    table = "material,due date,quantity\n" + "".join(f"milk,{date},{2**n}\n" for n, date in enumerate(dates))
    imported = read(**{"Purchase orders": table})
    assert imported.plan.materials[0].receipts == [1, 2 + 4, 0, 8 + 16, 0]
    assert codes(imported) == ["overdue", "dates_grouped", "after_horizon"]


def test_a_purchase_order_without_a_quantity_is_a_fault():
    found = faults(lambda: read(**{"Purchase orders": "material,date,quantity\nmilk,2027-03-20,\n"}))
    assert cells(found) == [("missing_field", "Purchase orders.csv", 2, "C")]


def test_a_serial_number_near_the_horizon_is_its_date():
    assert read(Orders="order,item,due,quantity\nS1,pot,46469.6,40").document == PLAN
    found = faults(lambda: read(Orders=f"order,item,due,quantity\nS1,pot,{46469 - 1462},40"))
    assert cells(found) == [("unknown_period", "Orders.csv", 2, "C")]


def test_production_orders_of_a_result_can_be_pasted_as_fixed_runs():
    pasted = "Line,Period,Item,Quantity,Reference,Unit\nfiller,2027-03-19,base,80,PW-1,kg\n"
    run = {"line": "filler", "period": "2027-03-19", "item": "base", "quantity": 80}
    assert read(**{"Fixed runs": pasted}).document["fixed_runs"] == [run | {"id": "PW-1"}]
    french = "Ligne,Période,Référence,Quantité\nfiller,2027-03-19,base,80\n"
    assert read(**{"Fixed runs": french}).document["fixed_runs"] == [run]


def test_a_product_is_found_by_its_item():
    crew = {"Resources": "resource,capacity\ncrew,900\n"}
    plan = read(**crew, **{"Uses by product": "line,item,resource,how many\nfiller,pot,crew,3\n"}).plan
    assert [product.uses for product in plan.lines[0].products] == [{}, {"crew": 3}]
    found = faults(lambda: read(**crew, **{"Uses by product": "line,item,resource,how many\nfiller,tub,crew,3\n"}))
    assert cells(found) == [("unknown_reference", "Uses by product.csv", 2, "B")]


def test_when_the_horizon_moves_past_columns_are_left_out_and_new_ones_are_asked_for():
    table = f"line,field,2027-03-18,{','.join(PERIODS)}\nfiller,max overtime,9,1,2,3,4,5\n"
    imported = read(**{"Lines by period": table})
    assert (imported.plan.lines[0].max_overtime, codes(imported)) == ([1, 2, 3, 4, 5], ["past_periods"])
    found = faults(lambda: read(Plan=SHEETS["Plan"].replace("weeks,2", "weeks,3"), **{"Lines by period": table}))
    assert [(fault.code, "2027-04-05" in fault.message) for fault in found] == [("missing_column", True)]


def test_a_faulty_horizon_is_the_only_fault():
    changed = {"Plan": SHEETS["Plan"].replace("19/03", "31/02"), "Demand": "item,2027-03-19\npot,4\n"}
    assert cells(faults(lambda: read(**changed))) == [("invalid_date", "Plan.csv", 2, "B")]


def every_form():
    plan = dairy(3, 1) | {"horizon": PLAN["horizon"], "weekday_shares": [1, 1, 1, 1, 1, 0, 0]}
    varying, item, (line, filler, *_) = [1, 0, 2.5, 0, 4], plan["items"][0], plan["lines"]
    for each in plan["lines"]:
        each["max_overtime"] = varying
    for each in plan["materials"]:
        each |= {"receipts": [0] * 5}
    plan["materials"][0] |= {"receipts": varying, "safety_stock": varying, "holding_cost": varying, "lead_time": 1}
    item |= {"shelf_life": 2, "holding_cost": varying, "demand": varying, "max_cover": {"days": 30.5}}
    line["carry_over"] = [True, False, True, False, False]
    filler["products"][-1]["uses"] = {"operators": 0.5}
    filler["family_setups"] |= {"other": {}}
    plan["resources"][0]["count"] = varying
    plan["calendars"][0] |= {"name": "Two", "exceptions": {"2027-03-20": [], "2027-03-21": [["8:00", "24:00"]]}}
    plan["calendars"][1]["week"] |= {"wed": [], "sun": [["06:00", "07:00"]]}
    plan["calendars"] += [{"id": "never"}, {"id": "empty", "week": {"mon": [], "tue": []}, "metadata": {"a": 1}}]
    plan["fixed_runs"] = [{"line": filler["id"], "item": item["id"], "period": "2027-03-24", "quantity": 5}] * 2
    return plan


@WRITERS
def test_dated_plans_come_back(write):
    listed = {name: value for name, value in every_form().items() if name != "horizon"} | {"periods": PERIODS}
    for plan in (every_form(), listed | {"end": "2027-04-02"}, dairy(9, 2)):
        assert_comes_back(plan, write)


def test_plans_that_mix_the_rules_of_a_plant_come_back():
    for seed in range(30):
        assert_comes_back(tiny_plant(seed), plan_zip)


def test_a_dairy_needs_no_json_and_its_workbook_explains_itself():
    plan = dairy(40, 1)
    texts = [cell for sheet in write_sheets(plan) for row in sheet.rows for cell in row if isinstance(cell, str)]
    assert [text for text in texts if text.startswith(("{", "[", "json:"))] == []
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(PLAN)))
    assert set(book.sheetnames[1:]) <= {row[0].value for row in book["Read me"].rows if row[1].value}
    assert {"shelf life (days)", "lead time (days)", "backlog cost (per day)"} <= {c.value for c in book["Items"][1]}
    assert book["Orders"]["C2"].value == datetime.datetime(2027, 3, 23)


def update(table, plan=PLAN):
    return read_files([("export.csv", table.encode() if isinstance(table, str) else table)], Reading(), plan)


def test_an_export_of_open_orders_replaces_the_orders():
    updated = update("Order No;Customer;SKU;Delivery date;Qty\nS7;Depot;pot;24/03/2027;12,5\n")
    order = {"id": "S7", "customer": "Depot", "item": "pot", "due": "2027-03-24", "quantity": 12.5}
    assert (updated.document, codes(updated)) == (PLAN | {"orders": [order]}, ["orders_dropped"])
    assert '"S1"' in updated.file_warnings[0].message
    assert cells(faults(lambda: update("order,item,due,quantity\nS1,tub,2027-03-24,1"))) == [
        ("unknown_item", "export.csv", 2, "B")
    ]
    assert [fault.code for fault in faults(lambda: update("order,item,due,quantity\n"))] == ["missing_table"]


def test_forecasts_are_replaced_item_by_item():
    other = {"item": "base", "from": "2027-03-19", "to": "2027-03-20", "quantity": 9}
    updated = update(
        "item,from,to,quantity\npot,2027-03-22,2027-03-28,70", PLAN | {"forecasts": [*PLAN["forecasts"], other]}
    )
    assert [(each.item, each.quantity) for each in updated.plan.forecasts] == [("pot", 70), ("base", 9)]


@WRITERS
def test_a_workbook_updates_demand_orders_and_forecasts_and_nothing_else(write):
    new = {"orders": [PLAN["orders"][0] | {"quantity": 1}], "forecasts": [PLAN["forecasts"][0] | {"quantity": 2}]}
    updated = update(write(PLAN | new | {"time_unit": "hour"}))
    assert (updated.document, codes(updated)) == (PLAN | new, ["sheets_left_out"])


BY_PERIOD = {name: value for name, value in PLAN.items() if name not in ("orders", "forecasts")}
BY_PERIOD["items"] = [PLAN["items"][0] | {"demand": 9}, PLAN["items"][1]]


@pytest.mark.parametrize(
    "table",
    [
        "item,2027-03-20,2027-03-23,2027-03-28\npot,1,2,4",
        "item,date,quantity\npot,2027-03-28,4\npot,2027-03-20,1\npot,2027-03-23,2",
        "order,item,due,quantity\nA,pot,2027-03-20,1\nB,pot,2027-03-23,2\nC,pot,2027-03-23,4",
    ],
    ids=["wide", "long", "orders"],
)
def test_daily_figures_add_up_to_their_weeks(table):
    updated = update(table, BY_PERIOD)
    assert (updated.plan.items[0].demand, updated.plan.orders) == ([9, 1, 9, 6, 9], [])
    assert "dates_grouped" in codes(updated)


def test_figures_outside_the_horizon_are_left_out_and_those_given_twice_are_added():
    table = "item,date,quantity\npot,2027-03-18,1\npot,2027-04-05,1\npot,2027-03-23,1\npot,2027-03-23,1"
    said = {warning.code: warning.row for warning in update(table, BY_PERIOD).file_warnings}
    assert said.items() >= {"past_periods": 2, "after_horizon": 3, "rows_added": 5}.items()


def test_figures_that_would_mislead_get_a_warning():
    assert "demand_added" in codes(update("item,2027-03-19\npot,4"))
    daily = BY_PERIOD | {"horizon": {"start": "2027-03-15", "days": 14}}
    assert "dates_far_apart" in codes(update("item,2027-03-15,2027-03-22\npot,700,700", daily))
    assert "dates_far_apart" not in codes(update("item,2027-03-22,2027-03-29\npot,700,700", BY_PERIOD))
