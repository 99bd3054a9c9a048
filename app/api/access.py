"""The door: who is calling, and whether they may. All but the health checks and the page pass through here."""

import re
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.api.context import Context, Service
from app.api.errors import ApiError
from app.planning.core.faults import quoted
from app.store.keys import DEFAULT_WORKSPACE, Keys
from app.store.workspace import Workspace

READING_POSTS = frozenset(
    {
        "validate_plan",
        "check",
        "estimate_uncertainty",
        "preview_sheets",
        "preview_export",
        "make_supplement",
        "what_if",
        "get_screen",
        "cost_changes",
    }
)
"""The routes that take a body and store nothing. Any other but a GET needs a read-write key."""

_LOOPBACK = re.compile(r"(localhost|127(\.[0-9]{1,3}){3}|\[::1\])(:[0-9]+)?", re.IGNORECASE)
_BEARER = HTTPBearer(
    scheme_name="key",
    description="From `planwell keys create`. A service on loopback that never had a key needs none.",
    auto_error=False,
)

Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]


def admit(request: Request, service: Service, credentials: Credentials) -> Workspace:
    """The caller's workspace. Keys are looked up each time, so making or revoking one takes effect at once."""
    keys = Keys(service.database)
    if credentials is None:
        if not service.on_loopback or keys.ever_created():
            raise _unauthorized("missing_key", "Send an API key, as the header `Authorization: Bearer KEY`.")
        _require_local_caller(request, service)
        workspace = DEFAULT_WORKSPACE
    else:
        if (key := keys.find(credentials.credentials)) is None:
            raise _unauthorized("invalid_key", "The API key is unknown or revoked.")
        request.state.key_id, workspace = key.id, key.workspace
        if key.read_only and not only_reads(request):
            raise ApiError.of(403, "read_only_key", "This key can read, validate and check, but change nothing.")
    request.state.workspace = workspace
    return Workspace(service.database, workspace, service.settings.max_queued_jobs)


def only_reads(request: Request) -> bool:
    return request.method == "GET" or request.scope["route"].name in READING_POSTS


def _unauthorized(code: str, message: str) -> ApiError:
    return ApiError.of(401, code, message, {"WWW-Authenticate": "Bearer"})


def _require_local_caller(request: Request, service: Context) -> None:
    """A web page can make its visitor's browser call loopback, directly or under a name that it points there."""
    host, origin = request.headers.get("host", ""), request.headers.get("origin")
    if not _LOOPBACK.fullmatch(host):
        message = f"Without keys the service answers only as localhost, not {quoted(host)}. Run `planwell keys create`."
        raise ApiError.of(403, "host_refused", message)
    if origin is not None and origin.lower() not in (f"http://{host.lower()}", *service.settings.cors_origins):
        message = f"Pages from {quoted(origin)} may not call this service. List them in PLANWELL_CORS_ORIGINS."
        raise ApiError.of(403, "origin_refused", message)


Caller = Annotated[Workspace, Depends(admit)]
