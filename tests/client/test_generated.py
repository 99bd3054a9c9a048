"""The client follows the OpenAPI document: its generated files are current, and it has a call for every route."""

import re

import pytest

from client.generate import PACKAGE, generated_files, openapi_document
from planwell_client import models

CALLS = (PACKAGE / "asynchronous.py").read_text()


@pytest.fixture(scope="module")
def document():
    return openapi_document()


def test_the_generated_files_are_current(document):
    stale = [path.name for path, code in generated_files(document).items() if path.read_text("utf-8") != code]
    assert stale == [], "Run `make client`."


def test_every_route_has_a_call_and_every_call_a_route(document):
    routes = {f"{method.upper()} {path}" for path, methods in document["paths"].items() for method in methods}
    assert set(re.findall(r'"((?:GET|POST|PUT|PATCH|DELETE) /\S*)"', CALLS)) == routes, "See asynchronous.py."


def test_solve_gives_every_kind_of_plan_its_own_type_of_result():
    overloads = set(re.findall(r"def solve\(\s*self, plan: m\.(\w+),[^)]*\) -> m\.(\w+):", CALLS))
    assert overloads == {(plan.__name__, models.RESULTS[kind].__name__) for kind, plan in models.PLANS.items()}
