"""Where a run costs least among the other runs of its line and period."""

from collections.abc import Iterator

from app.planning.core.faults import parse
from app.planning.core.sheets import Raw
from app.planning.lot_sizing.arrays import Capacity
from app.planning.lot_sizing.evaluation.check import broken_lot_rules
from app.planning.lot_sizing.evaluation.loads import SLACK, Load, load_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution


def cheapest_place(plan: Raw, solution: Raw, run: Raw) -> int:
    """How many of the others come before it. `solution` does not hold `run` yet.

    The order within a period changes no stock. It changes the setups and the time of that period and, where the line
    carries its setup over, of the next one with runs. Keeping the rules comes first, then cost, and then time.
    """
    runs = parse(LotSizingSolution, {"runs": [*solution["runs"], run]}).runs
    outcome = Outcome(parse(LotSizingPlan, plan), runs)
    m, t = outcome.products[run["line"], run["item"]][0], outcome.periods[runs[-1].period]
    line, load = outcome.lines[m], outcome.loads[m, t]
    k, new = next((k, each) for k, each in enumerate(load.runs) if each.position == len(runs) - 1)
    if new.shares_setup:
        return k
    others = [each for each in load.runs if each is not new]
    later = next((u for u in range(t + 1, outcome.count) if (m, u) in outcome.loads), None)

    def rank(index: int) -> tuple[float, ...]:
        order = [*others[:index], new, *others[index:]]
        loads = {t: load_of(line, order, load.carried)}
        if later is not None and outcome.loads[m, later].carried is not None:
            loads[later] = load_of(line, outcome.loads[m, later].runs, order[-1].item)
        parts = (part for period, each in loads.items() for part in _figures(outcome, m, period, each))
        return (*(round(sum(column), 9) for column in zip(*parts, strict=True)), -index)

    return min((n for n in range(len(others) + 1) if n == len(others) or not others[n].shares_setup), key=rank)


def _figures(outcome: Outcome, m: int, t: int, load: Load) -> Iterator[tuple[float, float, float, float]]:
    """Broken lot rules, time beyond a limit, cost and time, if `load` took the place of the line's in that period."""
    free = (run for run in load.runs if not outcome.is_fixed(m, t, run.item))
    broken = sum(len(broken_lot_rules(run.item, run.quantity, goes_on=load.goes_on(run))) for run in free)
    yield broken, 0.0, load.setup_cost, load.used
    times: list[tuple[Capacity, float]] = [(outcome.lines[m], load.used)]
    for name, time in load.resources.items():
        of_others = outcome.resources[name][t] - outcome.loads[m, t].resources.get(name, 0.0)
        times.append((outcome.arrays.resources[name], of_others + time))
    for given, used in times:
        cost = given.time_cost[t] * used + given.overtime_cost[t] * max(used - given.capacity[t], 0.0)
        yield 0, max(used - given.limit[t] - SLACK, 0.0), cost, 0.0
