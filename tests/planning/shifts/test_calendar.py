"""Opening hours, nights, weeks and clock changes."""

from tests.planning.shifts.jobs import evaluate, hourly, shift, solve

NIGHT = {"minutes": 480, "earliest_start": "22:00", "latest_start": "22:00"}


def spans(result):
    return [(entry["start"], entry["end"], entry["count"]) for entry in result.report["shifts"]]


def test_a_cyclic_night_shift_wraps_round_midnight():
    result = solve(hourly([2] * 6 + [0] * 16 + [2] * 2, day={"minutes": 480}, cyclic=True))
    assert (result.status, result.solution["shifts"]) == ("optimal", [shift(22 * 60, 2)])


def test_a_window_of_starts_may_span_midnight():
    plan = hourly([0] * 48, day={"earliest_start": "23:00", "latest_start": "01:00"})
    refused = evaluate(plan, *(shift(60 * hour) for hour in range(45))).violations
    allowed = [hour for hour in range(45) if f"shifts[{hour}].start_minute" not in {fault.path for fault in refused}]
    assert allowed == [0, 1, 23, 24, 25]


def test_a_night_lasts_eight_real_hours_when_the_clocks_go_forward():
    demand = [0] * 2 + [1] * 8 + [0] * 15 + [1] * 8
    result = solve(hourly(demand, day=NIGHT, start="2027-03-27T20:00", timezone="Europe/Paris"))
    assert spans(result) == [
        ("2027-03-27T22:00+01:00", "2027-03-28T07:00+02:00", 1),
        ("2027-03-28T22:00+02:00", "2027-03-29T06:00+02:00", 1),
    ]
    assert result.objective == 160


def test_the_hour_that_comes_twice_is_told_apart():
    result = solve(hourly([1] * 3, start="2027-10-31T01:00", timezone="Europe/Paris"))
    assert [time[11:] for time in result.report["periods"]] == ["01:00+02:00", "02:00+02:00", "02:00+01:00"]


def test_max_staff_counts_each_calendar_day_apart():
    plan = hourly([3] * 6, day={"max_staff": 2, "start_every": 180}, start="2027-01-04T21:00", uncovered_hourly_cost=50)
    assert spans(solve(plan)) == [
        ("2027-01-04T21:00", "2027-01-05T00:00", 2),
        ("2027-01-05T00:00", "2027-01-05T03:00", 2),
    ]


def test_a_week_is_staffed_night_by_night():
    demand = [1 + (hour + 2) // 24 % 7 if (hour + 2) % 24 < 8 else 0 for hour in range(168)]
    result = solve(hourly(demand, day=NIGHT, cyclic=True))
    assert result.solution["shifts"] == [shift(1440 * day + 1320, 1 + (day + 1) % 7) for day in range(7)]
