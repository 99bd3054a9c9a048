"""Service through the day, head counts and day sheets, in a browser."""

import pytest
from playwright.sync_api import expect

from tests.planning.shifts.jobs import hourly, rest, shift
from tests.web.staff_steps import evaluated, open_job, row
from tests.web.steps import assert_accessible, cell, figure, open_solved, paste, press, tab, type_in

pytestmark = pytest.mark.thorough


def test_a_lowered_head_count_stays_after_solving_again(page, site):
    plan = hourly([3, 3, 3], uncovered_hourly_cost=50, start="2027-03-15T08:00")
    open_job(page, site, evaluated(site, plan, {"shifts": [shift(0, 3)]}), "Through the day")
    type_in(page, 0, 3, "1")
    expect(figure(page, "People")).to_have_text("1")
    press(page, "Save and re-solve")
    expect(row(page.get_by_role("table", name="Shifts"), "08:00")).to_have_text(["08:00", "day", "3", "1", "-2"])
    tab(page, "Today")
    expect(page.locator(".concerns li")).to_contain_text(["Up to 2 people are missing"])


def test_the_call_centre_has_its_service_level_and_a_day_sheet_to_print(page, site):
    open_solved(page, site, site.http.get("/v1/examples/call_centre").json())
    tab(page, "Through the day")
    expect(page.locator(".charts")).to_contain_text("Answered in time")
    assert_accessible(page)
    tab(page, "Day sheets")
    people = page.get_by_role("table", name="Regular shifts")
    expect(people.locator("tbody tr")).to_have_count(int(figure(page, "People").inner_text()))
    assert_accessible(page)
    page.emulate_media(media="print")
    expect(people.get_by_role("columnheader")).to_contain_text(["Start", "Breaks", "End"])
    expect(page.locator(".charts")).to_be_hidden()


def test_todays_demand_is_pasted_and_moves_a_break(page, site):
    day = {"minutes": 240, "breaks": [rest(60, 120)]}
    plan = hourly([1, 1, 0, 1], day=day, start="2027-03-15T08:00", uncovered_hourly_cost=50)
    open_job(page, site, evaluated(site, plan, {"shifts": [shift(0)]}), "Day sheets")
    expect(page.locator(".paper")).to_contain_text("10:00-11:00")
    page.get_by_text("Get a day sheet for it").click()
    type_in(page, 0, 2, "many")
    expect(page.get_by_role("alert")).to_contain_text('"many" is not a number')
    cell(page, 1, 2).click()
    paste(page, "0\n1")
    tab(page, "Today")
    expect(page.locator(".concerns")).to_be_visible()
    tab(page, "Day sheets")
    expect(cell(page, 1, 2)).to_have_text("0")
    assert_accessible(page)
    press(page, "Plan this day")
    expect(page.locator(".paper")).to_contain_text("09:00-10:00")
