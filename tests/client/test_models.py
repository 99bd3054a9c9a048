"""Typed documents lose nothing, gain nothing, and outlive the server that they were generated from."""

import copy
import json
import sys
from datetime import date

import pytest

from app.planning.kinds import all_examples
from planwell_client import models as m
from planwell_client import to_pandas
from planwell_client.base import plain
from planwell_client.kinds import read_plan, read_result, read_stored_plan
from tests.samples import runs, small_plan

RESULT = {
    "kind": "lot_sizing",
    "method": "mip",
    "solver": None,
    "seconds": 1.5,
    "status": "optimal",
    "gap": 0.0,
    "stop_reason": "finished",
    "objective": 130.0,
    "bound": 130.0,
    "costs": {},
    "worst_case": None,
    "solution": runs(40, 90),
    "report": {"service_rate": 0.9},
    "violations": [],
    "warnings": [],
}


def text(document):
    """Tells 40 from 40.0, as the service's idempotency keys do."""
    return json.dumps(document, sort_keys=True)


@pytest.mark.parametrize("name", all_examples())
def test_every_example_fits_its_model_and_comes_back_as_it_was(name):
    raw = all_examples()[name]
    plan = m.PLANS[raw["kind"]].model_validate(raw, extra="forbid")
    assert text(plan.to_dict()) == text(raw)


def test_nulls_stated_defaults_and_reserved_words_are_kept():
    forecasts = [{"item": "bread", "from": "2027-03-01", "to": "2027-03-07", "quantity": 1.0}]
    raw = small_plan(name=None, whole_units=False, orders=[], forecasts=forecasts, metadata={"row": 2**63 + 1})
    plan = read_plan(raw)
    assert text(plan.to_dict()) == text(raw)
    assert plan.forecasts[0].from_ == plan["forecasts"][0]["from"] == "2027-03-01"
    assert m.DemandForecast(item="bread", from_="2027-03-01", to="2027-03-07", quantity=1).to_dict() == forecasts[0]


def test_a_change_to_a_default_is_sent_and_reaches_no_other_plan():
    plan, other = read_plan(small_plan()), read_plan(small_plan())
    plan.items[0].recipe["flour"] = 0.5
    plan.materials.append(m.Material(id="flour"))
    assert (plan.to_dict()["items"][0]["recipe"], plan.to_dict()["materials"]) == ({"flour": 0.5}, [{"id": "flour"}])
    assert other.to_dict() == small_plan()


def test_a_newer_servers_fields_values_and_forms_are_read_and_sent_back():
    raw = copy.deepcopy(small_plan(time_unit="day", carbon={"limit": 3}))
    raw["items"].append({"id": "rolls", "colour": "brown", "min_lot": {"pallets": 2}, "lead_time": {"hours": 6}})
    plan = read_plan(raw)
    assert text(plan.to_dict()) == text(raw)
    assert (plan["carbon"], plan.items[1].min_lot, plan.lines[0].products[0].item) == (
        {"limit": 3},
        {"pallets": 2},
        "bread",
    )
    assert plan.items[1].lead_time == {"hours": 6}
    assert ("carbon" in plan, "items" in plan, "water" in plan) == (True, True, False)


@pytest.mark.parametrize(
    "news", [{"status": "proved_twice", "stop_reason": "bored", "carbon": 3}, {"seconds": {"cpu": 1}}], ids=str
)
def test_a_newer_servers_result_stays_typed(news):
    result = read_result(RESULT | news)
    assert (result.solution.runs[1].quantity, result.report.service_rate) == (90, 0.9)
    assert text(result.to_dict()) == text(RESULT | news)


def test_an_unknown_kind_is_read_as_the_base_model():
    raw = {"kind": "routing", "name": "Vans", "stops": [1, 2]}
    assert (type(read_plan(raw)), read_plan(raw).to_dict()) == (m.Plan, raw)
    result = read_result(RESULT | {"kind": "routing", "solution": {"tours": []}})
    assert (result.objective, result.solution) == (130, {"tours": []})
    with pytest.raises(TypeError, match="a Result, not a LotSizingResult"):
        result.expect(m.LotSizingResult)


def test_pydantics_own_dump_of_a_stored_plan_has_the_whole_plan():
    assert read_stored_plan({"plan": small_plan()}).model_dump(exclude_unset=True) == {"plan": small_plan()}


def test_dates_are_sent_as_iso_text():
    assert plain({"periods": (date(2027, 3, 1),)}) == {"periods": ["2027-03-01"]}


def test_frames_keep_ids_as_text_and_take_the_values_of_cells():
    table = m.Table(title="Runs", columns=["Item", "Lost"], rows=[["007", m.Cell(value=2.5, tone="bad")]], headings=1)
    assert to_pandas(table).to_dict("records") == [{"Item": "007", "Lost": 2.5}]


def test_without_pandas_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ModuleNotFoundError, match="pip install pandas"):
        to_pandas([])
