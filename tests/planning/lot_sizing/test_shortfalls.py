import copy

import pytest

from app.planning.core.documents import per_period
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.mip import shortfalls
from app.planning.lot_sizing.methods.mip.exact import solve_exactly
from app.planning.lot_sizing.methods.mip.shortfalls import explain_if_infeasible
from tests.planning.lot_sizing.enumeration import optimum, tiny_optimum, tiny_plant_optimum
from tests.planning.lot_sizing.searches import SOLVERS, one_line, searched
from tests.planning.lot_sizing.tiny_plans import tiny_plan
from tests.planning.lot_sizing.tiny_plants import PLANT_SEED_SETS, tiny_plant

SEEDS = range(100)


def explained(raw, solver="highs"):
    """The shortfalls, and the codes of the warnings about them."""
    result = searched(explain_if_infeasible, raw, solver).result()
    assert result.status == "infeasible"
    return result.report["shortfalls"], [w.code for w in result.warnings if w.code.startswith("shortfalls")]


def brief(entries):
    subjects = (
        entry.get("item") or entry.get("line") or entry.get("resource") or entry["material"] for entry in entries
    )
    return [(e["alternative"], name, e["period"], e["amount"]) for e, name in zip(entries, subjects, strict=True)]


def applied(raw, entries, alternative):
    plan, timeline = copy.deepcopy(raw), arrays_of(LOT_SIZING.parse_plan(raw)).timeline
    for item, parsed in zip(plan["items"], arrays_of(LOT_SIZING.parse_plan(raw)).items.values(), strict=True):
        if item.pop("max_cover", None):  # demand that goes unserved still counts towards a cover
            item["max_stock"] = parsed.cap
    fields = {"demand": "demand", "capacity": "max_overtime", "material": "receipts", "component": "receipts"}
    for entry in (entry for entry in entries if entry["alternative"] in (None, alternative)):
        subject, field = next(iter(entry.keys() & {"item", "line", "resource", "material"})), fields[entry["type"]]
        owner = next(each for each in plan[subject + "s"] if each["id"] == entry[subject])
        values, t = per_period(owner.get(field, 0), timeline.count), timeline.index[entry["period"]]
        change = -entry["amount"] if field == "demand" else entry["amount"]
        values[t] = max(values[t] + change, 0)
        owner[field] = values
    return plan


@pytest.mark.parametrize("solver", SOLVERS)
def test_less_demand_and_more_time_are_given_as_alternatives(solver):
    plan = one_line(2, [{"id": "A", "demand": [14, 5]}], product={"unit_time": 2, "setup_time": 1}, capacity=[21, 11])
    entries, warnings = explained(plan, solver)
    assert (brief(entries), warnings) == ([("demand", "A", "1", 4), ("capacity", "L", "1", 8)], [])
    assert entries[1]["message"] == 'Instead of serving less: give line "L" 8 more time in period 1.'


def test_time_is_not_suggested_when_the_lead_time_is_the_cause():
    plan = one_line(2, [{"id": "A", "demand": [3, 5], "lead_time": 1, "initial_stock": 1}], capacity=9)
    assert brief(explained(plan)[0]) == [("demand", "A", "1", 2)]


def test_more_of_an_imposed_material_is_an_alternative():
    items = [{"id": "A", "demand": 10, "recipe": {"M": 2}}]
    plan = one_line(1, items, materials=[{"id": "M", "arrivals": 2, "lot_size": 7}], capacity=99)
    assert brief(explained(plan)[0]) == [("demand", "A", "1", 3), ("material", "M", "1", 6)]


def test_material_that_fixed_runs_lack_is_needed_whatever_else_is_done():
    materials = [{"id": "M", "arrivals": [9, 1], "shelf_life": 0}]
    fixed = [{"line": "L", "period": "2", "item": "A", "quantity": 5}]
    plan = one_line(2, [{"id": "A", "recipe": {"M": 1}}], materials=materials, fixed_runs=fixed, capacity=9)
    assert brief(explained(plan)[0]) == [(None, "M", "2", 4)]


def crowded(capacity):
    """Needs 30 for making and 4 for changeovers, in the order A, B, C."""
    times = {"A": {"B": 2, "C": 5}, "B": {"A": 5, "C": 2}, "C": {"A": 5, "B": 5}}
    return one_line(1, [{"id": name, "demand": 10} for name in "ABC"], capacity=capacity, changeovers=times)


def test_changeovers_alone_can_be_the_cause():
    entries, warnings = explained(crowded(33))
    assert [(e["type"], e["amount"]) for e in entries] == [("demand", 1), ("capacity", 1)]
    assert warnings == []


