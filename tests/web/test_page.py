"""The first view, a plan's frame and its jobs, used as a planner would."""

import json
import re

import pytest
from playwright.sync_api import expect

from app.files.plan_files import plan_workbook
from app.planning.kinds import KINDS
from tests.samples import hard_plan
from tests.web.steps import (
    BREAD,
    MARKUP,
    ROOT,
    assert_accessible,
    cell,
    downloaded,
    figure,
    forgive,
    open_menu,
    open_solved,
    open_stored,
    press,
    tab,
    upload,
    visit,
)


def test_a_workbook_is_opened_and_solved_under_a_root_path_typed_without_its_slash(page, site):
    page.goto(site.url + ROOT)
    upload(page, "Choose files", [("bread.xlsx", plan_workbook(BREAD))])
    press(page, "Options: 30 s")
    page.get_by_label("Search for at most").fill("soon")
    expect(page.get_by_role("button", name="Use these options")).to_be_disabled()
    page.get_by_label("Search for at most").fill("20")
    assert_accessible(page)
    press(page, "Use these options")
    press(page, "Solve")
    expect(figure(page, "Cost")).to_have_text("130")
    assert site.http.get("/v1/jobs").json()["items"][0]["time_limit"] == 20
    page.reload()
    expect(figure(page, "Cost")).to_have_text("130")
    page.go_back()
    expect(cell(page, 0, 1)).to_have_text("lot_sizing")
    page.go_back()
    expect(page.get_by_role("heading", name="Plans")).to_be_visible()
    assert page.url.startswith(site.url + ROOT)


def test_a_file_can_be_dropped(page, site):
    visit(page, site)
    fill = "text => { const data = new DataTransfer(); data.items.add(new File([text], 'a.json')); return data }"
    carried = page.evaluate_handle(fill, json.dumps(BREAD | {"name": "Dropped"}))
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": carried})
    expect(page.locator("h1")).to_have_text("Dropped")


def test_plans_are_searched_filtered_and_deleted(page, site):
    for name in ("North 100%", "North 1000", "South"):
        site.http.post("/v1/plans", json=BREAD | {"name": name})
    visit(page, site)
    press(page, "Ward")
    expect(page.locator("h1")).to_contain_text("Ward")
    page.get_by_role("link", name="Plans").click()
    names = page.locator(".plan-name a")
    page.get_by_label("Search plans").fill("north 100%")
    expect(names).to_have_text(["North 100%"])
    assert_accessible(page)
    page.get_by_label("Search plans").fill("north")
    names.filter(has_text="1000").click()
    page.go_back()
    press(page, "Delete North 1000")
    expect(names).to_have_text(["North 100%"])
    assert site.http.get("/v1/plans", params={"name": "North 1000"}).json()["items"] == []
    page.get_by_label("Kind").select_option("roster")
    expect(page.get_by_text("No plan matches.")).to_be_visible()


def test_a_search_shows_its_cost_and_can_be_stopped(page, site):
    job = site.http.post("/v1/jobs", json={"plan": hard_plan(), "options": {"time_limit": 600, "threads": 1}}).json()
    visit(page, site)
    page.locator(f"a[href$='{job['id']}']").click()
    expect(figure(page, "Best so far")).to_have_text(re.compile(r"\d"))
    assert_accessible(page)
    press(page, "Stop and keep the best")
    expect(page.locator(".verdict")).to_contain_text("stopped early")
    tab(page, "Jobs")
    page.get_by_role("button", name="Delete the job").click()
    expect(page.get_by_text("Nothing has been solved yet.")).to_be_visible()


def test_an_infeasible_plan_names_the_line_that_is_short(page, site):
    open_solved(page, site, BREAD | {"lines": [BREAD["lines"][0] | {"capacity": 10}]})
    expect(page.locator(".verdict.infeasible")).to_be_visible()
    expect(page.locator(".result")).to_contain_text("oven")


def test_a_job_that_failed_says_why(page, site):
    job = site.http.post("/v1/jobs?wait=120", json={"plan": BREAD}).json()
    failed = job | {"id": "job_f", "state": "failed", "error": {"code": "out_of_memory", "message": "Memory ran out."}}
    page.route("**/v1/jobs/job_f?*", lambda route: route.fulfill(json=failed))
    visit(page, site, f"/plans/{job['plan_id']}/jobs/job_f")
    expect(page.get_by_text("The job failed. Memory ran out.")).to_be_visible()
    page.get_by_role("link", name="Open the result of").click()
    expect(figure(page, "Cost")).to_have_text("130")


def test_a_result_that_is_older_than_its_data_says_so(page, site):
    job = open_solved(page, site, BREAD)
    expect(figure(page, "Cost")).to_have_text("130")
    site.http.put(f"/v1/plans/{job['plan_id']}", json=BREAD | {"name": "Rye bread"})
    page.evaluate("dispatchEvent(new Event('focus'))")
    press(page, "Load revision 2")
    expect(page.get_by_text("This result is older than its data.")).to_be_visible()
    page.get_by_role("link", name="See what changed in the data").click()
    expect(cell(page, 0, 5)).to_have_text("Rye bread")


@pytest.mark.thorough
@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_every_kind_shows_its_data(page, site, kind):
    open_stored(page, site, next(iter(kind.examples().values())))
    expect(cell(page, 0, 1)).to_have_text(kind.name)
    expect(page.get_by_text("No unsaved changes.")).to_be_visible()
    updates = page.get_by_role("link", name=re.compile("Daily update|Update demand"))
    expect(updates).to_have_count(int(kind.name.endswith(("lot_sizing", "shifts"))))


def test_names_stay_text(page, site):
    line = {"id": MARKUP, "capacity": 1000, "products": [{"item": MARKUP, "unit_time": 20}]}
    plan = BREAD | {"name": MARKUP, "periods": [MARKUP], "items": [{"id": MARKUP, "demand": 50}], "lines": [line]}
    open_stored(page, site, plan, "data?sheet=Items")
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(cell(page, 0, 0)).to_have_text(MARKUP)
    visit(page, site)
    expect(page.locator(".plan-name a").first).to_have_text(MARKUP)
    expect(page.locator("main img")).to_have_count(0)


def test_a_refused_request_is_reported_with_its_address(page, site, complaints):
    visit(page, site, "/plans/plan_0")
    expect(page.get_by_role("button", name="Try again")).to_be_visible()
    assert f"404 for GET {site.url}{ROOT}/v1/plans/plan_0, on {page.url}" in complaints
    forgive(complaints, 404)


def test_it_asks_for_a_key_when_keys_are_on(page, site, complaints):
    def sign_in(key):
        page.get_by_label("API key").fill(key)
        press(page, "Sign in")

    with site.keys_for_now():
        caller = site.caller()
        caller.post("/v1/plans", json=BREAD)
        visit(page, site)
        sign_in("wrong")
        expect(page.get_by_text("That key is unknown or revoked.")).to_be_visible()
        sign_in(caller.headers["authorization"].removeprefix("Bearer "))
        page.get_by_role("link", name="Bread").click()
        open_menu(page)
        assert downloaded(page, "Download the plan").suggested_filename == "Bread.xlsx"
        press(page, "Sign out")
        expect(page.get_by_label("API key")).to_be_visible()
        page.close()
    forgive(complaints, 401)


def test_enter_confirms_a_dialog(page, site):
    open_stored(page, site, BREAD)
    press(page, "Options: 30 s")
    page.get_by_label("Search for at most").fill("7")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Options: 7 s")).to_be_visible()
    expect(page.get_by_role("dialog")).to_have_count(0)
