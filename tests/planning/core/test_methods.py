"""No method runs, or bounds, as if a rule that it does not know were absent."""

import json
from dataclasses import replace

import pytest

from app.api import bodies
from app.planning.core.faults import InvalidInput, models_in
from app.planning.core.method import DESCRIPTIVE_FIELDS, by_name, choices_of, fields
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.kinds import KINDS, all_examples, parse_plan
from app.planning.lot_sizing import methods
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods import auto
from app.planning.lot_sizing.schema import Item, LotSizingPlan
from app.store.submissions import NewJob
from tests.samples import BEST_COST, impossible_plan, small_plan


class NewItem(Item):
    allergen_limit: float | None = None


NewItem.__name__ = "Item"
NEW_RULE = fields(NewItem, "allergen_limit")


def with_new_rule(raw=None, value=3.0):
    plan = LOT_SIZING.parse_plan(raw or small_plan())
    return plan.model_copy(update={"items": [NewItem(**dict(plan.items[0]), allergen_limit=value)]})


@pytest.fixture
def teach():
    """Make declared methods cover the new rule, for one test."""
    before = []

    def extend(*steps, lists=("solves", "bounds")):
        for step in steps:
            for name in lists:
                before.append((step, name, getattr(step, name)))
                object.__setattr__(step, name, getattr(step, name) | NEW_RULE)

    yield extend
    for step, name, features in reversed(before):
        object.__setattr__(step, name, features)


def possible_features(model):
    for name, field in model.model_fields.items():
        choices = choices_of(field.annotation)
        if name not in DESCRIPTIVE_FIELDS:
            values = [f"={value}" for value in choices if value != field.default] if choices else [""]
            yield from (f"{model.__name__}.{name}{value}" for value in values)
            for inner in models_in(field.annotation):
                yield from possible_features(inner)


@pytest.mark.parametrize("name", KINDS)
def test_auto_covers_every_field_of_the_schema_and_every_method_can_be_loaded(name):
    kind = KINDS[name]
    assert kind.methods["auto"].unsolved(dict.fromkeys(possible_features(kind.plan_model), "")) == []
    assert all(callable(method.load()) for method in kind.methods.values())


@pytest.mark.parametrize("name", all_examples())
def test_auto_covers_every_example(name):
    search = Search(*parse_plan(all_examples()[name]), Options())
    assert search.features
    assert search.can_run(search.method)


def test_features_are_the_fields_that_differ_from_their_defaults_each_with_its_first_place():
    items = [{"id": "a", "min_lot": 0, "name": "A"}, {"id": "b", "shelf_life": 0}, {"id": "c", "shelf_life": 2}]
    raw = {"kind": "lot_sizing", "periods": 2, "items": items, "lines": [], "minimize": "worst_case"}
    assert LOT_SIZING.features(LOT_SIZING.parse_plan(raw)) == {
        "LotSizingPlan.periods": "periods",
        "LotSizingPlan.items": "items",
        "Item.shelf_life": "items[1].shelf_life",
        "LotSizingPlan.lines": "lines",
        "LotSizingPlan.minimize=worst_case": "minimize",
    }


def test_a_recipe_that_names_an_item_is_a_feature_of_its_own():
    raw = small_plan(items=[{"id": "bread", "recipe": {"dough": 1}}, {"id": "dough"}])
    assert LOT_SIZING.features(LOT_SIZING.parse_plan(raw))["components"] == "items[0].recipe.dough"


def test_a_misspelt_field_cannot_be_declared():
    with pytest.raises(ValueError, match="no field period"):
        fields(LotSizingPlan, "period")


def test_a_field_that_nobody_declared_is_refused_unless_it_has_its_default(teach):
    teach(methods.MIP)
    with pytest.raises(InvalidInput) as refusal:
        Search(LOT_SIZING, with_new_rule(), Options(method="clustered")).run()
    [fault] = refusal.value.faults
    assert (fault.code, fault.path) == ("unsupported_feature", "method")
    assert fault.message == (
        'This plan uses "allergen_limit" (at items[0].allergen_limit), which the method clustered does not cover. '
        "Choose from mip."
    )
    LOT_SIZING.require_method(with_new_rule(value=None), "solve", "clustered")
    LOT_SIZING.require_method(with_new_rule(), "evaluate", "clustered")


def test_a_method_covers_no_more_than_the_steps_that_it_needs(teach):
    teach(methods.ANNEALING)
    search = Search(LOT_SIZING, with_new_rule(), Options())
    assert not search.can_run(methods.ANNEALING)
    teach(methods.GREEDY)
    assert search.can_run(methods.ANNEALING)


def test_a_plan_is_not_evaluated_by_a_worst_case_analysis_that_lacks_its_rule():
    raw = small_plan(items=[{"id": "bread", "cumulative_deviation": 1, "budget": 1, "lost_sale_cost": 9}])
    with pytest.raises(InvalidInput, match="the worst-case analysis does not cover"):
        LOT_SIZING.require_method(with_new_rule(raw), "evaluate", "auto")


def test_auto_leaves_out_the_steps_that_lack_the_rule(teach, monkeypatch):
    teach(methods.AUTO, methods.MIP)
    for step in ("SharedIncumbent", "raise_bound"):
        monkeypatch.setattr(auto, step, lambda *_: pytest.fail("a step ran without knowing the rule"))
    result = Search(LOT_SIZING, with_new_rule(), Options(gap=0, time_limit=600)).run()
    assert (result.status, result.objective) == ("optimal", pytest.approx(BEST_COST))


def test_a_method_that_solves_a_rule_without_bounding_it_proves_nothing(teach):
    teach(methods.MIP, methods.SHORTFALLS, lists=["solves"])
    options = Options(method="mip", gap=0, time_limit=600)
    result = Search(LOT_SIZING, with_new_rule(), options).run()
    assert (result.status, result.objective, result.bound) == ("feasible", pytest.approx(BEST_COST), None)
    assert Search(LOT_SIZING, with_new_rule(impossible_plan()), options).run().status == "unknown"


def test_a_bound_counts_only_from_a_source_that_is_valid_for_the_plan(teach):
    teach(methods.MIP)
    search = Search(LOT_SIZING, with_new_rule(), Options())
    search.offer_bound(50, methods.LAGRANGIAN)
    search.offer_bound(60, "a part of auto")
    assert search.bound is None
    search.offer_bound(40, methods.MIP)
    assert search.bound == 40


def test_the_service_refuses_a_job_on_a_stored_plan_that_its_method_does_not_cover(monkeypatch):
    kind = replace(LOT_SIZING, methods=by_name(replace(methods.MIP, solves=frozenset())))
    monkeypatch.setattr(bodies, "parse_plan", lambda raw: (kind, kind.parse_plan(raw)))
    with pytest.raises(InvalidInput, match="the method mip does not cover"):
        bodies.require_method(json.dumps(small_plan()), NewJob.of(Options(method="mip")))
