"""A result's screen: what needs the planner, its tables, changes that are tried in them, and its downloads."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

from app.files.screen import FIRST_CELLS
from app.planning.kinds import KINDS, all_examples
from tests.planning.lot_sizing.by_hand import plan_of, run
from tests.web.results import open_evaluated, outcome, stored_rows
from tests.web.steps import (
    BREAD,
    MARKUP,
    assert_accessible,
    cell,
    downloaded,
    figure,
    forgive,
    open_solved,
    paste,
    press,
    tab,
    type_in,
)

BAKED = {
    "runs": [
        {"line": "oven", "period": day, "item": "rye", "quantity": loaves} for day, loaves in (("Mon", 40), ("Tue", 90))
    ]
}
DEMAND, MADE, WEDNESDAY = 0, 1, 4


def entries(page, title):
    return page.get_by_role("region", name=title).get_by_role("listitem")


def test_exceptions_come_dearest_first_can_be_narrowed_and_lead_to_their_cause(page, site):
    items = [{"id": f"L{n}", "name": f"Loaf {n}", "demand": [0, 1], "lost_sale_cost": 10 + n} for n in range(7)]
    line = {"name": "Oven", "capacity": 4, "max_overtime": 2, "overtime_cost": 1}
    plan = plan_of([{"demand": [6, 0], "safety_stock": [0, 2], "shortfall_cost": 2}], line=line)
    plan["items"] += items
    plan["lines"].append({"id": "Idle", "capacity": 4})
    open_evaluated(page, site, plan, {"runs": [run("A", 1, 6)]})
    today = entries(page, "What needs me today")
    expect(today).to_have_text([re.compile(f"Lost demandLoaf {n}.*Cost {10 + n}") for n in range(6, 0, -1)])
    expect(entries(page, "Below safety stock")).to_have_text([re.compile("Runs outA")])
    expect(page.get_by_text("The bottleneck is Oven.")).to_be_visible()
    expect(page.get_by_role("row", name="Oven").get_by_role("cell")).to_have_text(["75", "150", "0"])
    assert_accessible(page)

    today.get_by_role("link", name="Loaf 5").click()
    expect(page.get_by_role("combobox", name="Item")).to_have_value("item/L5")
    expect(entries(page, "Its exceptions")).to_have_count(1)
    page.go_back()
    page.get_by_label("Beginning by").select_option("1")
    expect(today).to_have_text([re.compile("OvertimeOven")])
    today.get_by_role("link", name="Gantt chart").click()
    expect(page.locator(".board .chosen")).to_contain_text("A on Oven in period 1. Line: 2 of overtime.")
    page.go_back()
    expect(today).to_have_count(1)
    page.get_by_label("Beginning by").select_option("")
    press(page, "Below target 1")
    expect(today).to_have_text([re.compile("Below targetA")])
    page.get_by_role("cell", name="150").click()
    page.wait_for_url(re.compile("part=Gantt.*slot=1"))


def test_figures_in_a_cause_take_the_users_marks_and_names_do_not(page, site):
    page.add_init_script("localStorage.setItem('planwell-locale', 'de-DE')")
    plan = plan_of([{}], line={"name": "Line 1.5", "capacity": 1000})
    open_evaluated(page, site, plan, {"runs": [run("A", 1, 1200.5)]})
    expect(page.locator(".headline li")).to_have_text(re.compile(r'"Line 1\.5" needs 1\.200,5 .* limit of 1\.000\.$'))


def test_an_infeasible_plan_names_the_line_and_the_period(page, site):
    open_solved(page, site, BREAD | {"items": [{"id": "rye", "demand": [40, 190, 30]}]})
    expect(page.locator(".verdict")).to_contain_text("No plan can keep every rule")
    expect(entries(page, "Add time")).to_have_text([re.compile("Short of timeoven(Mon|Tue)Amount 30")])
    assert_accessible(page)


def test_cells_are_changed_a_run_is_pinned_and_the_new_result_is_downloaded(page, site, tmp_path):
    job = open_evaluated(page, site, BREAD, BAKED, "Stock grid")
    type_in(page, DEMAND, WEDNESDAY, "80")
    expect(page.locator(".trial summary")).to_contain_text("1 broken rule")
    type_in(page, MADE, WEDNESDAY, "50")
    expect(outcome(page)).to_contain_text("Cost 130 becomes 180 (+50). No rule is broken.")
    tab(page, "Production orders")
    expect(cell(page, 2, 1)).to_have_text("Wed")
    cell(page, 2, 3).click()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Space")
    expect(outcome(page)).to_contain_text("3 changes")

    press(page, "Save and re-solve")  # without the pin, Wednesday would make 80 and the cost would be 150
    expect(page.locator(".verdict")).to_contain_text("Proved optimal")
    assert site.http.get(f"/v1/plans/{job['plan_id']}").json()["revision"] == 2
    downloaded(page, "Workbook").save_as(tmp_path / "result.xlsx")
    orders = list(openpyxl.load_workbook(tmp_path / "result.xlsx")["Production orders"].values)
    assert [row[1:5] for row in orders[1:]] == [
        ("Mon", "rye", 40, False),
        ("Tue", "rye", 90, False),
        ("Wed", "rye", 50, True),
    ]
    press(page, "CSV")
    page.get_by_label("Separator").select_option("semicolon")
    assert downloaded(page, "Download CSV").path().read_text().splitlines()[1].startswith("oven;Mon;rye;40;")


def test_a_pasted_block_is_one_step_and_a_word_is_refused(page, site):
    open_evaluated(page, site, BREAD, BAKED, "Stock")
    cell(page, MADE, 2).click()
    paste(page, "100\t0\t30")
    expect(outcome(page)).to_contain_text("1 change. Cost 130 becomes 160")
    type_in(page, DEMAND, 2, "many")
    expect(page.get_by_text('"many" is not a number')).to_be_visible()
    press(page, "Undo")
    expect(figure(page, "Cost")).to_have_text("130")
    expect(cell(page, MADE, 3)).to_have_text("90")


def test_changes_never_overwrite_a_newer_revision_and_can_go_to_a_copy(page, site, complaints):
    job = open_evaluated(page, site, BREAD, BAKED, "Stock grid")
    type_in(page, DEMAND, WEDNESDAY, "0")
    expect(outcome(page)).to_contain_text("1 change")
    site.http.put(f"/v1/plans/{job['plan_id']}", json=BREAD | {"name": "Theirs"}).raise_for_status()
    press(page, "Save and re-solve")
    expect(page.get_by_text("Someone has changed this plan")).to_be_visible()
    forgive(complaints, 412)
    press(page, "Re-solve a copy")
    expect(page.locator("h1")).to_have_text("Bread (copy)")
    expect(figure(page, "Cost")).to_have_text("100")
    assert site.http.get(f"/v1/plans/{job['plan_id']}").json()["plan"] == BREAD | {"name": "Theirs"}


def test_a_cost_that_takes_a_solver_follows_and_leaves_nothing_stored(page, site):
    open_solved(page, site, all_examples()["garden_chairs"], view="?part=Schedule")
    before = stored_rows(site)
    page.locator(".grid [data-editable]").first.click()
    page.keyboard.type("800\n")
    expect(outcome(page)).to_contain_text(re.compile("Worst-case cost .* becomes"))
    assert stored_rows(site) == before


def test_a_long_table_comes_in_parts_and_all_of_it_can_be_searched(page, site):
    periods = 100
    items = [{"id": f"item {n}", "demand": 0} for n in range(FIRST_CELLS // periods)]
    open_evaluated(page, site, BREAD | {"periods": periods, "items": items, "lines": []}, {"runs": []}, "Stock grid")
    page.get_by_label("Find in Stock grid").fill(items[-1]["id"])
    expect(cell(page, 0, 0)).to_have_text(items[-1]["id"])
    tab(page, "Stock")
    page.get_by_label("Find in the list Item").fill("item 123")
    expect(cell(page, 0, 0)).to_have_text("item 123")


@pytest.mark.thorough
@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_every_tab_of_every_kind_opens_and_is_accessible(page, site, kind):
    job = open_solved(page, site, next(iter(kind.examples().values())), seconds=2)
    screen = site.http.post(f"/v1/jobs/{job['id']}/screen", json={}).json()
    for title in screen["panels"]:
        tab(page, title)
        expect(page.locator(".result[aria-busy=false] .card").first).to_be_visible()
        assert_accessible(page)
    if len(screen["tables"]) > 3:
        tab(page, "Tables")
    for title in screen["tables"]:
        tab(page, title)
        expect(page.get_by_role("grid", name=title)).to_be_visible()
    assert_accessible(page)


def test_names_stay_text_on_the_screen_and_in_the_report(page, site, tmp_path):
    line = {"id": MARKUP, "capacity": 1000, "products": [{"item": MARKUP, "unit_time": 20}]}
    item = {"id": MARKUP, "demand": 60, "lost_sale_cost": 1}
    open_solved(page, site, BREAD | {"name": MARKUP, "periods": [MARKUP], "items": [item], "lines": [line]})
    for title, name in (("Today", ".concerns .of a"), ("Gantt chart", ".task b"), ("Stock", ".xtick")):
        tab(page, title)
        expect(page.locator(name).first).to_have_text(MARKUP)
        expect(page.locator("main img, main svg a")).to_have_count(0)
    downloaded(page, "Report").save_as(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.get_by_role("group", name="What needs me today").get_by_role("cell").nth(1)).to_have_text(MARKUP)
    expect(page.locator(".ytick").first).to_have_text(MARKUP)
    expect(page.locator("main img, main svg a")).to_have_count(0)
    assert_accessible(page)


def test_headline_figures_within_a_text_take_the_users_marks(page, site):
    page.add_init_script("localStorage.setItem('planwell-locale', 'de-DE')")
    orders = [{"id": f"SO-{n}", "item": "rye", "due": "Mon", "quantity": 0.01} for n in range(1200)]
    open_solved(page, site, BREAD | {"orders": orders})
    expect(figure(page, "Orders on time")).to_have_text("1.200 of 1.200")


def test_a_grid_prints_all_the_rows_that_its_search_leaves(page, site):
    items = [{"id": f"{sort} {n}", "demand": [1, 0, 0]} for sort in ("rye", "spelt") for n in range(100)]
    plan = BREAD | {
        "items": items,
        "lines": [
            {"id": "oven", "capacity": 500, "products": [{"item": each["id"], "unit_time": 1} for each in items]}
        ],
    }
    runs = [{"line": "oven", "period": "Mon", "item": each["id"], "quantity": 1} for each in items]
    open_evaluated(page, site, plan, {"runs": runs}, "Production orders")
    page.get_by_label("Find in Production orders").fill("spelt")
    expect(page.get_by_text("100 rows hidden")).to_be_visible()
    page.evaluate(
        "addEventListener('beforeprint', () => window.printed = document.querySelector('.grid-printed').textContent)"
    )
    page.pdf()
    printed = page.evaluate("window.printed")
    assert (printed.count("spelt"), printed.count("rye")) == (100, 0)
    assert "Only 100 of its 200 rows are printed." in printed
