"""Webhooks, sent only to receivers that these tests start on loopback."""

import base64
import hmac
import json

import pytest

from app.api.views import WebhookStatus
from app.api.webhook_urls import webhook_refusal
from app.store.keys import Keys
from app.store.outbox import Outbox
from app.store.workspace import Workspace
from tests.api.calls import code
from tests.samples import eventually, small_plan
from tests.store.jobs import add_job
from workers.webhooks import Sender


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
    monkeypatch.setattr("workers.webhooks.ANSWER_SECONDS", 1.5)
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
