"""What changed between two results. They may answer different revisions of a plan, so everything goes by name."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from typing import Any

from app.planning.core.result import Result, difference, differences
from app.planning.lot_sizing.evaluation.loads import SLACK

Entry = dict[str, Any]
RATES = ("service_rate", "on_time_rate", "waste_rate")


def compare(first: Result, second: Result) -> dict[str, Any]:
    before, after = first.solution or {}, second.solution or {}
    labels = dict.fromkeys([*first.report.get("periods", ()), *second.report.get("periods", ())])
    totals = first.report.get("totals", {}), second.report.get("totals", {})
    return {
        "objective": difference(first.objective, second.objective),
        "costs": differences(first.costs, second.costs),
        "service": {
            **{rate: difference(first.report.get(rate), second.report.get(rate)) for rate in RATES},
            **{name: difference(totals[0].get(name), totals[1].get(name)) for name in ("lost", "late", "waste")},
        },
        "items": _item_changes(first.report.get("items", []), second.report.get("items", [])),
        "runs": _run_changes(before.get("runs", []), after.get("runs", []), {p: t for t, p in enumerate(labels)}),
        "deliveries": _delivery_changes(before.get("deliveries", []), after.get("deliveries", [])),
    }


def _item_changes(before: list[Entry], after: list[Entry]) -> list[Entry]:
    """The items whose lost, late or wasted units differ. An item that one side lacks has none there."""
    old, new = ({grid["id"]: grid for grid in grids} for grids in (before, after))
    changes = []
    for item in old | new:
        rows = {
            row: difference(*(round(sum(side[item][row]), 6) if item in side else 0.0 for side in (old, new)))
            for row in ("lost", "late", "waste")
        }
        if any(abs(row["change"]) > SLACK for row in rows.values()):
            changes.append({"item": item, **rows})
    return changes


def _place(run: Entry) -> tuple[str, str, str]:
    return run["line"], run["period"], run["item"]


def _run_changes(before: list[Entry], after: list[Entry], periods: Mapping[str, int]) -> dict[str, Any]:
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

    stayed = pair_off(_place)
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


def _delivery_changes(before: list[Entry], after: list[Entry]) -> list[Entry]:
    lots: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
    for side, deliveries in enumerate((before, after)):
        for delivery in deliveries:
            lots[delivery["material"], delivery["period"]][side] += delivery["lots"]
    return [
        {"material": material, "period": period, **difference(old, new)}
        for (material, period), (old, new) in lots.items()
        if abs(new - old) > SLACK
    ]
