"""What changed between two results. They may answer different revisions of a plan, so everything goes by name."""

from collections import defaultdict
from typing import Any

from app.planning.core.result import Result, difference, differences
from app.planning.lot_sizing.evaluation.changes import Entry, run_changes
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.schema.actions import OrderStatus
from app.planning.lot_sizing.schema.report import ItemGrid, LotSizingReport


def compare(first: Result, second: Result) -> dict[str, Any]:
    before, after = first.solution or {}, second.solution or {}
    old, new = LotSizingReport.of(first), LotSizingReport.of(second)
    labels = dict.fromkeys([*old.periods, *new.periods])
    if passed := _passed(old.periods, new.periods):
        over = set(passed)
        before = {name: [e for e in before.get(name, []) if e["period"] not in over] for name in ("runs", "deliveries")}
    return {
        **({"passed_periods": passed} if passed else {}),
        "objective": difference(first.objective, second.objective),
        "costs": differences(first.costs, second.costs),
        "service": differences(_service(old), _service(new)),
        "items": _item_changes(old.items, new.items),
        "orders": _order_changes(old.orders, new.orders),
        "loads": _load_changes(old, new),
        "runs": run_changes(before["runs"], after["runs"], {p: t for t, p in enumerate(labels)}),
        "deliveries": _delivery_changes(before.get("deliveries", []), after.get("deliveries", [])),
    }


def _passed(old: list[str], new: list[str]) -> list[str]:
    """The periods before the second plan's start. Their runs were made, not dropped."""
    return old[: old.index(new[0])] if new and new[0] in old else []


def _service(report: LotSizingReport) -> dict[str, float]:
    rates = {"service_rate": report.service_rate, "on_time_rate": report.on_time_rate, "waste_rate": report.waste_rate}
    return rates | {"lost": report.totals.lost, "late": report.totals.late, "waste": report.totals.waste}


def _item_changes(before: list[ItemGrid], after: list[ItemGrid]) -> list[Entry]:
    """The items whose lost, late or wasted units differ. An item that one side lacks has none there."""
    old, new = (
        {grid.id: [round(sum(row), 6) for row in (grid.lost, grid.late, grid.waste)] for grid in grids}
        for grids in (before, after)
    )
    changes = []
    for item in old | new:
        rows = list(map(difference, old.get(item, [0.0] * 3), new.get(item, [0.0] * 3)))
        if any(abs(row["change"]) > SLACK for row in rows):
            changes.append({"item": item, **dict(zip(("lost", "late", "waste"), rows, strict=True))})
    return changes


def _order_changes(before: list[OrderStatus], after: list[OrderStatus]) -> list[Entry]:
    """The customer orders that fare otherwise. A new one is listed if it is late or short."""
    old, changes = {order.id: order for order in before}, []
    for order in after:
        was = old.get(order.id)
        late, short = (
            difference(was.late if was else 0.0, order.late),
            difference(was.short if was else 0.0, order.short),
        )
        moved = was is not None and order.late > 0 and was.served_by != order.served_by
        if moved or max(abs(late["change"]), abs(short["change"])) > SLACK:
            statuses = {"was": was and was.status, "status": order.status, "served_by": order.served_by}
            changes.append(
                {
                    "order": order.id,
                    "customer": order.customer,
                    "item": order.item,
                    **statuses,
                    "late": late,
                    "short": short,
                }
            )
    return changes


def _load_changes(before: LotSizingReport, after: LotSizingReport) -> list[Entry]:
    """The lines and resources whose total time differs."""
    old, new = (
        {("line", grid.id): sum(grid.used) for grid in report.lines}
        | {("resource", grid.id): sum(grid.used) for grid in report.resources}
        for report in (before, after)
    )
    used = {key: difference(round(old.get(key, 0.0), 6), round(new.get(key, 0.0), 6)) for key in old | new}
    return [
        {"type": sort, "id": name, "used": time} for (sort, name), time in used.items() if abs(time["change"]) > SLACK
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
