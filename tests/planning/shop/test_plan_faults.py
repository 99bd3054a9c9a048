"""A bad plan is refused with the place and the cause; a doubtful one is warned about."""

import copy

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.shop.kind import SHOP
from tests.planning.lot_sizing.test_mangled_input import places
from tests.planning.shifts.jobs import found
from tests.planning.shop.plans import shop, step

ONE, RISKY, FIRST = [step((1, 2))], [step((1, 2, 1))], "jobs[0].operations[0]"
SETUPS = {1: {"setups": {"steel": {"brass": 1}}}}


def fixed(start, machine="M1"):
    return step((1, 5), fixed={"machine": machine, "start": start})


def round_trips(machines):
    """Jobs that go both ways, so that each machine's budget needs a counter of its own."""
    route = [step((m, 1, 1)) for m in range(1, machines + 1)]
    return shop(*[route, route[::-1]] * 3, machines={m: {"budget": 4} for m in range(1, machines + 1)})


@pytest.mark.parametrize(
    ("plan", "code", "path", "cause"),
    [
        (shop([step()], ONE), "no_eligible_machine", f"{FIRST}.options", 'Operation 1 of job "J1" has no machine'),
        (shop(ONE) | {"machines": [{"id": "M-1"}]}, "unknown_machine", f"{FIRST}.options[0].machine", 'mean "M-1"'),
        (shop([step((1, 2), (1, 3))]), "duplicate_option", f"{FIRST}.options[1].machine", "twice"),
        (shop(ONE, (ONE, {"id": "J1"})), "duplicate_id", "jobs[1].id", "jobs[0]"),
        (shop([step((1, -2))]), "out_of_range", f"{FIRST}.options[0].duration", "-2"),
        (shop([step((1, 2, -1))]), "out_of_range", f"{FIRST}.options[0].deviation", "-1"),
        (shop((ONE, {"release": -1})), "out_of_range", "jobs[0].release", "-1"),
        (shop([fixed(-1)]), "out_of_range", f"{FIRST}.fixed.start", "-1"),
        (shop(ONE, machines={1: {"unavailable": [[5, 3]]}}), "out_of_range", "machines[0].unavailable[0]", "5 to 3"),
        (shop([fixed(0, "M2")], [step((2, 1))]), "machine_not_eligible", f"{FIRST}.fixed.machine", '"M2"'),
        (shop([fixed(4)], [fixed(0)]), "fixed_clash", f"{FIRST}.fixed.start", 'job "J2" runs until 5'),
        (shop(([fixed(1)], {"release": 2})), "fixed_clash", f"{FIRST}.fixed.start", "release at 2"),
        (shop([fixed(9), fixed(0)]), "fixed_clash", "jobs[0].operations[1].fixed.start", "operation 1 at 14"),
        (shop([fixed(1)], machines={1: {"unavailable": [[0, 3]]}}), "fixed_clash", f"{FIRST}.fixed.start", "until 3"),
        (shop(ONE, [step((2, 1))], permutation=True), "not_a_flow_shop", "jobs[1].operations", "M2"),
        (shop(ONE * 2, permutation=True), "not_a_flow_shop", "jobs[0].operations", "twice"),
        (shop([step((1, 1), (2, 1))], permutation=True), "not_a_flow_shop", "jobs[0].operations", "choice"),
        (shop(RISKY, preemptive=True, budget=1), "conflicting_fields", "preemptive", "budget"),
        (shop(ONE, preemptive=True, machines=SETUPS), "conflicting_fields", "preemptive", "setups"),
        (shop(ONE, preemptive=True, permutation=True), "conflicting_fields", "preemptive", "permutation"),
        (shop((RISKY, {"due": 1}), minimize="weighted_tardiness", budget=1), "conflicting_fields", "minimize", "sum"),
        (shop(ONE, minimize="max_tardiness"), "conflicting_fields", "minimize", "due time"),
        (shop([step((1, 4e9))] * 3), "too_large", "jobs", "larger unit"),
        (shop(ONE * 20_001), "too_large", "jobs", "20,001"),
        (round_trips(10), "too_large", "machines", "fewer machines a budget"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_plan_is_refused_with_the_place_and_the_cause(plan, code, path, cause):
    with pytest.raises(InvalidInput) as error:
        SHOP.parse_plan(plan)
    assert found(error.value.faults) == [(code, path)]
    assert cause in error.value.faults[0].message


@pytest.mark.parametrize("junk", [None, 7, 1e12, float("nan"), "text", [[]], [{}], {"id": []}])
def test_junk_in_any_place_is_refused_or_understood(junk):
    plan, refused = copy.deepcopy(SHOP.examples()["machine_shop"]), 0
    del plan["jobs"][2:]
    for parent, key in list(places(plan)):
        kept, parent[key] = parent[key], junk
        try:
            SHOP.warnings(SHOP.parse_plan(plan))
        except InvalidInput:
            refused += 1
        parent[key] = kept
    assert refused > 40


@pytest.mark.parametrize(
    ("plan", "expected"),
    [
        (shop(RISKY, budget=1), []),
        (shop(RISKY), [("no_uncertainty", "budget")]),
        (shop(ONE, budget=1), [("no_uncertainty", "budget")]),
        (shop(RISKY, [step((2, 1, 1))], machines={1: {"budget": 1}}), [("no_uncertainty", "machines[1].budget")]),
        (shop((ONE, {"family": "Steel"}), machines=SETUPS), [("no_setups", "jobs[0].family")]),
        (shop((ONE, {"family": "brass"}), machines=SETUPS), []),
        (shop((ONE, {"due": 1})), [("due_too_early", "jobs[0].due")]),
        (shop([step((1, 1 / 3))]), [("rounded", f"{FIRST}.options[0].duration")]),
    ],
)
def test_warnings(plan, expected):
    assert found(SHOP.warnings(SHOP.parse_plan(plan))) == expected
