"""Probabilities against formulas in exact arithmetic, and against simulation."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, signal, stats

from app.planning.probability.evaluation import discrete_waves
from app.planning.probability.evaluation.normal_error import NormalError
from app.planning.probability.evaluation.sums import Sum
from app.planning.probability.evaluation.terms import Terms, term_of
from app.planning.probability.laws import Law
from benchmarks.chance_simulation import disagreements, simulate
from tests.planning.probability.chance_cases import FAMILIES, evaluate, knapsack, law_of, normal, uniform


def standing(laws, limit):
    """The report's entry for a row in which every item is chosen."""
    plan = knapsack([1] * len(laws), laws, limit, probability=0.9)
    return evaluate(plan, {"values": {v["id"]: 1 for v in plan["variables"]}}).report["constraints"][0]


def uniform_sum(counts: dict[int, int], limit: Fraction, extra: int = 0) -> float:
    """The distribution function of so many uniforms from 0 to each width; with `extra` 1, its integral."""
    power, total = sum(counts.values()) + extra, Fraction(0)
    for taken in itertools.product(*(range(count + 1) for count in counts.values())):
        left = limit - sum(k * width for k, width in zip(taken, counts, strict=True))
        if left > 0:
            total += (-1) ** sum(taken) * math.prod(map(math.comb, counts.values(), taken)) * left**power
    return float(total / math.factorial(power) / math.prod(width**count for width, count in counts.items()))


@pytest.mark.parametrize("counts", [{4: 2}, {1: 1, 900: 2}, {4: 12}, {4: 70}, {4: 200}, {3: 150, 40: 50}], ids=str)
@pytest.mark.parametrize("deviations", [-1, 0.5, 2])
def test_uniform_sums_are_exact_up_to_200_terms(counts, deviations):
    mean = sum(width * count for width, count in counts.items()) / 2
    limit = round(4 * (mean + deviations * math.sqrt(sum(w * w * n for w, n in counts.items()) / 12))) / 4
    row = standing([uniform(0, width) for width, count in counts.items() for _ in range(count)], limit)
    assert row["probability_method"] == "exact"
    assert row["probability"] == pytest.approx(uniform_sum(counts, Fraction(limit)), abs=2e-9)
    assert row["expected_overrun"] == pytest.approx(uniform_sum(counts, Fraction(limit), 1) + mean - limit, abs=1e-6)


@pytest.mark.parametrize(("count", "limit"), [(2, 6), (200, 415)])
def test_a_symmetric_triangle_is_two_uniforms(count, limit):
    row = standing([{"law": "triangular", "low": 0, "high": 4}] * count, limit)
    assert row["probability"] == pytest.approx(uniform_sum({2: 2 * count}, Fraction(limit)), abs=2e-9)


@pytest.mark.parametrize("mode", [0, 3, 10])
def test_a_skewed_triangle_with_a_normal_law_agrees_with_quadrature(mode):
    triangle = stats.triang(mode / 10, 0, 10)
    expected, _ = integrate.quad(lambda t: triangle.pdf(t) * stats.norm.cdf(12 - t, 5, 2), 0, 10, points=[mode])
    row = standing([{"law": "triangular", "low": 0, "mode": mode, "high": 10}, normal(5, 2)], 12)
    assert row["probability"] == pytest.approx(expected, abs=1e-8)


def test_200_two_point_terms_follow_the_binomial_law():
    row = standing([{"law": "two_point", "low": 1.1, "high": 1.4, "probability_high": 0.3}] * 200, 220 + 68 * 0.3)
    assert row["probability_method"] == "exact"
    assert row["probability"] == pytest.approx(stats.binom.cdf(68, 200, 0.3), abs=2e-9)


@pytest.mark.parametrize("step", [1, 0.1, 0.25])
def test_200_unequal_terms_on_a_common_step_are_exact(step):
    widths, chances = random.Random(0).choices(range(2, 21), k=200), np.ones(1)
    for width in widths:
        chances = np.convolve(chances, [0.5, *[0] * (width - 1), 0.5])
    row = standing([{"law": "samples", "values": [3, 3 + width * step]} for width in widths], 600 + 1150 * step)
    assert (row["probability_method"], row["probability"]) == ("exact", pytest.approx(chances[:1151].sum(), abs=2e-9))


def test_samples_without_a_common_step_get_narrow_limits_around_the_truth():
    steps = [(math.sqrt(2), 30), (math.pi, 30)]
    laws = [{"law": "samples", "values": [0, step]} for step, count in steps for _ in range(count)]
    first, second = (np.arange(count + 1) for _, count in steps)
    fits = np.add.outer(first * steps[0][0], second * steps[1][0]) <= 80
    truth = stats.binom.pmf(first, 30, 0.5) @ fits @ stats.binom.pmf(second, 30, 0.5)
    lower, upper = standing(laws, 80)["probability_limits"]
    assert upper - 0.005 < lower - 1e-9 <= truth <= upper + 1e-9


def test_ranges_and_means_give_hoeffdings_bound_unless_the_worst_case_fits():
    laws = [{"law": "bounded", "low": 8, "high": 12, "mean": 10}] * 7
    row = standing(laws, 80)
    assert (row["probability_method"], row["probability"]) == ("bound", pytest.approx(1 - math.exp(-200 / 112)))
    assert (standing(laws, 84)["probability_method"], standing(laws, 84)["probability"]) == ("exact", 1)


