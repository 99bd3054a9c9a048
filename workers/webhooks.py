"""Announces the end of jobs, at least once each, signed as the Standard Webhooks convention says."""

import asyncio
import functools
import json
import logging
import random
import ssl
import threading
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx
from standardwebhooks.webhooks import Webhook

from app.api.views import Job
from app.api.webhook_urls import webhook_refusal
from app.store.database import UNAVAILABLE
from app.store.outbox import Delivery, Outbox

RETRY_SECONDS = (5, 30, 120, 600, 1800, 3600, 3 * 3600, 6 * 3600, 13 * 3600)
"""The pauses between ten attempts, which span a day."""

JITTER = 0.2
"""Each pause is lengthened by a random share up to this, so that deliveries which failed together return apart."""

LONGEST_ASKED_PAUSE = 86_400
"""Seconds. A receiver's `Retry-After` counts up to this."""

ANSWER_SECONDS = 10
AT_ONCE = 8

logger = logging.getLogger(__name__)


class Sender:
    def __init__(self, outbox: Outbox, hosts: Collection[str], pauses: Sequence[float] = RETRY_SECONDS) -> None:
        self._outbox, self._hosts, self._pauses = outbox, hosts, pauses
        self._sending: list[threading.Thread] = []

    def send_due(self) -> None:
        """Start every delivery that is due, each in a thread, so that a slow receiver holds up no other."""
        while True:
            self._sending = [thread for thread in self._sending if thread.is_alive()]
            if len(self._sending) >= AT_ONCE:
                self._sending[0].join(0.05)
            elif (delivery := self._outbox.take()) is None:
                return
            else:
                self._sending.append(threading.Thread(target=self._deliver, args=(delivery,), daemon=True))
                self._sending[-1].start()

    def _deliver(self, delivery: Delivery) -> None:
        pause = self._pauses[delivery.attempt - 1] if delivery.attempt <= len(self._pauses) else None
        if (error := webhook_refusal(delivery.url, self._hosts)) is None:  # the list may have changed since
            try:
                answer = asyncio.run(_post(delivery))
            except TimeoutError:
                error = f"The receiver did not answer within {ANSWER_SECONDS} s."
            except Exception as failure:
                error = f"The receiver could not be reached: {type(failure).__name__}."
            else:
                error = None if answer.is_success else f"The receiver answered {answer.status_code}."
                if pause is not None:
                    asked = asked_pause(answer.headers.get("retry-after", ""), datetime.now(UTC))
                    pause = None if answer.status_code == httpx.codes.GONE else max(pause, asked)
        fields = {"job_id": delivery.job.id, "webhook_attempt": delivery.attempt}
        logger.log(logging.WARNING if error else logging.INFO, "Webhook: %s", error or "delivered.", extra=fields)
        try:
            self._outbox.record(delivery, error, pause and pause * random.uniform(1, 1 + JITTER))
        except UNAVAILABLE:
            logger.warning("The database is unavailable, so the webhook will be sent again", extra=fields)


def asked_pause(retry_after: str, now: datetime) -> float:
    """The seconds that a `Retry-After` header asks for, as a number or as a date. An unreadable one asks for none."""
    if retry_after.isascii() and retry_after.isdigit():
        return min(float(retry_after), LONGEST_ASKED_PAUSE)
    try:
        moment = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return 0
    seconds = (moment.replace(tzinfo=moment.tzinfo or UTC) - now).total_seconds()
    return min(max(seconds, 0), LONGEST_ASKED_PAUSE)


@functools.cache
def _trusted_certificates() -> ssl.SSLContext:
    """Honours `SSL_CERT_FILE`, for receivers with a company's own certificate authority."""
    return httpx.create_ssl_context()


async def _post(delivery: Delivery) -> httpx.Response:
    """The answer, whose body is never read. No redirect is followed, and no proxy used."""
    job = Job.of(delivery.job).model_dump(mode="json")
    body = json.dumps({"type": f"job.{job['state']}", "timestamp": job["finished_at"], "data": job})
    message_id, now = f"msg_{job['id']}", datetime.now(UTC)
    headers = {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(Webhook(secret).sign(message_id, now, body) for secret in delivery.secrets),
    }
    client = httpx.AsyncClient(verify=_trusted_certificates(), trust_env=False, follow_redirects=False, timeout=None)
    async with (
        asyncio.timeout(ANSWER_SECONDS),
        client,
        client.stream("POST", delivery.url, content=body, headers=headers) as response,
    ):
        return response
