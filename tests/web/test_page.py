"""The page, used as a planner would."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

from app.files.plan_files import plan_workbook
from app.planning.kinds import KINDS, all_examples
from tests.files.sheets import CLEAN, edited
from tests.samples import eventually, hard_plan
from tests.web.steps import ROOT

BREAD = {
    "kind": "lot_sizing",
    "name": "Bread",
    "periods": ["Mon", "Tue", "Wed"],
    "items": [{"id": "rye", "demand": [40, 60, 30], "holding_cost": 1}],
    "lines": [{"id": "oven", "capacity": 100, "products": [{"item": "rye", "unit_time": 1, "setup_cost": 50}]}],
}
MARKUP = '<img src=x onerror="console.error(1)"><a href="http://localhost/">x</a></script>'


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def tab(page, name):
    page.get_by_role("tab", name=name, exact=True).last.click()


def type_in(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def figure(page, name):
    return page.locator(".indicators div").filter(has=page.get_by_text(name, exact=True)).locator("dd")


def upload(page, label, files):
    given = [{"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in files]
    page.get_by_label(label).set_input_files(given)


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value


def open_solved(page, site, plan, seconds=20):
    job = site.http.post("/v1/jobs?wait=120", json={"plan": plan, "options": {"time_limit": seconds}}).json()
    page.goto(f"{site.url}{ROOT}/#/plans/{job['plan_id']}")
    expect(page.locator(".verdict")).to_be_visible()
    return job


def test_upload_solve_edit_solve_again_and_download(page, site, tmp_path):
    page.goto(site.url + ROOT)
    upload(page, "Choose files", [("bread.xlsx", plan_workbook(BREAD))])
    press(page, "Solve")
    expect(figure(page, "Cost")).to_have_text("130")
    expect(page.locator(".js-plotly-plot")).to_have_count(3)

    tab(page, "Stock grid")
    type_in(page, "rye, Demand, Wed", "80")
    expect(page.get_by_text("1 broken rule")).to_be_visible()
    type_in(page, "rye, Made on oven, Wed", "50")
    expect(page.get_by_text("Cost 130 becomes 180 (+50)")).to_be_visible()
    expect(page.get_by_text("broken rule")).to_have_count(0)
    tab(page, "Production orders")
    page.get_by_label("oven, Wed, rye, Pinned").check()
    expect(page.get_by_text("3 changes")).to_be_visible()

    press(page, "Save and re-solve")  # without the pin, Wednesday would make 80 and the cost would be 150
    expect(page.get_by_role("row", name="Objective")).to_have_text(re.compile(r"130\s*180\s*\+50"))
    expect(page.get_by_text("revision 2").first).to_be_visible()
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


def test_faults_stand_in_their_cells_and_can_be_corrected_there(page, site):
    def spoil(book):
        book["Demand"]["C2"] = "sixty"

    page.goto(site.url + ROOT)
    upload(page, "Choose files", edited(plan_workbook(BREAD), spoil))
    expect(page.locator("td.bad")).to_have_text('A number belongs here; got "sixty".')
    expect(page.get_by_role("button", name="Save the plan")).to_be_disabled()
    press(page, "Demand, row 2, column C")
    page.keyboard.type("1,200\n")
    page.get_by_label("Decimal mark").select_option("comma")
    press(page, "Save the plan")
    page.wait_for_url(re.compile("plans/"))
    stored = site.http.get(f"/v1/plans/{page.url.rpartition('/')[2]}").json()["plan"]
    assert stored["items"][0]["demand"] == [40, 1.2, 30]


def test_several_csv_files_and_then_new_demand(page, site):
    page.goto(site.url + ROOT)
    upload(page, "Choose files", [(f"{title}.csv", text.encode()) for title, text in CLEAN.items()])
    upload(page, "Update demand", [("export.csv", b"item;date;qty\n007;13/04/2027;99,5\n")])
    expect(page.get_by_text("The demand is updated.")).to_be_visible()
    tab(page, "Demand")
    expect(page.get_by_label("2, C", exact=True)).to_have_value("99.5")


def test_a_revision_comes_from_a_workbook_and_typed_points_stay_points(page, site):
    open_solved(page, site, BREAD)
    items = [{"id": f"item {n}", "demand": [1, 2, 3]} for n in range(30)]
    upload(page, "Upload a revision", [("b.xlsx", plan_workbook(BREAD | {"items": [*BREAD["items"], *items]}))])
    expect(page.get_by_text("The plan is updated.")).to_be_visible()
    tab(page, "Demand")
    type_in(page, "2, B", "0,5")
    expect(page.get_by_text("is no number if the decimal mark is a point").first).to_be_visible()
    page.get_by_placeholder("Find").fill("item 29")
    expect(page.get_by_label("1, C", exact=True)).to_have_value("Tue")


def test_a_search_shows_its_cost_and_can_be_stopped(page, site):
    job = site.http.post("/v1/jobs", json={"plan": hard_plan(), "options": {"time_limit": 600, "threads": 1}}).json()
    page.goto(site.url + ROOT)
    page.locator(f"a[href$='{job['id']}']").click()
    expect(figure(page, "Best so far")).to_have_text(re.compile(r"\d"))
    press(page, "Stop and keep the best")
    expect(page.locator(".verdict")).to_contain_text("stopped early")


def test_the_grid_works_by_keyboard_and_edits_can_be_undone(page, site):
    open_solved(page, site, BREAD)
    page.get_by_role("tab", name="Charts").focus()
    for key in ("ArrowRight", "ArrowRight", "Tab", "ArrowDown", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.get_by_label("rye, Made on oven, Tue")).to_be_focused()
    page.keyboard.type("100\n")
    expect(figure(page, "Cost")).to_have_text("150")
    expect(page.get_by_label("rye, Made on oven, Tue")).to_be_focused()
    press(page, "Undo")
    expect(figure(page, "Cost")).to_have_text("130")


def test_a_cost_that_takes_a_solver_follows_and_leaves_nothing_stored(page, site):
    job = open_solved(page, site, all_examples()["garden_chairs"])
    tab(page, "Schedule")
    type_in(page, "Feb, Make", "800")
    expect(page.get_by_text(re.compile("Worst-case cost .* becomes"))).to_be_visible()
    eventually(lambda: site.http.get("/v1/plans").json()["items"][0]["id"] == job["plan_id"])
    assert site.http.get(f"/v1/plans/{job['plan_id']}").json()["revision"] == 1


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_every_kind_shows_its_charts_tables_and_data(page, site, kind):
    job = open_solved(page, site, next(iter(kind.examples().values())), seconds=2)
    view = site.http.get(f"/v1/jobs/{job['id']}/view").json()
    expect(page.locator(".js-plotly-plot")).to_have_count(len({chart["title"] for chart in view["charts"]}))
    for table in view["tables"]:
        tab(page, table["title"])
        expect(page.locator("thead th")).to_have_text(table["columns"])
    tab(page, "Data")
    expect(page.get_by_label("2, B", exact=True)).to_have_value(kind.name)
    expect(page.get_by_text("Update demand")).to_have_count(int(kind.name.endswith(("lot_sizing", "shifts"))))


def test_names_stay_text_on_the_page_and_in_the_report(page, site, tmp_path):
    line = {"id": MARKUP, "capacity": 1000, "products": [{"item": MARKUP, "unit_time": 20}]}
    plan = BREAD | {"name": MARKUP, "periods": [MARKUP], "items": [{"id": MARKUP, "demand": 50}], "lines": [line]}
    open_solved(page, site, plan)
    downloaded(page, "Report").save_as(tmp_path / "report.html")
    for address in (None, (tmp_path / "report.html").as_uri()):
        if address:
            page.goto(address)
        expect(page.locator("h1")).to_have_text(MARKUP)
        expect(page.locator(".ytick").first).to_have_text(MARKUP)
        expect(page.locator("main img, main svg a")).to_have_count(0)


def test_it_asks_for_a_key_when_keys_are_on(page, site, complaints):
    with site.keys_for_now():
        caller = site.caller()
        caller.post("/v1/plans", json=BREAD)
        page.goto(site.url + ROOT)
        type_in(page, "API key", "wrong")
        expect(page.get_by_text("That key is unknown or revoked.")).to_be_visible()
        type_in(page, "API key", caller.headers["authorization"].removeprefix("Bearer "))
        page.get_by_role("link", name="Bread").click()
        assert downloaded(page, "Download the plan").suggested_filename == "Bread.xlsx"
        press(page, "Sign out")
        expect(page.get_by_label("API key")).to_be_visible()
        page.close()
    complaints[:] = [text for text in complaints if not text.startswith("401")]
