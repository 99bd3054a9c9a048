"""Reads plans and results as the models of their kind. A kind that this release does not know gets the base model."""

from collections.abc import Mapping
from typing import Any

from planwell_client.models import PLANS, RESULTS, Plan, Result, StoredPlan


def read_plan(document: Mapping[str, Any]) -> Plan:
    return PLANS.get(document["kind"], Plan).from_dict(document)


def read_stored_plan(document: Mapping[str, Any]) -> StoredPlan:
    return StoredPlan.from_dict({**document, "plan": read_plan(document["plan"])})


def read_result(document: Mapping[str, Any]) -> Result:
    return RESULTS.get(document["kind"], Result).from_dict(document)
