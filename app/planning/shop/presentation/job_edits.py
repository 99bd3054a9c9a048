"""Adds a job like one that the shop has, and removes one."""

import copy
import itertools

from app.planning.core.edits import refusal
from app.planning.core.faults import quoted
from app.planning.core.sheets import Raw
from app.planning.shop.presentation.moves import Sequences, move


def add_job(plan: Raw, solution: Raw, model: Raw, machine: str, duration: float, places: list[int]) -> list[int]:
    """Its first operation takes `duration` on `machine`, and the others keep the machines of the model's.

    They go to `places` as far as those are given, and then each where it costs least. Gives all their places.
    """
    taken, job = {each["id"] for each in plan["jobs"]}, copy.deepcopy(model)
    job["id"] = next(name for n in itertools.count(2) if (name := f"{model['id'][:190]} ({n})") not in taken)
    job.pop("metadata", None)
    for operation in job["operations"]:
        operation.pop("fixed", None)
    first = next((each for each in job["operations"][0]["options"] if each["machine"] == machine), None)
    if first is None:
        raise refusal(f"The first operation of job {quoted(model['id'])} cannot run on {quoted(machine)}.")
    first["duration"] = duration
    sequences = Sequences(plan, solution)
    machines = [
        machine,
        *(sequences.timetable.steps[model["id"], k + 1].machine for k in range(1, len(job["operations"]))),
    ]
    plan["jobs"].append(job)
    sequences.read_plan(plan)
    for k, name in enumerate(machines, start=1):
        sequences.queues[name].append((job["id"], k))
    solution.update(sequences.solution() or {})
    wanted = itertools.chain(places, itertools.repeat(None))
    return [move(plan, solution, (job["id"], k), name, index=next(wanted)) for k, name in enumerate(machines, start=1)]


def remove_job(plan: Raw, solution: Raw, job: Raw) -> None:
    if len(plan["jobs"]) == 1:
        raise refusal("A plan needs at least one job.")
    sequences = Sequences(plan, solution)
    plan["jobs"] = [each for each in plan["jobs"] if each is not job]
    for other in plan["jobs"]:
        if job["id"] in other.get("after", ()):
            other["after"] = [name for name in other["after"] if name != job["id"]]
    sequences.read_plan(plan)
    solution.update(
        sequences.solution(
            {name: [key for key in queue if key[0] != job["id"]] for name, queue in sequences.queues.items()}
        )
        or {}
    )
