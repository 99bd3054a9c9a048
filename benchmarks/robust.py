"""Measures worst-case costs and the stress test, and writes `docs/benchmarks/robust-lot-sizing.md`.

    python -m benchmarks.robust [--csplib FOLDER] [--plans FILE ...] [--only TABLE ...] [--quick]

The exit code is 1 if a target is missed.
"""

import argparse
import json
import statistics
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from app.planning.core.result import Result, WorstCase
from app.planning.core.search import Search
from app.planning.kinds import KINDS, parse_plan
from benchmarks.lot_plans import fresh
from benchmarks.robust_plans import Raw, from_csplib, generated, in_smaller_units, with_uncertainty
from benchmarks.tables import PAGE, markdown, write_table

ROBUST_PAGE = PAGE.with_name("robust-lot-sizing.md")
CSPLIB_FILES = ("ps-200-10-80.dzn", "ps-500-20-100.dzn")
THRESHOLDS, BUDGETS = (0, 0.2, 0.4, 0.6, 0.8, 1), (1, 3, 5, 7, 9)
PAPER_SECONDS, COMPACT_SECONDS = 10, 25

Measured = tuple[str, list[str]]
"""A table, and the targets that it misses."""


def solve(raw: Raw, options: dict[str, Any]) -> Result:
    kind, plan = parse_plan(raw)
    kind.load_solver()
    return Search(kind, plan, kind.parse_options(options)).run()


def worst_of(result: Result) -> WorstCase:
    if result.worst_case is None:
        raise SystemExit(f"A {result.kind} job ended as {result.status}, without a worst case.")
    return result.worst_case


def rounds_by_threshold(plans: Sequence[Raw], quick: bool) -> Measured:
    """Two plans are solved at a time, on one core each."""
    budgets = BUDGETS[-1:] if quick else BUDGETS
    methods: dict[str, dict[str, Any]] = {"`benders`": {"method": "benders"}}
    for threshold in THRESHOLDS[::5] if quick else THRESHOLDS:
        methods[f"`extended_benders`, {threshold}"] = {"method": "extended_benders", "threshold": threshold}
    limits = {"threads": 1, "time_limit": PAPER_SECONDS}
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as pool:
        jobs = {
            (name, budget): [pool.submit(solve, plan | {"budget": budget}, options | limits) for plan in plans]
            for name, options in methods.items()
            for budget in budgets
        }
        results = {key: [job.result() for job in cell] for key, cell in jobs.items()}

    def cell(found: list[Result]) -> str:
        rounds = statistics.mean(len(result.report["rounds"]) for result in found)
        more = "" if all(result.status == "optimal" for result in found) else "more than "
        return f"{more}{rounds:.1f} in {statistics.mean(result.seconds for result in found):.2f} s"

    misses = []
    for budget in budgets:
        for same_plan in zip(*(results[name, budget] for name in methods), strict=True):
            costs = [worst_of(result).objective for result in same_plan if result.status == "optimal"]
            if not costs or max(costs) - min(costs) > 1.01e-4 * max(map(abs, costs)):
                misses.append(f"With a budget of {budget}, the methods' optima are {costs}.")
    rows = [(name, *(cell(results[name, budget]) for budget in budgets)) for name in methods]
    return markdown(("Method, threshold", *(f"Budget {budget}" for budget in budgets)), rows), misses


def paper(arguments: argparse.Namespace) -> Measured:
    return rounds_by_threshold([generated(periods, 0, 1) for periods in (200, 500)], arguments.quick)


def csplib(arguments: argparse.Namespace) -> Measured:
    return rounds_by_threshold([from_csplib(arguments.csplib / name, 1) for name in CSPLIB_FILES], arguments.quick)


def auto_against_compact(arguments: argparse.Namespace) -> Measured:
    plans = {file.stem: json.loads(file.read_bytes()) for file in arguments.plans}
    plans |= {"generated-200-5": generated(200, 5, 1), "generated-500-9": generated(500, 9, 2)}
    rows, misses = [], []
    for name, plan in plans.items():
        auto = solve(plan, {})
        limit = 6 * auto.seconds if arguments.quick else COMPACT_SECONDS
        compact = solve(plan, {"method": "compact", "solver": "cbc", "time_limit": limit})
        more, ratio = "" if compact.status == "optimal" else "more than ", compact.seconds / auto.seconds
        times = (f"{auto.seconds:.2f} s", f"{more}{compact.seconds:.1f} s", f"{more}{ratio:.1f}")
        rows.append((name, f"{auto.objective:,.2f}", f"{auto.gap:.4%}", *times))
        if auto.status != "optimal" or ratio < 5:
            misses.append(f"{name}: auto ends as {auto.status}, {ratio:.1f} times sooner than compact.")
    return markdown(("Plan", "Worst cost", "Proved gap", "`auto`", "`compact`, CBC", "Times sooner"), rows), misses


