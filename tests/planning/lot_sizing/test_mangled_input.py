"""Whatever JSON arrives, it is refused with faults or handled in full."""

import copy
import json

import pytest
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from app.planning.core.faults import InvalidInput
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.schema import Item, Line, LotSizingPlan, Material
from benchmarks.dairy_plans import dairy

EXAMPLES = LOT_SIZING.examples() | {"dairy": dairy(2, 1)}
FIELDS = sorted({field for model in (LotSizingPlan, Item, Line, Material) for field in model.model_fields})

NUMBERS = st.sampled_from([0, 1, 2, 3.0, 0.5, 7, 250, 5e-324, 1e-6, 0.001, 2**31 - 1, 1e12])
JUNK = st.recursive(
    st.sampled_from([None, True, -1, 10**400, float("nan"), float("inf"), "", "\x00", "\ud800", "1", "milk", "rye"])
    | NUMBERS,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from([*FIELDS, "\ud800"]), inner, max_size=3)
    ),
    max_leaves=4,
)


def solution_for(plan):
    periods = plan["periods"][:2] if "periods" in plan else ["2027-03-15", "2027-03-16"]
    made = [(line["id"], product["item"]) for line in plan["lines"] for product in line["products"]]
    return {
        "runs": [{"line": line, "period": p, "item": item, "quantity": 20} for line, item in made for p in periods],
        "deliveries": [{"material": m["id"], "period": periods[0], "lots": 1} for m in plan.get("materials", [])],
    }


def places(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(child, dict | list):
            yield from places(child)


def mangled(data, document, values):
    document, rng = copy.deepcopy(document), data.draw(st.randoms(use_true_random=True))
    for _ in range(rng.randint(0, 3)):
        if not document:
            break
        parent, key = rng.choice(list(places(document)))
        action = rng.choice(["replace", "replace", "remove", "add"])
        if action == "replace":
            parent[key] = copy.deepcopy(data.draw(values))
        elif action == "remove":
            del parent[key]
        elif isinstance(parent, list):
            parent.append(copy.deepcopy(parent[key]))
        else:
            parent[rng.choice(FIELDS)] = copy.deepcopy(data.draw(values))
    return document


@pytest.mark.parametrize("values", [JUNK, NUMBERS], ids=["junk", "extreme numbers"])
@seed(1)
@settings(max_examples=400, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(data=st.data())
def test_mangled_documents_are_refused_or_evaluated(values, data):
    example = EXAMPLES[data.draw(st.sampled_from(sorted(EXAMPLES)))]
    solution = mangled(data, solution_for(example), values)
    try:
        plan = LOT_SIZING.parse_plan(mangled(data, example, values))
        LOT_SIZING.parse_solution(solution)
    except InvalidInput as error:
        assert error.faults
        assert all(fault.code and fault.model_dump_json() for fault in error.faults)
        return
    result = Search(LOT_SIZING, plan, Options(task="evaluate", solution=solution)).run()
    assert json.dumps(result.model_dump(), allow_nan=False)
    assert result.objective == pytest.approx(sum(result.costs.values()))
    assert 0 <= result.report["on_time_rate"] <= result.report["service_rate"] <= 1
    assert LOT_SIZING.compare(result, result)["runs"]["unchanged"] == len(solution["runs"])
    assert "Costs" in [table.title for table in LOT_SIZING.summary(result)]


@pytest.mark.parametrize("junk", [None, 7, "text", [[]], [{}], {"id": []}, [{"id": [], "item": {}, "line": []}]])
def test_junk_in_any_place_of_a_plan_is_never_a_crash(junk):
    plan, refused = copy.deepcopy(EXAMPLES["fresh_food"]), 0
    for parent, key in list(places(plan)):
        kept, parent[key] = parent[key], junk
        try:
            LOT_SIZING.parse_plan(plan)
        except InvalidInput:
            refused += 1
        parent[key] = kept
    assert refused > 50
