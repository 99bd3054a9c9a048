"""Other callers' requests while the service validates large plans."""

import contextlib
import json
import threading
import time

from app.client import Client
from benchmarks.load.timing import Connection, Measured, Timings, new_key
from benchmarks.service_plans import small_plan
from benchmarks.stack import Stack
from benchmarks.tables import markdown

ITEMS, PERIODS, LINES = 5000, 104, 50
SECONDS = 8
VALIDATE = "/v1/plans/validate"
MOST_MILLISECONDS = 100


def large_plan(count: int) -> bytes:
    items = [{"id": str(i), "demand": [(i + 7 * t) % 90 for t in range(PERIODS)]} for i in range(count)]
    lines = []
    for line in range(LINES):
        made = [str(i) for i in range(line, count, LINES)]
        products = [{"item": item, "unit_time": 1} for item in made]
        changeovers = {a: {b: 5 for b in made if b != a} for a in made}
        lines.append({"id": str(line), "capacity": 10_000, "products": products, "changeovers": changeovers})
    return json.dumps(small_plan(periods=PERIODS, items=items, lines=lines)).encode()


def measure(scale: float) -> Measured:
    large, small = large_plan(ITEMS), json.dumps(small_plan()).encode()
    rows, met, validations, done = [], True, Timings(), threading.Event()
    with Stack("embedded", concurrency=1) as stack, Client(stack.url, key=(key := new_key(stack))) as client:
        job = client.wait(client.submit(small_plan())["id"], timeout=300)

        def validate_large_plans() -> None:
            with contextlib.closing(Connection(stack.url, key)) as connection:
                while not done.is_set():
                    connection.time(validations, VALIDATE, large)

        background = threading.Thread(target=validate_large_plans)
        with contextlib.closing(Connection(stack.url, key)) as connection:
            for phase in ("idle", "validating"):
                if phase == "validating":
                    background.start()
                polls, checks, deadline = Timings(), Timings(), time.monotonic() + SECONDS * scale
                while time.monotonic() < deadline:
                    connection.time(polls, f"/v1/jobs/{job['id']}")
                    connection.time(checks, VALIDATE, small)
                    time.sleep(0.01)
                for name, timings in (("Poll a job", polls), ("Validate a small plan", checks)):
                    rows.append([name, phase, *(f"{timings.milliseconds(share):.1f}" for share in (50, 95, 100))])
                    met &= not timings.errors and timings.milliseconds(95) <= MOST_MILLISECONDS
        done.set()
        background.join()
    table = markdown(["Request", "The service is", "p50, ms", "p95, ms", "Slowest, ms"], rows)
    size = f"{ITEMS:,} items, {PERIODS} periods and {len(large) / 2**20:.1f} MiB"
    note = f"The large plan has {size}; validating it takes {validations.milliseconds(50) / 1000:.1f} s."
    return Measured(f"{table}\n\n{note}", f"p95 under {MOST_MILLISECONDS} ms", met and not validations.errors)
