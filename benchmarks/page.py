"""Times the planner's page in Chromium: the first screen of a large result, scrolling, and the cost of an edit."""

import argparse
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import httpx
from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.lot_plans import dry, fresh
from benchmarks.servers import CHROMIUM_FLAGS, chromium
from benchmarks.stack import Stack
from benchmarks.tables import PAGE, cell, markdown, write_table

REPEATS = 3
FIRST_SCREEN_SECONDS, EDIT_SECONDS = 2.0, 0.5
FRAME_SECONDS = 0.05
"""Scrolling counts as smooth while 19 frames in 20 are shorter than what browsers call a long task."""

PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
SCROLL = """async (element, [across, down]) => {
  const frame = () => new Promise(requestAnimationFrame);
  const times = [await frame()];
  for (let n = 0; n < 120; n++) {
    element.scrollBy(across, down);
    times.push(await frame());
  }
  if (!element.scrollLeft && !element.scrollTop) throw new Error("It did not scroll.");
  return times.slice(1).map((time, n) => (time - times[n]) / 1000);
}"""
PIXELS_PER_FRAME = 40


class Timing(NamedTuple):
    step: str
    seconds: float
    target: float | None = None


def median_seconds(page: Page, action: Callable[[int], object], prepare: Callable[[int], object]) -> float:
    """Both are given the number of the repeat, from 1. The time runs until the page has been painted."""
    times = []
    for n in range(1, REPEATS + 1):
        prepare(n)
        start = time.perf_counter()
        action(n)
        page.evaluate(PAINTED)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def solved(http: httpx.Client, plan: dict[str, Any], seconds: float) -> str:
    """The address of its result."""
    body = {"plan": plan, "options": {"time_limit": seconds}}
    job = http.post("/v1/jobs?wait=120", json=body).raise_for_status().json()
    if job["objective"] is None:
        raise RuntimeError(f"No plan was found in {seconds} s.")
    return f"{http.base_url}/#/plans/{job['plan_id']}/jobs/{job['id']}"


def wait_for(page: Page, selector: str) -> None:
    """Looks at every frame, where a locator would look less and less often."""
    page.wait_for_function("(selector) => document.querySelector(selector)", arg=selector)


def large_result(page: Page, address: str) -> Iterator[Timing]:
    def load(query: str, selector: str) -> float:
        def show(_: int) -> None:
            page.goto(address + query)
            wait_for(page, selector)

        return median_seconds(page, show, lambda _: page.goto("about:blank"))

    def slow_frame(selector: str, across: int, down: int) -> float:
        frames: list[float] = page.locator(selector).evaluate(SCROLL, [across, down])
        return statistics.quantiles(frames, n=20)[-1]

    yield Timing("Load the page, up to its exceptions and heat map", load("", ".heat td"), FIRST_SCREEN_SECONDS)
    yield Timing("Load it at the Gantt chart", load("?part=Gantt+chart", ".task"), FIRST_SCREEN_SECONDS)
    yield Timing("A slow frame while that scrolls", slow_frame(".board-canvas", PIXELS_PER_FRAME, 10), FRAME_SECONDS)
    yield Timing("Load it at the stock grid", load("?part=Stock+grid", "[data-editable]"), FIRST_SCREEN_SECONDS)
    start = time.perf_counter()
    expect(page.locator(".more-rows")).to_have_count(0)
    yield Timing("Then, until the grid has its last row", time.perf_counter() - start)
    yield Timing("A slow frame while that scrolls", slow_frame("[role=grid]", 0, PIXELS_PER_FRAME), FRAME_SECONDS)


def edits(page: Page, address: str) -> Iterator[Timing]:
    def until_costed(key: str, *, redrawn: bool = False) -> Callable[[int], None]:
        def act(n: int) -> None:
            page.keyboard.press(key)
            shows = "(text) => document.querySelector('.trial .outcome')?.textContent.startsWith(text)"
            page.wait_for_function(shows, arg=f"{n} change")
            if redrawn:
                wait_for(page, ".result[aria-busy=false]")

        return act

    def begin(query: str) -> None:
        page.goto("about:blank")
        page.goto(address + query)

    def type_demand(n: int) -> None:
        wait_for(page, ".result[aria-busy=false]")
        page.locator("[data-editable]").first.click()
        page.keyboard.type(str(1000 + n))

    def choose_run(n: int) -> None:
        wait_for(page, ".result[aria-busy=false]")
        page.locator(".board-lane").nth((n - 1) % page.locator(".board-lane").count()).locator(".task").first.click()

    begin("?part=Stock+grid")
    seconds = median_seconds(page, until_costed("Enter"), type_demand)
    yield Timing("Change a demand, up to its cost and broken rules", seconds, EDIT_SECONDS)
    begin("?part=Gantt+chart")
    seconds = median_seconds(page, until_costed("Shift+PageDown"), choose_run)
    yield Timing("Move a run to the next day's cheapest place, up to the same", seconds, EDIT_SECONDS)
    begin("?part=Gantt+chart")
    seconds = median_seconds(page, until_costed("Shift+PageDown", redrawn=True), choose_run)
    yield Timing("That move, up to the redrawn chart", seconds)


def table_of(size: str, timings: list[Timing]) -> tuple[str, bool]:
    rows, missed = [], False
    for step, seconds, target in timings:
        missed |= (is_slow := target is not None and seconds > target)
        rows.append((step, cell(seconds), "" if target is None else f"{target:g}{', **missed**' * is_slow}"))
    return markdown((size, "Seconds", "Target"), rows), missed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a tenth of the size; writes nothing")
    divisor = 10 if parser.parse_args().quick else 1
    many, some = 2000 // divisor, 200 // divisor
    expect.set_options(timeout=120_000)
    with (
        Stack("embedded") as stack,
        httpx.Client(base_url=stack.url, timeout=150, trust_env=False) as http,
        sync_playwright() as playwright,
    ):
        large = solved(http, dry(many, many // 40, 104, 1), 60 / divisor)
        medium = solved(http, fresh(some, max(1, some // 25), 30, 1), 10 / divisor + 2)
        browser = playwright.chromium.launch(executable_path=chromium(), args=CHROMIUM_FLAGS)
        page = browser.new_page(viewport={"width": 1366, "height": 900}, locale="en-GB")
        page.on("dialog", lambda dialog: dialog.accept())
        first, is_slow = table_of(f"{many:,} items, 104 periods", list(large_result(page, large)))
        second, is_slow_to_edit = table_of(f"{some} items, 30 periods", list(edits(page, medium)))
    print(tables := f"{first}\n\n{second}")
    if divisor == 1:
        write_table("page", tables, page=PAGE.with_name("spreadsheets-and-page.md"))
    return int(is_slow or is_slow_to_edit)


if __name__ == "__main__":
    sys.exit(main())
