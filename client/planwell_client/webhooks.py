"""Verifies the call that announces a job's end, by the Standard Webhooks convention."""

import base64
import hmac
import json
import time
from collections.abc import Mapping
from datetime import datetime
from typing import Literal

from planwell_client.base import Model
from planwell_client.models import Job

_HEADERS = ("webhook-id", "webhook-timestamp", "webhook-signature")


class InvalidWebhook(Exception):
    """The call is not proved to come from Planwell. Answer it with a 400, and do not act on it."""


class WebhookEvent(Model):
    """The end of a job."""

    id: str
    """The header `webhook-id`. A call that arrives twice has the same one."""
    type: Literal["job.succeeded", "job.failed", "job.cancelled"] | str
    timestamp: datetime
    """When the job ended."""
    data: Job


def verify_webhook(body: bytes | str, headers: Mapping[str, str], secret: str, tolerance: float = 300) -> WebhookEvent:
    """The event, if the body as it arrived was signed with the secret at most `tolerance` seconds from now.

    The secret is that of `planwell keys webhook-secret`. Any other call raises `InvalidWebhook`.
    """
    key, given = _key(secret), {name.lower(): value for name, value in headers.items()}
    if missing := [name for name in _HEADERS if not given.get(name)]:
        raise InvalidWebhook(f"The header {missing[0]} is missing.")
    message_id, sent, signatures = (given[name] for name in _HEADERS)
    signed = f"{message_id}.{sent}.".encode(errors="replace") + (body.encode() if isinstance(body, str) else body)
    expected = b"v1," + base64.b64encode(hmac.digest(key, signed, "sha256"))
    if not any(hmac.compare_digest(expected, each) for each in signatures.encode(errors="replace").split()):
        raise InvalidWebhook("No signature matches. Check the secret, and pass the body exactly as it arrived.")
    if not sent.isdecimal() or abs(time.time() - float(sent)) > tolerance:
        raise InvalidWebhook(f"The call was not signed within {tolerance:g} s of this machine's time.")
    return WebhookEvent.from_dict({**json.loads(body), "id": message_id})


def _key(secret: str) -> bytes:
    try:
        key = base64.b64decode(secret.strip().removeprefix("whsec_"), validate=True)
    except ValueError:
        key = b""
    if not key:
        raise ValueError("This is not a webhook secret. `planwell keys webhook-secret` prints it, as whsec_...")
    return key
