"""The roster as people by days, in a browser."""

import pytest
from playwright.sync_api import expect

from tests.planning.roster.plans import one_person, worked
from tests.web.staff_steps import evaluated, open_job, row, sheets_of_paper
from tests.web.steps import MARKUP, assert_accessible, downloaded, press, tab, touch

pytestmark = pytest.mark.thorough

PEOPLE = [
    {"id": "A", "rules": [{"rule": "rest_hours", "min": 11}]},
    {"id": "B", "name": MARKUP, "absences": [{"first_day": "2027-01-06", "reason": "Leave"}]},
]
COVER = [{"shift": "E", "people": 1}, {"shift": "L", "people": 1}]
WARD = one_person(days=3) | {"employees": PEOPLE, "cover": COVER}


@pytest.fixture
def job(page, site):
    return open_job(page, site, evaluated(site, WARD, worked(WARD, A="EEE", B="LL.")), "People by days")


def spot(page, person, day):
    return page.locator(f".roster [data-row='{person}'][data-day='{day}']")


def expect_rows(page, *rows):
    expect(page.locator(".roster tbody:not(.cover) [data-day]")).to_have_text(
        [each.strip(".") for each in "".join(rows)]
    )


def keys(page, *names):
    for name in names:
        page.keyboard.press(name)


def test_a_swap_by_keyboard_shows_the_rule_that_it_breaks_and_can_be_undone(page, job):
    spot(page, 0, 0).focus()
    keys(page, "s", "ArrowDown", "Enter")
    expect_rows(page, "LEE", "EL.")
    expect(spot(page, 1, 0)).to_be_focused()
    keys(page, "ArrowUp")
    expect(page.locator(".roster .chosen")).to_contain_text("Pinned.Has 8 hours of rest")
    expect(page.locator(".trial")).to_contain_text("1 broken rule")
    assert_accessible(page)
    keys(page, "ControlOrMeta+z")
    expect_rows(page, "EEE", "LL.")


def test_shifts_are_given_and_taken_by_keys_and_swapped_by_dragging(page, job):
    spot(page, 0, 2).click()
    keys(page, "2", "Home", "Delete")
    expect_rows(page, ".EL", "LL.")
    expect(spot(page, 2, 0)).to_have_text("0/1")
    keys(page, "Enter")
    assert_accessible(page)
    page.get_by_role("dialog").get_by_role("button", name="06:00 to 14:00").press("Enter")
    expect_rows(page, "EEL", "LL.")
    expect(spot(page, 0, 0)).to_be_focused()
    spot(page, 1, 1).drag_to(spot(page, 0, 1))
    expect_rows(page, "ELL", "LE.")


def test_a_pinned_day_off_outlasts_a_new_search_which_says_whom_to_tell(page, job):
    spot(page, 0, 0).click()
    keys(page, "Delete")
    spot(page, 1, 1).click()
    press(page, "Pin")
    expect(page.locator(".roster .pinned[data-day]")).to_have_count(2)
    press(page, "Save and re-solve")
    expect(row(page.get_by_role("table", name="People to tell"), "2027-01-04")).to_have_text(
        ["Mon 2027-01-04", "A", "", "E", "off"]
    )
    tab(page, "People by days")
    expect(page.locator(".roster .pinned[data-day]")).to_have_text(["", "L"])


def test_an_unfilled_place_leads_to_each_persons_reason(page, job):
    tab(page, "Today")
    page.locator(".concerns").get_by_role("link", name="L", exact=True).click()
    dialog = page.get_by_role("dialog", name="0 of 1, 1 missing")
    expect(row(dialog, MARKUP).nth(1)).to_contain_text("Leave")
    assert_accessible(page)
    press(page, "Assign anyway: A")
    expect_rows(page, "EEL", "LL.")


def test_a_roster_is_printed_and_goes_to_calendars(page, job):
    assert sheets_of_paper(page) == 1
    assert downloaded(page, "Calendar file of A").path().read_text().count("BEGIN:VEVENT") == 3
    page.get_by_label("Find a person").fill("onerror")
    expect_rows(page, "LL.")


def test_many_people_come_some_at_a_time_but_are_swapped_and_printed_together(page, site):
    plan = WARD | {"employees": [{"id": f"P{n}"} for n in range(120)]}
    open_job(page, site, evaluated(site, plan, worked(plan, P49="E")), "People by days")
    spot(page, 49, 0).click()
    keys(page, "s", "ArrowDown", "Enter")
    expect(spot(page, 50, 0)).to_have_text("E")
    expect(page.locator(".more-people")).to_contain_text("People 51 to 100 of 120")
    press(page, "Next people")
    expect(page.locator(".roster tbody:not(.cover) tr")).to_have_count(20)
    assert sheets_of_paper(page) > 2


def test_a_finger_swaps_by_dragging_the_cell_that_it_has_tapped(page, job):
    touch(page, spot(page, 1, 1))
    expect(spot(page, 1, 1)).to_be_focused()
    touch(page, spot(page, 1, 1), spot(page, 0, 1))
    expect_rows(page, "ELE", "LE.")


def test_a_broken_rule_names_the_person_as_the_roster_does(page, job):
    spot(page, 1, 2).click()
    keys(page, "2")
    expect(page.locator(".trial")).to_contain_text(f'"B" ({MARKUP}) has L on')
