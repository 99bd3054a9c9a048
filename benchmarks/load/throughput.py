"""A thousand tiny jobs through two Celery workers."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor

from app.client import Client
from benchmarks.load.timing import Measured, new_key
from benchmarks.service_plans import BEST_COST, small_plan
from benchmarks.stack import Stack
from benchmarks.tables import markdown

JOBS = 1000
WORKERS = 2
MOST_OVERHEAD = 0.5


def measure(scale: float) -> Measured:
    count = round(JOBS * scale)
    with Stack("distributed", WORKERS, concurrency=1) as stack, Client(stack.url, key=new_key(stack)) as client:
        while not all("Attempt ended" in worker.output for worker in stack.workers):  # until both are warm
            for job in [client.submit(small_plan()) for _ in range(4)]:
                client.wait(job["id"], timeout=300)
        alone = []
        for _ in range(20):
            started = time.monotonic()
            client.solve(small_plan())
            alone.append(time.monotonic() - started)
        started = time.monotonic()
        with ThreadPoolExecutor(4) as pool:
            accepted = list(pool.map(lambda _: client.submit(small_plan())["id"], range(count)))
        for job_id in sorted(accepted)[-WORKERS * 2 :]:
            client.wait(job_id, timeout=1800)
        wall = time.monotonic() - started
        jobs = [client.wait(job_id, timeout=60) for job_id in accepted]
        right = [job for job in jobs if job["state"] == "succeeded" and abs(job["objective"] - BEST_COST) < 1e-6]
        searching = statistics.mean(client.result(job["id"])["seconds"] for job in right)
    each = wall * WORKERS / count
    table = markdown(
        ["Measure", "Value"],
        [
            ["Jobs accepted", f"{count:,}"],
            ["Succeeded with the optimum", f"{len(right):,}"],
            ["Needed a second attempt", sum(job["attempt"] > 1 for job in jobs)],
            ["First request to last result, s", f"{wall:.1f}"],
            ["A worker's time for each job, s", f"{each:.3f}"],
            ["Of that, the result's `seconds` (claim, fork and search)", f"{searching:.3f}"],
            ["One job on an idle service, request to result, median s", f"{statistics.median(alone):.3f}"],
        ],
    )
    target = f"none lost, and at most {MOST_OVERHEAD} s for each job, counting even its search as overhead"
    return Measured(table, target, len(right) == count and each <= MOST_OVERHEAD)
