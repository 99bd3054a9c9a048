"""`planwell keys`, and what `serve` does without any."""

import pytest
from typer.testing import CliRunner

from app.cli import cli
from app.store.keys import Keys


@pytest.fixture
def planwell(sqlite, tmp_path):
    return lambda *arguments, **more: CliRunner().invoke(
        cli, arguments, env={"PLANWELL_DATA_DIR": str(tmp_path), **more}
    )


def test_a_key_is_printed_alone_listed_without_its_secret_and_revoked(planwell, sqlite):
    key = planwell("keys", "create", "--workspace", "lyon", "--name", "[red]ERP", "--read-only").stdout.strip()
    row = Keys(sqlite).find(key)
    assert (row.workspace, row.read_only) == ("lyon", True)
    listing = planwell("keys", "list").stdout
    assert [word for word in (row.id, "lyon", "read-only", "[red]ERP") if word not in listing] == []
    assert key not in listing
    assert planwell("keys", "revoke", row.id).exit_code == planwell("keys", "revoke", key).exit_code == 0
    assert Keys(sqlite).find(key) is None
    assert planwell("keys", "revoke", "pw_unknown").exit_code == 2
    assert planwell("keys", "create", "--workspace", "Lyon 2").exit_code == 2


def test_each_workspace_keeps_its_own_webhook_secret_until_it_is_rotated(planwell):
    variants = ((), (), ("--workspace", "lyon"), ("--rotate",), ())
    first, again, other, rotated, last = (planwell("keys", "webhook-secret", *each).stdout for each in variants)
    assert (again, last, len({first, other, rotated})) == (first, rotated, 3)


def test_without_a_key_serve_refuses_any_address_but_loopback_before_it_opens_a_socket(planwell, monkeypatch):
    monkeypatch.setattr("app.cli.server._listen", lambda *_: pytest.fail("it tried to listen"))
    monkeypatch.setattr("app.cli.server.configure_logging", lambda _: None)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    for host in ("0.0.0.0", "::", ""):
        result = planwell("serve", "--host", host)
        assert (result.exit_code, "planwell keys create" in result.stderr) == (2, True)


@pytest.mark.parametrize("name", ["PLANWELL_CORS_ORIGINS", "PLANWELL_WEBHOOK_HOSTS"])
def test_a_wildcard_in_a_list_of_trusted_places_is_refused(planwell, name):
    result = planwell("keys", "list", **{name: "*"})
    assert (result.exit_code, name in result.stderr) == (2, True)
