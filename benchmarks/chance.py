"""Measures the kinds that hold with a probability, and writes `docs/benchmarks/chance-constraints.md`.

    python -m benchmarks.chance [--or-library FOLDER] [--only TABLE ...] [--quick]

The exit code is 1 if a target is missed.
"""

import argparse
import statistics
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from app.files.or_library import read_knapsacks, read_warehouses
from app.runner import Runner, with_report
from benchmarks.chance_plans import Raw, access_network, interfaces, jointly, knapsack, location, with_zero_width
from benchmarks.chance_simulation import ALL, disagreements, simulate
from benchmarks.tables import PAGE, cell, markdown, write_table

CHANCE_PAGE = PAGE.with_name("chance-constraints.md")
SINGLE_SOURCE_OPTIMA = {"cap61": 932_615.75, "cap63": 1_014_099.6125, "cap124": 950_608.425}
CHECKED = ("Stated", "Simulated")


class Run(NamedTuple):
    result: Raw
    simulated: float

    @property
    def gain(self) -> float | None:
        gain: float | None = self.result["report"].get("comparison", {}).get("worst_case", {}).get("gain")
        return gain

    def cells(self) -> tuple[str, ...]:
        """The objective, the gap, the time and the gain, then the probability of the whole plan in both ways."""
        result, (lower, upper) = self.result, self.result["report"]["probability_limits"]
        figures = (f"{result['objective']:,.0f}", cell(result["gap"], ".2%"), f"{result['seconds']:.1f} s")
        stated = f"{lower:.5f}" if lower == upper else f"{lower:.5f} to {upper:.5f}"
        return *figures, cell(self.gain, ".1%"), stated, f"{self.simulated:.5f}"


class Bench:
    """Runs jobs, simulates the plan of each, and notes the targets that are missed."""

    def __init__(self, runner: Runner, arguments: argparse.Namespace) -> None:
        self._runner, self.quick, self.or_library = runner, arguments.quick, arguments.or_library
        self.misses: list[str] = []

    def run(self, name: str, plan: Raw, **options: Any) -> Run:
        result = with_report(self._runner.run(plan, options).result, plan).model_dump()
        if result["solution"] is None:
            raise SystemExit(f"{name} ended as {result['status']}, without a plan.")
        draws = 40_000 if self.quick else 1_000_000
        shares = simulate(plan, result, draws)
        self.misses += [f"{name}: {words}" for words in disagreements(result, shares, draws)]
        return Run(result, shares[ALL])

    def expect(self, met: bool, miss: str) -> None:
        if not met:
            self.misses.append(miss)


def or_library(bench: Bench) -> str:
    knapsacks = read_knapsacks((bench.or_library / "mknap1.txt").read_bytes(), "mknap1")
    plans = [(plan, plan["metadata"]["published_optimum"]) for plan in knapsacks]
    for name, optimum in SINGLE_SOURCE_OPTIMA.items():
        plans.append((read_warehouses((bench.or_library / f"{name}.txt").read_bytes(), name), optimum))
    rows = []
    for plan, optimum in plans:
        result = bench.run(name := plan["name"], with_zero_width(plan), gap=0).result
        found = result["status"] == "optimal" and abs(result["objective"] - optimum) < 1e-4
        bench.expect(found, f"{name}: {result['status']} at {result['objective']}, against an optimum of {optimum}.")
        rows.append((name, f"{optimum:,.12g}", f"{result['objective']:,.12g}", f"{result['seconds']:.2f} s"))
    return markdown(("Instance", "Known optimum", "Proved optimum", "Time"), rows)


