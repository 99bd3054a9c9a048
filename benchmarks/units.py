"""Seeded tiny plans of every kind in mixed units, each solved by `auto`, CBC and HiGHS: no bound may pass any plan.

    python -m benchmarks.units [COUNT] [--first SEED] [--kind KIND] [--extremes] [--write]

Each quantity, time and money gets a unit of its own, up to 1e9 times larger or smaller. The plan is also solved in its
first units, and the optimum must be the same. With `--extremes`, single figures become very large or very small
instead, and the plan and its result are also exported. The exit code is 1 if anything is wrong.
"""

import argparse
import contextlib
import json
import multiprocessing
import random
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from app.files.plan_files import plan_workbook
from app.files.result_files import result_workbook
from app.files.result_view import view_of
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.core.faults import InvalidInput
from app.planning.core.result import Result
from app.planning.core.search import Search
from app.planning.kinds import KINDS, parse_plan
from benchmarks.tables import PAGE, markdown, write_table
from benchmarks.unit_changes import Raw, in_other_units, with_extreme_figures
from tests.planning.lot_sizing import tiny_plans, tiny_plants
from tests.planning.probability import chance_cases
from tests.planning.robust_lot_sizing import corners
from tests.planning.shifts import enumeration
from tests.planning.shop import plans as shops

SHOP_FEATURES = ("flexible", "setups", "downtime", "releases", "decimals")
MOST_DRAWS = 10_000
RELATIVE = ("service_level", "coverage", "hub_sizing")
"""The kinds whose tolerances shrink with their figures."""
SAME = 2e-5
"""Objectives and bounds that differ by less than this share agree."""
SMALLEST_RUNS = 2e-3
"""The share by which a lot-sizing optimum may move with the unit, since a run makes at least 0.001 of any unit."""


def _shop(seed: int) -> Raw:
    rng = random.Random(seed)
    draw: Callable[..., Raw] = shops.tiny_plan
    return draw(seed, *rng.sample(SHOP_FEATURES, 2), rng.choice(["budget", "weighted_tardiness"]))


def _robust_lot_sizing(seed: int) -> Raw:
    draw: Callable[..., Raw] = corners.tiny_plan
    return draw(seed, overlap=seed % 3 == 0)


def _service_level(seed: int) -> Raw:
    """Every third has a continuous variable, in a certain row."""
    plan: Raw = chance_cases.tiny_plan(seed)
    if seed % 3 == 0:
        plan["variables"].append({"id": "extra", "type": "continuous", "objective": 7, "max": 50})
        first, sign = plan["variables"][0]["id"], "at_most" if plan["sense"] == "max" else "at_least"
        plan["constraints"].append({"id": "link", "terms": {first: 2, "extra": 3}, sign: 4})
    return plan


PLANS: dict[str, Callable[[int], Raw]] = {
    "lot_sizing": tiny_plans.tiny_plan,
    "plant": tiny_plants.tiny_plant,
    "robust_lot_sizing": _robust_lot_sizing,
    "shifts": enumeration.tiny_plan,
    "service_level": _service_level,
    "coverage": chance_cases.tiny_coverage,
    "hub_sizing": chance_cases.tiny_network,
    "shop": _shop,
}
"""By kind. A `plant` is a lot-sizing plan with dates, components, carried setups, crews and purchasing."""
MIX = [*["lot_sizing"] * 8, *["plant"] * 4, *PLANS]
"""Lot-sizing has the most units, and gets 14 plans of every 20."""


@dataclass(frozen=True)
class Case:
    """A plan in its first units and in others."""

    first: Raw
    plan: Raw
    factor: float
    """By which the objective changes."""
    comparable: bool
    """No quantity or time has shrunk towards the absolute tolerance, which would change what is allowed."""


def case_for(kind: str, seed: int, *, comparable: bool = False) -> Case:
    """Units are drawn again until the plan is valid: no figure may pass 1e12, for example."""
    first, rng = PLANS[kind](seed), random.Random(f"units {seed}")
    least = -9 if (rng.random() < 0.15 and not comparable) or kind in RELATIVE else 0
    for _ in range(MOST_DRAWS):
        drawn: list[tuple[str, float]] = []

        def draw(measure: str, drawn: list[tuple[str, float]] = drawn) -> float:
            power = rng.randint(-9 if measure == "money" else least, 9)
            drawn.append((measure, 10.0**power * (rng.choice([1, 1, 2.5, 6]) if power < 9 else 1)))
            return drawn[-1][1]

        plan, factor = in_other_units(first, draw)
        with contextlib.suppress(InvalidInput):
            parse_plan(plan)
            shrunk = any(size < 1 for measure, size in drawn if measure != "money")
            return Case(first, plan, factor, not shrunk or kind in RELATIVE)
    raise ValueError(f"No valid plan was drawn from {kind} {seed}.")


def extreme_case_for(kind: str, seed: int) -> Case:
    first, rng = PLANS[kind](seed), random.Random(f"extremes {seed}")
    for _ in range(MOST_DRAWS):
        with contextlib.suppress(InvalidInput):
            parse_plan(plan := with_extreme_figures(first, rng))
            return Case(first, plan, 1.0, comparable=False)
    raise ValueError(f"No valid plan was drawn from {kind} {seed}.")


def solved(plan: Raw, seconds: float, **options: Any) -> Result:
    kind, parsed = parse_plan(plan)
    return Search(kind, parsed, kind.parse_options({"gap": 1e-6, "threads": 1, "time_limit": seconds} | options)).run()


