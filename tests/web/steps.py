"""What a user does on the page, and what they see."""

import re

from playwright.sync_api import expect

from page.build import MODULES

ROOT = "/plant/planwell"
BREAD = {
    "kind": "lot_sizing",
    "name": "Bread",
    "periods": ["Mon", "Tue", "Wed"],
    "items": [{"id": "rye", "demand": [40, 60, 30], "holding_cost": 1}],
    "lines": [{"id": "oven", "capacity": 100, "products": [{"item": "rye", "unit_time": 1, "setup_cost": 50}]}],
}
MARKUP = '<img src=x onerror="console.error(1)"><b>x</b></script>'


def visit(page, site, address="/"):
    page.goto(f"{site.url}{ROOT}/#{address}")


def open_solved(page, site, plan, seconds=20, view=""):
    job = site.http.post("/v1/jobs?wait=120", json={"plan": plan, "options": {"time_limit": seconds}}).json()
    visit(page, site, f"/plans/{job['plan_id']}/jobs/{job['id']}/{view}")
    return job


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def tab(page, name):
    page.locator(".tabs").get_by_role("link", name=name, exact=True).last.click()


def figure(page, name):
    return page.locator(".indicators div").filter(has=page.get_by_text(name, exact=True)).locator("dd")


def cell(page, row, column):
    """A cell of the grid, by its place on the screen, counting from 0."""
    return page.locator(f".grid [data-row='{row}'][data-column='{column}']")


def type_in(page, row, column, text):
    cell(page, row, column).click()
    page.keyboard.type(f"{text}\n")


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+v")


def upload(page, label, files):
    given = [{"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in files]
    page.get_by_label(label, exact=True).set_input_files(given)


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value


def forgive(complaints, status):
    """For a test that has a request refused on purpose."""
    complaints[:] = [text for text in complaints if not text.startswith(f"{status} for")]


def assert_accessible(page):
    """By axe's rules for WCAG 2.1 at the levels A and AA."""
    expect(page.locator(".loading")).to_have_count(0)
    if not page.evaluate("'axe' in window"):
        page.evaluate((MODULES / "axe-core" / "axe.min.js").read_text(encoding="utf-8"))
    options = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
    found = page.evaluate("options => axe.run(options).then(result => result.violations)", options)
    faults = [f"{rule['id']}: {node['html']} {node['failureSummary']}" for rule in found for node in rule["nodes"]]
    assert not faults, "\n".join(faults)


def open_stored(page, site, plan, view="data"):
    """Gives the plan's path in the API."""
    plan_id = site.http.post("/v1/plans", json=plan).json()["id"]
    visit(page, site, f"/plans/{plan_id}/{view}")
    return f"/v1/plans/{plan_id}"


def stored_plan(page, site):
    """The latest document of the plan that is open."""
    page.wait_for_url(re.compile("#/plans/"))
    return site.http.get("/v1" + re.search(r"/plans/\w+", page.url)[0]).json()["plan"]


def open_menu(page):
    page.get_by_text("More", exact=True).click()


def open_sheet(page, title):
    page.get_by_role("navigation", name="Sheets").get_by_role("link", name=re.compile(rf"^{title} \d")).click()
    expect(page.get_by_role("grid", name=title, exact=True)).to_be_visible()


def touch(page, *elements):
    """A finger taps one element, or is drawn from the first to the last."""
    session = page.context.new_cdp_session(page)
    session.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    boxes = [element.bounding_box() for element in elements]
    (x, y), *rest = [(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes]
    way = [(x + (to_x - x) * n / 8, y + (to_y - y) * n / 8) for to_x, to_y in rest for n in range(1, 9)]
    for n, (at_x, at_y) in enumerate([(x, y), *way]):
        event = {"type": "touchMove" if n else "touchStart", "touchPoints": [{"x": at_x, "y": at_y}]}
        session.send("Input.dispatchTouchEvent", event)
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
