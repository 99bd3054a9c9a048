"""The periods of a plant's plan."""

import datetime as dt
import math

from app.files.models.notes import Notes
from app.files.models.plant import Plant
from app.files.models.supplement import Supplement
from app.files.sheets.grid import refusal
from app.planning.core.calendars import date_of, ordinal, weekday_of
from app.planning.lot_sizing.schema import Horizon

OLD_AFTER = 90
"""Days. An export whose every open order is older than this was not made today."""
FEWEST_WEEKS, LONGEST = 6, 366


def horizon_of(plant: Plant, supplement: Supplement, notes: Notes) -> Horizon:
    dates = {order.due for order in plant.sales} | {order.end or order.start for order in plant.released}
    days = sorted(map(ordinal, filter(None, dates)))
    start = supplement["start"] or plant.today
    if start is None:
        today = dt.date.today()
        is_old = bool(days) and days[-1] < today.toordinal() - OLD_AFTER
        start = date_of(next(day for day in days if day > days[-1] - LONGEST) if is_old else today.toordinal())
        why = "the date of the first open order, since all of them are long past" if is_old else "which is today"
        notes.default("start", f"{start}, {why}")
    daily, weeks = supplement["days"], supplement["weeks"]
    if weeks is None:
        first = ordinal(start)
        after_days = first + daily + (-weekday_of(first + daily) % 7 if daily else 0)
        last = max((day for day in days if day < first + LONGEST), default=first)
        weeks = max(FEWEST_WEEKS, math.ceil((last + 1 - after_days) / 7))
        notes.default("horizon", f"{daily} days and then {weeks} weeks")
    if not daily and not weeks:
        raise refusal("out_of_range", "The settings days and weeks cannot both be 0.", "Planwell settings")
    return Horizon(start=start, days=daily, weeks=weeks)
