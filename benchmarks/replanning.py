"""Replans the example `dairy` after a roll and a demand shock: how soon it is good, and how steady it can be kept."""

import argparse
import copy
import random
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from app.files.next_plan import Roll, next_plan
from app.planning.core.result import Result
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.evaluation.changes import changes_to_published
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.kind import LOT_SIZING
from app.runner import Runner
from benchmarks.tables import PAGE, cell, markdown, write_table

Raw = dict[str, Any]

NEAR = 0.01
"""The target for the extra cost of a quick replan, and for that of halving the changed runs."""

SHOCKS: dict[str, Callable[[random.Random], float]] = {
    "All up 10%": lambda _: 1.1,
    "Each 10% up or down": lambda rng: rng.choice((0.9, 1.1)),
}
"""Each gives the factor on one item's demand."""

FIRST_DAYS = 7


class Replan(NamedTuple):
    cost: float
    """Without the charge for changes."""
    bound: float | None
    changed: int
    """Runs added and runs dropped. One that moves is both."""
    changed_soon: int
    """Those of them in the first days."""
    resized: int


def shocked(plan: Raw, factor: Callable[[random.Random], float], seed: int) -> Raw:
    plan, rng = copy.deepcopy(plan), random.Random(seed)
    factors = {item["id"]: factor(rng) for item in plan["items"]}
    for entry in (*plan["forecasts"], *plan["orders"]):
        entry["quantity"] = round(entry["quantity"] * factors[entry["item"]])
    return plan


def unpublished(plan: Raw) -> Raw:
    return {name: value for name, value in plan.items() if not name.startswith("published_")}


def replan_of(raw: Raw, result: Result) -> Replan:
    """The result, held against the runs that `raw` publishes."""
    plan, solution = LOT_SIZING.parse_plan(raw), LOT_SIZING.parse_solution(result.solution)
    changes = changes_to_published(Outcome(plan, solution.runs, solution.deliveries)) or []
    moves = [each for each in changes if each.type != "resized"]
    by_period = Counter(label for each in moves for label in (each.period, each.published_period) if label)
    soon = sum(by_period[label] for label in arrays_of(plan).timeline.labels[:FIRST_DAYS])
    cost = sum(amount for name, amount in result.costs.items() if name != "changes")
    return Replan(cost, result.bound, by_period.total(), soon, len(changes) - len(moves))


@dataclass(frozen=True)
class Solver:
    runner: Runner
    seed: int
    counted: bool

    def solve(self, plan: Raw, seconds: float) -> Result:
        limits = {"work_limit": seconds, "time_limit": 3600} if self.counted else {"time_limit": seconds}
        self.runner.wait_ready()
        outcome = self.runner.run(plan, {**limits, "threads": 2, "seed": self.seed}, lambda _: None, lambda: False)
        if outcome.failure is not None or outcome.result.solution is None:
            raise RuntimeError(outcome.failure.message if outcome.failure else f"No plan within {seconds:g} s.")
        return outcome.result


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", type=float, default=60, help="seconds for the first plan and for each cold solve")
    parser.add_argument("--short", type=float, default=10, help="seconds for each replan")
    parser.add_argument("--change-costs", type=float, nargs="+", default=[30, 100, 300, 500, 1000])
    parser.add_argument("--to", default="2027-03-16", help="the day to roll to")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--counted", action="store_true", help="limits counted work in place of seconds")
    parser.add_argument("--print-only", action="store_true", help="leaves the manual's tables as they are")
    return parser.parse_args()


def main() -> int:
    given, met = _arguments(), True
    speed, curve = list[list[object]](), list[list[object]]()
    with Runner() as runner:
        solve, dairy = Solver(runner, given.seed, given.counted).solve, LOT_SIZING.examples()["dairy"]
        rolled = next_plan(dairy, solve(dairy, given.long).solution, Roll(given.to, None, None)).document
        for name, factor in SHOCKS.items():
            plan = shocked(rolled, factor, given.seed)
            cold, hasty = (replan_of(plan, solve(unpublished(plan), limit)) for limit in (given.long, given.short))
            priced = {
                price: replan_of(plan, solve(plan | {"change_cost": price}, given.short))
                for price in (0, *given.change_costs)
            }
            free = priced[0]
            above = [f"{each.cost / cold.cost - 1:+.2%}" for each in (free, hasty)]
            speed.append([name, cell(cold.cost, ",.0f"), cell(cold.bound, ",.0f"), *above])
            cheapest = min(each.cost for each in (cold, hasty, *priced.values()))
            for price, each in priced.items():
                extra = [f"{each.cost - cheapest:,.0f}", f"{each.cost / cheapest - 1:.2%}"]
                curve.append([name, f"{price:g}", each.changed, each.changed_soon, each.resized, *extra])
            halving = [each.cost for each in priced.values() if 2 * each.changed <= free.changed]
            met &= free.cost <= (1 + NEAR) * cold.cost and any(cost < (1 + NEAR) * cheapest for cost in halving)
    long, short = (f"{limit:g} {'units of work' if given.counted else 's'}" for limit in (given.long, given.short))
    changes = ["Added or dropped", f"Of those, in the first {FIRST_DAYS} days", "Resized"]
    tables = {
        "replanning": markdown(["Demand", f"Cold, {long}", "Bound", f"Replanned, {short}", f"Cold, {short}"], speed),
        "cost-of-change": markdown(["Demand", "`change_cost`", *changes, "Extra cost", "As a share"], curve),
    }
    for name, table in tables.items():
        if not given.print_only:
            write_table(name, table, PAGE.with_name("replanning.md"))
        print(table, end="\n\n")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
