"""Faults in a plan's dates: its horizon, its calendars, and the fields that need them."""

import itertools
import math
from collections.abc import Iterator

from pydantic import TypeAdapter

from app.planning.core.calendars import Calendar, Timezone, WorkingTime, date_of, day_of, ordinal
from app.planning.core.documents import MOST_PERIODS
from app.planning.core.faults import Fault, fault, path_of, quoted
from app.planning.core.raw import (
    STRICT,
    Names,
    Path,
    Raw,
    duplicate_periods,
    entries,
    keys,
    label,
    labels_of,
    listed,
    number,
    parsed,
    valid,
)
from app.planning.lot_sizing.arrays import Timeline
from app.planning.lot_sizing.schema import DemandForecast, Horizon

_TIMEZONE: TypeAdapter[str] = TypeAdapter(Timezone, config=STRICT)


def timeline_of(plan: Raw) -> Timeline | None:
    """None where the fields that state it are faulty."""
    if plan.get("horizon") is not None:
        horizon = parsed(Horizon, plan["horizon"])
        timeline = None if horizon is None else Timeline(None, horizon=horizon)
    elif (labels := labels_of(plan)) is None:
        return None
    else:
        end = plan.get("end")
        after_last = isinstance(end, str) and day_of(end) is not None and end > labels[-1]
        timeline = Timeline(labels, end if after_last else None)
    return timeline if timeline is not None and 0 < timeline.count <= MOST_PERIODS else None


def date_faults(plan: Raw, timeline: Timeline | None) -> Iterator[Fault]:
    yield from _horizon_faults(plan, timeline)
    yield from _calendar_faults(plan, timeline)
    yield from _forecast_faults(plan)
    if timeline is None:
        return
    yield from duplicate_periods(timeline.labels)
    yield from _expiry_faults(plan, timeline)
    yield from _placing_faults(plan, timeline)
    if not timeline.days:
        for path in _dated_fields(plan):
            message = "This needs dated periods: give a horizon, or rising ISO dates such as 2027-03-15 as the periods."
            yield fault("needs_dates", message, *path)


def _horizon_faults(plan: Raw, timeline: Timeline | None) -> Iterator[Fault]:
    if plan.get("horizon") is None:
        if plan.get("periods") is None:
            yield fault("missing_field", 'The field "periods" is required. A "horizon" can take its place.', "periods")
        elif timeline and timeline.days and (day_of(str(plan.get("end"))) or math.inf) <= timeline.days[-2]:
            message = f"The end is the day after the horizon, so it must lie after {timeline.labels[-1]}."
            yield fault("out_of_range", message, "end")
        return
    for field in ("periods", "end"):
        if plan.get(field) is not None:
            yield fault("conflicting_fields", f"Give horizon or {field}, not both.", field)
    if timeline is None and parsed(Horizon, plan["horizon"]):
        message = f"The days, weeks and months must come to between 1 and {MOST_PERIODS:,} periods."
        yield fault("out_of_range", message, "horizon")


def _placing_faults(plan: Raw, timeline: Timeline) -> Iterator[Fault]:
    """Among dates the nearest label is no likely meaning, so none is suggested."""
    periods, hint = Names("period", timeline.labels), "Give a date that exists, written like 2027-03-15."
    for section in ("fixed_runs", "orders", "published_runs", "published_deliveries"):
        field = "due" if section == "orders" else "period"
        for k, entry in entries(plan, section):
            if (name := label(entry.get(field))) is None:
                continue
            if not timeline.days:
                if timeline.place(name) in (None, timeline.count):
                    yield from periods.faults(name, section, k, field)
            elif (day := day_of(name)) is None:
                yield fault("unknown_period", f"The plan has no period {quoted(name)}. {hint}", section, k, field)
            elif section == "fixed_runs" and day >= timeline.days[-1]:
                message = (
                    f"{name} lies after the horizon, whose last day is {date_of(timeline.days[-1] - 1)}. "
                    "Leave the run out, or plan further ahead."
                )
                yield fault("unknown_period", message, section, k, field)


