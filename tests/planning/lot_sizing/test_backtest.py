"""Backtests that are worked out by hand, what each plan may know, and histories that do not fit."""

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.core.search import Search
from app.planning.lot_sizing.arrays import Timeline
from app.planning.lot_sizing.backtest.history import History, average_forecast
from app.planning.lot_sizing.backtest.schema import Settings
from app.planning.lot_sizing.backtest.simulation import Simulation
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.schema import Horizon
from tests.planning.lot_sizing.by_hand import found, plan_of, run

ITEM = {"holding_cost": 1, "lost_sale_cost": 10}
MARCH = [f"2027-03-{day:02}" for day in range(1, 29)]
"""From a Monday on."""


def simulation(raw, demand, labels=None, **settings):
    labels = labels or [f"w{n + 1}" for n in range(len(next(iter(demand.values()))))]
    return Simulation(LOT_SIZING.parse_plan(raw), History(labels, demand), Settings(**settings))


def exactly(plan, options):
    """The exact model stands in for `auto`, so that the figures are those of proved optima."""
    options = options | {"method": options["method"].replace("auto", "mip"), "solver": "highs", "time_limit": 1e5}
    return Search(LOT_SIZING, LOT_SIZING.parse_plan(plan), LOT_SIZING.parse_options(options | {"gap": 0})).run()


def by_mrp(plan, options):
    return exactly(plan, options | {"method": "mrp"})


def test_each_period_is_lived_on_the_real_demand_and_stock_left_is_credited():
    # It plans on the period before: it makes 10 and sells 4, makes nothing and sells 6 of 9, makes 9 and sells 2.
    raw = plan_of([ITEM], periods=3, product={"unit_cost": 2})
    auto, mrp = simulation(raw, {"A": [10, 4, 9, 2]}, periods=3, lookback=1).run(exactly).policies
    assert [each.costs for each in auto.periods] == [
        {"production": 20, "holding": 6},
        {"lost_sales": 30},
        {"production": 18, "holding": 7},
    ]
    assert [each.stock_used for each in auto.periods] == [-12, 12, -14]
    assert (auto.paid, auto.cost, auto.service_rate, auto.runs, mrp.cost) == (81, 67, 0.8, 2, 67)


def test_backlog_is_demand_once_and_waste_has_its_value():
    item = ITEM | {"demand": 5, "backlog_cost": 1, "shelf_life": 0, "waste_cost": 1}
    raw = plan_of([item], periods=3, product={"unit_cost": 2})
    policy = simulation(raw, {"A": [8, 1]}, periods=2, forecast="plan").run(exactly).policies[0]
    assert [(each.demand, each.on_time, each.waste) for each in policy.periods] == [(8, 5, 0), (1, 1, 12)]
    assert (policy.service_rate, policy.on_time_rate, policy.cost) == (1, 0.666667, 2 * 13 + 3 + 4)


def test_a_cost_of_change_keeps_a_run_and_is_not_among_the_realised_costs():
    # Nothing sells at first, so the second period's run is no longer needed.
    raw = plan_of([ITEM | {"demand": 10}], periods=3, product={"setup_cost": 1})
    backtest = simulation(raw, {"A": [0, 10]}, periods=2, forecast="plan", change_cost=5).run(exactly)
    assert [(p.name, p.changes, p.runs, round(p.cost)) for p in backtest.policies] == [
        ("auto", 1, 1, 11),
        ("steady", 0, 2, 12),
        ("mrp", 1, 1, 11),
    ]


@pytest.mark.parametrize("forecast", ["average", "plan"])
@pytest.mark.parametrize("column", [3, 5])
def test_no_plan_depends_on_the_demand_of_its_own_period_or_a_later_one(forecast, column):
    def asked(demand):
        jobs = []
        raw = plan_of([ITEM | {"demand": 8, "safety_cover": 2}] * 2, periods=4, product={"setup_cost": 9})
        live = simulation(raw, {"A": demand, "B": demand[:]}, start="w4", forecast=forecast).run
        live(lambda *job: jobs.append(job) or by_mrp(*job))
        return jobs

    real = [5, 9, 7, 12, 3, 8, 6]
    first, second = asked(real), asked([*real[:column], *(units + 4 for units in real[column:])])
    known = 3 * (column - 3 + 1)  # three policies have planned each period up to that one
    assert first[:known] == second[:known]
    assert first[known] != second[known]