def test_a_plan_too_large_to_sequence_gets_sufficient_shortfalls_and_a_warning(monkeypatch):
    monkeypatch.setattr(shortfalls, "MOST_VARIABLES_IN_SEQUENCE", 0)
    entries, warnings = explained(crowded(25))
    assert set(warnings) == {"shortfalls_not_least"}
    for alternative in ("demand", "capacity"):
        assert searched(solve_exactly, applied(crowded(25), entries, alternative)).best is not None


def test_a_feasible_plan_is_not_called_infeasible_and_gets_a_solution():
    assert searched(explain_if_infeasible, crowded(34)).result().status == "feasible"


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_alternative_makes_a_tiny_plan_feasible(solver):
    seen = set()
    for seed in (seed for seed in SEEDS if tiny_optimum(seed) is None):
        entries, warnings = explained(raw := tiny_plan(seed), solver)
        assert entries and not warnings, seed
        for alternative in {entry["alternative"] for entry in entries} - {None} or {None}:
            assert searched(solve_exactly, applied(raw, entries, alternative)).best is not None, (seed, alternative)
            seen.add(alternative)
    assert seen >= {"demand", "capacity", "material"}


def test_the_unserved_demand_is_the_least_that_enumeration_finds():
    def free(value):
        if isinstance(value, dict):
            return {key: 0 if key.endswith("_cost") else free(inner) for key, inner in value.items()}
        return [free(inner) for inner in value] if isinstance(value, list) else value

    compared = 0
    for seed in (seed for seed in SEEDS if tiny_optimum(seed) is None):
        entries, priced = explained(tiny_plan(seed))[0], free(tiny_plan(seed))
        for item in priced["items"]:
            item.setdefault("lost_sale_cost", 1)
        if (best := optimum(priced)) is not None:
            assert sum(e["amount"] for e in entries if e["type"] == "demand") == pytest.approx(best.cost), seed
            compared += 1
    assert compared >= 10


def test_a_crew_is_named_when_the_line_has_time():
    plan = one_line(1, [{"id": "A", "demand": 10}], capacity=99, uses={"crew": 2})
    entries, _ = explained(plan | {"resources": [{"id": "crew", "capacity": 14}]})
    assert brief(entries) == [("demand", "A", "1", 3), ("capacity", "crew", "1", 6)]
    assert entries[1]["message"] == 'Instead of serving less: give resource "crew" 6 more time in period 1.'


def test_a_material_is_named_when_its_supplier_cannot_deliver_in_time():
    materials = [{"id": "M", "lead_time": 1, "initial_stock": 4, "lot_size": 50}]
    entries, _ = explained(
        one_line(2, [{"id": "A", "demand": 5, "recipe": {"M": 2}}], materials=materials, capacity=99)
    )
    assert brief(entries) == [("demand", "A", "1", 3), ("material", "M", "1", 6)]
    assert "sooner than its supplier's lead time allows" in entries[1]["message"]


def test_time_and_material_are_named_together_when_neither_is_enough():
    materials = [{"id": "M", "arrivals": 6}]
    entries, _ = explained(
        one_line(1, [{"id": "A", "demand": 10, "recipe": {"M": 1}}], materials=materials, capacity=7)
    )
    assert brief(entries)[1:] == [("capacity_and_material", "L", "1", 3), ("capacity_and_material", "M", "1", 4)]


def test_the_line_of_a_component_is_named_when_a_fixed_run_lacks_that():
    items = [{"id": "table", "recipe": {"leg": 4}}, {"id": "leg"}]
    fixed = [{"line": "L", "period": "1", "item": "table", "quantity": 5}]
    entries, _ = explained(one_line(1, items, fixed_runs=fixed, capacity=17))
    assert brief(entries) == [("demand", "leg", "1", 8), ("capacity", "L", "1", 8)]
    assert entries[0]["type"] == "component"


@pytest.mark.parametrize("seeds", PLANT_SEED_SETS)
def test_each_alternative_makes_a_tiny_plant_feasible(seeds):
    infeasible = [seed for seed in seeds if tiny_plant_optimum(seed) is None]
    assert len(infeasible) > 3
    for seed in infeasible:
        entries, warnings = explained(raw := tiny_plant(seed))
        assert entries and not warnings, seed
        for alternative in {entry["alternative"] for entry in entries} - {None} or {None}:
            assert searched(solve_exactly, applied(raw, entries, alternative)).best is not None, (seed, alternative)
