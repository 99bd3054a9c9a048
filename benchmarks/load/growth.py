"""Listing and polling with 1,000 stored jobs and with 100,000, on two services that are asked in turn."""

import contextlib
from typing import Any

from sqlalchemy import insert, select

from app.client import Client
from app.store.tables import Base, new_id
from benchmarks.load.timing import Connection, Measured, Timings, new_key
from benchmarks.service_plans import small_plan
from benchmarks.stack import Stack
from benchmarks.tables import markdown

FEW, MANY = 1000, 100_000
ROUNDS = 300
NOISE = 1.2
"""The ratio of two medians within which they count as the same."""


def fill(stack: Stack, key: str, count: int) -> dict[str, str]:
    """Store copies of one ended job, each with its own plan. Returns the requests to time."""
    with Client(stack.url, key=key) as client:
        first = client.stop(client.submit(small_plan(external_id="first"))["id"])
        first = client.wait(first["id"], timeout=300)
    plans, jobs = ([new_id(prefix) for _ in range(count - 1)] for prefix in ("plan", "job"))
    with stack.database.engine.begin() as connection:
        for name, ids in (("plans", plans), ("plan_revisions", plans), ("jobs", jobs), ("job_options", jobs)):
            table = Base.metadata.tables[name]
            model = dict(connection.execute(select(table)).mappings().one())
            rows: list[dict[str, Any]] = []
            for own, plan, job in zip(ids, plans, jobs, strict=True):
                names = {"id": own, "plan_id": plan, "job_id": job, "external_id": plan}
                rows.append({column: names.get(column, value) for column, value in model.items()})
            connection.execute(insert(table), rows)
    if stack.distributed:  # otherwise PostgreSQL does this for the new rows while the first requests are timed
        with stack.database.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            connection.exec_driver_sql("VACUUM ANALYZE")
            connection.exec_driver_sql("CHECKPOINT")
    return {
        "Poll a job": f"/v1/jobs/{first['id']}",
        "List jobs": "/v1/jobs",
        "List jobs, from the middle": f"/v1/jobs?cursor={jobs[len(jobs) // 2]}",
        "Jobs by `state`": "/v1/jobs?state=failed",
        "Jobs by `kind`": "/v1/jobs?kind=shifts",
        "Jobs by `external_id`": "/v1/jobs?external_id=first",
        "Jobs by `plan_id`": f"/v1/jobs?plan_id={first['plan_id']}",
        "Jobs by `plan_id` and `state`": f"/v1/jobs?plan_id={first['plan_id']}&state={first['state']}",
        "Jobs by `external_id` and `kind`": "/v1/jobs?external_id=first&kind=lot_sizing",
        "List plans": "/v1/plans",
        "Plans by `external_id`": "/v1/plans?external_id=first",
        "Plans by `external_id` and `kind`": "/v1/plans?external_id=first&kind=lot_sizing",
    }


def measure(scale: float) -> Measured:
    sizes, met = (FEW, max(FEW, round(MANY * scale))), True
    header, cells = ["Median, ms"], dict[str, list[str]]()
    for mode, database in (("embedded", "SQLite"), ("distributed", "PostgreSQL")):
        with contextlib.ExitStack() as cleanup:
            services = []
            for size in sizes:
                key = new_key(stack := cleanup.enter_context(Stack(mode, workers=0, concurrency=1)))
                paths = fill(stack, key, size)
                services.append((cleanup.enter_context(contextlib.closing(Connection(stack.url, key))), paths))
                header.append(f"{database}, {size:,}")
            pairs = {name: (Timings(), Timings()) for name in paths}
            for _ in range(max(20, round(ROUNDS * scale))):
                for name, pair in pairs.items():  # in turn, so that a slow spell of the machine falls on all alike
                    for (connection, own), timings in zip(services, pair, strict=True):
                        connection.time(timings, own[name])
            for name, (few, many) in pairs.items():
                cells.setdefault(name, []).extend(f"{each.milliseconds(50):.1f}" for each in (few, many))
                met &= not few.errors + many.errors and many.milliseconds(50) <= NOISE * few.milliseconds(50)
    table = markdown(header, ([name, *row] for name, row in cells.items()))
    return Measured(table, f"no request slower with more jobs, beyond {NOISE - 1:.0%} of noise", met)
