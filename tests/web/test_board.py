"""The Gantt chart of production and of the shop, worked on by pointer and by keyboard."""

import re

import pytest
from playwright.sync_api import expect

from app.planning.lot_sizing.presentation.links import CELLS_AT_ONCE
from tests.planning.shop.test_panels import DATED, PLAN, SOLUTION
from tests.web.results import open_evaluated, outcome, stored_rows
from tests.web.steps import assert_accessible, figure, forgive, press, tab, touch

MON, TUE, WED = "2027-03-15", "2027-03-16", "2027-03-17"
ITEMS = ("plain", "peach", "cocoa")
YOGHURT = {
    "kind": "lot_sizing",
    "time_unit": "hour",
    "horizon": {"start": MON, "days": 3},
    "calendars": [{"id": "days", "week": {day: [["06:00", "22:00"]] for day in ("mon", "tue", "wed")}}],
    "items": [{"id": name, "demand": [0, 0, 40], "holding_cost": 1, "unit": "cases"} for name in ITEMS],
    "lines": [
        {
            "id": "F1",
            "name": "Filler",
            "calendar": "days",
            "products": [{"item": name, "unit_time": 0.1} for name in ITEMS],
            "changeover_costs": {"peach": {"plain": 30}, "cocoa": {"plain": 50, "peach": 20}},
        },
        {"id": "F2", "name": "Spare", "calendar": "days", "products": [{"item": "plain", "unit_time": 0.2}]},
    ],
}
"""From light to dark, changeovers are free. The runs below cost 200, all of it for holding."""
RUNS = [
    {"line": "F1", "period": period, "item": item, "quantity": 40}
    for item, period in zip(ITEMS, (MON, TUE, MON), strict=True)
]


@pytest.fixture
def job(page, site):
    return open_evaluated(page, site, YOGHURT, {"runs": RUNS}, "Gantt chart")


def task(page, name):
    return page.locator(".board-canvas").get_by_role("option", name=re.compile(f"^{re.escape(name)}:"))


def expect_task(page, name, words):
    expect(task(page, name)).to_have_accessible_name(re.compile(words))


def point(element, share):
    box = element.bounding_box()
    return box["x"] + share * box["width"], box["y"] + box["height"] / 2


def on_lane(page, lane, share):
    return point(page.locator(f"[data-lane={lane}] .board-track"), share)


def drag(page, element, to, *, drop=True):
    page.mouse.move(*point(element, 0.5))
    page.mouse.down()
    page.mouse.move(*to, steps=3)
    if drop:
        page.mouse.up()


def show_all(page):
    fit = page.get_by_role("button", name="Fit")
    if fit.is_enabled():
        fit.click()
    page.locator(".board-canvas").evaluate("element => element.scrollIntoView({block: 'center'})")


def test_a_run_is_dragged_to_a_place_a_day_and_a_line_and_nothing_is_stored(page, site, job):
    before = stored_rows(site)
    show_all(page)
    drag(page, task(page, "peach"), point(task(page, "plain"), 0.1), drop=False)
    expect(page.locator(".board-tip")).to_have_text(re.compile("Filler, Mon 15 Mar.*, first"))
    page.mouse.up()
    expect(outcome(page)).to_contain_text("Cost 200 becomes 270 (+70)")
    expect(outcome(page)).to_contain_text("Holding +40 · Setup +30")
    expect_task(page, "peach", "Mon 15 Mar.*06:00 to 10:00")
    press(page, "Cheapest place")
    expect(outcome(page)).to_contain_text("becomes 240")
    expect_task(page, "peach", "10:00 to 14:00")
    drag(page, task(page, "plain"), on_lane(page, "F2", 0.85))
    expect_task(page, "plain", "on Spare from Wed 17 Mar.*06:00 to 14:00")
    expect(outcome(page)).to_contain_text("3 changes. Cost 200 becomes 160 (-40). No rule is broken.")
    assert_accessible(page)
    assert stored_rows(site) == before


def test_a_drag_to_a_line_that_cannot_make_it_or_one_that_is_escaped_changes_nothing(page, job):
    show_all(page)
    drag(page, task(page, "cocoa"), on_lane(page, "F2", 0.5), drop=False)
    expect(page.locator(".board-tip")).to_have_text("Spare cannot take it")
    page.mouse.up()
    drag(page, task(page, "cocoa"), on_lane(page, "F1", 0.9), drop=False)
    page.keyboard.press("Escape")
    page.mouse.up()
    page.keyboard.press("p")
    expect(outcome(page)).to_contain_text("1 change. Cost stays 200")


def test_a_run_is_resized_by_its_handle_or_its_figure_and_an_overload_shows_at_once(page, job):
    show_all(page)
    task(page, "peach").click()
    x, y = point(page.locator(".task .handle"), 0.5)
    drag(page, page.locator(".task .handle"), (x + task(page, "peach").bounding_box()["width"], y))
    expect_task(page, "peach", "80 cases")
    page.get_by_label("Quantity").fill("lots")
    page.keyboard.press("Enter")
    expect(page.get_by_text('"lots" is not a number above 0')).to_be_visible()
    page.get_by_label("Quantity").fill("200")
    page.keyboard.press("Enter")
    expect(page.locator(".trial summary")).to_have_text(re.compile('1 broken rule.*"Filler".* on Tue 16 Mar'))
    expect(page.locator(".board-track .alert")).to_have_text("4 hours beyond its limit")


