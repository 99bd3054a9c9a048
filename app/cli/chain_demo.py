"""The part of the demo that takes the dairy's first week from its production plan to a roster."""

import json
from collections.abc import Iterator
from importlib import resources
from typing import Any

from app.cli.display import fault_lines, note
from app.client import Client, PlanwellError
from app.planning.core.faults import Fault

EXAMPLE, LAST_DAY = "dairy", "2027-03-21"


def solved(client: Client, plan: dict[str, Any] | str, time_limit: float) -> tuple[str, dict[str, Any]]:
    """The job's id, and its result."""
    job = client.wait(client.submit(plan, time_limit=time_limit)["id"])
    if job["state"] == "failed":
        raise PlanwellError(None, [job["error"]])
    return job["id"], client.result(job["id"])


def follow_the_chain(client: Client, job_id: str, time_limit: float) -> Iterator[tuple[str, dict[str, Any]]]:
    """The name and the result of each plan in turn, from the job that solved the example."""
    staff = json.loads((resources.files("app.planning.handovers") / "dairy_staff.json").read_bytes())
    steps: list[dict[str, Any]] = [{"to": "shop", "last": LAST_DAY}, {"to": "shifts"}, {"to": "roster", "staff": staff}]
    for step in steps:
        note(f"Handing the result over to a {step['to']} plan with POST /v1/jobs/{job_id}/hand-over")
        receipt = client.hand_over(job_id, **step)
        for line in fault_lines(map(Fault.model_validate, receipt["warnings"])):
            note(line)
        job_id, result = solved(client, receipt["id"], time_limit)
        yield receipt["name"], result
        if result["solution"] is None:
            return
