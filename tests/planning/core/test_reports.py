"""Each kind's models describe the whole of its reports, scenarios and options."""

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.core.report import as_json
from app.planning.core.search import Search
from app.planning.kinds import KINDS, parse_plan
from app.planning.shop.report import ShopReport
from tests.api.compatibility import current_document
from tests.planning.probability.chance_cases import knapsack, tiny_coverage, tiny_network, uniform
from tests.planning.robust_lot_sizing.corners import tiny_plan
from tests.planning.shifts.jobs import hourly
from tests.planning.shop.plans import example_b, shop, step

LEVELS = {"service_levels": [0.6]}
CASES = {
    "robust": (tiny_plan(0, overlap=False), {"budget_factors": [0.5]}, "price_of_protection"),
    "shop": (example_b(1), {"method": "johnson"}, "threats"),
    "infeasible shop": (shop([step((1, 5)), step((2, 1), fixed={"machine": "M2", "start": 2})]), {}, "shortfalls"),
    "shifts": (hourly([1] * 8), {"method": "extensive"}, "day_sheet"),
    "service level": (knapsack([3, 2], [uniform(1, 3), uniform(1, 2)], 4, probability=0.9), LEVELS, "comparison"),
    "infeasible service level": (knapsack([1], [uniform(1, 3)], -1, probability=0.9), {}, "shortfalls"),
    "coverage": (tiny_coverage(1), LEVELS, "service_levels"),
    "hubs": (tiny_network(1, 3), LEVELS, "hubs"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_report_loses_nothing_and_gains_nothing_by_passing_through_its_model(case):
    raw, options, part = CASES[case]
    kind, plan = parse_plan(raw)
    result = Search(kind, plan, kind.parse_options({"threads": 1, "time_limit": 600, **options})).run()
    assert result.report[part]
    assert as_json(kind.report_model.of(result)) == result.report
    if result.worst_case is not None:
        scenario = result.worst_case.scenario
        assert kind.scenario_model.model_validate(scenario).model_dump(exclude_unset=True) == scenario


def test_a_part_that_was_never_set_is_absent_and_one_set_to_null_is_kept():
    assert as_json(ShopReport(minimize="makespan", makespan=None)) == {"minimize": "makespan", "makespan": None}


def test_a_kind_takes_only_the_options_of_its_model_though_stored_jobs_hold_nulls_for_the_others():
    assert KINDS["shop"].parse_options({"threshold": None, "budget_factors": None, "seed": 3}).seed == 3
    assert KINDS["robust_lot_sizing"].own_options == ["threshold", "budget_factors"]
    with pytest.raises(InvalidInput, match="A shop plan has no option budget_factors"):
        KINDS["shop"].parse_options({"budget_factors": [1]})


def test_the_api_describes_each_kinds_report_scenario_and_options():
    schemas = current_document()["components"]["schemas"]
    for envelope in ("Result", "Evaluation"):
        forms = [form["$ref"].rpartition("/")[2] for form in schemas[envelope]["properties"]["report"]["anyOf"]]
        assert forms == [kind.report_model.__name__ for kind in KINDS.values()]
    assert {"$ref": "#/components/schemas/ShopScenario"} in schemas["WorstCase"]["properties"]["scenario"]["anyOf"]
    options = schemas["CoverageOptions"]["properties"]
    assert (options["method"]["enum"], "service_levels" in options, "threshold" in options) == (
        ["auto", "fast"],
        True,
        False,
    )
