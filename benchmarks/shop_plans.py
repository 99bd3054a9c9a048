"""The plans of the shop benchmark: public instances, their robust versions, and generated shops."""

import copy
import csv
import math
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from app.files.formats import read_document

Raw = dict[str, Any]

FORMATS = {"fjsp": "fjsp", "jsp": "jsp", "pfsp": "taillard"}
"""The format of the files in each folder."""


def instance(folder: Path, name: str) -> Raw:
    """`name` is the file's path in the folder, without `.txt`."""
    file = folder / f"{name}.txt"
    return read_document(file.read_bytes(), file.stem, FORMATS[name.split("/")[0]])


def best_known(folder: Path) -> dict[str, int]:
    with (folder / "best-known.csv").open(encoding="utf-8") as file:
        return {row["instance"]: int(row["upper"]) for row in csv.DictReader(file)}


def options_of(plan: Raw) -> Iterator[Raw]:
    return (option for job in plan["jobs"] for operation in job["operations"] for option in operation["options"])


def with_deviations(plan: Raw, percent: int) -> Raw:
    """Deviations of 25% to 100% of the longest duration, seeded by the name; this share of the operations runs late."""
    plan, draw = copy.deepcopy(plan), random.Random(plan["name"])
    longest = max(option["duration"] for option in options_of(plan))
    for option in options_of(plan):
        option["deviation"] = draw.randint(math.ceil(longest / 4), longest)
    return plan | {"budget": math.ceil(percent * sum(len(job["operations"]) for job in plan["jobs"]) / 100)}


def certain(plan: Raw, padded: bool) -> Raw:
    """The plan without a budget, on its nominal times or with every operation late."""
    plan = copy.deepcopy(plan)
    for option in options_of(plan):
        option["duration"] += padded * option.pop("deviation")
    return plan | {"budget": 0}


def with_due_times(plan: Raw) -> Raw:
    """Each job is due at 1.3 times its least work. The first fifth weigh 4, the last fifth 1, the rest 2."""
    plan, count = copy.deepcopy(plan), len(plan["jobs"])
    for j, job in enumerate(plan["jobs"]):
        work = sum(min(option["duration"] for option in each["options"]) for each in job["operations"])
        job |= {"due": 13 * work // 10, "weight": 4 if 5 * j < count else 2 if 5 * j < 4 * count else 1}
    return plan | {"minimize": "weighted_tardiness"}


def job_shop(jobs: int, machines: int, choices: int = 1, seed: str = "") -> Raw:
    """Random routes over all machines, and durations of 1 to 99. An operation has this many machines to choose from."""
    name, ids = f"{jobs}x{machines}x{choices}{seed}", [f"M{m + 1}" for m in range(machines)]
    draw = random.Random(name)

    def operation(usual: str) -> Raw:
        others = draw.sample([each for each in ids if each != usual], choices - 1)
        return {"options": [{"machine": each, "duration": draw.randint(1, 99)} for each in (usual, *others)]}

    routes = (draw.sample(ids, machines) for _ in range(jobs))
    return {
        "kind": "shop",
        "name": name,
        "machines": [{"id": each} for each in ids],
        "jobs": [{"id": f"J{j + 1}", "operations": list(map(operation, route))} for j, route in enumerate(routes)],
    }


def with_waits_crews_and_assembly(plan: Raw) -> Raw:
    """Every fourth job is after the two before it. Of the operations that follow another, a fifth must wait 5 to 50,
    and a fifth may wait 0 to 30. Half of all operations take one or two of a crew, and a tenth one of the tools."""
    plan, draw, machines = copy.deepcopy(plan), random.Random(plan["name"]), len(plan["machines"])
    plan["resources"] = [{"id": "crew", "count": 3 * machines // 5}, {"id": "tools", "count": machines // 10 + 1}]
    for j, job in enumerate(plan["jobs"]):
        job["after"] = [each["id"] for each in plan["jobs"][j - 2 : j]] if j % 4 == 3 else []
        for k, operation in enumerate(job["operations"]):
            if k and (roll := draw.random()) < 0.4:
                operation |= {"min_wait": draw.randint(5, 50)} if roll < 0.2 else {"max_wait": draw.randint(0, 30)}
            operation["uses"] = {"crew": draw.randint(1, 2)} if draw.random() < 0.5 else {}
            operation["uses"] |= {"tools": 1} if draw.random() < 0.1 else {}
    return plan


def with_shop_floor_rules(plan: Raw) -> Raw:
    """Adds five families with setups of 5 to 30, a pause of 60 in every 480, releases, due times and weights."""
    plan, draw, families = copy.deepcopy(plan), random.Random(plan["name"]), "ABCDE"
    load = 50 * len(plan["jobs"])
    for machine in plan["machines"]:
        machine["setups"] = {a: {b: draw.randint(5, 30) for b in families if b != a} for a in families}
        machine["unavailable"] = [[start, start + 60] for start in range(420, 2 * load, 480)]
    for job in plan["jobs"]:
        release = draw.randint(0, load // 2)
        job |= {"family": draw.choice(families), "release": release, "weight": draw.choice([1, 2, 4])}
        job["due"] = release + 70 * len(job["operations"])
    return plan
