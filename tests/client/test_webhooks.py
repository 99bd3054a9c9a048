"""Verification, against calls that the Standard Webhooks library signs."""

import base64
import json
from datetime import UTC, datetime, timedelta

import pytest
from standardwebhooks import Webhook

from planwell_client import InvalidWebhook, verify_webhook

SECRET, OTHER = (f"whsec_{base64.b64encode(letter * 32).decode()}" for letter in (b"a", b"b"))
BODY = json.dumps({"type": "job.failed", "timestamp": "2027-03-01T06:00:00Z", "data": {"id": "job_1"}})


def signed(*secrets, age=0):
    moment = datetime.now(UTC) - timedelta(seconds=age)
    signatures = " ".join(Webhook(secret).sign("msg_1", moment, BODY) for secret in secrets)
    return {"Webhook-Id": "msg_1", "Webhook-Timestamp": str(int(moment.timestamp())), "Webhook-Signature": signatures}


@pytest.mark.parametrize("secret", [SECRET, OTHER])
def test_during_a_rotation_either_secret_verifies(secret):
    event = verify_webhook(BODY, signed(SECRET, OTHER), secret)
    assert (event.id, event.type, event.data.id) == ("msg_1", "job.failed", "job_1")


@pytest.mark.parametrize(
    ("body", "headers", "cause"),
    [
        (BODY, lambda: signed(OTHER), "No signature"),
        (BODY + " ", lambda: signed(SECRET), "No signature"),
        (BODY, lambda: signed(SECRET) | {"Webhook-Id": "msg_2"}, "No signature"),
        (BODY, lambda: signed(SECRET) | {"Webhook-Signature": "v1,é"}, "No signature"),
        (BODY, lambda: signed(SECRET, age=3600), "within 300 s"),
        (BODY, lambda: signed(SECRET, age=-3600), "within 300 s"),
        (BODY, dict, "webhook-id is missing"),
    ],
)
def test_any_other_call_is_refused(body, headers, cause):
    with pytest.raises(InvalidWebhook, match=cause):
        verify_webhook(body.encode(), headers(), SECRET)


@pytest.mark.parametrize("secret", ["", "whsec_", "not a secret"])
def test_a_missing_secret_verifies_nothing(secret):
    with pytest.raises(ValueError, match="not a webhook secret"):
        verify_webhook(BODY, signed(SECRET), secret)
