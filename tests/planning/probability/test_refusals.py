"""Bad input, and combinations that cannot be handled soundly, are refused by name."""

import copy
import json

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.kinds import parse_plan
from tests.planning.lot_sizing.test_mangled_input import places
from tests.planning.probability.chance_cases import (
    evaluate,
    every_solution,
    knapsack,
    model,
    normal,
    tiny_coverage,
    tiny_network,
    tiny_plan,
    uniform,
)

WIDE, BELL, SEEN = uniform(1, 2), normal(5, 1), {"law": "samples", "values": [1, 2]}
TERM, PAIRED = 'constraints[0].terms["1"]', {"paired_samples": True}


def points(volume, **fields):
    return {"kind": "coverage", "share": 0.5, "points": [{"id": "a", "volume": volume}], **fields}


def network(volume, **fields):
    return tiny_network(0) | {"traffic": [{"origin": "0", "destination": "1", "volume": volume}], **fields}


def refusal(plan):
    with pytest.raises(InvalidInput) as caught:
        parse_plan(plan)
    [fault] = caught.value.faults
    return fault


@pytest.mark.parametrize(
    ("plan", "path", "words"),
    [
        (knapsack([1], [BELL], 9, budget=1), TERM, "A budget needs a worst case"),
        (knapsack([1], [BELL], 9, probability=1), TERM, "A probability of 1 needs a worst case"),
        (knapsack([{"type": "integer", "min": -1}], [WIDE], 9, probability=0.9), TERM, "may be negative"),
        (model([1], [{"terms": [WIDE], "equals": 1}]), "constraints[0].equals", "An equation"),
        (knapsack([1, 1], [WIDE, SEEN], 9, probability=0.9) | PAIRED, f"{TERM}.law", '"uniform"'),
        (points(BELL, budget=1), "points[0].volume", "normal law"),
        (network(WIDE), "traffic[0].volume.law", '"uniform"'),
        (network(BELL, probability=1), "traffic[0].volume", "A probability of 1"),
    ],
)
def test_unsound_combinations_are_named(plan, path, words):
    fault = refusal(plan)
    assert (fault.code, fault.path) == ("unsupported_combination", path)
    assert words in fault.message


@pytest.mark.parametrize(
    ("plan", "code", "path"),
    [
        (knapsack([1], [WIDE], 9), "missing_field", "constraints[0].probability"),
        (knapsack([1], [WIDE], 9, probability=95), "out_of_range", "constraints[0].probability"),
        (knapsack([1], [WIDE], 9, probability=0.9, budget=1), "conflicting_fields", "constraints[0].budget"),
        (knapsack([1], [1], 9, at_least=1), "conflicting_fields", "constraints[0]"),
        (knapsack([1], [1, 1], 9), "unknown_variable", 'constraints[0].terms["2"]'),
        (knapsack([{"max": 5}], [1], 9), "out_of_range", "variables[0].max"),
        (knapsack([1], [uniform(2, 1)], 9, budget=1), "out_of_range", TERM),
        (knapsack([1], [{"law": "normal", "mean": 1}], 9, probability=0.9), "missing_field", TERM),
        (knapsack([1], [WIDE | {"mean": 1}], 9, budget=1), "conflicting_fields", TERM),
        (knapsack([1] * 5001, [WIDE] * 5001, 9, budget=1), "too_large", "constraints[0].terms"),
        (
            knapsack([1, 1], [SEEN, SEEN | {"values": [1]}], 9, budget=1) | PAIRED,
            "wrong_length",
            'constraints[0].terms["2"].values',
        ),
        (points(WIDE), "missing_field", "probability"),
        (points(uniform(-1, 1), probability=0.9), "out_of_range", "points[0].volume"),
        (points(1, points=[{"id": "a", "volume": 1, "group": "b"}]), "unknown_group", "points[0].group"),
        (network(BELL, probability=0.3), "out_of_range", "probability"),
        (network(normal(5, 1000)), "too_large", "access_card.port_capacity"),
        (network(1, links=[{"site": "0", "hub": "0", "cost": 1}]), "conflicting_fields", "links[0].hub"),
    ],
)
def test_bad_input_is_placed(plan, code, path):
    fault = refusal(plan)
    assert (fault.code, fault.path) == (code, path)


def test_doubtful_plans_get_a_warning():
    kind, plan = parse_plan(model([0], [{"terms": [1], "at_most": 1, "probability": 0.05}]))
    assert [warning.code for warning in kind.warnings(plan)] == ["no_uncertainty", "low_probability", "no_objective"]


@pytest.mark.parametrize("junk", [None, "text", [{}], {"law": []}, 0, -1, 5e-324, 1e12], ids=str)
@pytest.mark.parametrize("sample", [tiny_plan(3), tiny_coverage(1), tiny_network(1, 3)], ids=lambda plan: plan["kind"])
def test_junk_in_any_place_is_refused_or_evaluated(sample, junk):
    plan, solution, refused = copy.deepcopy(sample), list(every_solution(sample))[-1], 0
    for parent, key in list(places(plan)):
        kept, parent[key] = parent[key], junk
        try:
            json.dumps(evaluate(plan, solution).model_dump(), allow_nan=False)
        except InvalidInput:
            refused += 1
        parent[key] = kept
    assert refused > 5


def test_a_law_that_lacks_a_field_names_that_field():
    with pytest.raises(InvalidInput, match="A normal law needs standard_deviation"):
        parse_plan(knapsack([1], [{"law": "normal", "mean": 1}], 9, probability=0.9))
