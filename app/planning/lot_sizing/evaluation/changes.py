"""How one list of runs differs from another, and a solution from the runs that are published."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from app.planning.core.result import difference
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.arrays.plan import published_count, within_horizon
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution, Run
from app.planning.lot_sizing.schema.actions import RunChange

Entry = dict[str, Any]


def published_solution(plan: LotSizingPlan) -> LotSizingSolution | None:
    """Each run that is also fixed takes that one's id."""
    if not plan.published_runs:
        return None
    arrays, fixed = arrays_of(plan), defaultdict(list)
    for run in reversed(arrays.fixed_runs):
        fixed[run.line, run.period, run.item].append(run)
    runs = [same.pop() if (same := fixed[r.line, r.period, r.item]) else r for r in arrays.published_runs]
    return LotSizingSolution(runs=runs, deliveries=within_horizon(plan.published_deliveries, arrays.timeline))


def changes_to_published(outcome: Outcome) -> list[RunChange] | None:
    """In the published periods, soonest first. None where nothing is published."""
    if not (count := published_count(outcome.plan, outcome.arrays.timeline)):
        return None
    periods, prices = outcome.periods, outcome.arrays.change_cost

    def by_place(runs: Iterable[Run]) -> list[Entry]:
        units: dict[tuple[str, str, str], float] = defaultdict(float)
        for run in runs:
            if periods.get(run.period, count) < count and (run.line, run.item) in outcome.products:
                units[run.line, run.period, run.item] += run.quantity
        return [{"line": m, "period": t, "item": i, "quantity": quantity} for (m, t, i), quantity in units.items()]

    def change(sort: Any, old: Entry | None, new: Entry | None) -> RunChange:
        was = {f"published_{name}": old and old[name] for name in ("line", "period", "quantity")}
        now = {name: new and new[name] for name in ("line", "period", "quantity")}
        cost = 0.0 if sort == "resized" else sum(prices[periods[run["period"]]] for run in (old, new) if run)
        return RunChange.model_validate({"type": sort, "item": (new or old or {})["item"], "cost": cost} | was | now)

    found = run_changes(by_place(outcome.arrays.published_runs), by_place(outcome.runs), periods)
    changes = [
        *(change("dropped", run, None) for run in found["dropped"]),
        *(change("moved", move["before"], move["after"]) for move in found["moved"]),
        *(change("added", None, run) for run in found["added"]),
        *(change("resized", r | {"quantity": r["before"]}, r | {"quantity": r["after"]}) for r in found["resized"]),
    ]
    return sorted(changes, key=lambda each: min(periods[t] for t in (each.period, each.published_period) if t))


def _place(run: Entry) -> tuple[str, str, str]:
    return run["line"], run["period"], run["item"]


def run_changes(before: list[Entry], after: list[Entry], periods: Mapping[str, int]) -> dict[str, Any]:
    """A run has moved if it went to another line or period and kept its id or its quantity."""
    dropped, added = dict(enumerate(before)), dict(enumerate(after))

    def pair_off(key: Callable[[Entry], Hashable | None]) -> list[tuple[int, int]]:
        """Take runs with the same key out of `dropped` and `added`, each with the nearest in time."""
        waiting = defaultdict(list)
        for n, run in added.items():
            waiting[key(run)].append(n)
        waiting.pop(None, None)
        pairs = []
        for k, run in list(dropped.items()):
            if others := waiting.get(key(run)):
                now = periods.get(run["period"], 0)
                n = min((abs(periods.get(after[other]["period"], 0) - now), other) for other in others)[1]
                others.remove(n)
                del dropped[k], added[n]
                pairs.append((k, n))
        return pairs

    stayed = pair_off(lambda run: (_place(run), run["id"]) if run.get("id") else None)
    stayed = sorted(stayed + pair_off(_place))
    moved = pair_off(lambda run: (run["item"], run["id"]) if run.get("id") else None)
    moved += pair_off(lambda run: (run["item"], round(run["quantity"], 3)))
    resized = [
        {
            **{field: after[n][field] for field in ("line", "period", "item")},
            **difference(before[k]["quantity"], after[n]["quantity"]),
        }
        for k, n in stayed
        if abs(after[n]["quantity"] - before[k]["quantity"]) > SLACK
    ]
    return {
        "added": list(added.values()),
        "dropped": list(dropped.values()),
        "moved": [{"item": after[n]["item"], "before": before[k], "after": after[n]} for k, n in sorted(moved)],
        "resized": resized,
        "resequenced": _resequenced(stayed, after),
        "unchanged": len(stayed) - len(resized),
    }


def _resequenced(stayed: list[tuple[int, int]], after: list[Entry]) -> list[Entry]:
    """The lines and periods in which the runs that both sides have come in another order."""
    cells = defaultdict(list)
    for _, n in stayed:
        cells[after[n]["line"], after[n]["period"]].append(n)
    return [
        {
            "line": line,
            "period": period,
            "before": [after[n]["item"] for n in order],
            "after": [after[n]["item"] for n in sorted(order)],
        }
        for (line, period), order in cells.items()
        if order != sorted(order)
    ]
