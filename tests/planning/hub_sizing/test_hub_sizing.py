"""Hub sizing: a worked example, the rules of a solution, and the search on networks too large to list."""

import itertools

import numpy as np
import pytest

from app.planning.hub_sizing.evaluation.sizing import sizing_of
from app.planning.hub_sizing.kind import HUB_SIZING
from app.planning.hub_sizing.methods import partition
from app.planning.hub_sizing.methods.annealer import Annealer, data_of
from app.planning.hub_sizing.methods.bound import lower_bound
from benchmarks.chance_plans import access_network
from tests.planning.probability.chance_cases import (
    SOLVERS,
    enumerated_optimum,
    evaluate,
    every_solution,
    normal,
    solve,
    tiny_network,
)


def n1(volume=float):
    pairs = dict(zip(itertools.combinations("1234", 2), ((6, 3), (2, 9), (1, 10), (1, 8), (2, 9), (7, 4)), strict=True))
    pairs |= {pair[::-1]: figures for pair, figures in pairs.items()}
    return {
        "kind": "hub_sizing",
        "probability": 0.9,
        "access_card": {"ports": 4, "port_capacity": 5, "cost": 10},
        "core_card": {"ports": 1, "port_capacity": 20, "cost": 6},
        "sites": [{"id": name} for name in "1234"],
        "links": [{"site": a, "hub": b, "cost": cost} for (a, b), (_, cost) in pairs.items()],
        "traffic": [{"origin": a, "destination": b, "volume": volume(peak)} for (a, b), (peak, _) in pairs.items()],
    }


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("volume", [float, lambda peak: normal(0.9 * peak, 0.1 * peak / 3)], ids=["certain", "normal"])
def test_n1_needs_no_second_card_for_a_hundredth_of_a_port(volume, solver):
    result = solve(n1(volume), solver=solver)
    assert (result.status, result.objective) == ("optimal", 39)
    assert [hub["sites"] for hub in result.report["hubs"]] == [["1", "2"], ["3", "4"]]
    assert (len(list(every_solution(n1()))), enumerated_optimum(n1(volume))) == (41, 39)


def test_transport_is_paid_on_mean_traffic_in_one_direction():
    plan = n1() | {"transport": [{"origin": "1", "destination": "3", "cost": 2}]}
    costs = evaluate(plan, {"hubs": {"1": "1", "2": "1", "3": "3", "4": "3"}}).costs
    assert costs == {"links": 7, "hubs": 0, "access_cards": 20, "core_cards": 12, "transport": 12}


def test_a_solution_is_told_every_rule_that_it_breaks():
    plan = n1() | {"links": [], "sites": [*n1()["sites"], {"id": "5", "can_be_hub": False}, {"id": "6"}]}
    found = evaluate(plan, {"hubs": {"1": "1", "2": "1", "3": "2", "4": "9", "5": "5"}})
    codes = ["unknown_site", "no_link", "not_a_hub", "not_a_candidate", "site_not_attached"]
    assert ([fault.code for fault in found.violations], found.objective) == (codes, None)


def test_a_site_that_cannot_be_attached_is_named():
    result = solve(n1() | {"sites": [*n1()["sites"], {"id": "island", "can_be_hub": False}]})
    assert (result.status, [each["path"] for each in result.report["shortfalls"]]) == ("infeasible", ["sites[4]"])


@pytest.mark.parametrize("seed", range(4))
def test_annealing_finds_the_optimum_and_the_linear_bound_stays_below_it(seed, monkeypatch):
    monkeypatch.setattr(partition, "MOST_GROUPS", 0)
    plan = tiny_network(seed) | {"sites": [{"id": str(i)} for i in range(5)]}
    plan["traffic"] = [flow | {"volume": normal(flow["volume"]["mean"], 0.05)} for flow in plan["traffic"]]
    best, sizing = enumerated_optimum(plan), sizing_of(HUB_SIZING.parse_plan(plan))
    assert 0 < lower_bound(sizing, lambda: 60) <= best
    assert solve(plan).objective == pytest.approx(best)


def test_klopfensteins_schedule_improves_on_its_start():
    sizing = sizing_of(HUB_SIZING.parse_plan(access_network(0.8, 0, sites=20, hubs=8)))
    start = np.where(np.arange(20) < 8, np.arange(20), 0)
    annealer, cost = Annealer(data_of(sizing), (0, 0), lambda: False), sum(sizing.costs(start).values())
    annealer.anneal_as_klopfenstein(start, cost)
    assert lower_bound(sizing, lambda: 60) <= sum(sizing.costs(annealer.best).values()) < 0.9 * cost
