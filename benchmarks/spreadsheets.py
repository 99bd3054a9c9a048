"""Times the import of a large workbook."""

import argparse
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

import httpx

from app.files.plan_files import plan_workbook, plan_zip
from app.planning.kinds import parse_plan
from benchmarks.lot_plans import dry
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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a tenth of the size; writes nothing")
    divisor = 10 if parser.parse_args().quick else 1
    with Stack("embedded") as stack, httpx.Client(base_url=stack.url, timeout=150, trust_env=False) as http:
        table, met = imports(http, 2000 // divisor)
    print(table)
    if divisor == 1:
        write_table("spreadsheets", table, page=PAGE.with_name("spreadsheets-and-page.md"))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
