"""The rules of the API that do no input or output, and so are the same for blocking and async calls."""

import json
import os
import re
import uuid
from collections.abc import Iterator
from time import monotonic
from typing import Any
from urllib.parse import quote

import httpx

Json = dict[str, Any]

ACTIVE = ("queued", "running")

_REFUSED_FOR_NOW = (429, 503)
_LOST_BY_A_PROXY = (502, 504)
_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)
_MISTAKES = (httpx.UnsupportedProtocol, httpx.LocalProtocolError)


def connection(url: str, timeout: float, key: str | None, given: Json) -> Json:
    """The arguments of an httpx client, with those that the caller gave."""
    local = httpx.URL(url).host in ("127.0.0.1", "localhost", "::1")  # a proxy cannot reach our loopback
    key = (os.environ.get("PLANWELL_API_KEY", "") if key is None else key).strip()
    headers = httpx.Headers({"Authorization": f"Bearer {key}"} if key else {})
    headers.update(given.get("headers"))
    return {"base_url": url, "timeout": timeout, "trust_env": not local, **given, "headers": headers}


def address(route: str, *values: str | int) -> tuple[str, str]:
    """The method and path of a route such as `GET /v1/jobs/{job_id}`, with the values in its braces."""
    method, path = re.sub(r"\{\w+\}", "{}", route).split()
    return method, path.format(*(quote(str(value), safe="") for value in values))


def once(key: str | None) -> dict[str, str]:
    return {"Idempotency-Key": key or str(uuid.uuid4())}


def if_match(revision: int | None) -> dict[str, str]:
    return {} if revision is None else {"If-Match": f'"{revision}"'}


def faults(response: httpx.Response) -> list[Json]:
    """Why a request was refused. A proxy's error page becomes one fault."""
    if response.headers.get("content-type") == "application/problem+json":
        return list(response.json()["errors"])
    message = f"{response.url} answered {response.status_code} {response.reason_phrase}."
    return [{"code": "http_error", "message": message, "path": ""}]


class Retries:
    """Decides whether and when one request is sent again, for `patience` seconds from its first failure.

    Where `cautious`, it heeds `Retry-After`, and does not repeat a PUT that may have arrived. A PUT takes no
    idempotency key, so a repeat would add a second revision, or be refused as a conflict with the first.
    """

    def __init__(self, method: str, patience: float, cautious: bool) -> None:
        self._method, self._patience, self._cautious = method, patience, cautious
        self._pause = 0.1
        self._deadline: float | None = None
        self._may_have_arrived = False

    def after_error(self, error: httpx.TransportError) -> float | None:
        """The seconds until the next attempt; None to give up."""
        if self._cautious and isinstance(error, _MISTAKES):
            return None
        return self._next(may_have_arrived=not isinstance(error, _NEVER_SENT))

    def after_answer(self, response: httpx.Response) -> float | None:
        if response.status_code not in (*_REFUSED_FOR_NOW, *_LOST_BY_A_PROXY):
            return None
        asked = response.headers.get("retry-after", "")
        seconds = int(asked) if self._cautious and asked.isdecimal() else 0
        return self._next(may_have_arrived=response.status_code in _LOST_BY_A_PROXY, asked=seconds)

    def succeeded(self, response: httpx.Response) -> bool:
        """A repeated DELETE finds nothing if only the answer to the first was lost."""
        repeated_delete = self._cautious and self._method == "DELETE" and self._may_have_arrived
        return response.is_success or (repeated_delete and response.status_code == 404)

    def _next(self, *, may_have_arrived: bool, asked: float = 0) -> float | None:
        self._may_have_arrived |= may_have_arrived
        if self._cautious and self._method == "PUT" and may_have_arrived:
            return None
        now = monotonic()
        if self._deadline is None:
            self._deadline = now + self._patience
        pause, self._pause = max(self._pause, asked), min(1.5 * self._pause, 5)
        return pause if now + pause <= self._deadline else None


class EventReader:
    """Reads server-sent events from bytes. httpx's own lines also end at characters that a job's text may hold."""

    def __init__(self) -> None:
        self._rest, self._name = b"", b""
        self._data: list[bytes] = []

    def jobs_in(self, chunk: bytes) -> Iterator[Json]:
        """The job of each event that this chunk completes. Comments and unknown events are skipped."""
        *lines, self._rest = (self._rest + chunk).split(b"\n")
        for line in lines:
            field, colon, value = line.rstrip(b"\r").partition(b":")
            if field == b"event":
                self._name = value.strip()
            elif field == b"data":
                self._data.append(value)
            elif not field and not colon:
                if self._name in (b"progress", b"end"):
                    yield json.loads(b"\n".join(self._data))
                self._name, self._data = b"", []
