"""Dates, calendars, orders and durations become the arrays that plain counting of days gives."""

import datetime as dt
import random

import pytest

from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.kind import LOT_SIZING
from tests.planning.lot_sizing.by_hand import evaluate, faults_of, found, paid, plan_of, run

MONDAY = dt.date(2027, 3, 15)
UNEQUAL = ["2027-03-15", "2027-03-16", "2027-03-22", "2027-03-29", "2027-04-05"]


def day(n):
    return (MONDAY + dt.timedelta(n)).isoformat()


def arrays(plan):
    return arrays_of(LOT_SIZING.parse_plan(plan))


def on_horizon(items, horizon, **more):
    return plan_of(items, **more) | {"periods": None, "horizon": {"start": day(0), **horizon}}


def on_calendar(calendar, horizon, line=None, **more):
    line = {"capacity": None, "calendar": "c", **(line or {})}
    return on_horizon([{}], horizon, line=line, calendars=[{"id": "c", **calendar}], time_unit="hour", **more)


@pytest.mark.parametrize(
    ("horizon", "labels", "last_length"),
    [
        ({"days": 2}, [day(0), day(1)], 1),
        ({"start": day(4), "days": 2, "weeks": 2}, [day(4), day(5), day(6), day(7), day(14)], 7),
        ({"weeks": 1, "months": 2}, [day(0), day(7), "2027-04-01"], 30),
        ({"start": "2027-12-01", "months": 3}, ["2027-12-01", "2028-01-01", "2028-02-01"], 29),
    ],
)
def test_a_horizon_has_days_up_to_a_monday_then_weeks_then_calendar_months(horizon, labels, last_length):
    timeline = arrays(on_horizon([{}], horizon)).timeline
    assert (timeline.labels, timeline.lengths[-1]) == (labels, last_length)


@pytest.mark.parametrize("seed", range(30))
def test_durations_in_days_agree_with_walking_through_the_dates(seed):
    draw = random.Random(seed)
    *firsts, end = sorted(draw.sample(range(40), draw.randint(2, 9)))
    lead, life, wait = (draw.randint(0, 12) for _ in range(3))
    item = {"lead_time": {"days": lead}, "shelf_life": {"days": life}, "max_backlog_periods": {"days": wait}}
    plan = plan_of([item | {"backlog_cost": {"per_day": 2}}], periods=[day(n) for n in firsts], end=day(end))
    made = arrays(plan | {"materials": [{"id": "M", "lead_time": {"days": lead}}]})

    def holding(n):
        return len(firsts) if n >= end else max(t for t, first in enumerate(firsts) if first <= n)

    item = made.items["A"]
    assert item.usable_from == [holding(first + lead) for first in firsts]
    assert item.output_last_usable == [holding(first + lead + life) for first in firsts]
    assert item.last_usable == [holding(first + life) for first in firsts]
    assert item.last_served == [holding(first + wait) for first in firsts]
    assert item.backlog_cost == [2 * (after - first) for first, after in zip(firsts, [*firsts[1:], end], strict=True)]
    assert made.materials["M"].first_delivery == sum(first < firsts[0] + lead for first in firsts)


def test_with_daily_periods_days_and_bare_numbers_are_the_same():
    bare = {"lead_time": 1, "shelf_life": 3, "max_backlog_periods": 2, "safety_cover": 1.5, "max_cover": 9}
    common = {"demand": [3, 1, 4, 1, 5, 9], "demand_after": 2, "backlog_cost": 1}
    items = [common | bare, common | {field: {"days": n} for field, n in bare.items()}]
    first, second = (
        vars(item) | {"id": "", "given": None} for item in arrays(on_horizon(items, {"days": 6})).items.values()
    )
    assert first == second


def test_a_shelf_life_in_periods_lasts_weeks_and_is_warned_of_while_one_in_days_does_not():
    def plan(life, holding):
        return plan_of([{"demand": [0, 0, 10, 10, 10], "shelf_life": life, "holding_cost": holding}], periods=UNEQUAL)

    one_run = run("A", UNEQUAL[2], 30)
    assert evaluate(plan(2, 1), one_run).objective == 30
    assert found(LOT_SIZING.warnings(LOT_SIZING.parse_plan(plan(2, 1)))) == [
        ("unequal_periods", "items[0].shelf_life"),
        ("unequal_periods", "items[0].holding_cost"),
    ]
    by_days = plan({"days": 7}, {"per_day": 1})
    assert LOT_SIZING.warnings(LOT_SIZING.parse_plan(by_days)) == []
    assert found(evaluate(by_days, one_run).violations) == [("demand_not_served", "items[0].demand")]
    assert paid(evaluate(by_days, one_run)) == {"holding": 7 * 20}


def test_orders_consume_a_forecast_whose_rest_is_spread_by_weekday_and_later_demand_feeds_the_cover():
    orders = [
        {"id": str(n), "item": "A", "due": day(n), "quantity": units} for n, units in ((1, 30), (9, 80), (16, 14))
    ]
    forecasts = [{"item": "A", "from": day(n), "to": day(n + 6), "quantity": 70} for n in (0, 7, 14)]
    plan = plan_of([{"demand": 1, "safety_cover": {"days": 3.5}}], periods=[day(0), day(1), day(7)], end=day(14))
    item = arrays(plan | {"orders": orders, "forecasts": forecasts, "weekday_shares": {"mon": 1, "fri": 3}}).items["A"]
    assert item.demand == pytest.approx([1 + 10, 1 + 30 + 30, 1 + 80])
    assert item.target == pytest.approx([61 * 3.5 / 6, 81 / 2, 70 / 2])


