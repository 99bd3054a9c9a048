"""A bad plan is refused with the place and the cause; a doubtful one is warned about."""

import copy

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.shifts.kind import SHIFTS
from tests.planning.lot_sizing.test_mangled_input import places
from tests.planning.shifts.jobs import found, hourly, rest, shift

FLAT = [1, 1, 1, 1]
FORECAST = {"demand": FLAT, "spread": 0.1}
MANY_TYPES = [{"id": str(k), "minutes": 60, "hourly_cost": 1} for k in range(21)]


def weighted(*chances):
    return hourly(scenarios=[{"demand": FLAT, "probability": chance} for chance in chances])


def with_day(**day):
    return hourly(FLAT, day=day)


@pytest.mark.parametrize(
    ("plan", "code", "path", "cause"),
    [
        (weighted(0.5, 0.4), "probabilities_not_one", "scenarios", "0.9"),
        (weighted(1, None), "missing_field", "scenarios[1].probability", "every scenario"),
        (hourly(FLAT, [1, 1, 1], FLAT), "wrong_length", "scenarios[1].demand", "3 periods"),
        (hourly(FLAT, uncovered_hourly_cost=[1, 2]), "wrong_length", "uncovered_hourly_cost", "list of 4"),
        (hourly([1, -1, 1]), "out_of_range", "scenarios[0].demand[1]", "0"),
        (hourly([1] * 10_000, shift_types=MANY_TYPES), "too_large", "shift_types", "21 types"),
        (hourly(FLAT, period_minutes=0), "out_of_range", "period_minutes", "1"),
        (hourly(FLAT, period_minutes=1441), "out_of_range", "period_minutes", "1440"),
        (hourly(scenarios=None, forecast=FORECAST | {"count": 0}), "out_of_range", "forecast.count", "1"),
        (with_day(minutes=0), "out_of_range", "shift_types[0].minutes", "1"),
        (hourly(scenarios=None), "missing_field", "scenarios", "forecast"),
        (hourly(FLAT, forecast=FORECAST), "conflicting_fields", "forecast", "not both"),
        (with_day(minutes=170), "off_grid", "shift_types[0].minutes", "170"),
        (with_day(start_every=90), "off_grid", "shift_types[0].start_every", "90"),
        (with_day(breaks=[rest(30, 60)]), "off_grid", "shift_types[0].breaks[0].earliest_offset", "30"),
        (with_day(breaks=[rest(60, 180)]), "break_outside_shift", "shift_types[0].breaks[0].latest_offset", "240"),
        (with_day(breaks=[rest(120, 60)]), "empty_window", "shift_types[0].breaks[0].earliest_offset", "after"),
        (with_day(breaks=[rest(0, 60), rest(60, 120)]), "breaks_overlap", "shift_types[0].breaks[1]", "breaks[0]"),
        (with_day(earliest_start="6am"), "invalid_time", "shift_types[0].earliest_start", "06:30"),
        (hourly([1, 1], cyclic=True), "out_of_range", "shift_types[0].minutes", "cycle"),
        (hourly(FLAT, start="Monday"), "invalid_time", "start", "Monday"),
        (hourly(FLAT, start="2027-03-28T02:30", timezone="Europe/Paris"), "invalid_time", "start", "skip"),
        (hourly(FLAT, start="2027-03-01", timezone="Europe/Pari"), "unknown_timezone", "timezone", "Europe/Paris"),
        (hourly(FLAT, timezone="Europe/Paris"), "missing_field", "start", "timezone"),
        (hourly(FLAT, fixed_shifts=[shift(0, name="dya")]), "unknown_shift_type", "fixed_shifts[0].type", "dya"),
        (hourly(FLAT, fixed_shifts=[shift(120)]), "start_not_allowed", "fixed_shifts[0].start_minute", "horizon"),
        (hourly(FLAT, fixed_shifts=[shift(0)], max_distinct_shifts=0), "too_many_distinct_shifts", "fixed_shifts", "0"),
        (hourly(FLAT, part_time_types=hourly()["shift_types"]), "duplicate_id", "part_time_types[0].id", "day"),
        (
            hourly(scenarios=None, forecast={"demand": [1] * 672, "spread": 0.1, "count": 100_000}),
            "too_large",
            "forecast",
            "672",
        ),
    ],
)
def test_one_mistake_is_one_fault_that_names_its_cause(plan, code, path, cause):
    with pytest.raises(InvalidInput) as error:
        SHIFTS.parse_plan(plan)
    assert found(error.value.faults) == [(code, path)]
    assert cause in error.value.faults[0].message


def test_thirds_written_to_six_decimals_add_up_to_one():
    assert len(SHIFTS.parse_plan(weighted(0.333333, 0.333333, 0.333333)).scenarios) == 3


@pytest.mark.parametrize("junk", [None, 7, 0, 1e12, float("nan"), "text", "\x00", [[]], [{}], {"id": []}])
def test_junk_in_any_place_is_refused_or_understood(junk):
    plan, refused = copy.deepcopy(SHIFTS.examples()["call_centre"]), 0
    plan["forecast"]["count"] = 2
    for parent, key in list(places(plan)):
        kept, parent[key] = parent[key], junk
        try:
            SHIFTS.warnings(SHIFTS.parse_plan(plan))
        except InvalidInput:
            refused += 1
        parent[key] = kept
    assert refused > 20


@pytest.mark.parametrize(
    ("plan", "expected"),
    [
        (hourly(FLAT, uncovered_hourly_cost=20), []),
        (hourly(FLAT, uncovered_hourly_cost=5), [("uncovered_is_cheapest", "uncovered_hourly_cost")]),
        (hourly([0, 0]), [("unusable_shift_type", "shift_types[0]")]),
        (hourly([1, 1, 1], day={"breaks": [rest(60, 60)]}), [("unreachable_demand", "scenarios[0].demand[1]")]),
        (hourly(FLAT, day={"latest_start": "00:00"}), [("unreachable_demand", "scenarios[0].demand[3]")]),
        (hourly(FLAT, day={"latest_start": "00:00", "overtime": [{"minutes": 60, "hourly_cost": 15}]}), []),
    ],
)
def test_warnings(plan, expected):
    assert found(SHIFTS.warnings(SHIFTS.parse_plan(plan))) == expected
