"""Each rule of a timetable is enforced, and its costs and report are those worked out by hand."""

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.shop.kind import SHOP
from tests.planning.shifts.jobs import found
from tests.planning.shop.plans import evaluate, example_b, in_orders, shop, step

TWO = shop([step((1, 2)), step((2, 3))], [step((1, 4), (2, 4))])
A, B, C = ("J1", 1, "M1", 0, 2), ("J1", 2, "M2", 2, 5), ("J2", 1, "M1", 2, 6)
LUNCH = {1: {"unavailable": [[3, 5]]}}
PAINT = shop(
    ([step((1, 2))], {"family": "black", "due": 1, "weight": 3}),
    ([step((1, 4))], {"family": "white", "due": 9, "weight": 0.5}),
    machines={1: {"setups": {"black": {"white": 3}}, "unavailable": [[3, 5]]}},
)
PAUSED = shop([step((1, 4))], [step((1, 1))], preemptive=True)
FLOW = shop(*[[step((1, 1)), step((2, 1))]] * 2, permutation=True)


def pinned(**fixed):
    return shop([step((1, 2), (2, 2), fixed={"machine": "M1", **fixed})])


@pytest.mark.parametrize(
    ("plan", "rows", "code", "path"),
    [
        (TWO, [A, B], "missing_operation", ""),
        (TWO, [A, B, C, C], "duplicate_operation", "[3].operation"),
        (TWO, [A, B, C, ("J9", 1, "M1", 6, 7)], "unknown_job", "[3].job"),
        (TWO, [A, B, C, ("J2", 2, "M1", 6, 7)], "unknown_operation", "[3].operation"),
        (TWO, [("J1", 1, "M2", 0, 2), B, C], "machine_not_eligible", "[0].machine"),
        (TWO, [A, ("J1", 2, "M2", 1, 4), C], "out_of_order", "[1].start"),
        (TWO, [A, B, ("J2", 1, "M1", 1, 5)], "overlap", "[2].start"),
        (TWO, [A, B, ("J2", 1, "M1", 2, 5)], "wrong_duration", "[2].end"),
        (TWO, [A, B, (*C, [[2, 3], [4, 6]])], "interrupted", "[2].pieces"),
        (shop(([step((1, 2))], {"release": 1})), [A], "before_release", "[0].start"),
        (shop([step((1, 2))], machines=LUNCH), [("J1", 1, "M1", 3, 7)], "machine_unavailable", "[0].start"),
        (shop([step((1, 2))], machines=LUNCH), [("J1", 1, "M1", 2, 4)], "wrong_duration", "[0].end"),
        (PAINT, [A, ("J2", 1, "M1", 6, 10)], "setup_too_short", "[1].start"),
        (pinned(), [("J1", 1, "M2", 0, 2)], "fixed_moved", "[0].machine"),
        (pinned(start=1), [A], "fixed_moved", "[0].start"),
        (PAUSED, [("J1", 1, "M1", 0, 4), ("J2", 1, "M1", 1, 2)], "overlap", "[1].start"),
        (PAUSED, [("J1", 1, "M1", 0, 4, [[0, 1], [2, 4]]), ("J2", 1, "M1", 1, 2)], "wrong_duration", "[0].end"),
        (PAUSED, [("J1", 1, "M1", 0, 5, [[2, 5], [0, 1]]), ("J2", 1, "M1", 1, 2)], "wrong_pieces", "[0].pieces"),
        (
            FLOW,
            [("J1", 1, "M1", 0, 1), ("J2", 1, "M1", 1, 2), ("J2", 2, "M2", 2, 3), ("J1", 2, "M2", 3, 4)],
            "not_a_permutation",
            "[2].start",
        ),
        (shop([step((1, 0)), step((1, 0))]), [("J1", 2, "M1", 0, 0), ("J1", 1, "M1", 0, 0)], "circular_order", None),
    ],
)
def test_a_broken_rule_is_named_with_its_place(plan, rows, code, path):
    result = evaluate(plan, *rows)
    assert (result.status, [fault.code for fault in result.violations]) == ("invalid", [code])
    assert path is None or result.violations[0].path == f"operations{path}"


def test_work_may_be_interrupted_in_a_preemptive_plan():
    result = evaluate(PAUSED, ("J1", 1, "M1", 0, 5, [[0, 1], [2, 5]]), ("J2", 1, "M1", 1, 2))
    assert (result.status, result.objective) == ("feasible", 5)


@pytest.mark.parametrize(("minimize", "value"), [("makespan", 11), ("max_tardiness", 2), ("weighted_tardiness", 4)])
def test_a_setup_pauses_over_downtime_and_each_objective_counts_it(minimize, value):
    result = evaluate(PAINT | {"minimize": minimize}, A, ("J2", 1, "M1", 7, 11))
    assert (result.status, result.objective, result.costs) == ("feasible", value, {minimize: value})
    [machine], [_, white] = result.report["machines"], result.report["operations"]
    assert [machine[part] for part in ("work", "setup", "downtime", "idle", "utilization")] == [6, 3, 2, 0, 1]
    assert white["setup"] == [[2, 3], [5, 7]]


def test_decimal_times_add_up_exactly():
    result = evaluate(shop([step((1, 0.1)), step((1, 0.2))]), ("J1", 1, "M1", 0, 0.1), ("J1", 2, "M1", 0.1, 0.1 + 0.2))
    assert (result.status, result.objective) == ("feasible", 0.3)


def test_a_small_delay_that_runs_into_downtime_is_the_threat():
    plan = shop([step((1, 3, 1))], [step((2, 3, 9))], machines={1: {"unavailable": [[3, 20]]}}, budget=1)
    result = evaluate(plan, ("J1", 1, "M1", 0, 3), ("J2", 1, "M2", 0, 3))
    assert [job["promised_finish"] for job in result.report["jobs"]] == [21, 12]
    assert [(each["job"], each["deviation"], each["delay"]) for each in result.report["threats"]] == [("J1", 1, 18)]


def replay(plan, *late):
    solution = SHOP.parse_solution(in_orders(example_b(0), "21 31 12", "11 22 32").solution)
    return SHOP.evaluate_in(SHOP.parse_plan(plan), solution, {"late": list(late)})


def test_a_scenario_can_be_replayed_beyond_the_budget():
    late = [{"job": "J2", "operation": 1}, {"job": "J3", "operation": 1}, {"job": "J3", "operation": 2}]
    assert replay(example_b(1), *late).objective == 31
    elsewhere = replay(example_b(1), late[0] | {"machine": "M2"})
    assert (elsewhere.objective, any(each["late"] for each in elsewhere.report["scenario"])) == (23, False)


def test_a_scenario_that_names_no_operation_is_refused():
    with pytest.raises(InvalidInput) as error:
        replay(example_b(1), {"job": "J1", "operation": 3})
    assert found(error.value.faults) == [("unknown_operation", "scenario.late[0]")]


def test_two_results_are_compared_by_job_and_operation():
    changes = SHOP.compare(evaluate(TWO, A, B, C), evaluate(TWO, A, B, ("J2", 1, "M2", 5, 9)))
    assert (changes["objective"]["change"], list(changes["promised_finish"])) == (3, ["J2"])
    [moved] = changes["operations"]
    assert (moved["machine"], moved["start"]["change"]) == ({"before": "M1", "after": "M2"}, 3)
