"""Every route that works on a plan or its result, at the largest size that the default limits accept."""

import contextlib
import json
from datetime import datetime

from app.api.workload import Allowance
from app.client import Client, PlanwellError
from app.settings import Settings
from benchmarks.load.timing import Connection, Measured, Timings, new_key
from benchmarks.service_plans import wide_plan
from benchmarks.stack import Stack
from benchmarks.tables import markdown

ITEMS = 1000
SHORT_LIMIT = 3
MOST_SECONDS_TO_REFUSE = 15
MAY_BE_REFUSED = ("Workbook", "Compare")


def evaluate(client: Client, plan_id: str, solution: object, time_limit: float) -> tuple[str, float]:
    """The job's path, and the seconds from its start until its result could be read."""
    job = client.wait(client.submit(plan_id, task="evaluate", solution=solution, time_limit=time_limit)["id"])
    started = datetime.fromisoformat(job["started_at"])
    return f"/v1/jobs/{job['id']}", (datetime.now(started.tzinfo) - started).total_seconds()


def measure(scale: float) -> Measured:
    seconds, memory_mb = (Settings.model_fields[name].default for name in ("request_seconds", "request_memory_mb"))
    most_periods = Allowance(seconds, memory_mb, 0).most_cells // (ITEMS + 1)
    periods = max(1, round(most_periods * scale))
    made = ((str(t + 1), str(i)) for t in range(periods) for i in range(ITEMS))
    solutions = {
        "No runs": {"runs": []},
        "A run in every cell": {"runs": [{"line": "L", "period": t, "item": i, "quantity": 10} for t, i in made]},
    }
    cells, met = dict[str, list[str]](), True
    with (
        Stack("embedded", concurrency=1, max_body_mb=64) as stack,
        Client(stack.url, timeout=300, key=(key := new_key(stack))) as client,
        contextlib.closing(Connection(stack.url, key)) as connection,
    ):
        with contextlib.suppress(PlanwellError):
            client.validate(wide_plan(ITEMS, most_periods + 1))
            met = False
        plan_id = client.create_plan(wide_plan(ITEMS, periods))["id"]
        for solution in solutions.values():
            taken = evaluate(client, plan_id, solution, SHORT_LIMIT)[1]
            cells.setdefault(f"An `evaluate` job with a limit of {SHORT_LIMIT} s", []).append(f"{taken:.1f}")
            met &= taken <= 1.1 * SHORT_LIMIT + 2
            job = evaluate(client, plan_id, solution, 300)[0]
            for name, path, body in (
                ("Check", f"/v1/plans/{plan_id}/check", json.dumps({"solution": solution}).encode()),
                ("Result", f"{job}/result", None),
                ("View", f"{job}/view", None),
                ("CSV of the costs", f"{job}/result?format=csv&table=Costs", None),
                ("CSV of the orders", f"{job}/result?format=csv", None),
                ("HTML report", f"{job}/result?format=html", None),
                ("Workbook", f"{job}/result?format=xlsx", None),
                ("Compare", f"{job}/compare/{job.rpartition('/')[2]}", None),
            ):
                taken = connection.time(timings := Timings(), path, body)
                cells.setdefault(name, []).append(f"{'refused in ' if timings.errors else ''}{taken:.1f}")
                met &= not timings.errors or (name in MAY_BE_REFUSED and taken <= MOST_SECONDS_TO_REFUSE)
    header = [f"{ITEMS:,} items over {periods} periods, seconds", *solutions]
    target = (
        "one period more is not accepted, jobs keep their deadline, and every request is answered, "
        f"except that a workbook or a comparison may be refused within {MOST_SECONDS_TO_REFUSE} s"
    )
    return Measured(markdown(header, ([name, *row] for name, row in cells.items())), target, met)
