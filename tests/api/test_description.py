"""The service describes itself truthfully."""

import re
import subprocess
import sys

import jsonschema
import pytest

from app.planning.kinds import KINDS
from app.runner.processes import python_environment
from tests.planning.shifts.jobs import hourly
from tests.samples import small_plan


@pytest.fixture(scope="module")
def document(embedded) -> dict:
    return embedded.http.get("/openapi.json").json()


@pytest.fixture(scope="module")
def staff_job(embedded) -> str:
    return embedded.http.post("/v1/jobs?wait=120", json={"plan": hourly([1, 1, 1])}).json()["id"]


def operations(document):
    return [(method, path, spec) for path, methods in document["paths"].items() for method, spec in methods.items()]


def conforms(value, schema, document) -> None:
    jsonschema.Draft202012Validator({**schema, "components": document["components"]}).validate(value)


def answers_as_described(response, operation, document) -> None:
    content = operation["responses"][str(response.status_code)]["content"]
    media_type = response.headers["content-type"].partition(";")[0]
    assert media_type in content
    if media_type.endswith("json"):
        conforms(response.json(), content[media_type]["schema"], document)


def test_every_reference_resolves_and_everything_is_described(embedded, document):
    schemas = document["components"]["schemas"]
    assert set(re.findall(r'#/components/schemas/([^"]+)', embedded.http.get("/openapi.json").text)) <= set(schemas)
    assert [path for _, path, operation in operations(document) if not operation.get("description")] == []
    fields = {(name, key): field for name, each in schemas.items() for key, field in each.get("properties", {}).items()}
    assert [place for place, field in fields.items() if not field.get("description")] == []


def test_every_request_example_works_and_its_answer_fits_the_schema(embedded, document, staff_job):
    http = embedded.http
    job = http.post("/v1/jobs?wait=120", json={"plan": small_plan()}).json()
    plan_id = job["plan_id"]
    firsts = {name: next(iter(kind.examples().values())) for name, kind in KINDS.items()}
    of_kind = {name: http.post("/v1/plans", json=plan).json()["id"] for name, plan in firsts.items()}
    dated = hourly([1, 1, 1], start="2027-03-15T06:00")
    jobs = {"/v1/jobs/{job_id}/hand-over": http.post("/v1/jobs?wait=120", json={"plan": dated}).json()["id"]}
    with_bodies = [each for each in operations(document) if "requestBody" in each[2]]
    with_bodies = [each for each in with_bodies if "application/json" in each[2]["requestBody"]["content"]]
    assert len(with_bodies) == 16
    for method, path, operation in with_bodies:
        media = operation["requestBody"]["content"]["application/json"]
        assert media["examples"]
        for name, example in media["examples"].items():
            conforms(example["value"], media["schema"], document)
            suited = of_kind.get(name.partition(":")[0], plan_id)
            query = {"to": "Tue", "job_id": job["id"], "revision": 1} if path.endswith("/roll") else None
            query = {"to": "roster"} if path in jobs else query
            response = http.request(
                method,
                path.format(plan_id=suited, job_id=jobs.get(path, staff_job), name="described"),
                params=query,
                json=example["value"],
            )
            assert response.is_success, response.text
            answers_as_described(response, operation, document)
            if response.status_code == 202:
                http.post(f"{response.headers['location']}/stop")
        answers_as_described(
            http.request(method, path.format(plan_id=plan_id, job_id=staff_job, name="described"), content="[]"),
            operation,
            document,
        )


def test_every_reading_route_answers_as_described(embedded, document, receiver, staff_job):
    request = {"plan": small_plan(), "options": {"webhook_url": receiver.url}}
    job = embedded.http.post("/v1/jobs?wait=120", json=request).json()
    names = {"job_id": job["id"], "other_id": job["id"], "plan_id": job["plan_id"], "revision": 1, "name": "bakery"}
    embedded.http.put("/v1/mappings/bakery", json={"tables": [{"table": "demand"}]})
    dated = {"plan": small_plan(periods=["2027-03-15", "2027-03-16", "2027-03-17"])}
    dated_job = embedded.http.post("/v1/jobs?wait=120", json=dated).json()["id"]
    own = {
        "/v1/jobs/{job_id}/day-sheet": f"/v1/jobs/{staff_job}/day-sheet",
        "/v1/jobs/{job_id}/manufacturing-orders": f"/v1/jobs/{dated_job}/manufacturing-orders?system=odoo",
        "/v1/kinds/{name}/sheets": "/v1/kinds/lot_sizing/sheets",
    }
    for method, path, operation in operations(document):
        if method == "get":
            response = embedded.http.get(own.get(path) or path.format(**names))
            assert response.status_code == 200, response.text
            answers_as_described(response, operation, document)


def test_each_kind_lists_examples_that_fit_its_schema(embedded):
    kinds = embedded.http.get("/v1/kinds").json()["items"]
    assert [kind["name"] for kind in kinds] == list(KINDS)
    names = [name for kind in kinds for name in kind["examples"]]
    assert len(names) == len(set(names)) >= len(kinds)
    for kind in kinds:
        for name in kind["examples"]:
            jsonschema.validate(embedded.http.get(f"/v1/examples/{name}").json(), kind["plan_schema"])


def test_the_reference_page_needs_only_this_server(embedded):
    page = embedded.http.get("/docs").text
    assert "://" not in page
    assets = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(assets) >= 2
    assert {embedded.http.get(asset).status_code for asset in assets} == {200}


def test_the_api_process_loads_no_solver():
    script = """
import sys
import app.cli.server
from app.planning.kinds import KINDS
for kind in KINDS.values():
    for example in kind.examples().values():
        plan = kind.parse_plan(example)
        kind.warnings(plan)
        kind.evaluate(plan, kind.parse_solution(app.api.openapi._doing_nothing(kind.solution_model)))
print(*sorted({"pulp", "highspy", "numba", "app.planning.solvers", "workers"} & set(sys.modules)))"""
    assert subprocess.check_output([sys.executable, "-c", script], env=python_environment({}), text=True) == "\n"