def results_for(plan: Raw, seconds: float) -> dict[str, Result]:
    """With a named solver, lot sizing runs the exact model alone, so that no heuristic covers for it."""
    kind = KINDS[plan["kind"]]
    method = "mip" if kind.name == "lot_sizing" else "auto"
    named = [solver for solver in ("cbc", "highs") if solver in kind.solvers]
    return {"auto": solved(plan, seconds)} | {name: solved(plan, seconds, solver=name, method=method) for name in named}


def faults_of(case: Case, first: Result | None, results: dict[str, Result]) -> Iterator[str]:
    """Everything that is wrong. A result that claims nothing is not."""
    kind, plan = parse_plan(case.plan)
    sign = -1 if kind.maximises(plan) else 1
    costs = [sign * result.objective for result in results.values() if result.objective is not None]
    for name, result in results.items():
        if any(warning.code == "bound_contradicted" for warning in result.warnings):
            yield f"{name}: a bound was contradicted"
        if costs and result.status == "infeasible":
            yield f"{name}: infeasible, but another has a plan"
        if costs and result.bound is not None and sign * result.bound > min(costs) + _slack(case, min(costs), SAME):
            yield f"{name}: the bound {result.bound} passes the plan at {sign * min(costs)}"
        if result.solution is not None:
            sent = json.loads(result.model_dump_json())["solution"]
            checked = kind.check(plan, kind.parse_solution(sent))
            if checked.violations or checked.objective != result.objective:
                yield f"{name}: its solution does not pass the check"
        if first is not None and not _same_answer(case, first, result):
            yield f"{name}: {result.status} at {result.objective}, but {first.objective} x {case.factor:g} at first"


def _slack(case: Case, cost: float, share: float) -> float:
    return share * max(abs(cost), case.factor)


def _same_answer(case: Case, first: Result, result: Result) -> bool:
    if not {first.status, result.status} <= {"optimal", "infeasible"}:
        return True
    if first.objective is None or result.objective is None:
        return first.status == result.status
    share = SMALLEST_RUNS if first.kind == "lot_sizing" else SAME
    return abs(result.objective - first.objective * case.factor) <= _slack(case, result.objective, share)


def export_and_import(plan: Raw, result: Result) -> None:
    """Raises if the result cannot be written as a workbook, or the plan does not come back from one."""
    parsed = parse_plan(plan)[1]
    result_workbook(view_of(parsed, Result.model_validate_json(result.model_dump_json())))
    if read_files([("plan", plan_workbook(plan))], Reading()).plan != parsed:
        raise ValueError("The plan came back changed.")


def run_case(job: tuple[str, int, float, bool]) -> tuple[str, Counter[str]]:
    kind, seed, seconds, extreme = job
    case, results = (extreme_case_for if extreme else case_for)(kind, seed), {}
    try:
        results = results_for(case.plan, seconds)
        faults = list(faults_of(case, solved(case.first, seconds) if case.comparable else None, results))
        if extreme:
            export_and_import(case.plan, results["auto"])
    except Exception:
        faults = [traceback.format_exc(-3)]
    counts = Counter(plans=1, solves=len(results), faults=len(faults))
    for name, result in results.items():
        codes = {warning.code for warning in result.warnings}
        proved, explained = result.status in ("optimal", "infeasible"), codes & {"range_too_wide", "unit_too_large"}
        counts["proved" if proved else "explained" if explained else "open"] += 1
        if not (proved or explained):
            print(f"open: {kind} {seed}, {name}: {result.stop_reason}, gap {result.gap}, {sorted(codes)}", flush=True)
    for fault in faults:
        print(f"FAULT: {kind} {seed}, {fault}", flush=True)
    return kind, counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("count", nargs="?", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--kind", choices=list(PLANS), help="only this kind")
    parser.add_argument("--seconds", type=float, default=1, help="the time limit of each solve")
    parser.add_argument("--processes", type=int, default=multiprocessing.cpu_count())
    parser.add_argument("--extremes", action="store_true", help="change single figures in place of units")
    parser.add_argument("--write", action="store_true", help="put the table into the docs")
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.count)
    jobs = [(arguments.kind or MIX[seed % len(MIX)], seed, arguments.seconds, arguments.extremes) for seed in seeds]
    totals = {kind: Counter[str]() for kind in PLANS if any(job[0] == kind for job in jobs)}
    began = time.monotonic()
    for kind in totals:
        KINDS[PLANS[kind](0)["kind"]].load_solver().warm_up()  # once, before the workers are forked
    with multiprocessing.Pool(arguments.processes) as pool:
        for kind, counts in pool.imap_unordered(run_case, jobs, chunksize=5):
            totals[kind].update(counts)
    header = ["Kind", "Plans", "Solves", "Proved", "No proof, with the reason", "No proof otherwise", "Faults"]
    columns = ("plans", "solves", "proved", "explained", "open", "faults")
    table = markdown(
        header, ([kind.replace("_", " "), *(counts[name] for name in columns)] for kind, counts in totals.items())
    )
    print(f"{table}\n{time.monotonic() - began:.0f} s")
    if arguments.write:
        write_table("extremes" if arguments.extremes else "units", table, PAGE.with_name("units.md"))
    return int(any(counts["faults"] for counts in totals.values()))


if __name__ == "__main__":
    raise SystemExit(main())
