"""The parts of the OpenAPI document that FastAPI cannot infer, because bodies are read by our own JSON reader."""

from collections.abc import Iterator
from typing import Any, get_origin

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.api.bodies import WEBHOOK_URL
from app.api.downloads import file_content
from app.api.problems import Problem
from app.api.sheet_bodies import SheetsRequest
from app.api.trials import ScreenRequest, Trial, TrialRequest
from app.api.webhook_urls import LONGEST_URL
from app.api.what_if import WhatIfRequest
from app.files.exports.mapping import Mapping
from app.planning.core.options import Options
from app.planning.kinds import KINDS, AnyKind, all_examples
from app.planning.uncertainty.history import History

_REFERENCE = "#/components/schemas/{model}"
_QUICK = {"time_limit": 10}
_SCENARIO = {"type": ["object", "null"], "description": "Demand to replay, in the form of `worst_case.scenario`."}
_SALES = {
    "periods": 2,
    "items": [{"id": "rye", "demand": [42, 35, 51, 47, 38, 44, 40, 55, 39, 46, 41, 37, 50, 43, 45]}],
}


def _schema(name: str) -> dict[str, str]:
    return {"$ref": _REFERENCE.format(model=name)}


def _object(required: str, **properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": [required], "additionalProperties": False}


def _body(schema: dict[str, Any], examples: dict[str, Any], required: bool = True) -> dict[str, Any]:
    media = {"schema": schema, "examples": {name: {"value": value} for name, value in examples.items()}}
    return {"requestBody": {"required": required, "content": {"application/json": media}}}


def _doing_nothing(solution: type[BaseModel]) -> dict[str, Any]:
    """The one solution that suits every plan of its kind: no decisions."""
    required = {name: field for name, field in solution.model_fields.items() if field.is_required()}
    return {name: {} if get_origin(field.annotation) is dict else [] for name, field in required.items()}


def _with_files(body: dict[str, Any], *formats: str, required: bool = True, **parts: dict[str, Any]) -> dict[str, Any]:
    files = {"type": "array", "items": {"type": "string", "format": "binary"}, "minItems": 1}
    form = {"multipart/form-data": {"schema": _object("file", file=files, **parts)}}
    content = body["requestBody"]["content"] | file_content(*formats) | form
    return {"requestBody": {"required": required, "content": content}}


_MAPPING = {"type": "string", "description": "A `Mapping` as JSON, in place of a saved one."}
_UNSAVED = {"type": "string", "description": "A plan as JSON, in place of `plan_id`."}
_FIRST = next(iter(all_examples().values()))
PLAN_BODY = _with_files(_body(_schema("Plan"), all_examples()), "xlsx", "zip", mapping=_MAPPING)
DEMAND_BODY = _with_files({"requestBody": {"content": {}}}, "csv", "xlsx", mapping=_MAPPING)
PREVIEW_BODY = _with_files({"requestBody": {"content": {}}}, "csv", "xlsx", "zip", mapping=_MAPPING, plan=_UNSAVED)
MAPPING_BODY = _body(
    _schema("Mapping"),
    {
        "one plant": {
            "tables": [{"columns": {"quantity": "Cases"}, "filters": [{"column": "Plant", "keep": ["North"]}]}]
        }
    },
)
ACTUALS_BODY = _with_files(
    _body(_schema("AnyActuals"), {"as planned": {}}), "csv", "xlsx", "zip", required=False, mapping=_MAPPING
)
_STAFF = _object(
    "employees",
    employees={"type": "array", "items": _schema("Employee")},
    contracts={"type": "array", "items": _schema("Contract")},
    fairness=_schema("Fairness"),
)
STAFF_BODY = _with_files(
    _body(_STAFF, {"two people": {"employees": [{"id": "OP01"}, {"id": "OP02"}]}}), "csv", "xlsx", "zip", required=False
)
SHEETS_BODY = _with_files(_body(_schema("SheetsRequest"), {"a plan": {"plan": _FIRST}}), "xlsx", "zip")
WHAT_IF_BODY = _body(
    _schema("WhatIfRequest"),
    {"do nothing": {"plan": _FIRST, "solution": _doing_nothing(KINDS[_FIRST["kind"]].solution_model), "changes": []}},
)
SCREEN_BODY = _body(_schema("ScreenRequest"), {"the first tab": {}})
TRIAL_COST_BODY = _body(_schema("TrialRequest"), {"no change": {"changes": []}})
TRIAL_BODY = _body(_schema("Trial"), {"no change": {"changes": []}})
OPTIONS_BODY = _body(_schema("Options"), {"ten seconds": _QUICK, "within 1%": {**_QUICK, "gap": 0.01}}, required=False)
JOB_BODY = _body(
    _object("plan", plan=_schema("Plan"), options=_schema("Options")),
    {name: {"plan": plan, "options": _QUICK} for name, plan in all_examples().items()},
)
TODAY_BODY = _body(
    _object("today", today=_schema("Today"), options=_schema("Options")), {"calls": {"today": {"demand": [40, 65, 52]}}}
)
HISTORY_BODY = _body(_schema("History"), {"sales alone": _SALES})
CHECK_BODY = _body(
    _object("solution", solution=_schema("Solution"), scenario=_SCENARIO),
    {f"{name}: do nothing": {"solution": _doing_nothing(kind.solution_model)} for name, kind in KINDS.items()},
)


def describe_documents(app: FastAPI) -> None:
    """Add the schemas of every kind, and point the envelopes' free-form fields at them."""
    infer = app.openapi

    def openapi() -> dict[str, Any]:
        document = infer()
        if "Plan" not in document["components"]["schemas"]:
            _add_schemas(document["components"]["schemas"])
        return document

    app.openapi = openapi  # type: ignore[method-assign]


def _models_of(kind: AnyKind) -> Iterator[type[BaseModel]]:
    actuals = kind.rolling.actuals_model if kind.rolling else None
    return filter(None, (kind.plan_model, kind.solution_model, kind.report_model, kind.scenario_model, actuals))


def _add_schemas(schemas: dict[str, Any]) -> None:
    documents = [model for kind in KINDS.values() for model in _models_of(kind)]
    models: list[type[BaseModel]] = [Options, History, Mapping, Problem, SheetsRequest, WhatIfRequest, *documents]
    models += [ScreenRequest, Trial, TrialRequest]
    models += [kind.day_sheets.today_model for kind in KINDS.values() if kind.day_sheets]
    references, found = models_json_schema([(model, "validation") for model in models], ref_template=_REFERENCE)
    schemas.update(found["$defs"])
    plans = {name: references[kind.plan_model, "validation"] for name, kind in KINDS.items()}
    schemas["Plan"] = {
        "description": "A plan of any kind.",
        "oneOf": list(plans.values()),
        "discriminator": {"propertyName": "kind", "mapping": {name: plan["$ref"] for name, plan in plans.items()}},
    }
    schemas["AnyActuals"] = {
        "description": "What really happened, in the form of the plan's kind.",
        "anyOf": [references[kind.rolling.actuals_model, "validation"] for kind in KINDS.values() if kind.rolling],
    }
    schemas["Solution"] = {
        "description": "The decisions, in the form of the plan's kind.",
        "anyOf": [references[kind.solution_model, "validation"] for kind in KINDS.values()],
    }
    for envelope, field, model in (
        ("Result", "report", "report_model"),
        ("Evaluation", "report", "report_model"),
        ("WorstCase", "scenario", "scenario_model"),
    ):
        forms = filter(None, (getattr(kind, model) for kind in KINDS.values()))
        schemas[envelope]["properties"][field]["anyOf"] = [references[form, "validation"] for form in forms]
    schemas.update({(options := kind.options_schema())["title"]: options for kind in KINDS.values()})
    stored = schemas["StoredPlan"]["properties"]
    stored["plan"] = {**_schema("Plan"), "description": stored["plan"]["description"]}
    for envelope in ("Options", "Result"):
        schemas[envelope]["properties"]["solution"]["anyOf"] = [_schema("Solution"), {"type": "null"}]
    schemas["Options"]["properties"][WEBHOOK_URL] = {
        "description": "Gets a signed POST when the job ends. Its host must be one that the operator has listed.",
        "anyOf": [{"type": "string", "maxLength": LONGEST_URL}, {"type": "null"}],
    }
