"""The faults and warnings of the fields that state how wrong the forecast may be."""

import math
from collections.abc import Iterator

from app.planning.core.faults import Fault, fault, quoted
from app.planning.core.raw import Raw, entries, listed, number, too_large
from app.planning.lot_sizing.arrays import Timeline
from app.planning.lot_sizing.evaluation.likely_range import items_with_errors, usual_paths
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import states_uncertainty

MOST_PATH_CELLS = 20_000_000

FEWEST_ERRORS = 20
"""With fewer, the 5th and 95th percentiles rest on a single past period."""

_NEEDS = {
    "cumulative_deviation": ("budget", "lost_sale_cost"),
    "budget": ("cumulative_deviation", "lost_sale_cost"),
    "period_deviation": ("lost_sale_cost",),
    "forecast_errors": ("lost_sale_cost",),
}


def uncertainty_faults(plan: Raw, timeline: Timeline | None) -> Iterator[Fault]:
    lengths = {}
    for i, item in entries(plan, "items"):
        reasons = {needed: by for by in reversed(_NEEDS) if item.get(by) is not None for needed in _NEEDS[by]}
        for needed, field in sorted(reasons.items()):
            if item.get(needed) is None:
                article = "" if field == "forecast_errors" else "a "
                message = f"An item with {article}{field} has uncertain demand, and needs a {needed}."
                yield fault("missing_field", message, "items", i, needed)
        if errors := listed(item, "forecast_errors"):
            lengths[i] = len(errors)
    past = max(lengths.values(), default=0)
    for i, length in lengths.items():
        if length < past:
            message = f"Give the errors of the same past periods for every item: {past}, not {length}."
            yield fault("wrong_length", message, "items", i, "forecast_errors")
    if lengths and timeline is not None:
        settings = plan.get("resampling")
        yield from _resampling_faults(settings if isinstance(settings, dict) else {}, timeline, len(lengths), past)


def _resampling_faults(settings: Raw, timeline: Timeline, items: int, past: int) -> Iterator[Fault]:
    days, lengths = settings.get("days"), timeline.lengths
    if not lengths:
        for field in ("days", "last_day"):
            if settings.get(field) is not None:
                yield fault("needs_dates", f"{quoted(field)} needs periods that are dates.", "resampling", field)
    elif days is None and max(lengths) > 1.5 * min(lengths):
        message = (
            f"The periods last from {min(lengths)} to {max(lengths)} days. "
            "State how many days each of the forecast_errors covers."
        )
        yield fault("missing_field", message, "resampling", "days")
    elif settings.get("last_day") is not None and ((days or max(lengths)) != 1 or past < 7):
        message = "Weekdays can be kept only with an error for each day of at least one week."
        yield fault("conflicting_fields", message, "resampling", "last_day")
    steps = max(timeline.count, math.ceil(sum(lengths) / (number(days, 1) or math.inf)))
    cells = items * steps * int(number(settings.get("paths")) or usual_paths(items * timeline.count))
    yield from too_large((cells, MOST_PATH_CELLS, "The items with errors times the periods and paths", "resampling"))


def uncertainty_warnings(forced: Outcome) -> Iterator[Fault]:
    plan = forced.plan
    if not states_uncertainty(plan):
        message = "No item has a cumulative_deviation or a period_deviation, so the worst case is the forecast."
        if plan.minimize == "worst_case":
            yield fault("no_uncertainty", message, "minimize")
        if plan.max_items_at_risk is not None:
            yield fault("no_uncertainty", message, "max_items_at_risk")
    elif plan.max_items_at_risk == 0:
        message = "No item may leave its forecast, so the worst case is the forecast."
        yield fault("no_uncertainty", message, "max_items_at_risk")
    if not (items := items_with_errors(plan)):
        if plan.resampling is not None:
            yield fault("no_uncertainty", "No item has forecast_errors, so there is no likely range.", "resampling")
    elif (past := len(items[0].forecast_errors or ())) < FEWEST_ERRORS:
        message = f"The likely range rests on the errors of only {past} past periods, so it may be far too narrow."
        yield fault("short_history", message, "items", plan.items.index(items[0]), "forecast_errors")
