"""Solves the Trigeiro instances with published optima through HTTP, embedded and distributed."""

import argparse
import csv
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from app.client import Client
from app.files.trigeiro import read_trigeiro
from benchmarks.stack import MODES, Stack
from benchmarks.tables import write_table

ALLOWED_EXCESS = 0.001
ROUND_OFF = 1e-6


@dataclass(frozen=True)
class Run:
    optimum: float
    result: dict[str, Any]

    @property
    def excess(self) -> float:
        objective = self.result["objective"]
        return float("inf") if objective is None else float(objective / self.optimum - 1)

    @property
    def passed(self) -> bool:
        valid_bound = (self.result["bound"] or 0) <= self.optimum * (1 + ROUND_OFF)
        return valid_bound and -ROUND_OFF <= self.excess <= ALLOWED_EXCESS

    def cells(self) -> list[str]:
        objective, gap = self.result["objective"], self.result["gap"]
        return [
            "none" if objective is None else f"{objective:,.1f}",
            f"{round(self.excess, 6) + 0:.3%}" + ("" if self.passed else " (fails)"),
            "none" if gap is None else f"{gap:.2%}",
            f"{self.result['seconds']:.1f}",
        ]


def table(plans: dict[str, dict[str, Any]], runs: dict[str, dict[str, Run]], time_limit: float) -> str:
    header = ["Instance", "Items x periods", "Optimum"]
    for mode in runs:
        header += [f"Cost, {mode}", "Above optimum", "Proved gap", "Seconds"]
    rows = [header, ["---", *["---:"] * (len(header) - 1)]]
    for name, plan in plans.items():
        own = [by_name[name] for by_name in runs.values()]
        size = f"{len(plan['items'])} x {plan['periods']}"
        rows.append([name, size, f"{own[0].optimum:,.1f}", *(cell for run in own for cell in run.cells())])
    totals = (f"{sum(run.passed for run in own.values())} of {len(own)} {mode}" for mode, own in runs.items())
    verdict = f"Within {ALLOWED_EXCESS:.1%} of the optimum with a {time_limit:g} s limit: {', '.join(totals)}."
    return "\n".join([*(f"| {' | '.join(row)} |" for row in rows), "", verdict])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the .DAT files and published_values.csv")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--mode", choices=MODES, action="append", help="the default is both")
    parser.add_argument("--only", nargs="+", metavar="INSTANCE", help="run just these, and leave the docs as they are")
    arguments = parser.parse_args()
    with (arguments.folder / "published_values.csv").open(encoding="utf-8-sig") as file:
        optima = {row["instance"]: float(row["optimum"]) for row in csv.DictReader(file)}
    if unknown := set(arguments.only or ()) - set(optima):
        parser.error(f"no published optimum for {', '.join(sorted(unknown))}")
    names = arguments.only or list(optima)
    plans = {name: read_trigeiro((arguments.folder / f"{name}.DAT").read_bytes(), name) for name in names}
    runs: dict[str, dict[str, Run]] = {mode: {} for mode in arguments.mode or MODES}
    for mode, own in runs.items():
        with Stack(mode) as stack, Client(stack.url, key="") as client:
            for name, plan in plans.items():
                own[name] = Run(optima[name], client.solve(plan, time_limit=arguments.time_limit))
                print(mode, name, *own[name].cells(), sep="\t", file=sys.stderr)
    print(markdown := table(plans, runs, arguments.time_limit))
    if not arguments.only:
        write_table("trigeiro_http", markdown)
    return 0 if all(run.passed for own in runs.values() for run in own.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
