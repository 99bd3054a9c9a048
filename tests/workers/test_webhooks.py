"""Webhooks, sent only to receivers that these tests start on loopback."""

import base64
import contextlib
import hmac
import json
import queue
from datetime import UTC, datetime

import pytest
from standardwebhooks.webhooks import Webhook, WebhookVerificationError

from app.api.views import WebhookStatus
from app.api.webhook_urls import webhook_refusal
from app.store.keys import Keys
from app.store.outbox import Outbox
from app.store.workspace import Workspace
from tests.api.calls import code
from tests.samples import eventually, small_plan
from tests.store.jobs import add_job
from workers.webhooks import Sender, asked_pause


def test_the_end_of_a_job_is_announced_with_a_signature_that_the_convention_verifies(service, receiver):
    request = {"plan": small_plan(), "options": {"webhook_url": receiver.url}}
    job = service.http.post("/v1/jobs?wait=120", json=request).json()
    eventually(lambda: service.http.get(f"/v1/jobs/{job['id']}/webhook").json()["state"] == "delivered")
    ((path, headers, body),) = receiver.calls
    assert (path, json.loads(body)) == (
        "/planwell",
        {"type": "job.succeeded", "timestamp": job["finished_at"], "data": job},
    )
    secret = base64.b64decode(Keys(service.database).webhook_secret("default").removeprefix("whsec_"))
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    assert headers["webhook-signature"] == f"v1,{base64.b64encode(hmac.digest(secret, signed, 'sha256')).decode()}"


@pytest.fixture
def workspace(database) -> Workspace:
    return Workspace(database, "ours")


def settle(database, workspace, job_id, hosts=("127.0.0.1",)) -> WebhookStatus:
    """Each round has a new sender, so only the database can remember the attempts."""

    def send():
        Sender(Outbox(database), hosts, pauses=(0, 0)).send_due()
        return (status := WebhookStatus.of(workspace.webhook(job_id))).state != "pending" and status

    return eventually(send)


@pytest.mark.parametrize(
    ("statuses", "state", "attempts"),
    [([500, None], "delivered", 3), ([307, 302, 301], "failed", 3), ([410], "failed", 1)],
)
def test_a_delivery_is_retried_under_one_id_and_follows_no_redirect(
    database, workspace, receiver, monkeypatch, statuses, state, attempts
):
    monkeypatch.setattr("workers.webhooks.ANSWER_SECONDS", 4)
    receiver.statuses += statuses
    job_id = workspace.stop_job(add_job(workspace, webhook_url=receiver.url)).id
    status = settle(database, workspace, job_id)
    assert (status.state, status.attempts, status.last_error is None) == (state, attempts, state == "delivered")
    assert [(path, headers["webhook-id"]) for path, headers, _ in receiver.calls] == [
        ("/planwell", f"msg_{job_id}")
    ] * attempts


def test_a_webhook_waits_for_its_job_and_outlives_a_sender_that_dies(database, workspace, receiver, monkeypatch):
    outbox, job_id = Outbox(database), add_job(workspace, webhook_url=receiver.url)
    assert outbox.take() is None
    workspace.stop_job(job_id)
    with monkeypatch.context() as patch:
        patch.setattr("app.store.outbox.LEASE_SECONDS", 0)
        abandoned = outbox.take()
    assert (abandoned.attempt, outbox.take().attempt, outbox.take()) == (1, 2, None)
    outbox.record(abandoned, "Too late to count.", None)
    assert WebhookStatus.of(workspace.webhook(job_id)).state == "pending"


