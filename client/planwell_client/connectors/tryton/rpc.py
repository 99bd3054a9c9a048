"""Tryton's JSON-RPC protocol: sessions, its notation for values, paging and errors."""

import base64
import contextlib
import datetime as dt
import json
import os
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, Self
from urllib.parse import quote

import httpx

from planwell_client.connectors.plant import ConnectorError, one_line

Row = dict[str, Any]

VARIABLES = ("TRYTON_URL", "TRYTON_DATABASE", "TRYTON_USER", "TRYTON_PASSWORD")
PAGE = 2000
_STATUSES = {
    401: "it did not accept the session",
    403: "this user may not call it",
    404: "check TRYTON_URL and TRYTON_DATABASE",
    405: "check TRYTON_URL, and that this is Tryton 8",
    429: "there were too many attempts, so wait a while",
    504: "it took too long",
}


class Refused(ConnectorError):
    """Tryton understood the call, and rolled it back."""


class TooMany(Refused):
    """The call passed the server's limit on records."""


class Session:
    """A user's session with one database. It logs in again when Tryton has ended it."""

    def __init__(self, url: str, database: str, user: str, password: str) -> None:
        address = _address(url)
        local = address.host in ("127.0.0.1", "localhost", "::1")  # a proxy cannot reach our loopback
        self._http = httpx.Client(timeout=httpx.Timeout(300, connect=15), trust_env=not local)
        self._url = f"{str(address).rstrip('/')}/{quote(database, safe='')}/rpc/"
        self._user, self._password, self._page = user, password, PAGE
        self._headers: dict[str, str] = {}
        self.context: Row = {}

    @classmethod
    def from_environment(cls) -> Self:
        if unset := [name for name in VARIABLES if not os.environ.get(name)]:
            raise ConnectorError(f"Set {', '.join(unset)} in the environment.")
        return cls(*(os.environ[name] for name in VARIABLES))

    def __enter__(self) -> Self:
        try:
            self._log_in()
            self.context = self.call("res.user", "get_preferences", True)
        except ConnectorError:
            self._http.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(ConnectorError):
            self._post("common.db.logout", [])
        self._http.close()

    def call(self, model: str, method: str, *arguments: object, **context: object) -> Any:
        """A call is one transaction. It is repeated only where Tryton has turned it away unread."""
        name, parameters = f"model.{model}.{method}", [*arguments, self.context | context]
        response = self._post(name, parameters)
        if response.status_code == 401:
            self._log_in()
            response = self._post(name, parameters)
        return self._result(response, f"{model}.{method}")

    def rows(self, model: str, domain: Sequence[object], fields: str, **context: object) -> Iterator[Row]:
        """Every record that matches. Pages go by id, so that records which come or go meanwhile shift no others."""
        last = -1
        while True:
            query = ([list(domain), ("id", ">", last)], 0, self._page, [("id", "ASC")], fields.split())
            try:
                page = self.call(model, "search_read", *query, **context)
            except TooMany:
                if self._page == 1:
                    raise
                self._page //= 2
                continue
            yield from page
            if len(page) < query[2]:
                return
            last = page[-1]["id"]

    def _log_in(self) -> None:
        self._headers = {}
        response = self._post("common.db.login", [self._user, {"password": self._password}])
        if response.status_code == 401:
            raise ConnectorError("Tryton did not accept TRYTON_USER and TRYTON_PASSWORD.")
        user_id, token, *_ = self._result(response, "the login")
        secret = base64.b64encode(f"{self._user}:{user_id}:{token}".encode()).decode()
        self._headers = {"Authorization": f"Session {secret}"}

    def _post(self, method: str, parameters: list[object]) -> httpx.Response:
        body = json.dumps({"id": 1, "method": method, "params": parameters}, default=_encode)
        try:
            return self._http.post(
                self._url, content=body, headers=self._headers | {"Content-Type": "application/json"}
            )
        except httpx.RequestError as error:
            raise ConnectorError(f"Tryton does not answer at {self._url}: {error or type(error).__name__}") from None

    def _result(self, response: httpx.Response, what: str) -> Any:
        if (status := response.status_code) != 200:
            cause = _STATUSES.get(status, response.reason_phrase)
            raise (TooMany if status == 413 else ConnectorError)(f"Tryton answered {what} with {status}: {cause}.")
        try:
            answer = json.loads(response.content, object_hook=_decode)
            error = answer.get("error")
            if not error:
                return answer["result"]
        except (ValueError, AttributeError, KeyError):
            raise ConnectorError(f"What answers at {self._url} is not Tryton: check TRYTON_URL.") from None
        raise Refused(f"Tryton refused {what}: {_in_words(error)}")


def _address(url: str) -> httpx.URL:
    """The message never repeats the address, which might hold a password."""
    with contextlib.suppress(httpx.InvalidURL):
        address = httpx.URL(url.strip())
        if address.scheme in ("http", "https") and address.host and not (address.userinfo or address.query):
            return address
    raise ConnectorError("TRYTON_URL must look like https://erp.example.com, with no user, password or query in it.")


def _in_words(error: Sequence[Any]) -> str:
    """An error is its class and its arguments or, for a fault of the server, its text and a traceback."""
    match error:
        case ["UserError", [message, description, *_]] | ["UserWarning", [_, message, description, *_]]:
            return one_line(f"{message} {description or ''}")
        case ["LoginException", [_, message, *_]]:
            return f'it asks for "{one_line(message)}". Use an account that needs only a password.'
        case ["ConcurrencyException", *_]:
            return "somebody changed the record in the meantime."
    return f"the server failed with {one_line(error[0])}. Its log has the details."


def _encode(value: object) -> Row:
    if isinstance(value, dt.date):
        return {"__class__": "date", "year": value.year, "month": value.month, "day": value.day}
    if isinstance(value, dt.timedelta):
        return {"__class__": "timedelta", "seconds": value.total_seconds()}
    if isinstance(value, Decimal):
        return {"__class__": "Decimal", "decimal": str(value)}
    raise TypeError(f"Tryton has no notation for {type(value).__name__}.")


def _decode(value: Row) -> object:
    match value.get("__class__"):
        case "date":
            return dt.date(value["year"], value["month"], value["day"])
        case "timedelta":
            return dt.timedelta(seconds=value["seconds"])
        case "Decimal":
            return Decimal(value["decimal"])
    return value