def knapsacks(bench: Bench) -> str:
    one_row, five_rows = (0.0, 0.0, 5.0), (0.001, 0.005, 60.0)  # the gap asked for, then the targets
    families: dict[str, tuple[Callable[[int], Raw], int, tuple[float, float, float]]] = {
        "1 row, widths of 10%": (lambda seed: knapsack(200, 1, seed), 10, one_row),
        "1 row, widths of 20": (lambda seed: knapsack(200, 1, seed, 20), 10, one_row),
        "5 rows, widths of 10%": (lambda seed: knapsack(200, 5, seed), 5, five_rows),
        "5 rows, widths of 20": (lambda seed: knapsack(200, 5, seed, 20), 5, five_rows),
        "5 rows jointly, widths of 10%": (lambda seed: jointly(knapsack(200, 5, seed)), 3, five_rows),
    }
    rows = []
    for name, (make, count, (gap, most_gap, most_seconds)) in families.items():
        runs = [bench.run(f"{name}, seed {seed}", make(seed), gap=gap) for seed in range(1 if bench.quick else count)]
        times, widest = [run.result["seconds"] for run in runs], max(run.result["gap"] for run in runs)
        met = widest <= most_gap + 1e-9 and max(times) <= most_seconds
        bench.expect(met, f"{name}: a gap of up to {widest:.3%}, in up to {max(times):.1f} s.")
        gains = [run.gain for run in runs if run.gain is not None]
        apart = max(abs(run.simulated - run.result["report"]["probability"]) for run in runs)
        gained = f"{statistics.mean(gains):.2%} ({min(gains):.2%} to {max(gains):.2%})"
        took = f"{statistics.mean(times):.1f} s, {max(times):.1f} s"
        rows.append((name, len(runs), f"{widest:.3%}", took, gained, f"{apart:.5f}"))
    return markdown(("200 items", "Plans", "Widest gap", "Mean, longest time", "Gain", "Simulation off by"), rows)


def sites(bench: Bench) -> str:
    rows = []
    for clients, count in ((20, 10), (50, 10)):
        name = f"{clients} clients, {count} sites"
        rows.append((name, *bench.run(name, location(clients, count, 0), time_limit=3 if bench.quick else 15).cells()))
    return markdown(("Plan", "Cost", "Gap", "Time", "Gain", *CHECKED), rows)


def coverage(bench: Bench) -> str:
    plans = {
        "90% at 0.95, uniform": interfaces(0.9, 0.95, 0),
        "80% at 0.9, uniform": interfaces(0.8, 0.9, 1),
        "80% at 0.9, 12 paired readings": interfaces(0.8, 0.9, 2, observed=12),
    }
    rows = []
    for name, plan in list(plans.items())[: 1 if bench.quick else None]:
        run = bench.run(name, plan, time_limit=15)
        met = run.result["status"] == "optimal" and run.result["seconds"] <= 15
        bench.expect(met, f"{name}: not proved optimal in 15 s.")
        rows.append((name, len(run.result["report"]["groups"]), *run.cells()))
    return markdown(("Share and level", "Routers", "Cost", "Gap", "Time", "Gain", *CHECKED), rows)


def hubs(bench: Bench) -> str:
    rows, seconds = [], 2 if bench.quick else 60
    for seed, share in enumerate((0.9, 0.6)):
        plan, costs = access_network(share, seed, *((40, 12) if bench.quick else (276, 85))), {}
        for method in ("auto", "annealing"):
            run = bench.run(f"Means of {share:.0%}, {method}", plan, method=method, time_limit=seconds)
            costs[method] = run.result["objective"]
            rows.append((f"{share:.0%}", f"`{method}`", len(run.result["report"]["hubs"]), *run.cells()))
        bench.expect(costs["auto"] <= costs["annealing"], f"Means of {share:.0%}: Klopfenstein's schedule is cheaper.")
    return markdown(("Mean of forecast", "Method", "Hubs", "Cost", "Gap", "Time", "Gain", *CHECKED), rows)


TABLES = {"or-library": or_library, "knapsacks": knapsacks, "sites": sites, "coverage": coverage, "hubs": hubs}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--or-library", type=Path, help="a folder with mknap1.txt, cap61.txt, cap63.txt and cap124.txt")
    parser.add_argument("--only", choices=TABLES, nargs="+", default=list(TABLES))
    parser.add_argument("--quick", action="store_true", help="a reduced run that writes nothing")
    arguments, missed = parser.parse_args(), False
    with Runner() as runner:
        for name in arguments.only:
            if name == "or-library" and arguments.or_library is None:
                print("The table `or-library` is left out: it needs --or-library.")
                continue
            bench = Bench(runner, arguments)
            table = "\n\n".join([TABLES[name](bench), *(f"Missed: {miss}" for miss in bench.misses)])
            print(f"\n{name}\n\n{table}", flush=True)
            missed |= bool(bench.misses)
            if not arguments.quick:
                write_table(name, table, page=CHANCE_PAGE)
    sys.exit(missed)


if __name__ == "__main__":
    main()