def test_during_a_rotation_either_secret_verifies_and_afterwards_only_the_new_one(database, workspace, receiver):
    def verifying(*secrets: str) -> list[bool]:
        settle(database, workspace, workspace.stop_job(add_job(workspace, webhook_url=receiver.url)).id)
        _, headers, body = receiver.calls[-1]

        def verifies(secret: str) -> bool:
            with contextlib.suppress(WebhookVerificationError):
                return bool(Webhook(secret).verify(body, headers))
            return False

        return list(map(verifies, secrets))

    keys = Keys(database)
    first, second = keys.webhook_secret("ours"), keys.webhook_secret("ours", rotate=True, overlap_hours=24)
    assert verifying(first, second) == [True, True]
    third = keys.webhook_secret("ours", rotate=True, overlap_hours=1e-9)
    assert verifying(first, second, third) == [False, False, True]
    fourth = keys.webhook_secret("ours", rotate=True, overlap_hours=0)
    assert verifying(third, fourth) == [False, True]


@pytest.mark.parametrize(("retry_after", "least"), [(None, 1000), ("7", 1000), ("5000", 5000)])
def test_a_pause_is_at_least_what_the_receiver_asks_and_differs_between_deliveries(
    sqlite, receiver, monkeypatch, retry_after, least
):
    workspace, outbox, pauses = Workspace(sqlite, "ours"), Outbox(sqlite), queue.Queue()
    monkeypatch.setattr(outbox, "record", lambda delivery, error, pause: pauses.put(pause))
    monkeypatch.setattr("app.store.outbox.LEASE_SECONDS", 3600)
    receiver.statuses, receiver.retry_after = [429, 503, 500], retry_after
    for _ in range(3):
        workspace.stop_job(add_job(workspace, webhook_url=receiver.url))
    Sender(outbox, ["127.0.0.1"], pauses=[1000]).send_due()
    chosen = {pauses.get(timeout=120) for _ in range(3)}
    assert len(chosen) == 3
    assert all(least <= pause <= 1.2 * least for pause in chosen)


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("120", 120),
        ("Mon, 02 Mar 2026 06:10:00 GMT", 600),
        ("Mon Mar  2 06:10:00 2026", 600),
        ("Mon, 02 Mar 2026 05:00:00 GMT", 0),
        ("9" * 400, 86_400),
        ("Fri, 31 Dec 9999 23:59:59 GMT", 86_400),
        *((unreadable, 0) for unreadable in ("", "soon", "-5", "nan", "\u00b2", "Mon, 99 Mar 2026 06:10:00 GMT")),
    ],
    ids=lambda value: str(value)[:30],
)
def test_retry_after_is_read_as_seconds_or_a_date_and_capped_at_a_day(header, seconds):
    assert asked_pause(header, datetime(2026, 3, 2, 6, tzinfo=UTC)) == seconds


def test_a_host_that_is_not_listed_is_refused_at_submission_and_again_at_sending(embedded, sqlite, receiver):
    options = {"webhook_url": receiver.url.replace("127.0.0.1", "localhost")}
    refused = embedded.http.post("/v1/jobs", json={"plan": small_plan(), "options": options})
    assert (code(refused), refused.json()["errors"][0]["path"]) == ((422, "webhook_refused"), "options.webhook_url")
    workspace = Workspace(sqlite, "ours")
    job_id = workspace.stop_job(add_job(workspace, webhook_url=receiver.url)).id
    assert "PLANWELL_WEBHOOK_HOSTS" in settle(sqlite, workspace, job_id, hosts=()).last_error
    assert receiver.calls == []


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://ERP.example.com/hook?token=1", True),
        ("http://erp.example.com:8080/", True),
        ("https://mes.example.com/", True),
        ("http://mes.example.com/", False),
        ("https://erp.example.com.example.org/", False),
        ("https://erp.example.com@example.org/", False),
        ("https://user@erp.example.com/", False),
        ("https://example.org/erp.example.com", False),
        ("ftp://erp.example.com/", False),
        ("https://erp.example.com:99999/", False),
        ("https://erp.example.com/\r\nHost: other", False),
        ("https://erp.example.com/\0", False),
        ("erp.example.com", False),
    ],
)
def test_only_the_listed_hosts_and_ports_are_allowed(url, allowed):
    """This opens no connection."""
    assert (webhook_refusal(url, ("erp.example.com", "mes.example.com:443")) is None) == allowed