def test_the_share_of_a_forecast_that_is_past_is_left_out_with_a_warning():
    plan = on_horizon([{}], {"weeks": 1}, forecasts=[{"item": "A", "from": day(-3), "to": day(6), "quantity": 100}])
    assert arrays(plan).items["A"].demand == pytest.approx([70])
    assert found(LOT_SIZING.warnings(LOT_SIZING.parse_plan(plan))) == [("forecast_before_horizon", "forecasts[0].from")]


def test_a_calendar_gives_capacity_and_a_closed_day_has_no_overtime():
    week = {"mon": [["06:00", "12:00"], ["13:00", "15:00"]], "tue": [["22:00", "06:00"]], "wed": [["06:00", "24:00"]]}
    calendar = {"week": week, "closed": [day(2)], "exceptions": {day(12): [["08:00", "09:30"]]}}
    crew = {"id": "crew", "calendar": "c", "count": 2}
    made = arrays(on_calendar(calendar, {"days": 3, "weeks": 1}, {"max_overtime": 1}, resources=[crew]))
    assert made.lines[0].capacity == [8, 8, 0, 0, 0, 0, 0, 35.5]
    assert made.lines[0].limit == [9, 9, 0, 0, 0, 0, 0, 36.5]
    assert made.resources["crew"].capacity == [16, 16, 0, 0, 0, 0, 0, 71]


@pytest.mark.parametrize(("saturday", "hours"), [("2027-03-27", 7), ("2027-10-30", 9), ("2027-06-05", 8)])
def test_a_night_in_which_the_clocks_change_lasts_as_long_as_it_really_does(saturday, hours):
    plan = on_calendar({"week": {"sat": [["22:00", "06:00"]]}}, {"start": saturday, "days": 1}, timezone="Europe/Paris")
    assert arrays(plan).lines[0].capacity == [hours]


def forecast(first, last):
    return {"item": "A", "from": day(first), "to": day(last), "quantity": 1}


WEEK, NIGHT = {"weeks": 2}, [["22:00", "06:00"]]
FAULTS = [
    (plan_of([{}]) | {"periods": None}, "missing_field", "periods"),
    (plan_of([{}], horizon={"start": day(0), "days": 1}), "conflicting_fields", "periods"),
    (on_horizon([{}], {}), "out_of_range", "horizon"),
    (on_horizon([{}], {"days": 9000, "weeks": 9000}), "out_of_range", "horizon"),
    (on_horizon([{}], {"start": "2027-02-30", "days": 1}), "invalid_date", "horizon.start"),
    (plan_of([{}], periods=UNEQUAL, end=UNEQUAL[-1]), "out_of_range", "end"),
    (plan_of([{"shelf_life": {"days": 2}}]), "needs_dates", "items[0].shelf_life"),
    (plan_of([{}], forecasts=[forecast(0, 1)]), "needs_dates", "forecasts"),
    (on_horizon([{"lead_time": {"days": 1, "hours": 2}}], WEEK), "unknown_field", "items[0].lead_time.hours"),
    (on_horizon([{}], WEEK, forecasts=[forecast(3, 2)]), "out_of_range", "forecasts[0].to"),
    (on_horizon([{}], WEEK, forecasts=[forecast(0, 3), forecast(3, 5)]), "overlapping_forecasts", "forecasts[1].from"),
    (on_horizon([{}], WEEK, weekday_shares=[0] * 7), "out_of_range", "weekday_shares"),
    (plan_of([{}], orders=[{"id": "1", "item": "A", "due": "May", "quantity": 1}]), "unknown_period", "orders[0].due"),
    (on_horizon([{}], WEEK, fixed_runs=[run("A", day(14), 1)]), "unknown_period", "fixed_runs[0].period"),
    (on_calendar({}, WEEK, timezone="Europe/Pari"), "unknown_timezone", "timezone"),
    (on_calendar({}, WEEK) | {"time_unit": None}, "missing_field", "time_unit"),
    (on_calendar({}, WEEK, {"calendar": "d"}), "unknown_calendar", "lines[0].calendar"),
    (on_calendar({}, WEEK, {"capacity": 1}), "conflicting_fields", "lines[0].calendar"),
    (on_calendar({}, WEEK, {"calendar": None}), "missing_field", "lines[0].capacity"),
    (on_calendar({"week": {"mon": [["06:00", "25:00"]]}}, WEEK), "invalid_time", "calendars[0].week.mon[0][1]"),
    (on_calendar({"week": {"mon": NIGHT * 2}}, WEEK), "overlapping_windows", "calendars[0].week.mon"),
    (
        on_calendar({"week": {"sun": NIGHT, "mon": [["05:00", "09:00"]]}}, WEEK),
        "overlapping_windows",
        "calendars[0].week.sun",
    ),
    (
        on_calendar({"week": {"mon": NIGHT}, "exceptions": {day(1): [["05:00", "09:00"]]}}, WEEK),
        "overlapping_windows",
        f'calendars[0].exceptions["{day(1)}"]',
    ),
    (
        on_calendar({"week": {"sun": [["02:30", "09:00"]]}}, WEEK, timezone="Europe/Paris"),
        "invalid_time",
        "calendars[0].week.sun",
    ),
    (on_calendar({}, {"months": 9000}), "too_large", "calendars"),
]


@pytest.mark.parametrize(("plan", "code", "path"), FAULTS, ids=[f"{code} {path}" for _, code, path in FAULTS])
def test_one_mistake_in_the_dates_is_one_fault(plan, code, path):
    assert found(faults_of(plan)) == [(code, path)]
