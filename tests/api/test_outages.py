"""What callers see while the database or the broker is down."""

from app.api.application import create_app
from app.settings import Settings
from app.store.database import Database
from tests.api.calls import call, code
from tests.samples import small_plan


def test_a_running_service_is_ready(http):
    assert http.get("/readyz").json() == {"status": "ok"}


def test_without_the_database_the_answer_is_503(tmp_path):
    settings = Settings(database_url=f"postgresql:///planwell?host={tmp_path}")
    app = create_app(settings, Database(settings), on_loopback=True)
    assert code(call(app, "GET", "/readyz")) == (503, "database_unavailable")
    assert code(call(app, "POST", "/v1/plans", json=small_plan())) == (503, "database_unavailable")
    assert call(app, "GET", "/healthz").status_code == 200


def test_without_the_broker_jobs_are_still_accepted(guarded):
    caller = guarded.caller()
    assert caller.post("/v1/jobs", json={"plan": small_plan()}).status_code == 202
    assert code(caller.get("/readyz")) == (503, "broker_unavailable")
    assert "planwell_broker_up 0.0" in caller.get("/metrics").text


def test_a_bug_is_logged_and_is_a_problem_document_that_gives_nothing_away(sqlite, monkeypatch, caplog):
    monkeypatch.setattr("app.store.workspace.Workspace.page", lambda *_: {}["secret"])
    response = call(create_app(Settings(), sqlite, on_loopback=True), "GET", "/v1/plans")
    assert code(response) == (500, "internal_error")
    assert "secret" not in response.text
    assert "KeyError: 'secret'" in caplog.text
