"""Who gets in. The walks take their routes from the application, so a new route is covered without being named."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from app.api.application import create_app
from app.settings import Settings
from app.store.database import Database
from app.store.keys import Keys
from tests.api.calls import call, code
from tests.conftest import ERP_PAGES
from tests.samples import runs, small_plan

PUBLIC = {"/healthz", "/readyz", "/docs", "/favicon.ico", "/openapi.json", "/", "/page/{name}"}
BODIES = {"/v1/jobs": {"plan": small_plan()}, "/v1/plans/{plan_id}/check": {"solution": runs(40, 90)}}


@pytest.fixture(scope="module")
def routes(guarded) -> list[tuple[str, str]]:
    """Also those that the OpenAPI document leaves out. Deletions come last, that of the plan after that of its job."""
    app = create_app(Settings(), guarded.database)
    found = {(m, r.path) for r in iter_route_contexts(app.routes) for m in r.methods or () if r.path not in PUBLIC}
    described = {(m.upper(), path) for path, methods in app.openapi()["paths"].items() for m in methods}
    assert {path for _, path in described - found} <= PUBLIC
    return sorted(found, key=lambda route: (route[0] == "DELETE", route[1]))


class Owner:
    """A workspace with a plan, an ended job and a mapping."""

    def __init__(self, service, receiver) -> None:
        self.workspace = f"owner-{id(self)}-{receiver.url}"
        self.http = service.caller(self.workspace)
        options = {"webhook_url": receiver.url}
        job = self.http.post("/v1/jobs", json={"plan": small_plan(external_id="ours"), "options": options}).json()
        self.http.post(f"/v1/jobs/{job['id']}/stop")
        self.names = {"job_id": job["id"], "other_id": job["id"], "plan_id": job["plan_id"], "revision": 1}
        self.http.put("/v1/mappings/bakery", json={"description": job["plan_id"]})

    def visit(self, http, method: str, path: str):
        name = "shop" if path.startswith("/v1/kinds/") else "bakery"
        url = re.sub(r"\{(\w+)\}", lambda match: str(self.names.get(match[1], name)), path)
        body = BODIES.get(path, small_plan() if re.fullmatch(r"/v1/plans(/[^/]+)?", path) else {})
        query = {"to": "Tue", "job_id": self.names["job_id"]} if path.endswith("/roll") else None
        query = {"to": "shop"} if path.endswith("/hand-over") else query
        return http.request(method, url, params=query, json=body if method in ("POST", "PUT") else None)

    def everything(self) -> list[dict]:
        return [self.http.get(f"/v1/{table}").json() for table in ("plans", "jobs", "mappings")]


@pytest.fixture
def owner(guarded, receiver) -> Owner:
    return Owner(guarded, receiver)


def test_every_route_refuses_the_anonymous_and_hides_one_workspace_from_another(guarded, routes, owner):
    before, stranger = owner.everything(), guarded.caller()
    for method, path in routes:
        anonymous = owner.visit(guarded.http, method, path)
        assert code(anonymous) == (401, "missing_key"), path
        assert anonymous.headers["www-authenticate"] == "Bearer"
        answer = owner.visit(stranger, method, path)
        if "_id}" in path:
            assert code(answer) == (404, "not_found"), path
        else:
            assert answer.status_code not in (401, 403)
            assert not any(secret in answer.text for secret in (owner.names["job_id"], owner.names["plan_id"]))
    for query in ({"external_id": "ours"}, {"plan_id": owner.names["plan_id"]}):
        assert stranger.get("/v1/jobs", params=query).json()["items"] == []
    own = stranger.post("/v1/jobs", json={"plan": small_plan()}).json()["id"]
    assert code(stranger.get(f"/v1/jobs/{own}/compare/{owner.names['job_id']}")) == (404, "not_found")
    assert owner.everything() == before
    # The same requests reach their target when the owner sends them, so those 404s were for the right reason.
    assert [path for method, path in routes if owner.visit(owner.http, method, path).status_code in (401, 404)] == []


def test_a_read_only_key_changes_nothing_on_any_route(guarded, routes, owner):
    before, reader = owner.everything(), guarded.caller(owner.workspace, read_only=True)
    allowed = {(method, path) for method, path in routes if owner.visit(reader, method, path).status_code != 403}
    assert allowed >= {route for route in routes if route[0] == "GET"}
    assert allowed >= {
        ("POST", path) for path in ("/v1/plans/validate", "/v1/plans/{plan_id}/check", "/v1/uncertainty")
    }
    assert owner.everything() == before


def test_a_key_is_stored_only_as_a_hash_and_works_until_it_is_revoked(guarded):
    keys = Keys(guarded.database)
    row, key = keys.create("erp")

    def answer(value):
        return guarded.http.get("/v1/plans", headers={"Authorization": value})

    assert answer(f"bearer {key}").status_code == 200
    for wrong in (f"Bearer {key[:-1]}", f"Bearer {row.id}", f"Bearer {row.digest}", "Bearer é".encode()):
        assert code(answer(wrong)) == (401, "invalid_key")
    keys.revoke(row.id)
    assert code(answer(f"Bearer {key}")) == (401, "invalid_key")
    secret = key.removeprefix(f"{row.id}_")
    assert secret not in str([vars(each) for each in keys.all()]) + guarded.api.output


def test_only_a_service_on_loopback_that_never_had_a_key_is_open(sqlite: Database):
    local, exposed = (create_app(Settings(), sqlite, on_loopback=on) for on in (True, False))
    assert call(local, "GET", "/v1/plans").status_code == 200
    assert code(call(exposed, "GET", "/v1/plans")) == (401, "missing_key")
    Keys(sqlite).revoke(Keys(sqlite).create("erp")[0].id)
    assert code(call(local, "GET", "/v1/plans")) == (401, "missing_key")


@pytest.mark.parametrize(
    ("headers", "refusal"),
    [
        ({"Host": "localhost:8000"}, None),
        ({"Host": "[::1]:8000", "Origin": "http://[::1]:8000"}, None),
        ({"Origin": ERP_PAGES}, None),
        ({"Host": "planner.example.com"}, "host_refused"),
        ({"Host": "127.0.0.1.example.com"}, "host_refused"),
        ({"Host": "localhost:8000", "Origin": "http://localhost:3000"}, "origin_refused"),
        ({"Origin": f"{ERP_PAGES}.example.org"}, "origin_refused"),
        ({"Origin": "null"}, "origin_refused"),
    ],
)
def test_without_keys_only_local_callers_and_listed_pages_get_in(embedded, headers, refusal):
    response = embedded.http.post("/v1/plans/validate", json=small_plan(), headers=headers)
    assert response.status_code == 200 if refusal is None else code(response) == (403, refusal)


def test_browsers_are_told_which_pages_may_call(embedded):
    def preflight(origin):
        asked = {"Access-Control-Request-Method": "PUT", "Access-Control-Request-Headers": "authorization, if-match"}
        return embedded.http.options("/v1/plans/any", headers={"Origin": origin, **asked}).headers

    assert preflight(ERP_PAGES)["access-control-allow-origin"] == ERP_PAGES
    assert "access-control-allow-origin" not in preflight("https://other.example.com")
    assert (
        "ETag"
        in embedded.http.get("/v1/plans/any", headers={"Origin": ERP_PAGES}).headers["access-control-expose-headers"]
    )
