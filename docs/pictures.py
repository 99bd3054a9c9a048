"""Takes the pictures of the planner's page for the README and the guides: `python -m docs.pictures`."""

import datetime as dt
import re
from pathlib import Path

import httpx
from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.servers import CHROMIUM_FLAGS, chromium
from benchmarks.stack import Stack
from page import build

FOLDER = Path(__file__).with_name("guides")
WIDTH, SOLVE_SECONDS = 1440, 30


def take(page: Page, name: str, last: str) -> None:
    """The page from its top down to the end of the element `last`."""
    page.locator(".result[aria-busy=false]").wait_for()
    page.mouse.move(0, 0)
    bottom = page.locator(last).evaluate("element => element.getBoundingClientRect().bottom")
    page.screenshot(path=FOLDER / name, clip={"x": 0, "y": 0, "width": WIDTH, "height": bottom + 12})


def move_a_run(page: Page) -> None:
    page.get_by_role("navigation", name="The result").get_by_role("link", name="Gantt chart").click()
    page.get_by_role("group", name="Filler 2").get_by_role("option").nth(2).click()
    page.keyboard.press("Shift+PageDown")
    expect(page.locator(".trial .parts")).to_have_text(re.compile(r"\d"))


def main() -> None:
    build.build()
    expect.set_options(timeout=60_000)
    with (
        Stack("embedded") as stack,
        httpx.Client(base_url=stack.url, timeout=150, trust_env=False) as http,
        sync_playwright() as playwright,
    ):
        plan = http.get("/v1/examples/dairy").json()
        body = {"plan": plan, "options": {"time_limit": SOLVE_SECONDS}}
        job = http.post("/v1/jobs?wait=120", json=body).raise_for_status().json()
        browser = playwright.chromium.launch(executable_path=chromium(), args=CHROMIUM_FLAGS)
        page = browser.new_page(viewport={"width": WIDTH, "height": 1400}, locale="en-GB")
        # Dates far from today would be written with their year.
        page.clock.set_fixed_time(dt.datetime.fromisoformat(plan["horizon"]["start"]))
        page.goto(f"{stack.url}/#/plans/{job['plan_id']}")
        page.get_by_role("region", name="What needs me today").get_by_label("Beginning by").select_option(index=6)
        take(page, "page-result.png", ".heat")
        move_a_run(page)
        take(page, "page-what-if.png", ".trial")


if __name__ == "__main__":
    main()
