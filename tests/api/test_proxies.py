"""The service under a sub-path, behind a proxy that strips the prefix or passes it on, and `HEAD`."""

import re
from functools import partial
from urllib.parse import urljoin, urlsplit

import httpx
import pytest
from pydantic import ValidationError

from app.api.application import create_app
from app.client import Client
from app.settings import Settings
from tests.api.calls import call, code
from tests.samples import small_plan

ROOT = "/tools/planwell"
SITE = "http://localhost"


@pytest.fixture(scope="module")
def app(embedded):
    """On the shared service's database, whose worker then runs the jobs."""
    return create_app(Settings(root_path=f"{ROOT}/"), embedded.database, on_loopback=True)


@pytest.fixture(params=["strips the prefix", "passes it on"])
def proxy(app, request):
    async def forward(scope, receive, send):
        assert f"{scope['path']}/".startswith(f"{ROOT}/"), f"{scope['path']} is outside the root path"
        path = scope["path"].removeprefix(ROOT) or "/" if request.param == "strips the prefix" else scope["path"]
        await app({**scope, "path": path}, receive, send)

    return partial(call, forward)


def test_locations_lead_to_what_was_created(proxy):
    plan = proxy("POST", f"{ROOT}/v1/plans", json=small_plan())
    job = proxy("POST", f"{plan.headers['location']}/jobs")
    for created in (plan, job):
        assert proxy("GET", created.headers["location"]).json()["id"] == created.json()["id"]
    assert proxy("GET", f"{ROOT}/openapi.json").json()["servers"] == [{"url": ROOT}]
    assert f"{ROOT}/docs" in proxy("GET", f"{ROOT}/nothing").json()["detail"]


@pytest.mark.parametrize("page", ["", "/", "/docs"])
def test_every_address_in_a_page_resolves_under_the_root_path_and_one_is_its_icon(proxy, page):
    html = proxy("GET", ROOT + page).text
    base = urljoin(SITE + ROOT + page, "".join(re.findall(r'<base href="([^"]+)"', html)))
    addresses = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", html)
    assert len(addresses) >= 4
    assert re.search(r'<link rel="(?:shortcut )?icon" href="([^"]+)"', html)[1] in addresses
    for address in addresses:
        assert proxy("GET", urlsplit(urljoin(base, address)).path).status_code == 200, address


def test_the_client_works_under_the_root_path(proxy, monkeypatch):
    def send(_, request):
        answer = proxy(request.method, str(request.url), content=request.read())
        return httpx.Response(answer.status_code, content=answer.content)

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", send)
    with Client(SITE + ROOT) as client:
        assert client.get_plan(client.create_plan(small_plan())["id"])["plan"] == small_plan()


def test_a_request_can_be_repeated_after_the_root_path_was_set(proxy, embedded, request):
    key = {"Idempotency-Key": request.node.name}
    first = embedded.http.post("/v1/plans", json=small_plan(), headers=key)
    assert proxy("POST", f"{ROOT}/v1/plans", json=small_plan(), headers=key).json() == first.json()


@pytest.mark.parametrize("path", ["planwell", "//host", "/a b", '/a"b', "/a/../b", "http://host/a", "/v1", "/docs/a"])
def test_an_unusable_root_path_is_refused(path):
    with pytest.raises(ValidationError, match="root_path"):
        Settings(root_path=path)


def test_head_gives_the_headers_of_get_and_no_body(embedded):
    http = embedded.http
    job = http.post("/v1/jobs?wait=120", json={"plan": small_plan()}).json()
    documents = (f"/v1/plans/{job['plan_id']}", f"/v1/jobs/{job['id']}/result?format=csv", "/v1/jobs/none")
    for path in ("/healthz", "/readyz", "/", "/docs", "/page/app.js", "/favicon.ico", *documents):
        head, get = http.head(path), http.get(path)
        assert (head.status_code, head.content) == (404 if path.endswith("none") else 200, b"")
        for name in ("content-type", "content-length", "etag", "content-disposition"):
            assert head.headers.get(name) == get.headers.get(name), (path, name)
    assert http.head(f"/v1/jobs/{job['id']}/events").status_code == 405
    assert 'method="HEAD",route="/healthz",status="200"' in http.get("/metrics").text


def test_head_needs_a_key_where_get_does_and_a_read_only_one_will_do(guarded):
    assert code(guarded.http.get("/v1/plans")) == (401, "missing_key")
    assert guarded.http.head("/v1/plans").status_code == 401
    assert guarded.caller(read_only=True).head("/v1/plans").status_code == 200
