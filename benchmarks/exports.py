"""Times the import of 500,000 order lines, by the command line and over HTTP, and the refusal of too many."""

import argparse
import csv
import datetime
import io
import json
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import httpx
import xlsxwriter

from benchmarks.stack import Stack
from benchmarks.tables import PAGE, markdown, write_table

LINES, ITEMS, WEEKS = 500_000, 500, 26
MOST_SECONDS, MOST_MB, MOST_REFUSAL_SECONDS = 20, 1000, 5
MOST_GROWTH = 1.5
"""Of the processor time for a line, from a quarter of the lines to all, without what a short file takes."""
START = datetime.date(2027, 3, 1)
HEADER = ("Auftrag", "Kunde", "Werk", "Ware", "Menge", "Lieferdatum", "Status")
_MEASURE = """import resource, subprocess, sys
code = subprocess.run(sys.argv[1:], capture_output=True).returncode
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(code, used.ru_utime + used.ru_stime, used.ru_maxrss // (1024 if sys.platform == "darwin" else 1))"""
"""A small process of its own starts the command, whose peak memory would otherwise begin at the benchmark's."""


class Line(NamedTuple):
    order: str
    customer: str
    site: str
    item: str
    quantity: int
    due: datetime.date
    status: str


class Run(NamedTuple):
    code: int
    seconds: float
    processor_seconds: float
    megabytes: float