def test_every_action_has_a_key_and_keys_wait_for_the_changes_before_them(page, job):
    page.locator(".board-canvas").focus()
    for key in ("ArrowRight", "Shift+ArrowRight", "Shift+PageDown", "Shift+ArrowDown", "+", "p"):
        page.keyboard.press(key)
    expect_task(page, "plain", "41 cases on Spare from Tue 16 Mar.*pinned")
    for key in ("ArrowUp", "Delete"):
        page.keyboard.press(key)
    expect(task(page, "peach")).to_have_count(0)
    expect(page.locator(".trial summary")).to_contain_text("1 broken rule")
    page.keyboard.press("a")
    page.get_by_label("Item").select_option("peach")
    page.get_by_label("Period").select_option(WED)
    page.get_by_label("Quantity (cases)").fill("40")
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect_task(page, "peach", "Wed 17 Mar")
    expect(page.locator(".board-canvas")).to_be_focused()
    page.keyboard.press("Enter")
    page.get_by_label("Period").select_option(MON)
    page.get_by_label("Place", exact=True).select_option(label="After cocoa")
    page.get_by_role("dialog").get_by_role("button", name="Move").press("Enter")
    expect_task(page, "peach", "Mon 15 Mar.*10:00 to 14:00")
    page.keyboard.press("ControlOrMeta+z")
    expect_task(page, "peach", "Wed 17 Mar")
    page.keyboard.press("ControlOrMeta+y")
    expect_task(page, "peach", "Mon 15 Mar")


def test_the_view_follows_a_run_into_another_part_of_a_large_chart(page, site):
    others = [{"id": f"item {n}"} for n in range(CELLS_AT_ONCE // 2)]
    open_evaluated(page, site, YOGHURT | {"items": YOGHURT["items"] + others}, {"runs": RUNS}, "Gantt chart")
    show_all(page)
    task(page, "peach").click()
    page.keyboard.press("Shift+PageDown")
    expect(page.get_by_role("combobox", name="Periods")).to_have_value(WED)
    expect(task(page, "peach")).to_have_attribute("aria-selected", "true")
    page.keyboard.press("p")
    expect_task(page, "peach", "Wed 17 Mar.*pinned")


def test_a_new_search_keeps_the_pinned_run_and_moves_the_others(page, site, job):
    task(page, "cocoa").click()
    page.get_by_label("Pinned").check()
    expect(outcome(page)).to_contain_text("1 change")
    press(page, "Save and re-solve")
    expect(figure(page, "Cost")).to_have_text("80")
    tab(page, "Gantt chart")
    show_all(page)
    expect_task(page, "cocoa", "Mon 15 Mar.*pinned")
    expect_task(page, "peach", "Wed 17 Mar")
    assert site.http.get(f"/v1/plans/{job['plan_id']}").json()["plan"]["fixed_runs"] == [RUNS[2]]


def test_a_change_is_kept_as_it_is_without_a_new_revision(page, site, job):
    task(page, "plain").click()
    page.keyboard.press("Shift+PageDown")
    expect(outcome(page)).to_contain_text("becomes 160")
    press(page, "Save as it is")
    expect(page.locator(".verdict")).to_have_text("A valid plan")
    newest = site.http.get(f"/v1/jobs?plan_id={job['plan_id']}").json()["items"][0]
    assert (newest["objective"], newest["revision"], newest["id"] in page.url) == (160, 1, True)


def test_an_operation_is_moved_to_a_machine_and_to_a_time_on_the_clock(page, site):
    open_evaluated(page, site, DATED, SOLUTION, "Gantt chart")
    show_all(page)
    drag(page, task(page, "B, operation 1"), on_lane(page, "lathe", 0.02))
    expect_task(page, "B, operation 1", "3 hours on lathe from Sat 27 Mar.*22:00")
    expect(outcome(page)).to_contain_text("13 becomes 4")
    task(page, "A, operation 2").dblclick()
    page.get_by_label("Place", exact=True).select_option(label="At a time")
    page.get_by_label("Start").fill("2027-03-28T08:00")
    press(page, "Move")
    expect_task(page, "A, operation 2", "Sun 28 Mar.*08:00 to 10:00")
    assert_accessible(page)


def test_a_job_is_copied_and_removed_and_a_move_that_cannot_be_run_says_why(page, site, complaints):
    route = [{"options": [{"machine": "saw", "duration": 2}]}] * 2
    plan = PLAN | {"jobs": [{"id": "A", "operations": route, "due": 4}]}
    steps = [{"job": "A", "operation": k + 1, "machine": "saw", "start": 2 * k, "end": 2 * k + 2} for k in range(2)]
    open_evaluated(page, site, plan, {"operations": steps}, "Gantt chart")
    task(page, "A, operation 1").click()
    page.keyboard.press("Shift+ArrowRight")
    expect(page.get_by_text("it would wait for an operation that waits for it")).to_be_visible()
    forgive(complaints, 422)
    press(page, "Add a job like another")
    press(page, "Add")
    expect(outcome(page)).to_contain_text("1 change. Objective 0 becomes 4")
    expect(task(page, "A (2), operation 1")).to_have_attribute("aria-selected", "true")
    press(page, "Remove its job")
    expect(outcome(page)).to_contain_text("2 changes. Objective stays 0")
    expect(task(page, "A (2), operation 1")).to_have_count(0)


def test_a_finger_moves_the_run_that_it_has_tapped(page, job):
    touch(page, task(page, "plain"))
    expect(page.locator(".board .chosen")).to_contain_text("plain on Filler")
    touch(page, task(page, "plain"), page.locator("[data-lane=F2] .board-track"))
    expect_task(page, "plain", "on Spare")
