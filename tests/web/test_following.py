"""Comparing results, following an order, handing a plan over and printing its lists, in a browser."""

import pytest
from playwright.sync_api import expect

from tests.planning.handovers.plants import plant, runs
from tests.planning.shifts.jobs import hourly, shift
from tests.web.staff_steps import evaluated, open_job, row, sheets_of_paper
from tests.web.steps import MARKUP, assert_accessible, figure, forgive, press, stored_plan, tab, upload

pytestmark = pytest.mark.thorough


def evaluated_again(site, job, solution):
    options = {"task": "evaluate", "solution": solution}
    return site.http.post(f"/v1/plans/{job['plan_id']}/jobs?wait=120", json=options).json()


def test_a_result_is_compared_with_the_one_before_or_with_that_of_another_plan(page, site):
    other = evaluated(site, plant() | {"name": MARKUP}, runs(plain=100))
    open_job(page, site, evaluated_again(site, evaluated(site, plant(), runs()), runs(plain=100)), "Comparison")
    changed = row(page.get_by_role("table", name="Production orders"), "plain")
    expect(changed).to_have_text(["Resized", "2027-03-15", "F1", "plain", "120", "100"])
    expect(row(page.get_by_role("table", name="Figures", exact=True), "Cost").last).to_have_text("-20")
    assert_accessible(page)
    page.get_by_label("Compared with").select_option(other["id"])
    expect(page.get_by_text("Nothing has changed.")).to_be_visible()
    page.go_back()
    page.get_by_role("link", name="Compare the other way round").click()
    expect(changed).to_have_text(["Resized", "2027-03-15", "F1", "plain", "100", "120"])


def test_an_order_is_followed_down_to_a_component_and_on_to_its_stock(page, site):
    plan = plant() | {"orders": [{"id": "SO1", "item": "nut", "quantity": 30, "due": "2027-03-16", "customer": MARKUP}]}
    open_job(page, site, evaluated(site, plan, runs()), "Follow an order")
    trace = page.locator(".trace")
    expect(trace.get_by_role("heading")).to_have_text(f"SO1 for {MARKUP}: nut")
    expect(row(trace, "base")).to_contain_text(["base", "30of 240", "Production order", "tank"])
    assert_accessible(page)
    press(page, "What nut is made from")
    expect(trace.get_by_role("link")).to_have_text(["nut"])
    press(page, "What nut is made from")
    trace.get_by_role("link", name="base").click()
    expect(page.get_by_role("combobox", name="Item", exact=True)).to_have_value("item/base")


def hand_over(page, step):
    press(page, "Hand-overs")
    press(page, step)
    expect(page.get_by_role("dialog")).to_be_visible()


def solve_the_next(page, name):
    press(page, "Hand over")
    press(page, "Solve it")
    expect(page.get_by_role("heading", name=name, level=1)).to_be_visible()
    expect(page.locator(".verdict.optimal")).to_be_visible()


def test_a_plan_is_handed_on_to_its_shop_shifts_and_roster(page, site, complaints):
    open_job(page, site, evaluated(site, plant(), runs()))
    hand_over(page, "Make the machine schedule")
    assert_accessible(page)
    solve_the_next(page, "Machine schedule: Plant")
    hand_over(page, "Make the shifts")
    solve_the_next(page, "Shifts: Plant")
    hand_over(page, "Make the roster")
    upload(page, "Choose a file of employees", [("staff.csv", b"id,name\n,Operator\n")])
    press(page, "Hand over")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("row 2")
    forgive(complaints, 422)
    upload(page, "Choose a file of employees", [("staff.csv", b"id\nA\nB\nC\n")])
    solve_the_next(page, "Roster: Plant")
    expect(figure(page, "Places wanted")).to_have_text("4")
    press(page, "Hand-overs")
    expect(page.locator(".linked > :first-child")).to_have_text(
        ["Plant", "Machine schedule: Plant", "Shifts: Plant", "Roster: Plant"]
    )
    assert_accessible(page)


def test_a_roster_is_made_for_numbered_people_where_there_is_no_file_of_them(page, site):
    open_job(page, site, evaluated(site, hourly([2, 2, 2], start="2027-03-15T08:00"), {"shifts": [shift(0, 2)]}))
    hand_over(page, "Make the roster")
    page.get_by_role("combobox", name="Employees").select_option("numbered")
    page.get_by_label("How many").fill("3")
    solve_the_next(page, "Roster")
    tab(page, "People by days")
    expect(page.locator(".roster tbody:not(.cover) th")).to_have_text(["Employee 1", "Employee 2", "Employee 3"])
    assert stored_plan(page, site)["employees"][0]["rules"] == [{"rule": "rest_hours", "min": 11}]


def test_a_schedule_whose_source_was_solved_again_says_so_and_is_updated_in_place(page, site):
    production = evaluated(site, plant(), runs())
    shop = site.http.post(f"/v1/jobs/{production['id']}/hand-over?to=shop").json()
    evaluated_again(site, production, runs(nut=0))
    open_job(page, site, site.http.post(f"/v1/plans/{shop['id']}/jobs?wait=120", json={}).json())
    expect(page.get_by_text("Made from an older result")).to_be_visible()
    press(page, "Hand-overs")
    page.get_by_role("link", name="Update it from the newest result").click()
    press(page, "Update the machine schedule")
    press(page, "Hand over")
    expect(page.get_by_role("dialog")).to_contain_text("as revision 2")
    press(page, "Close")
    expect(page.locator(".linked").last).to_have_text(
        "Machine schedule: PlantIts data have changed since it was solved."
    )
    assert len(site.http.get(f"/v1/plans/{shop['id']}").json()["plan"]["jobs"]) == 3
    tab(page, "Today")
    expect(page.get_by_role("button", name="Hand-overs")).to_have_attribute("aria-pressed", "false")
    expect(page.locator(".outdated")).to_have_count(0)


def test_the_lists_open_on_tomorrow_and_each_line_has_its_own_sheet_of_paper(page, site):
    page.clock.set_fixed_time("2027-03-15T12:00")
    job = open_job(page, site, evaluated(site, plant(), runs()), "Lists to print")
    expect(page.get_by_text("These are for tomorrow.")).to_be_visible()
    expect(page.locator(".paper h2")).to_have_text(["F1"])
    page.get_by_label("Day", exact=True).select_option("2027-03-15")
    expect(page.locator(".paper h2")).to_have_text(["tank", "F1", "F2"])
    assert_accessible(page)
    assert sheets_of_paper(page) == 3
    page.get_by_label("List", exact=True).select_option("F2")
    assert sheets_of_paper(page) == 1
    site.http.put(f"/v1/plans/{job['plan_id']}", json=plant() | {"name": "Changed"})
    page.reload()
    expect(page.locator(".paper").first).to_contain_text("data have changed since.")