@pytest.mark.parametrize("forecast", ["average", "plan"])
def test_nor_does_a_plan_of_days_and_weeks_with_components_and_materials(forecast):
    item = ITEM | {"demand": 8, "safety_cover": {"days": 2}, "shelf_life": 3, "backlog_cost": 1, "recipe": {"B": 1}}
    raw = plan_of(
        [item, {"recipe": {"M": 2}, "lead_time": 1}], periods=2, materials=[{"id": "M", "lead_time": 2, "unit_cost": 1}]
    )
    raw |= {"periods": None, "horizon": {"start": MARCH[14], "days": 7, "weeks": 1}}

    def asked(demand):
        jobs = []
        live = simulation(raw, {"A": demand}, MARCH, periods=9, forecast=forecast, change_cost=1).run
        live(lambda *job: jobs.append(job) or by_mrp(*job))
        return jobs

    real = [5 + 3 * day % 8 for day in range(28)]
    first, second = asked(real), asked([*real[:21], *[0] * 7])
    assert first[: 3 * 8] == second[: 3 * 8]
    assert first[3 * 8] != second[3 * 8]


def test_periods_with_names_are_lived_like_those_with_numbers():
    def lived(periods, due, expiry):
        item = ITEM | {"demand": 1, "initial_stock": [{"quantity": 20, "usable_until": expiry}], "waste_cost": 1}
        more = {"orders": [{"id": "SO", "item": "A", "due": due, "quantity": 3}], "fixed_runs": [run("A", due, 2)]}
        raw = plan_of([item], periods=periods, **more)
        policy = simulation(raw, {"A": [1] * 6}, start="w1", periods=6, forecast="plan").run(by_mrp).policies[0]
        return [(each.cost, each.runs, each.waste) for each in policy.periods]

    assert [waste for *_, waste in lived(2, "2", "5")] == [0, 0, 0, 0, 15, 0]
    assert lived(["2026-W52", "2026-W53"], "2026-W53", "2027-W03") == lived(2, "2", "5")
    assert lived(["Mon", "Tue"], "Tue", "Tue") == lived(2, "2", "2")


def test_the_plans_own_forecast_is_lived_only_as_far_as_it_goes_unless_asked():
    raw, weeks = plan_of([ITEM | {"demand": [4, 4]}], periods=["2027-W10", "2027-W11"]), MARCH[::7]
    usual = simulation(raw, {"A": [4] * 4}, weeks, change_cost=1).run(by_mrp)
    assert (usual.settings.start, usual.settings.periods, usual.warnings) == ("2027-03-08", 2, [])
    longer = simulation(raw, {"A": [4] * 4}, weeks, change_cost=1, periods=3).run(by_mrp)
    assert [(each.code, "2027-03-22" in each.message) for each in longer.warnings] == [("no_demand_at_end", True)]


def test_runs_that_were_published_before_the_backtest_count_from_its_first_period():
    raw = plan_of([ITEM | {"demand": 0}], periods=2, product={"setup_cost": 1}, published_runs=[run("A", 1, 5)])
    backtest = simulation(raw, {"A": [0]}, start="w1", forecast="plan", change_cost=5).run(exactly)
    assert [policy.changes for policy in backtest.policies] == [1, 0, 1]


def test_where_no_policy_can_go_on_the_periods_before_are_kept():
    raw = plan_of([ITEM, {"demand": [1, 1], "demand_after": [1, 999]}], periods=2)
    backtest = simulation(raw, {"A": [1] * 5}, start="w2").run(exactly)
    assert [len(policy.periods) for policy in backtest.policies] == [2, 2]
    assert [each.code for each in backtest.warnings][-3:] == ["no_plan", "no_plan", "stopped"]


def test_an_average_forecast_knows_nothing_of_the_plans_own_orders():
    raw = plan_of([ITEM], periods=2, orders=[{"id": "SO", "item": "A", "due": "1", "quantity": 50}])
    policy = simulation(raw, {"A": [3, 3]}, periods=1).run(by_mrp).policies[0]
    assert (policy.cost, policy.service_rate) == (0, 1)


def test_days_are_forecast_by_weekday_and_weeks_as_their_days_together():
    timeline = Timeline(None, horizon=Horizon(start="2027-03-15", days=7, weeks=1))
    known = [99, *[2, 2, 2, 2, 2, 10, 0], *[4, None, 4, 4, 4, 20, 0]]
    assert average_forecast(known, 14, timeline)[:9] == [3, 2, 3, 3, 3, 15, 0, 29, 29]


