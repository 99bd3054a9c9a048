"""Times the import of a large workbook, and the planner's page on a plan of 200 items."""

import argparse
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

import httpx
from playwright.sync_api import Page, expect, sync_playwright

from app.files.plan_files import plan_workbook, plan_zip
from app.planning.kinds import parse_plan
from benchmarks.lot_plans import dry, fresh
from benchmarks.servers import CHROMIUM_FLAGS, chromium
from benchmarks.stack import Stack
from benchmarks.tables import PAGE, markdown, write_table

MOST_IMPORT_SECONDS = 10
REPEATS = 3


def median_seconds(action: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def imports(http: httpx.Client, items: int) -> tuple[str, bool]:
    def store(body: bytes) -> None:
        http.post("/v1/plans", content=body).raise_for_status()

    plan, rows, met = dry(items, items // 40, 104, 1), [], True
    for name, data in (("xlsx", plan_workbook(plan)), ("zip of CSV files", plan_zip(plan))):
        seconds = median_seconds(partial(store, data))
        newest = http.get("/v1/plans").json()["items"][0]["id"]
        same = parse_plan(http.get(f"/v1/plans/{newest}").json()["plan"])[1] == parse_plan(plan)[1]
        rows.append((name, f"{len(data) / 2**20:.1f}", f"{seconds:.1f}", "yes" if same else "no"))
        met &= same and seconds < MOST_IMPORT_SECONDS
    table = markdown((f"{items:,} items, 104 periods", "MiB", "Seconds", "Same plan"), rows)
    return f"{table}\n\nTarget: under {MOST_IMPORT_SECONDS} s. {'Met' if met else '**Missed**'}.", met


def page_times(http: httpx.Client, page: Page, items: int) -> str:
    body = {"plan": fresh(items, max(1, items // 25), 30, 1), "options": {"time_limit": 15}}
    job = http.post("/v1/jobs?wait=120", json=body).raise_for_status().json()

    def open_result() -> None:
        page.goto("about:blank")
        page.goto(f"{http.base_url}/#/plans/{job['plan_id']}")
        page.locator(".js-plotly-plot .main-svg").first.wait_for()

    def show(*tabs: str) -> None:
        for tab in tabs:
            page.get_by_role("tab", name=tab, exact=True).click()
        page.evaluate("() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    demands = iter(range(1, REPEATS + 1))

    def edit() -> None:
        count = next(demands)
        page.locator("td input:visible").first.fill(str(1000 + count))
        page.keyboard.press("Enter")
        expect(page.get_by_text(f"{count} change")).to_be_visible(timeout=60_000)

    steps: dict[str, Callable[[], object]] = {
        "Load the page, up to the result's first chart": open_result,
        "Switch to the orders, and then to the stock grid": partial(show, "Production orders", "Stock grid"),
        "Change a demand, up to its new cost": edit,
        "Export the result as a workbook": lambda: http.get(
            f"/v1/jobs/{job['id']}/result?format=xlsx"
        ).raise_for_status(),
    }
    rows = [(name, f"{median_seconds(step):.1f}") for name, step in steps.items()]
    return markdown((f"{items} items, 30 periods", "Seconds"), rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a tenth of the size; writes nothing")
    divisor = 10 if parser.parse_args().quick else 1
    with (
        Stack("embedded") as stack,
        httpx.Client(base_url=stack.url, timeout=150, trust_env=False) as http,
        sync_playwright() as playwright,
    ):
        imported, met = imports(http, 2000 // divisor)
        page = playwright.chromium.launch(executable_path=chromium(), args=CHROMIUM_FLAGS).new_page()
        tables = {"spreadsheets": imported, "page": page_times(http, page, 200 // divisor)}
    for name, table in tables.items():
        print(table, end="\n\n")
        if divisor == 1:
            write_table(name, table, page=PAGE.with_name("spreadsheets-and-page.md"))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
