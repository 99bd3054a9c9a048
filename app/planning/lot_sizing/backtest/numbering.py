"""Periods with names such as Mon or 2027-W10 get numbers, since a backtest has to add periods after them."""

import datetime as dt
from typing import Any

from app.planning.core.faults import InvalidInput
from app.planning.lot_sizing.arrays import Timeline, arrays_of
from app.planning.lot_sizing.rolling.periods import Move
from app.planning.lot_sizing.schema import LotSizingPlan

_LABELLED = {"orders": "due", "fixed_runs": "period", "published_runs": "period", "published_deliveries": "period"}
"""The sections of a plan whose rows name a period, and the field that does."""


def first_day(label: str) -> int | None:
    """The ordinal of a date, or of the Monday of a week such as 2027-W10."""
    try:
        return dt.date.fromisoformat(label).toordinal() if "-" in label else None
    except ValueError:
        return None


def extendable(plan: LotSizingPlan) -> LotSizingPlan:
    """The same plan, with periods that have a sequel. It needs at least two."""
    timeline = arrays_of(plan).timeline
    try:
        Move(plan, timeline.labels[1], extend=True)
    except InvalidInput:
        return LotSizingPlan.model_validate(_numbered(plan.model_dump(exclude_unset=True), timeline))
    return plan


def _numbered(raw: dict[str, Any], timeline: Timeline) -> dict[str, Any]:
    for section, field in _LABELLED.items():
        for row in raw.get(section, ()):
            row[field] = _number(row[field], timeline.place(row[field]), timeline)
    for entry in (*raw["items"], *raw.get("materials", ())):
        for lot in entry["initial_stock"] if isinstance(entry.get("initial_stock"), list) else ():
            if label := lot.get("usable_until"):
                lot["usable_until"] = _number(label, timeline.last_usable(label), timeline)
    return raw | {"periods": timeline.count}


def _number(label: str, period: int | None, timeline: Timeline) -> str:
    """A week after the horizon keeps its distance from it."""
    if period is None:
        return label
    day, before, last = map(first_day, (label, *timeline.labels[-2:]))
    if period == timeline.count and day and before and last:
        period = max(period, period - 1 + (day - last) // (last - before))
    return str(period + 1)
