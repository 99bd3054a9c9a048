"""Puts the limits and errors that a history of demand gives into a production plan."""

import itertools
from collections.abc import Sequence
from typing import Any

from app.planning.core.calendars import day_of
from app.planning.core.faults import Fault, InvalidInput, fault
from app.planning.core.sheets import Raw
from app.planning.lot_sizing.arrays import Timeline, arrays_of
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.lot_sizing.wording import named
from app.planning.uncertainty.history import Proposals, propose

FIELDS = {"cumulative_deviation", "budget", "period_deviation", "forecast_errors"}

SHOWN_ITEMS = 5


def with_proposals(raw: Raw, plan: LotSizingPlan, history: Raw, labels: Sequence[str]) -> tuple[Raw, Proposals]:
    """`history` is a raw `History` without the horizon, and `labels` name its periods. Raises `InvalidInput`.

    An item without a proposal keeps its limits. It loses its past errors, which would be those of other periods.
    """
    arrays, histories = arrays_of(plan), {item["id"]: item for item in history["items"]}
    sold = [item for item in plan.items if item.id in histories or any(arrays.items[item.id].demand)]
    unpriced = [item.id for item in sold if item.id in histories and item.lost_sale_cost is None]
    unknown = [item.id for item in sold if item.id not in histories]
    warnings = [*_left_out(unknown, "no_history", "a history"), *_left_out(unpriced, "no_price", "a lost_sale_cost")]
    items = [histories[item.id] for item in sold if item.id in histories and item.lost_sale_cost is not None]
    if not items:
        raise InvalidInput([fault("no_history", "No item of the plan has both a history and a lost_sale_cost.")])
    days = _days_between(labels) if arrays.timeline.days else None
    if arrays.timeline.days and days is None:
        message = f"Each past period is taken to last as many days as the plan's: {max(arrays.timeline.lengths)}."
        warnings.append(fault("periods_assumed", message))
    found = propose(
        history | {"items": items, "periods": arrays.timeline.count, "lengths": _lengths(arrays.timeline, days)}
    )
    limits = {proposal.id: proposal.model_dump(include=FIELDS) for proposal in found.items}
    changed = raw | {"items": [_without(item, "forecast_errors") | limits.get(item["id"], {}) for item in raw["items"]]}
    resampling = _without(raw.get("resampling") or {}, "days", "last_day") | ({"days": days} if days else {})
    is_whole = all(None not in item["demand"] + item.get("forecast", []) for item in items)
    if days == 1 and is_whole and len(found.items[0].forecast_errors) >= 7:
        resampling["last_day"] = labels[-1]
    changed = _without(changed, "resampling") | ({"resampling": resampling} if resampling else {})
    if plan.max_items_at_risk is None:
        changed["max_items_at_risk"] = found.max_items_at_risk
    return changed, found.model_copy(update={"warnings": [*warnings, *found.warnings]})


def _without(entry: Raw, *fields: str) -> dict[str, Any]:
    return {field: value for field, value in entry.items() if field not in fields}


def _left_out(items: list[str], code: str, lacking: str) -> list[Fault]:
    more = f" and {len(items) - SHOWN_ITEMS:,} more" if len(items) > SHOWN_ITEMS else ""
    message = f"Items without {lacking} get no limits: {', '.join(map(named, items[:SHOWN_ITEMS]))}{more}."
    return [fault(code, message)] if items else []


def _days_between(labels: Sequence[str]) -> int | None:
    """The days that each past period lasts, if they are dates and all last as long. Months give None."""
    firsts = [day for day in map(day_of, labels) if day is not None]
    steps = {after - first for first, after in itertools.pairwise(firsts)}
    if len(firsts) < len(labels) or not steps or (len(steps) > 1 and steps <= {28, 29, 30, 31}):
        return None
    if len(steps) > 1 or min(steps) < 1:
        message = "The history's dates must rise in equal steps. Give a day without sales a column of 0."
        raise InvalidInput([fault("uneven_history", message)])
    return steps.pop()


def _lengths(timeline: Timeline, days: int | None) -> list[int] | None:
    """How many past periods each of the plan's spans."""
    if days is None and timeline.lengths and max(timeline.lengths) > 1.5 * min(timeline.lengths):
        message = "The plan's periods differ in length, so the history needs a column for each day, headed by its date."
        raise InvalidInput([fault("needs_dates", message)])
    if days is not None and (odd := next((length for length in timeline.lengths if length % days), None)):
        message = f"The history's periods of {days} days do not add up to a period of the plan that lasts {odd}."
        raise InvalidInput([fault("uneven_history", message)])
    return None if days is None else [length // days for length in timeline.lengths]
