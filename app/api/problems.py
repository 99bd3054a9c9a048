"""The one form of error: an RFC 9457 problem document that lists every fault."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.api.errors import ApiError
from app.api.hanging_up import HungUp
from app.api.proxies import root_of
from app.planning.core.faults import Fault, InvalidInput, fault, quoted
from app.planning.core.result import Output
from app.store.database import UNAVAILABLE
from app.store.workspace import KeyReused, NotFound, QueueFull, StaleRevision

MEDIA_TYPE = "application/problem+json"
HUNG_UP = 499
"""The status in logs and metrics of a request whose caller left before the answer, as in nginx."""

_MEANINGS = {
    400: "The body is not JSON.",
    401: "The API key is missing, unknown or revoked.",
    403: "The key is read-only, or a service without keys refuses this Host or Origin.",
    404: "There is no such resource.",
    409: "There is no result to give.",
    412: "`If-Match` does not name the plan's latest revision.",
    413: "The body is too large.",
    415: "The body's Content-Encoding is not gzip.",
    422: "The input has faults; `errors` lists them all.",
    429: "The workspace has as many queued jobs as it may.",
    503: "The service cannot answer now. Try again after `Retry-After` seconds.",
}

BAD_BODY = (400, 413, 415)
"""What any route that takes a body may answer."""


class Problem(Output):
    """An error, as in RFC 9457."""

    type: str = "about:blank"
    """Always `about:blank`: test `status`, and the `code` of each error."""
    title: str
    """The name of the HTTP status."""
    status: int
    """The HTTP status."""
    detail: str
    """The first fault, and how many more there are."""
    errors: list[Fault]
    """Every fault."""


def problem_response(error: Exception, root: str = "") -> Response:
    refusal = _translate(error, root)
    status, faults = refusal.status, refusal.faults
    first, more = faults[0], len(faults) - 1
    detail = str(first) + (f" ({more} more)" if more else "")
    problem = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail, errors=faults)
    return Response(problem.model_dump_json(), status, refusal.headers, MEDIA_TYPE)


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI description of these errors."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def _translate(error: Exception, root: str) -> ApiError:
    match error:
        case ApiError():
            return error
        case InvalidInput():
            return ApiError(422, error.faults)
        case RequestValidationError():
            return ApiError(422, map(_parameter_fault, error.errors()))
        case NotFound():
            return ApiError.of(404, "not_found", str(error))
        case StaleRevision():
            return ApiError.of(412, "stale_revision", str(error))
        case KeyReused():
            return ApiError.of(422, "idempotency_key_reused", str(error))
        case QueueFull():
            return ApiError.of(429, "queue_full", str(error), {"Retry-After": "10"})
        case ClientDisconnect():
            return ApiError.of(400, "incomplete_body", "The connection closed before the end of the body.")
        case HTTPException():
            code = HTTPStatus(error.status_code).name.lower()
            message = f"{error.detail}. The routes are at {root}/docs."
            return ApiError.of(error.status_code, code, message, error.headers)
    if isinstance(error, UNAVAILABLE):
        return ApiError.of(503, "database_unavailable", "The database is unavailable.", {"Retry-After": "5"})
    return ApiError.of(500, "internal_error", "Planwell failed on this request. The server's log has the cause.")


def _parameter_fault(error: Mapping[str, Any]) -> Fault:
    place, *steps = error["loc"]
    if error["type"] == "extra_forbidden":
        message = f"Unknown {place} parameter {quoted(steps[-1])}."
        return fault("unknown_parameter", message, *steps)
    return fault("invalid_parameter", f"{error['msg']}; got {quoted(error['input'])}.", *steps)


def answer_errors_with_problems(app: FastAPI) -> None:
    async def handle(request: Request, error: Exception) -> Response:
        return Response(status_code=HUNG_UP) if isinstance(error, HungUp) else problem_response(error, root_of(request))

    # Any other exception is a bug, which `Tracing` logs and answers.
    refusals = (ApiError, InvalidInput, RequestValidationError, NotFound, StaleRevision, KeyReused, QueueFull)
    for kind in (*refusals, HungUp, ClientDisconnect, HTTPException, *UNAVAILABLE):
        app.add_exception_handler(kind, handle)