def test_paired_samples_keep_their_correlation():
    plan = knapsack([1, 1], [{"law": "samples", "values": [0, 10]}] * 2, 10, probability=0.7)
    both = {"values": {"1": 1, "2": 1}}
    assert evaluate(plan, both).report["probability"] == 0.75
    assert evaluate(plan | {"paired_samples": True}, both).report["probability"] == 0.5


def test_units_of_one_variable_share_one_draw():
    plan = knapsack([{"type": "integer"}], [normal(10, 1)], 44, probability=0.5)
    assert evaluate(plan, {"values": {"1": 4}}).report["probability"] == pytest.approx(stats.norm.cdf(1))


@pytest.mark.parametrize("count", [3, 200])
@pytest.mark.parametrize("families", [FAMILIES[:-1], FAMILIES[:3], ("samples", "two_point")], ids=len)
def test_mixed_laws_agree_with_a_simulation(families, count):
    draw = random.Random(count)
    laws = [law_of(draw.choice(families), draw.randint(1, 9), draw.randint(1, 9), draw) for _ in range(count)]
    limit = round(standing(laws, 0)["mean"] + math.sqrt(count), 2)
    plan = knapsack([1] * count, laws, limit, probability=0.5)
    solution = {"values": {variable["id"]: 1 for variable in plan["variables"]}}
    result = {"solution": solution, "report": evaluate(plan, solution).report}
    lower, upper = result["report"]["probability_limits"]
    assert 0.5 < lower <= upper < min(lower + 0.002, 0.99)
    assert list(disagreements(result, simulate(plan, result, 100_000), 100_000)) == []


def test_the_simulation_finds_a_wrong_probability():
    plan, solution = knapsack([1], [uniform(0, 10)], 8, probability=0.5), {"values": {"1": 1}}
    result = {"solution": solution, "report": evaluate(plan, solution).report | {"probability_limits": [0.81, 0.82]}}
    assert len(list(disagreements(result, simulate(plan, result, 100_000), 100_000))) == 1


@pytest.mark.parametrize("family", FAMILIES[:4])
def test_no_choice_of_terms_is_further_from_the_normal_law_than_the_limit_says(family):
    draw = random.Random(1)
    terms = Terms.of([term_of(Law(**law_of(family, 0, draw.randint(2, 9), draw))) for _ in range(40)])
    error = NormalError(terms, (np.zeros(40), np.ones(40)))
    for count in (1, 4, 40):
        weights = np.array(draw.sample([1.0] * count + [0.0] * (40 - count), 40))
        variance, total = terms.variance @ weights, Sum(terms, weights)
        apart = (total.chance(z * math.sqrt(variance)).lower - stats.norm.cdf(z) for z in np.linspace(-3, 3, 25))
        assert max(map(abs, apart)) <= error.at(np.array([variance]))[0]


def measured(count, draw):
    """Laws of 2 to 20 samples with three decimals, and the law of their sum in thousandths."""
    laws, chances = [], np.ones(1)
    for _ in range(count):
        values = [0, *(round(draw.gammavariate(2, 2000)) for _ in range(draw.choice((1, 9, 19, 19))))]
        laws.append({"law": "samples", "values": [value / 1000 for value in values]})
        chances = signal.fftconvolve(chances, np.bincount(values) / len(values))
    return laws, chances


@pytest.mark.parametrize("count", [8, 30, 120])
def test_many_measured_values_get_narrow_limits_around_the_truth(count):
    laws, chances = measured(count, random.Random(count))
    terms, running = Terms.of([term_of(Law(**law)) for law in laws]), np.cumsum(chances)
    mean, total = sum(term.mean for term in terms.each), Sum(terms, np.ones(count))
    for level in (1e-6, 0.2, 0.5, 0.95, 0.9999):
        at = int(np.searchsorted(running, level))
        chance = total.chance(limit := at / 1000 + 1e-7 - mean)
        assert chance.lower - 1e-12 <= running[at] <= chance.upper + 1e-12 < chance.lower + 1e-3
        assert total.margin(level) <= limit <= total.margin(level, safe=True) + 1e-6
        overrun = np.maximum(np.arange(len(chances)) - at, 0) @ chances / 1000
        assert total.overrun(limit) == pytest.approx(overrun, abs=1e-5)


def test_measured_values_with_a_normal_law_are_exact():
    laws, chances = measured(30, random.Random(0))
    row = standing([*laws, normal(0, 2)], 130)
    truth = chances @ stats.norm.cdf(130 - np.arange(len(chances)) / 1000, 0, 2)
    assert (row["probability_method"], row["probability"]) == ("exact", pytest.approx(truth, abs=2e-9))


@pytest.mark.parametrize("others", [[], [normal(0, 2)]])
def test_a_grid_takes_over_where_the_waves_are_too_much_work(others, monkeypatch):
    laws = [*measured(30, random.Random(0))[0], *others]
    usual = standing(laws, 130)
    monkeypatch.setattr(discrete_waves, "MOST_WORK", 0)
    (lower, upper), (least, most) = standing(laws, 130)["probability_limits"], usual["probability_limits"]
    assert (lower, upper) != (least, most)
    assert upper - 0.005 < max(lower, least) <= min(upper, most)


def test_one_very_narrow_term_does_not_widen_the_limits():
    laws, chances = measured(30, random.Random(0))
    lower, upper = standing([*laws, normal(0, 1e-5)], 130.0005)["probability_limits"]
    assert upper - 0.001 < lower <= chances[:130_001].sum() <= upper