def overlap(arguments: argparse.Namespace) -> Measured:
    large = generated(52, 5000, 2, overlap=True, size=50)
    plans = {
        "Demand 10 to 30; the budget cannot run out": generated(52, 5000, 1, overlap=True),
        "Demand 500 to 1,500": large,
        "The same with capacity 2,500, setups of 20,000 and no price": large
        | {"capacity": 2500, "setup_cost": 20_000, "price": 0},
    }
    rows, misses = [], []
    for name, plan in plans.items():
        pair = [solve(each, {"gap": 0.01}) for each in (plan, in_smaller_units(plan, 1000))]
        rows.append(
            (name, *(cell for r in pair for cell in (f"{r.objective:,.2f}", f"{r.gap:.2%}, {r.seconds:.1f} s")))
        )
        small, scaled = (worst_of(result).objective for result in pair)
        if any(result.status != "optimal" for result in pair):
            misses.append(f"{name}: not within 1% in 60 s.")
        if abs(scaled / 1000 - small) > 0.01 * abs(small) or pair[1].seconds > 1.5 * pair[0].seconds + 0.5:
            misses.append(f"{name}: the answer or the time depends on the unit.")
    return markdown(("Plan", "Worst cost", "Gap, time", "Times 1,000", "Gap, time"), rows), misses


def stress_test(arguments: argparse.Namespace) -> Measured:
    plan = fresh(25, 2, 30, 1) if arguments.quick else fresh(125, 6, 30, 1)
    solution = solve(plan, {"time_limit": 5 if arguments.quick else 20}).solution
    result = solve(with_uncertainty(plan), {"task": "evaluate", "solution": solution})
    worst = worst_of(result)
    costs = (f"{worst.forecast_cost:,.0f}", f"{worst.objective:,.0f}")
    row = (len(plan["items"]), plan["periods"], *costs, "yes" if worst.proved else "no", f"{result.seconds:.1f} s")
    misses = [] if worst.proved and result.seconds < 15 else ["The stress test is not proved within 15 s."]
    return markdown(("Items", "Periods", "Forecast cost", "Worst cost", "Proved worst", "Time"), [row]), misses


def minimisation(arguments: argparse.Namespace) -> Measured:
    rows, misses = [], []
    plans = {"20-1-15": with_uncertainty(fresh(20, 1, 15, 1)), "50-2-15": with_uncertainty(fresh(50, 2, 15, 1))}
    for name, plan in list(plans.items()):
        plans[f"{name} without caps"] = plan | {"items": [item | {"max_stock": None} for item in plan["items"]]}
    for name, plan in [*plans.items()][2:3] if arguments.quick else plans.items():
        options, safer = {"time_limit": 15 if arguments.quick else 40}, plan | {"minimize": "worst_case"}
        forecast = solve(plan | {"minimize": "forecast"}, options)
        results = {"`forecast`": forecast, "`worst_case`": solve(safer, options)}
        if "without caps" not in name:
            results["`worst_case`, from the forecast plan"] = solve(safer, options | {"solution": forecast.solution})
        for label, result in results.items():
            found = worst_of(result)
            costs = (f"{found.forecast_cost:,.0f}", f"{found.objective:,.0f}")
            rows.append((name, label, *costs, "yes" if found.proved else "no"))
            if result is not forecast and found.bound >= worst_of(forecast).objective:
                misses.append(f"{name}: {label} does not lower the worst cost.")
    return markdown(("Items-lines-periods", "`minimize`", "Forecast cost", "Worst cost", "Proved worst"), rows), misses


TABLES: dict[str, Callable[[argparse.Namespace], Measured]] = {
    "paper": paper,
    "csplib": csplib,
    "auto": auto_against_compact,
    "overlap": overlap,
    "stress-test": stress_test,
    "minimisation": minimisation,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--csplib", type=Path, help=f"a folder with {' and '.join(CSPLIB_FILES)}")
    parser.add_argument("--plans", type=Path, nargs="+", default=[], help="more plans for the table `auto`")
    parser.add_argument("--only", choices=TABLES, nargs="+", default=list(TABLES))
    parser.add_argument("--quick", action="store_true", help="a reduced run that writes nothing")
    arguments, missed = parser.parse_args(), []
    for kind in KINDS.values():
        kind.load_solver().warm_up()
    for name in arguments.only:
        if name == "csplib" and arguments.csplib is None:
            print("The table `csplib` is left out: it needs --csplib.")
            continue
        table, misses = TABLES[name](arguments)
        table = "\n\n".join([table, *(f"Missed: {miss}" for miss in misses)])
        print(f"\n{name}\n\n{table}", flush=True)
        missed += misses
        if not arguments.quick:
            write_table(name, table, page=ROBUST_PAGE)
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
