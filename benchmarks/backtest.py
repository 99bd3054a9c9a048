"""Backtests on public sales histories and on `dairy`, and how often the likely range and the worst case held.

Every search ends on counted work and every worst case is proved, so the figures do not depend on the machine's speed.
"""

import argparse
import sys
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

from app.planning.core.options import LONGEST_JOB
from app.planning.core.result import Result
from app.planning.core.search import Search
from app.planning.lot_sizing.backtest import views
from app.planning.lot_sizing.backtest.history import History
from app.planning.lot_sizing.backtest.schema import Backtest, Settings
from app.planning.lot_sizing.backtest.simulation import Simulation
from app.planning.lot_sizing.evaluation.costs import costs_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import plan_with_demand
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.presentation.proposals import with_proposals
from benchmarks.backtest_plans import HORIZON, DairyDemand, plan_for, sales
from benchmarks.dairy_plans import Raw
from benchmarks.tables import PAGE, cell, markdown, write_table

HISTORIES = {
    "Jewelry": ("jewelry_weekly.csv", 52),
    "Weekly sales": ("uci_sales_weekly.csv", 26),
    "Car parts": ("carparts_monthly.csv", 24),
}
"""Each with its file, and how many of its last periods are lived."""

SALES_WORK, DAIRY_WORK = 0.2, 3.0
DAIRY_DAYS, DAIRY_PASTS, DAIRY_FUTURES = 21, 10, 10
LOOKBACK = 8


class Trial(NamedTuple):
    """The cost of one solution, kept unchanged for its whole horizon."""

    realised: float
    low: float
    high: float
    worst: float


def solved(plan: Raw, **options: object) -> Result:
    settings = LOT_SIZING.parse_options({"time_limit": LONGEST_JOB, "threads": 1, **options})
    return Search(LOT_SIZING, LOT_SIZING.parse_plan(plan), settings).run()


def lived(plan: Raw, history: History, settings: Settings, work: float) -> tuple[Backtest, list[tuple[Raw, Result]]]:
    """With the plan and the result of the policy `auto` in each period."""
    simulation, solves = Simulation(LOT_SIZING.parse_plan(plan), history, settings), []

    def solve(plan: Raw, options: Raw) -> Result:
        solves.append((plan, solved(plan, work_limit=work, **options)))
        return solves[-1][1]

    found = simulation.run(solve)
    if len(found.policies) < 3:
        raise RuntimeError(" ".join(warning.message for warning in found.warnings))
    return found, solves[::3]


def trials(
    plan: Raw, result: Result, past: Raw, labels: Sequence[str], futures: Sequence[Mapping[str, list[float]]]
) -> Iterator[Trial]:
    """The limits and the errors are those that `planwell uncertainty` proposes from the `past`."""
    plan = with_proposals(plan, LOT_SIZING.parse_plan(plan), past, labels)[0]
    tested = solved(plan, task="evaluate", solution=result.solution)
    if (worst := tested.worst_case) is None or not worst.proved:
        raise RuntimeError("A worst case was not proved.")
    likely = tested.report["likely_range"]["cost"]
    parsed, solution = LOT_SIZING.parse_plan(plan), LOT_SIZING.parse_solution(result.solution)
    for demand in futures:
        outcome = Outcome(plan_with_demand(parsed, demand), solution.runs, solution.deliveries)
        yield Trial(sum(costs_of(outcome).values()), likely["p5"], likely["p95"], worst.objective)


def on_sales(file: Path, periods: int) -> tuple[Backtest, list[Trial]]:
    history = sales(file)
    first, tried = len(history.labels) - periods, list[Trial]()
    settings = Settings(periods=periods, lookback=LOOKBACK)
    found, solves = lived(plan_for(history.before(first)), history, settings, SALES_WORK)
    for column in range(first, len(history.labels) - HORIZON + 1):
        items = [{"id": name, "demand": units} for name, units in history.before(column).demand.items()]
        future = {
            name: [each or 0.0 for each in units[column : column + HORIZON]] for name, units in history.demand.items()
        }
        tried += trials(
            *solves[column - first], {"lookback": LOOKBACK, "items": items}, history.labels[:column], [future]
        )
    return found, tried


def on_dairy(days: int) -> Backtest:
    plan = LOT_SIZING.examples()["dairy"]
    return lived(plan, DairyDemand(plan, seed=1).history(), Settings(periods=days), DAIRY_WORK)[0]


def dairy_trials(result: Result, seed: int) -> list[Trial]:
    """Each seed draws a past of its own, since one past that ran low by chance shifts the range for all futures."""
    plan = LOT_SIZING.examples()["dairy"]
    demand = DairyDemand(plan, seed)
    return list(trials(plan, result, *demand.past(), [demand.future() for _ in range(DAIRY_FUTURES)]))


def policy_rows(name: str, found: Backtest) -> Iterator[list[object]]:
    for n, policy in enumerate(found.policies):
        title = views.TITLES[policy.name] + f", at {found.settings.change_cost:g}" * (policy.name == "steady")
        saving = views.saving(found, policy)
        yield [
            "" if n else f"{name}, {len(policy.periods)} periods",
            *(title, f"{policy.cost:,.0f}", "" if saving is None else f"{saving:.2%}", f"{policy.service_rate:.2%}"),
            *(f"{policy.waste:,.0f}", policy.runs, policy.changes),
        ]


def risk_row(name: str, tried: Sequence[Trial]) -> list[object]:
    def count(hits: Iterator[bool]) -> str:
        return f"{(total := sum(hits))} ({total / len(tried):.0%})"

    return [
        *(name, len(tried), count(each.low <= each.realised <= each.high for each in tried)),
        sum(each.realised < each.low for each in tried),
        sum(each.realised > each.high for each in tried),
        count(each.realised <= each.worst for each in tried),
        cell(median(each.worst / each.realised for each in tried)),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the sales histories, at any depth")
    parser.add_argument("--quick", action="store_true", help="a few periods only; leaves the manual's tables alone")
    given = parser.parse_args()
    files = {name: next(given.folder.rglob(file), None) for name, (file, _) in HISTORIES.items()}
    if missing := [HISTORIES[name][0] for name, file in files.items() if file is None]:
        parser.error(f"{given.folder} lacks {', '.join(missing)}.")
    with ProcessPoolExecutor(2) as pool:
        dairy = pool.submit(on_dairy, 2 if given.quick else DAIRY_DAYS)
        jobs = {
            name: pool.submit(on_sales, file, HORIZON if given.quick else HISTORIES[name][1])
            for name, file in files.items()
            if file
        }
        first = solved(LOT_SIZING.examples()["dairy"], work_limit=DAIRY_WORK)
        tried = pool.map(partial(dairy_trials, first), range(1 if given.quick else DAIRY_PASTS))
        measured = {name: job.result() for name, job in jobs.items()}
        measured["`dairy`"] = dairy.result(), [trial for each in tried for trial in each]
    policies = ["History", "Policy", "Realised cost", "Saving over MRP", "Service", "Waste", "Runs", "Changes"]
    risks = ["History", "Trials", "Inside the likely range", "Below it", "Above it", "Under the worst case"]
    risks += ["Worst case / realised"]
    tables = {
        "policies": markdown(
            policies, [row for name, (found, _) in measured.items() for row in policy_rows(name, found)]
        ),
        "risk": markdown(risks, [risk_row(name, tried) for name, (_, tried) in measured.items()]),
    }
    for name, table in tables.items():
        print(table, end="\n\n")
        if not given.quick:
            write_table(name, table, PAGE.with_name("backtest.md"))
    return 0


if __name__ == "__main__":
    sys.exit(main())
