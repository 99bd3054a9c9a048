"""What callers see while the database or the broker is down."""

import asyncio

import httpx

from app.api.application import create_app
from app.settings import Settings
from app.store.broker import Broker
from app.store.database import Database
from tests.samples import small_plan


def call(app, method: str, url: str, **request) -> httpx.Response:
    async def send() -> httpx.Response:
        transport = httpx.ASGITransport(app, raise_app_exceptions=False)
        async with httpx.AsyncClient(transport=transport, base_url="http://localhost") as client:
            return await client.request(method, url, **request)

    return asyncio.run(send())


def code(response: httpx.Response) -> tuple[int, str]:
    return response.status_code, response.json()["errors"][0]["code"]


def test_a_running_service_is_ready(http):
    assert http.get("/readyz").json() == {"status": "ok"}


def test_without_the_database_the_answer_is_503(tmp_path):
    app = create_app(Database(Settings(database_url=f"postgresql:///planwell?host={tmp_path}")), None)
    assert code(call(app, "GET", "/readyz")) == (503, "database_unavailable")
    assert code(call(app, "POST", "/v1/plans", json=small_plan())) == (503, "database_unavailable")
    assert call(app, "GET", "/healthz").status_code == 200


def test_without_the_broker_jobs_are_still_accepted(sqlite, tmp_path):
    app = create_app(sqlite, Broker(f"redis+socket://{tmp_path}/absent.sock"))
    assert call(app, "POST", "/v1/jobs", json={"plan": small_plan()}).status_code == 202
    assert code(call(app, "GET", "/readyz")) == (503, "broker_unavailable")


def test_a_bug_is_a_problem_document_that_gives_nothing_away(sqlite, monkeypatch):
    monkeypatch.setattr("app.api.plans.read_plan", lambda _: {}["secret"])
    response = call(create_app(sqlite, None), "POST", "/v1/plans", json={})
    assert code(response) == (500, "internal_error")
    assert "secret" not in response.text