def order_lines(count: int) -> list[Line]:
    """Four to an order, of which one in twenty is cancelled."""
    draw, lines = random.Random(1), list[Line]()
    for order in range(count // 4):
        head = f"SO{order:07}", f"Kunde {draw.randrange(3000)}", draw.choice(("Nord", "Süd"))
        due, status = START + datetime.timedelta(draw.randrange(7 * WEEKS)), "offen" if order % 20 else "storniert"
        lines += (
            Line(*head, f"P{item:04}", draw.randint(1, 900), due, status) for item in draw.sample(range(ITEMS), 4)
        )
    return lines


def plan(**item_fields: object) -> dict[str, Any]:
    ids = [f"P{item:04}" for item in range(ITEMS)]
    return {
        "kind": "lot_sizing",
        "horizon": {"start": START.isoformat(), "weeks": WEEKS},
        "items": [{"id": id_, "lost_sale_cost": 5, **item_fields} for id_ in ids],
        "lines": [{"id": "L", "capacity": 1e8, "products": [{"item": id_, "unit_time": 1} for id_ in ids]}],
    }


def as_csv(lines: list[Line]) -> bytes:
    text = io.StringIO()
    rows = ((*line[:5], f"{line.due:%d.%m.%Y}", line.status) for line in lines)
    csv.writer(text, delimiter=";").writerows([("Offene Aufträge",), (), HEADER, *rows])
    return text.getvalue().encode()


def as_workbook(lines: list[Line]) -> bytes:
    with xlsxwriter.Workbook(data := io.BytesIO(), {"default_date_format": "dd.mm.yyyy"}) as book:
        sheet = book.add_worksheet("Aufträge")
        for row, cells in enumerate((HEADER, *lines)):
            sheet.write_row(row, 0, cells)
    return data.getvalue()


def agrees(document: dict[str, Any], lines: list[Line]) -> bool:
    """Whether each item has, in each week, the sum of its open lines."""
    wanted, found = Counter[tuple[str, int]](), Counter[tuple[str, int]]()
    for line in lines:
        wanted[line.item, (line.due - START).days // 7] += line.quantity * (line.status == "offen")
    for item in document["items"]:
        found.update({(item["id"], week): units for week, units in enumerate(item.get("demand") or ())})
    for order in document.get("orders", ()):
        found[order["item"], (datetime.date.fromisoformat(order["due"]) - START).days // 7] += order["quantity"]
    return +found == +wanted


def convert(folder: Path, document: dict[str, Any], export: bytes) -> Run:
    (folder / "plan.json").write_text(json.dumps(document))
    (folder / "export").write_bytes(export)
    files = [folder / "plan.json", "--demand", folder / "export", "--output", folder / "new.json"]
    command = [sys.executable, "-m", "app.cli", "convert", *map(str, files)]
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", _MEASURE, *command], capture_output=True, text=True, check=True)
    code, processor_seconds, kilobytes = done.stdout.split()
    return Run(int(code), time.perf_counter() - start, float(processor_seconds), int(kilobytes) * 1024 / 1e6)


def by_command(folder: Path, lines: list[Line]) -> tuple[str, bool]:
    workbook = as_workbook(lines)
    cases: list[tuple[str, list[Line], Callable[[list[Line]], bytes], dict[str, Any]]] = [
        ("CSV, added up by week", lines[: len(lines) // part], as_csv, plan(demand=0)) for part in (4, 2, 1)
    ]
    cases += [
        ("CSV, kept as orders", lines, as_csv, plan()),
        ("xlsx, added up by week", lines, lambda _: workbook, plan(demand=0)),
        ("xlsx, kept as orders", lines, lambda _: workbook, plan()),
    ]
    rows, runs, met = [], list[Run](), True
    for name, some, write, document in cases:
        runs.append(run := convert(folder, document, export := write(some)))
        same = run.code == 0 and agrees(json.loads((folder / "new.json").read_text()), some)
        figures = (
            f"{len(export) / 1e6:.0f}",
            f"{run.seconds:.1f}",
            f"{run.processor_seconds:.1f}",
            f"{run.megabytes:,.0f}",
        )
        rows.append((name, f"{len(some):,}", *figures, "yes" if same else "no"))
        met &= same and run.seconds < MOST_SECONDS and run.megabytes < MOST_MB
    fixed = convert(folder, plan(demand=0), as_csv(lines[:1000])).processor_seconds
    growth = (runs[2].processor_seconds - fixed) / (4 * (runs[0].processor_seconds - fixed))
    refusal = convert(folder, plan(demand=0), as_csv(lines[:1000]) * 2000)
    met &= growth < MOST_GROWTH and refusal.code == 2 and refusal.seconds < MOST_REFUSAL_SECONDS
    table = markdown(
        ("`planwell convert --demand`", "Lines", "MB of file", "Seconds", "Of the processor", "Peak MB", "Right sums"),
        rows,
    )
    return (
        f"{table}\n\nA line of the whole file takes {growth:.2f} times the processor time of one of its quarter."
        f" Two million lines are past the limit, and end with exit code {refusal.code} after {refusal.seconds:.1f} s."
    ), met


def by_http(http: httpx.Client, lines: list[Line]) -> tuple[str, bool]:
    """A faulty last line must leave the plan as it was."""
    url = f"/v1/plans/{http.post('/v1/plans', json=plan(demand=0)).raise_for_status().json()['id']}"
    export, rows, met = as_csv(lines), [], True
    for name, body, status, revision in (
        ("The last line has no date", export + b"SO;Kunde;Nord;P0001;1;;offen", 422, 1),
        ("Every line is sound", export, 200, 2),
    ):
        start = time.perf_counter()
        answer = http.put(f"{url}/demand", content=body)
        seconds, stored = time.perf_counter() - start, http.get(url).json()
        same = agrees(stored["plan"], lines) if status == 200 else stored["plan"] == plan(demand=0)
        rows.append((name, answer.status_code, f"{seconds:.1f}", stored["revision"], "yes" if same else "no"))
        met &= same and (answer.status_code, stored["revision"]) == (status, revision) and seconds < MOST_SECONDS
    return markdown((f"{len(lines):,} lines over HTTP", "Status", "Seconds", "Revision after", "Right plan"), rows), met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a fifth of the lines; writes nothing")
    is_quick = parser.parse_args().quick
    lines = order_lines(LINES // 5 if is_quick else LINES)
    with tempfile.TemporaryDirectory() as folder:
        parts = [by_command(Path(folder), lines)]
    with Stack("embedded") as stack, httpx.Client(base_url=stack.url, timeout=150, trust_env=False) as http:
        parts.append(by_http(http, lines))
    met = all(is_met for _, is_met in parts)
    verdict = (
        f"Targets: under {MOST_SECONDS} s and {MOST_MB:,} MB, a growth under {MOST_GROWTH}, and a refusal within"
        f" {MOST_REFUSAL_SECONDS} s. {'Met' if met else '**Missed**'}."
    )
    print(text := "\n\n".join((*(table for table, _ in parts), verdict)))
    if not is_quick:
        write_table("exports", text, page=PAGE.with_name("exports.md"))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
