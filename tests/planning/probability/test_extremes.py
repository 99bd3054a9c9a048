"""Plans at the ends of what is allowed: certainty, and very small or very large figures."""

import pytest

from tests.planning.probability.chance_cases import (
    SOLVERS,
    enumerated_optimum,
    evaluate,
    knapsack,
    model,
    normal,
    solve,
    tiny_coverage,
    tiny_network,
    tiny_plan,
    uniform,
)


def test_a_joint_level_of_one_leaves_out_what_has_a_normal_law():
    rows = [{"terms": [normal(5, 1), uniform(1, 2)], "at_most": 20}, {"terms": [uniform(1, 2), 1], "at_most": 9}]
    (level,) = solve(model([5, 2], rows, joint_probability=0.9), service_levels=[1]).report["service_levels"]
    assert (level["status"], level["objective"], level["probability"]) == ("optimal", 2, 1)


@pytest.mark.parametrize(
    ("law", "limit", "promise"),
    [
        (normal(1e9, 0.01), 1e9, {"probability": 0.9}),
        (normal(1e6, 1), 1e6, {"probability": 0.9}),
        (uniform(1e10, 1e10 + 0.25), 1e10 + 0.125, {"probability": 0.9}),
        ({"law": "samples", "values": [1e11, 1e11 + 1]}, 1e11, {"probability": 0.9}),
        (uniform(1, 2), 1.5, {"budget": 1}),
    ],
)
def test_tolerances_add_nothing_to_a_probability(law, limit, promise):
    evaluation = evaluate(knapsack([1], [law], limit, **promise), {"values": {"1": 1}})
    assert evaluation.report["probability"] == 0.5
    assert evaluation.violations


def test_a_large_certain_limit_is_kept_to_the_unit():
    assert evaluate(knapsack([1, 1], [5e11, 5e11], 1e12 - 1), {"values": {"1": 1, "2": 1}}).violations


def times(figure, factor):
    """A number or a law, in another unit."""
    if isinstance(figure, list):
        return [value * factor for value in figure]
    if isinstance(figure, dict):
        return {name: x if name in ("law", "probability_high") else times(x, factor) for name, x in figure.items()}
    return figure * factor


def in_other_units(raw, load, money):
    for entry in (
        *raw.get("points", ()),
        *raw.get("groups", ()),
        *raw.get("variables", ()),
        *raw.get("constraints", ()),
    ):
        entry |= {name: entry[name] * money for name in ("cost", "objective") if name in entry}
        entry |= {
            name: times(entry[name], load) for name in ("volume", "at_most", "at_least", "terms") if name in entry
        }
    return raw


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("load", "money"), [(1e-9, 1), (1e-7, 1), (1, 1e-7), (1e9, 1)])
@pytest.mark.parametrize("seed", [1056, 1057, 1073, 1113, 1118, 1150])
def test_the_optimum_is_the_same_in_any_unit(seed, load, money, solver):
    make = tiny_plan if seed % 3 else tiny_coverage
    result = solve(in_other_units(make(seed), load, money), solver=solver)
    assert result.status == "optimal"
    assert result.objective / money == pytest.approx(enumerated_optimum(make(seed)))


@pytest.mark.parametrize("others", [[], [-1]])
def test_a_tiny_coefficient_of_a_large_amount_counts(others):
    variables = [{"type": "continuous", "objective": 1, "max": 1e12}, *[1] * len(others)]
    row = {"terms": [uniform(1e-10, 2e-10), *others], "at_least": 1, "probability": 0.9}
    result = solve(model(variables, [row], "min"))
    assert (result.status, result.objective) == ("optimal", pytest.approx(1 / 1.1e-10))


def test_a_shortfall_is_in_the_unit_of_its_constraint():
    result = solve(model([1], [{"terms": [uniform(1e-8, 2e-8)], "at_least": 3e-8, "probability": 0.9}]))
    assert result.report["shortfalls"][0]["amount"] / 1e-8 == pytest.approx(1.9)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_optimum_of_zero_is_proved(solver):
    result = solve(knapsack([3, 4], [uniform(4, 9), uniform(3, 9)], 5, probability=0.9), solver=solver)
    assert (result.status, result.objective, result.bound, result.warnings) == ("optimal", 0, 0, [])


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("load", "money"), [(1e-10, 1), (1e10, 1), (1, 1e-7)])
def test_a_network_is_proved_in_any_unit(load, money, solver):
    raw = tiny_network(3)
    for card in (raw["access_card"], raw["core_card"]):
        card |= {"port_capacity": card["port_capacity"] * load, "cost": card["cost"] * money}
    for section, name, factor in (
        ("sites", "hub_cost", money),
        ("links", "cost", money),
        ("traffic", "volume", load),
        ("transport", "cost", money / load),
    ):
        for entry in raw[section]:
            entry[name] = times(entry[name], factor)
    result = solve(raw, solver=solver, gap=1e-3)
    assert (result.status, result.objective) == ("optimal", enumerated_optimum(raw))


def test_a_distant_limit_is_not_taken_for_none():
    row = {"terms": [normal(-1, 2), normal(-1, 5)], "at_most": 1e10, "probability": 0.9}
    result = solve(model([{"type": "continuous", "objective": 1}] * 2, [row]))
    assert [warning.code for warning in result.warnings] == ["gap_not_closed"]
