"""`auto` against the best published costs of plans with components, and of Trigeiro's with setup carry-over.

    python -m benchmarks.multilevel FOLDER      plan documents NAME.json, and best-known.csv (instance, best, proved)
    python -m benchmarks.multilevel FOLDER --carry-over      NAME.DAT, and carry_over_values.csv (instance, best)

It fails if a proved optimum is missed or beaten, or if a bound lies above one.
"""

import argparse
import csv
import json
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from app.files.trigeiro import read_trigeiro
from app.runner import Runner
from benchmarks.tables import cell, markdown, write_table
from benchmarks.traces import Trace, trace

ROUND_OFF = 1e-6
HEADER = ["Class", "Plans", "Limit, s", "Above the best published", "At or below it", "Gap to own bound", "Mean s"]


@dataclass(frozen=True)
class Published:
    name: str
    plan: dict[str, Any]
    best: float | None
    proved: bool

    @property
    def group(self) -> str:
        """The set, the Tempelmeier class, or Trigeiro's X with the digit of its size."""
        return re.split(r"_|(?<=^X\d)", self.name)[0] + (", proved" if self.proved else "")

    def is_reached(self, cost: float | None) -> bool:
        return cost is not None and self.best is not None and cost <= self.best * (1 + ROUND_OFF)

    def is_contradicted(self, run: Trace) -> bool:
        if not self.proved or self.best is None:
            return False
        beaten = run.cost is not None and run.cost < self.best * (1 - ROUND_OFF)
        return beaten or (run.bound or 0.0) > self.best * (1 + ROUND_OFF)


def read(folder: Path, carry_over: bool) -> Iterator[Published]:
    with (folder / ("carry_over_values.csv" if carry_over else "best-known.csv")).open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        name = row["instance"]
        if not carry_over:
            plan = json.loads((folder / f"{name}.json").read_bytes())
        elif name.startswith("X"):
            plan = read_trigeiro((folder / f"{name}.DAT").read_bytes(), name)
            plan["lines"][0]["carry_over"] = True
        else:
            continue
        yield Published(name, plan, float(row["best"]) if row["best"] else None, row.get("proved") == "yes")


def sample(instances: list[Published], per_class: int | None) -> Iterator[Published]:
    """Every plan with a proved optimum, and so many of each other class, spread evenly over its list."""
    for group in dict.fromkeys(each.group for each in instances):
        members = [each for each in instances if each.group == group]
        count = len(members) if members[0].proved or per_class is None else min(per_class, len(members))
        yield from (members[k * len(members) // count] for k in range(count))


def summary(group: str, runs: list[tuple[Published, Trace]], limit: float) -> list[object]:
    """A mean is left out unless every plan of the class has its figure."""

    def mean(values: list[float | None]) -> str:
        return cell(None if None in values else fmean(value or 0.0 for value in values), "z.2%")

    above = [run.cost / each.best - 1 if each.best and run.cost is not None else None for each, run in runs]
    reached = sum(each.is_reached(run.cost) for each, run in runs) if runs[0][0].best else None
    gaps = [None if each.proved else run.gap() for each, run in runs]  # those jobs were stopped before their proofs
    seconds = fmean(run.seconds for _, run in runs)
    return [group, len(runs), f"{limit:g}", mean(above), cell(reached, "d"), mean(gaps), f"{seconds:.1f}"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--carry-over", action="store_true")
    parser.add_argument("--time-limit", type=float, help="default: 60, or 30 with --carry-over")
    parser.add_argument("--per-class", type=int, help="so many of each class without proved optima")
    parser.add_argument("--only", nargs="+", metavar="PREFIX", help="run just these, and leave the docs as they are")
    arguments = parser.parse_args()
    limit = arguments.time_limit or (30 if arguments.carry_over else 60)
    groups: dict[str, list[tuple[Published, Trace]]] = {}
    faults = []
    with Runner() as runner:
        for each in sample(list(read(arguments.folder, arguments.carry_over)), arguments.per_class):
            if not each.name.startswith(tuple(arguments.only or [""])):
                continue
            run = trace(runner, each.plan, each.is_reached if each.proved else lambda _: False, time_limit=limit, gap=0)
            groups.setdefault(each.group, []).append((each, run))
            print(each.name, *map(cell, (run.cost, run.bound, each.best, run.seconds)), sep="\t", file=sys.stderr)
            if each.is_contradicted(run) or (each.proved and not each.is_reached(run.cost)):
                faults.append(each.name)
    table = markdown(HEADER, (summary(group, runs, limit) for group, runs in groups.items()))
    table += f"\n\nThe proved optimum was missed or contradicted on {', '.join(faults)}." if faults else ""
    print(table)
    if not arguments.only:
        write_table("carry_over" if arguments.carry_over else "multilevel", table)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
