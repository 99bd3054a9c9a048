"""The periods of a plant's plan."""

import datetime as dt
import itertools
import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

from app.files.models.lines import Placed
from app.files.models.notes import Notes
from app.files.models.plant import Plant
from app.files.models.supplement import Supplement
from app.files.sheets.grid import refusal
from app.planning.core.calendars import date_of, ordinal, weekday_of
from app.planning.lot_sizing.arrays import Timeline
from app.planning.lot_sizing.schema import Horizon

OLD_AFTER = 90
"""Days. An export whose every open order is older than this was not made today."""
FEWEST_WEEKS, LONGEST = 6, 366


class Periods:
    """Days and then weeks. A week is divided around each released order, since no run of its item can join it."""

    def __init__(self, plant: Plant, placed: dict[str, list[Placed]], supplement: Supplement, notes: Notes) -> None:
        self.plant = plant
        dates = {order.due for order in plant.sales} | {order.end or order.start for order in plant.released}
        days = sorted(map(ordinal, filter(None, dates)))
        start = supplement["start"] or plant.today or _default_start(days, notes)
        daily, weeks, first = supplement["days"], supplement["weeks"], ordinal(start)
        too_long = _too_long(plant, placed, first, 1)
        if too_long and "days" not in supplement.settings and weeks != 0:
            daily = 0
        for id_ in too_long:
            if daily:
                sentence = "A run that takes more than a day's working hours can only be made in a weekly period."
            else:
                sentence = "All periods are weeks, since a run takes more than a day's working hours."
            notes.assume(sentence, id_)
        for id_ in _too_long(plant, placed, first, 7):
            notes.assume("A run that takes more than a week's working hours is never planned. Check its times.", id_)
        if weeks is None:
            after_days = first + daily + (-weekday_of(first + daily) % 7 if daily else 0)
            ends = (*days, *(ordinal(last) for _, _, last in plant.forecasts))
            last = max((day for day in ends if day < first + LONGEST), default=first)
            weeks = max(FEWEST_WEEKS, math.ceil((last + 1 - after_days) / 7))
            notes.default("horizon", f"{daily} days and then {weeks} weeks" if daily else f"{weeks} weeks")
        if not daily and not weeks:
            raise refusal("out_of_range", "The settings days and weeks cannot both be 0.", "Planwell settings")
        horizon = Horizon(start=start, days=daily, weeks=weeks)
        self._may_divide = bool(daily) and not too_long
        self.timeline = Timeline(None, horizon=horizon)
        self.fields: dict[str, Any] = {"horizon": horizon.model_dump(exclude={"months"})}

    def divide(self, runs: Iterable[tuple[int, Placed, float]]) -> None:
        """Give each run, from its day, a period just long enough for its quantity."""
        days, edges = self.timeline.days, set(self.timeline.days)
        for day, placed, quantity in runs if self._may_divide else ():
            if days[0] <= day < days[-1]:
                centre, end = self.plant.centres[placed.line.centre], days[self.timeline.holding(day) + 1]
                worked = itertools.accumulate(map(centre.minutes, range(day, end)))
                needed = placed.loads(quantity)[centre.id]
                edges |= {day, next((after for after, done in enumerate(worked, day + 1) if done >= needed), end)}
        if len(edges) > len(days):
            *labels, after = map(date_of, sorted(edges))
            self.timeline, self.fields = Timeline(labels, after), {"periods": labels, "end": after}


def _default_start(days: list[int], notes: Notes) -> str:
    today = dt.date.today().toordinal()
    is_old = bool(days) and days[-1] < today - OLD_AFTER
    start = date_of(next(day for day in days if day > days[-1] - LONGEST) if is_old else today)
    why = "the date of the first open order, since all of them are long past" if is_old else "which is today"
    notes.default("start", f"{start}, {why}")
    return start


def _too_long(plant: Plant, placed: dict[str, list[Placed]], first: int, length: int) -> list[str]:
    """The products that are needed, and whose smallest run fits in no period of that many days."""

    @cache
    def most(centre: str) -> float:
        daily = [plant.centres[centre].minutes(first + n) for n in range(7 * FEWEST_WEEKS)]
        return max(sum(daily[n : n + length]) for n in range(0, len(daily), length)) or math.inf

    def fits(id_: str, each: Placed) -> bool:
        product = plant.products[id_]
        loads = each.loads(max(product.min_lot or 0, product.multiple or 0))
        line, state = plant.centres[each.line.centre], each.line.state
        if line.changeover and state:
            loads[line.id] += max((line.changeover(old, state).minutes for old in states[line.id] - {state}), default=0)
        return all(minutes <= most(centre) + 1e-6 for centre, minutes in loads.items())

    states = defaultdict[str, set[str]](set)
    for step in (each.line for own in placed.values() for each in own):
        states[step.centre] |= {step.state} if step.state else set()
    needed = plant.sold() | {id_ for id_, product in plant.products.items() if product.safety_stock}
    waiting = list(needed)
    while waiting:
        parts = plant.products[waiting.pop()].recipe.keys() - needed
        needed |= parts
        waiting += parts
    return [id_ for id_, own in placed.items() if own and id_ in needed and not any(fits(id_, each) for each in own)]
