"""Faults between fields are found, each once and with its path, together with the faults of single fields."""

import pytest

from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.schema import Item, Line, Material, Resource
from app.planning.lot_sizing.validation.plan_faults import PER_PERIOD_FIELDS
from tests.planning.lot_sizing.by_hand import faults_of, found, plan_of, run


def dated(until):
    return {"initial_stock": [{"quantity": 1, "usable_until": until}]}


CASES = [
    (plan_of([{"demand": [1, 2]}], periods=3), "wrong_length", "items[0].demand"),
    (plan_of([{}], line={"capacity": []}), "wrong_length", "lines[0].capacity"),
    (plan_of([{}], materials=[{"id": "M", "arrivals": [1, 1]}]), "wrong_length", "materials[0].arrivals"),
    (plan_of([{}], periods=[1, "1"]), "duplicate_period", "periods[1]"),
    (plan_of([{}, {"id": "A"}], lines=[]), "duplicate_id", "items[1].id"),
    (plan_of([{}], lines=[{"id": "L", "capacity": 1}] * 2), "duplicate_id", "lines[1].id"),
    (plan_of([{}], materials=[{"id": "M"}] * 2), "duplicate_id", "materials[1].id"),
    (plan_of([{}], line={"products": [{"item": "A"}] * 2}), "duplicate_item", "lines[0].products[1].item"),
    (plan_of([{}], line={"products": [{"item": "Z"}]}), "unknown_item", "lines[0].products[0].item"),
    (plan_of([{}], line={"changeovers": {"Z": {"A": 1}}}), "unknown_item", "lines[0].changeovers.Z"),
    (plan_of([{}], line={"changeovers": {"A": {"Z 1": 1}}}), "unknown_item", 'lines[0].changeovers.A["Z 1"]'),
    (plan_of([{"recipe": {"M": 1}}]), "unknown_material", "items[0].recipe.M"),
    (plan_of([{"safety_stock": 0, "safety_cover": 1}]), "conflicting_fields", "items[0].safety_cover"),
    (plan_of([{"max_stock": 1, "max_cover": 1}]), "conflicting_fields", "items[0].max_cover"),
    (plan_of([{"min_lot": 5, "max_lot": 4}]), "impossible_lot", "items[0].min_lot"),
    (plan_of([{"min_lot": 7, "max_lot": 11, "lot_multiple": 6}]), "impossible_lot", "items[0].lot_multiple"),
    (plan_of([{"max_lot": 5, "lot_multiple": 6}]), "impossible_lot", "items[0].lot_multiple"),
    (plan_of([{"max_lot": 5, "lot_multiple": 5e-324}]), "out_of_range", "items[0].lot_multiple"),
    (plan_of([dated("Sun")], periods=["Mon"]), "unknown_period", "items[0].initial_stock[0].usable_until"),
    (plan_of([{"min_lot": 1.2, "max_lot": 1.8}], whole_units=True), "impossible_lot", "items[0].lot_multiple"),
    (plan_of([{}], line={"uses": {"crew": 1}}), "unknown_resource", "lines[0].uses.crew"),
    (plan_of([{}], resources=[{"id": "R", "capacity": 1, "count": 2}]), "conflicting_fields", "resources[0].count"),
    (plan_of([{}], line={"products": [], "last_item": "A"}), "item_not_on_line", "lines[0].last_item"),
    (plan_of([{}], line={"changeover_costs": {"A": {"Z": 1}}}), "unknown_item", "lines[0].changeover_costs.A.Z"),
    (plan_of([{}], orders=[{"id": "1", "item": "Z", "due": 1, "quantity": 1}]), "unknown_item", "orders[0].item"),
    (plan_of([{}], line={"slot_length": 8, "changeovers": {"A": {}}}), "conflicting_fields", "lines[0].changeovers"),
    (plan_of([{}], fixed_runs=[run("A", 1, 1, line="K")]), "unknown_line", "fixed_runs[0].line"),
    (plan_of([{}], fixed_runs=[run("A", 2, 1)]), "unknown_period", "fixed_runs[0].period"),
    (plan_of([{}], fixed_runs=[run("Z", 1, 1)]), "unknown_item", "fixed_runs[0].item"),
    (plan_of([{}], line={"products": []}, fixed_runs=[run("A", 1, 1)]), "item_not_on_line", "fixed_runs[0].item"),
    (plan_of([{}, {}], fixed_runs=[run(item, 1, 1, id="x") for item in "AB"]), "duplicate_id", "fixed_runs[1].id"),
    (plan_of([{}], fixed_runs=[run("A", 1, 0)]), "out_of_range", "fixed_runs[0].quantity"),
    (plan_of([{}], fixed_runs=[run("A", 1, -1)]), "out_of_range", "fixed_runs[0].quantity"),
    (plan_of([{}], frozen_periods=2), "out_of_range", "frozen_periods"),
    (plan_of([{}], periods=10_000, materials=[{"id": str(k)} for k in range(200)]), "too_large", "periods"),
]


@pytest.mark.parametrize(("plan", "code", "path"), CASES, ids=[f"{code} {path}" for _, code, path in CASES])
def test_one_mistake_is_one_fault(plan, code, path):
    assert found(faults_of(plan)) == [(code, path)]


def test_faults_of_fields_and_between_fields_are_listed_together():
    plan = plan_of([{"id": "butter", "demand": [-1, 2]}], periods=3, line={"products": [{"item": "buter"}]})
    faults = faults_of(plan)
    assert [fault.code for fault in faults] == ["out_of_range", "wrong_length", "unknown_item"]
    assert faults[2].message == 'The plan has no item "buter". Did you mean "butter"?'


def test_an_unreadable_list_does_not_make_every_reference_to_it_a_fault():
    plan = plan_of([{}], fixed_runs=[run("A", 1, 1)]) | {"items": "A", "periods": "one"}
    assert found(faults_of(plan)) == [("wrong_type", "periods"), ("wrong_type", "items")]


def test_a_multiple_that_meets_the_maximum_but_for_round_off_is_accepted():
    plan = LOT_SIZING.parse_plan(plan_of([{"min_lot": 0.3, "max_lot": 0.3, "lot_multiple": 0.1}]))
    assert plan.items[0].max_lot == 0.3


@pytest.mark.parametrize(
    ("section", "model"), [("items", Item), ("lines", Line), ("materials", Material), ("resources", Resource)]
)
def test_every_per_period_field_of_the_schema_has_its_length_checked(section, model):
    fields = {name for name, hint in model.__annotations__.items() if "<list>" in str(hint)}
    assert fields - {"demand_after", "initial_stock"} == set(PER_PERIOD_FIELDS[section])
