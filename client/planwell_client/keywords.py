# Generated from the OpenAPI document by `make client`. Do not edit.
"""The keyword arguments of the calls."""

from __future__ import annotations

from typing import Any, Literal, TypedDict

from planwell_client.requests import Document


class CreatePlan(TypedDict, total=False):
    decimal: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy"] | None
    encoding: str | None
    kind: str | None
    mapping: str | Document | None
    sheet: str | None


class GetDaySheet(TypedDict, total=False):
    scenario: str | None
    separator: Literal["comma", "semicolon", "tab", "pipe"]


class GetManufacturingOrders(TypedDict, total=False):
    system: Literal["odoo", "frepple"] | None
    until: str | None


class GetResult(TypedDict, total=False):
    evidence: bool
    table: str | None
    separator: Literal["comma", "semicolon", "tab", "pipe"]
    decimal: Literal["point", "comma"]
    employee: str | None


class HandOver(TypedDict, total=False):
    decimal: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy"] | None
    encoding: str | None
    kind: str | None
    first: str | None
    last: str | None
    resource: list[str]
    into: str | None
    employees: str | None


class ListJobs(TypedDict, total=False):
    limit: int
    kind: str | None
    external_id: str | None
    plan_id: str | None
    state: Literal["queued", "running", "succeeded", "failed", "cancelled"] | None


class ListPlans(TypedDict, total=False):
    limit: int
    kind: str | None
    external_id: str | None
    name: str | None
    search: str | None


class ListRevisions(TypedDict, total=False):
    limit: int


class MakeSupplement(CreatePlan, total=False):
    pass


class Options(TypedDict, total=False):
    task: Literal["solve", "evaluate"]
    solution: Any
    time_limit: float
    stall_limit: float | None
    gap: float
    method: str
    solver: str
    threads: int | None
    seed: int
    threshold: float | None
    budget_factors: list[float] | None
    service_levels: list[float] | None
    work_limit: float | None
    baseline: Literal["mrp"] | None
    webhook_url: str | None


class PreviewExport(TypedDict, total=False):
    decimal: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy"] | None
    encoding: str | None
    kind: str | None
    mapping: str | Document | None
    sheet: str | None
    plan_id: str | None
    purpose: Literal["demand", "actuals", "plan"] | None


class PreviewSheets(TypedDict, total=False):
    decimal: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy"] | None
    encoding: str | None
    kind: str | None


class RevisePlan(CreatePlan, total=False):
    pass


class Roll(TypedDict, total=False):
    decimal: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy"] | None
    encoding: str | None
    kind: str | None
    mapping: str | Document | None
    sheet: str | None
    revision: int | None
    complete: bool
    extend: bool | None


class UpdateDemand(CreatePlan, total=False):
    pass


class ValidatePlan(CreatePlan, total=False):
    pass