@pytest.mark.parametrize(
    ("start", "expected"),
    [("2027-03-15", ("2027-03-15", 14, "plan")), ("2028-01-05", ("2027-03-10", 14, "average"))],
    ids=["its own dates", "the same weekday"],
)
def test_a_dated_plan_finds_its_place_in_a_dated_history(start, expected):
    raw = plan_of([ITEM], horizon={"start": start, "days": 7, "weeks": 1}) | {"periods": None}
    settings = simulation(raw, {"A": [1] * 28}, MARCH).settings
    assert (settings.start, settings.periods, settings.forecast) == expected


def test_a_dated_plan_says_what_it_assumes_of_a_history_without_dates():
    backtest = simulation(plan_of([ITEM], periods=MARCH[:2]), {"A": [1, 1]}, change_cost=1).run(by_mrp)
    assert [(each.code, '"w2" stands for 2027-03-01' in each.message) for each in backtest.warnings] == [
        ("periods_assumed", True)
    ]


def test_a_stopped_backtest_compares_the_periods_that_all_policies_lived():
    calls = iter(range(99))
    backtest = simulation(plan_of([ITEM], periods=2), {"A": [1] * 6}, change_cost=1).run(
        lambda *job: by_mrp(*job) if next(calls) < 5 else None
    )
    assert [len(policy.periods) for policy in backtest.policies] == [1, 1, 1]
    assert found(backtest.warnings) == [("stopped", "")]


def test_a_policy_without_a_valid_plan_is_left_out_and_the_others_go_on():
    items = [{"demand": [0, 6]}, {"demand": [0, 5], "min_lot": 5}, ITEM]
    raw = plan_of(items, line={"capacity": [4, 10]})
    backtest = simulation(raw, {"C": [0, 0, 0], "Z": [1, 1, 1]}, periods=2).run(exactly)
    assert [(policy.name, len(policy.periods)) for policy in backtest.policies] == [("auto", 2)]
    assert [each.code for each in backtest.warnings] == ["unknown_item", "no_history", "no_change_cost", "no_plan"]


NUMBERED, DAILY = plan_of([ITEM], periods=3), plan_of([ITEM], periods=MARCH[7:14])


@pytest.mark.parametrize(
    ("raw", "demand", "labels", "settings", "path", "words"),
    [
        (NUMBERED, {"Z": [1, 1]}, None, {}, "history", "No row names an item"),
        (NUMBERED, {"A": [1, 1, 1, None]}, None, {}, "history", 'no figure for "w4"'),
        (NUMBERED, {"A": [None, 1]}, None, {}, "history", "no figure to average"),
        (NUMBERED, {"A": [1, 1]}, ["w", "w"], {}, "history", "Two columns"),
        (NUMBERED, {"A": [1, 1]}, MARCH[1::-1], {}, "history", "oldest column first"),
        (NUMBERED, {"A": [1, 1]}, None, {"start": "w9"}, "start", "no column"),
        (NUMBERED, {"A": [1, 1]}, None, {"start": "w1"}, "start", "nothing to average"),
        (NUMBERED, {"A": [1, 1]}, None, {"start": "w2", "periods": 2}, "periods", "only 1 periods"),
        (NUMBERED, {"A": [1, 1]}, None, {"notice": 3}, "notice", "fewer periods"),
        (plan_of([{}], periods=3), {"A": [1, 1]}, None, {}, "plan", "needs a lost_sale_cost"),
        (plan_of([ITEM], periods=1), {"A": [1, 1]}, None, {}, "plan", "two periods"),
        (NUMBERED, {"A": [1, 1e300]}, None, {}, "history", "at most"),
        (plan_of([ITEM], periods=["2027-W10", "2027-W11"]), {"A": [1] * 4}, MARCH[:4], {}, "history", "1 days apart"),
        (DAILY, {"A": [1] * 4}, MARCH[::7], {}, "history", "7 days apart"),
        (DAILY, {"A": [1] * 28}, MARCH, {"start": MARCH[9]}, "start", "weekday"),
        (plan_of([ITEM], periods=[*MARCH[:3], MARCH[9]]), {"A": [1] * 28}, MARCH, {"periods": 3}, "periods", "first 2"),
    ],
)
def test_what_does_not_fit_is_refused_with_its_place(raw, demand, labels, settings, path, words):
    with pytest.raises(InvalidInput) as refusal:
        simulation(raw, demand, labels, **settings)
    assert [(fault.path, words in fault.message) for fault in refusal.value.faults] == [(path, True)]
