"""What `planwell solve` costs from start to exit on a plan that takes no time to solve."""

import argparse
import os
import statistics
import subprocess
import sys
import time
from importlib import resources

from app.runner.processes import python_module
from benchmarks.service_tables import publish
from benchmarks.services import environment
from benchmarks.tables import markdown

RUNS = 9
TARGET_SECONDS = 1.5


def measure(*arguments: str) -> tuple[float, float]:
    """Seconds on the clock, and of the processor for the command with all its processes."""
    before, started = os.times(), time.perf_counter()
    subprocess.run(python_module("app.cli", *arguments), env=environment({}), stdout=subprocess.DEVNULL, check=True)
    after = os.times()
    return time.perf_counter() - started, sum(after[2:4]) - sum(before[2:4])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, help="another number than in the docs, which are then left alone")
    runs = parser.parse_args().runs
    solve = ("solve", str(resources.files("app.planning.lot_sizing") / "examples" / "bakery.json"))
    measure(*(solve if runs else ["warm-up"]))
    medians = {
        name: [statistics.median(each) for each in zip(*(measure(*command) for _ in range(runs or RUNS)), strict=True)]
        for name, command in (("`planwell --help`", ["--help"]), ("`planwell solve bakery.json`", solve))
    }
    rows = [[name, *(f"{seconds:.2f}" for seconds in times)] for name, times in medians.items()]
    publish("start_up", markdown(["Command", "Clock, s", "Processor, s"], rows), in_full=runs is None)
    return int(max(max(times) for times in medians.values()) > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
