"""Solves the Trigeiro instances with published optima through HTTP, embedded and distributed."""

import argparse
import sys
from dataclasses import dataclass
from typing import Any

from app.client import Client
from benchmarks import trigeiro
from benchmarks.stack import MODES, Stack
from benchmarks.tables import cell, markdown, write_table
from benchmarks.trigeiro import ROUND_OFF, Published

ALLOWED_EXCESS = 0.001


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
        above = f"{round(self.excess, 6) + 0:.3%}" + ("" if self.passed else " (fails)")
        return [cell(self.result["objective"], ",.1f"), above, f"{self.result['seconds']:.1f}"]


def solve(client: Client, instance: Published, time_limit: float) -> Run:
    """The job is stopped once it is close enough, since its cost can only fall."""

    def stop_when_close(job: dict[str, Any]) -> None:
        if job["objective"] is not None and job["objective"] <= instance.optimum * (1 + ALLOWED_EXCESS):
            client.stop(job["id"])

    job = client.wait(client.submit(instance.plan, time_limit=time_limit)["id"], on_progress=stop_when_close)
    return Run(instance.optimum, client.result(job["id"]))


def table(instances: dict[str, Published], runs: dict[str, dict[str, Run]], time_limit: float) -> str:
    header = ["Instance", "Items x periods", "Optimum"]
    for mode in runs:
        header += [f"Cost, {mode}", "Above optimum", "Seconds"]
    rows = [
        [
            name,
            instance.size,
            f"{instance.optimum:,.1f}",
            *(text for own in runs.values() for text in own[name].cells()),
        ]
        for name, instance in instances.items()
    ]
    totals = (f"{sum(run.passed for run in own.values())} of {len(own)} {mode}" for mode, own in runs.items())
    verdict = f"Within {ALLOWED_EXCESS:.1%} of the optimum with a {time_limit:g} s limit: {', '.join(totals)}."
    return f"{markdown(header, rows)}\n\n{verdict}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mode", choices=MODES, action="append", help="the default is both")
    arguments, instances = trigeiro.parse(parser)
    runs: dict[str, dict[str, Run]] = {mode: {} for mode in arguments.mode or MODES}
    for mode, own in runs.items():
        with Stack(mode) as stack, Client(stack.url, key="") as client:
            for name, instance in instances.items():
                own[name] = solve(client, instance, arguments.time_limit)
                print(mode, name, *own[name].cells(), sep="\t", file=sys.stderr)
    print(text := table(instances, runs, arguments.time_limit))
    if not arguments.only:
        write_table("trigeiro_http", text)
    return 0 if all(run.passed for own in runs.values() for run in own.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