def _dated_fields(plan: Raw) -> Iterator[Path]:
    yield from ((field,) for field in ("end", "forecasts") if plan.get(field))
    for section in ("items", "materials", "lines", "resources"):
        for k, entry in entries(plan, section):
            for field, value in entry.items():
                with_unit = field.endswith(("_life", "_time", "_cover", "_periods", "_cost")) and isinstance(
                    value, dict
                )
                if with_unit or (field == "calendar" and value is not None):
                    yield section, k, field


def _expiry_faults(plan: Raw, timeline: Timeline) -> Iterator[Fault]:
    for section in ("items", "materials"):
        for k, entry in entries(plan, section):
            for n, lot in entries(entry, "initial_stock"):
                if (until := label(lot.get("usable_until"))) is not None and timeline.last_usable(until) is None:
                    message = (
                        f"{quoted(until)} cannot be placed among the periods {quoted(timeline.labels[0])} to "
                        f"{quoted(timeline.labels[-1])}. Give a period's label, or a later number or ISO date where "
                        "the labels are rising numbers or ISO dates."
                    )
                    yield fault("unknown_period", message, section, k, "initial_stock", n, "usable_until")


def _calendar_faults(plan: Raw, timeline: Timeline | None) -> Iterator[Fault]:
    calendars, in_use = Names.of("calendar", plan.get("calendars", [])), set()
    for section in ("lines", "resources"):
        for k, entry in entries(plan, section):
            name, has_capacity = entry.get("calendar"), entry.get("capacity") is not None
            if name is None and not has_capacity:
                message = 'The field "capacity" is required. A "calendar" can take its place.'
                yield fault("missing_field", message, section, k, "capacity")
            elif name is not None and has_capacity:
                yield fault("conflicting_fields", "Give capacity or calendar, not both.", section, k, "calendar")
            elif has_capacity and section == "resources" and entry.get("count") is not None:
                message = "A capacity is the time of all together. Give count with a calendar, or capacity alone."
                yield fault("conflicting_fields", message, section, k, "count")
            yield from calendars.faults(name, section, k, "calendar")
            if name in calendars:
                in_use.add(name)
    if in_use and plan.get("time_unit") is None:
        message = "A calendar needs the unit of the plan's times: give time_unit as second, minute or hour."
        yield fault("missing_field", message, "time_unit")
    days = range(timeline.days[0], timeline.days[-1]) if timeline and timeline.days else range(0)
    for c, entry in entries(plan, "calendars"):
        if calendar := parsed(Calendar, entry):
            time = WorkingTime(calendar, valid(_TIMEZONE, plan.get("timezone")))
            found = time.faults(days if calendar.id in in_use else range(0))
            yield from (each.under(path_of("calendars", c)) for each in found)


def _forecast_faults(plan: Raw) -> Iterator[Fault]:
    shares = plan.get("weekday_shares")
    weights = [shares[day] for day in keys(shares)] if isinstance(shares, dict) else listed(plan, "weekday_shares")
    if isinstance(shares, dict | list) and all(number(weight) == 0 for weight in weights):
        yield fault("out_of_range", "At least one weekday needs a share above 0.", "weekday_shares")
    ranges = []
    for k, entry in entries(plan, "forecasts"):
        if (forecast := parsed(DemandForecast, entry)) is None:
            continue
        if ordinal(forecast.to) < ordinal(forecast.first_day):
            message = f"The forecast ends on {forecast.to}, before it starts on {forecast.first_day}."
            yield fault("out_of_range", message, "forecasts", k, "to")
        else:
            ranges.append((forecast.item, forecast.first_day, forecast.to, k))
    for (item, _, last, earlier), (other, first, _, k) in itertools.pairwise(sorted(ranges)):
        if item == other and first <= last:
            message = f"forecasts[{earlier}] already covers {first} for {quoted(item)}; a day can have one forecast."
            yield fault("overlapping_forecasts", message, "forecasts", k, "from")
