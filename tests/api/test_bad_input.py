"""Bad input gets a 4xx that lists every fault, and stores nothing, on both databases."""

import json

import pytest

from tests.samples import small_plan

GOOD = json.dumps(small_plan())


def having(members: str) -> str:
    return f"{GOOD[:-1]}, {members}}}"


def demand(text: str) -> str:
    return GOOD.replace("[40, 60, 30]", text)


def faults(response, status: int) -> set[tuple[str, str]]:
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    problem = response.json()
    assert problem["status"] == status
    assert problem["errors"][0]["message"] in problem["detail"]
    return {(error["code"], error["path"]) for error in problem["errors"]}


NOT_JSON = {
    "empty": (b"", "invalid_json"),
    "cut short": (GOOD[:-9], "invalid_json"),
    "raw NUL": (having('"name": "a\0b"'), "invalid_json"),
    "legacy code page": (having('"name": "crème"').encode("cp1252"), "invalid_encoding"),
    "encoded surrogate": (having('"name": "\ud800"').encode(errors="surrogatepass"), "invalid_encoding"),
    "endless nesting": ("[" * 200_000, "too_deep"),
    "deep metadata": (having('"metadata": ' + '{"a":' * 300 + "1" + "}" * 300), "too_deep"),
}

FAULTY = {
    "NaN": (demand("[NaN, 1, 1]"), "not_finite", "items[0].demand[0]"),
    "overflow": (demand("1e999"), "not_finite", "items[0].demand"),
    "huge integer": (demand("9" * 5000), "not_finite", "items[0].demand"),
    "long integer": (demand("9" * 250), "out_of_range", "items[0].demand"),
    "long count": (having('"frozen_periods": ' + "9" * 250), "out_of_range", "frozen_periods"),
    "negative demand": (demand("[1, -1, 1]"), "out_of_range", "items[0].demand[1]"),
    "number in quotes": (demand('"7"'), "wrong_type", "items[0].demand"),
    "repeated key": (demand('1, "demand": 2'), "duplicate_key", "items[0].demand"),
    "NUL": (having(r'"name": "a\u0000"'), "invalid_text", "name"),
    "NUL in a key": (having(r'"\u0000": 1'), "unknown_field", r'["\u0000"]'),
    "lone surrogate": (having(r'"external_id": "\ud800"'), "invalid_text", "external_id"),
    "lone surrogate in a key": (having(r'"metadata": {"\udc00": 1}'), "invalid_text", r'metadata["\udc00"]'),
    "unknown kind": (GOOD.replace("lot_sizing", "lotsizing"), "unknown_choice", "kind"),
    "kind of the wrong type": ('{"kind": {"a": []}}', "unknown_choice", "kind"),
}


@pytest.fixture
def nothing_stored(http):
    def newest() -> list[list[str]]:
        return [[row["id"] for row in http.get(f"/v1/{table}?limit=1").json()["items"]] for table in ("plans", "jobs")]

    before = newest()
    yield
    assert newest() == before


@pytest.mark.parametrize(("body", "code"), NOT_JSON.values(), ids=NOT_JSON)
def test_what_is_not_json_is_a_400_and_what_is_too_deep_a_422(http, nothing_stored, body, code):
    for route in ("/v1/plans", "/v1/plans/validate", "/v1/jobs"):
        assert [found for found, _ in faults(http.post(route, content=body), 422 if code == "too_deep" else 400)] == [
            code
        ]


@pytest.mark.parametrize(("body", "code", "path"), FAULTY.values(), ids=FAULTY)
def test_a_fault_is_named_with_its_path(http, nothing_stored, body, code, path):
    assert (code, path) in faults(http.post("/v1/plans", content=body), 422)
    nested = f"plan{path}" if path.startswith("[") else f"plan.{path}"
    assert (code, nested) in faults(http.post("/v1/jobs", content=f'{{"plan": {body}}}'), 422)


@pytest.mark.parametrize(
    "body",
    [
        "null",
        "[]",
        "7",
        '"plan"',
        "{}",
        '{"plan": null}',
        '{"plan": [], "options": 1}',
        having('"metadata": {"a": NaN}'),
    ],
)
def test_json_of_the_wrong_shape_is_a_422(http, nothing_stored, body):
    for route in ("/v1/plans", "/v1/jobs"):
        assert faults(http.post(route, content=body), 422)


def test_the_faults_of_json_plan_and_options_come_together(http, nothing_stored):
    plan = small_plan(items=[{"id": "bread", "demand": [1, 2], "holdng_cost": 1}, {"id": "bread", "min_lot": -1}])
    plan["lines"][0]["products"].append({"item": "cake"})
    options = {"time_limit": 0, "method": "magic", "solution": {"runs": [7]}}
    body = json.dumps({"plan": plan, "options": options})[:-1] + ', "note": 1, "note": 2}'
    response = http.post("/v1/jobs", content=body)
    assert {path for _, path in faults(response, 422)} == {
        "note",
        "plan.items[0].demand",
        "plan.items[0].holdng_cost",
        "plan.items[1].id",
        "plan.items[1].min_lot",
        "plan.lines[0].products[1].item",
        "options.time_limit",
        "options.method",
        "options.solution.runs[0]",
    }
    assert r"Did you mean \"holding_cost\"?" in response.text


@pytest.mark.parametrize(
    ("url", "status", "code"),
    [
        ("/v1/plans/nothing", 404, "not_found"),
        ("/v1/jobs/%ED%A0%80/result", 404, "not_found"),
        ("/v1/examples/nothing", 404, "not_found"),
        ("/nowhere", 404, "not_found"),
        ("/v1/jobs/a/stop", 405, "method_not_allowed"),
        ("/v1/plans/%00", 422, "invalid_parameter"),
        ("/v1/jobs/a/compare/b%00", 422, "invalid_parameter"),
        ("/v1/plans?external_id=a%0A%00", 422, "invalid_parameter"),
        ("/v1/plans?cursor=%00", 422, "invalid_parameter"),
        ("/v1/plans/a/revisions/99999999999999999999", 422, "invalid_parameter"),
        ("/v1/jobs/a?wait=nan", 422, "invalid_parameter"),
        ("/v1/jobs?externalid=1", 422, "unknown_parameter"),
    ],
)
def test_a_bad_address_is_a_problem_document(http, url, status, code):
    assert [found for found, _ in faults(http.get(url), status)] == [code]
