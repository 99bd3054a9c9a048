"""The bodies, headers and path parameters that several routes take."""

from dataclasses import replace
from typing import Annotated

from fastapi import Depends, Header, Path, Query, Request

from app.api.access import Caller
from app.api.context import Service
from app.api.errors import ApiError
from app.api.export_bodies import ExportQuery
from app.api.proxies import root_of
from app.api.uploads import Upload, too_large
from app.files.models.reading import READY
from app.files.sheets.grid import Reading
from app.planning.core.faults import quoted

NO_NUL = r"^[^\x00]*$"
"""For any parameter that reaches a query, since PostgreSQL refuses NUL in text."""

REPLAYED = "Idempotent-Replayed"


async def _body(request: Request, service: Service) -> Upload:
    most = service.settings.max_body_mb * 2**20
    encoding = request.headers.get("content-encoding", "").strip().lower()
    if encoding not in ("", "identity", "gzip", "x-gzip"):
        message = f"The Content-Encoding {quoted(encoding)} is not supported: send gzip or none."
        raise ApiError.of(415, "unsupported_encoding", message, {"Accept-Encoding": "gzip"})
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large(most)
    data = bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > most:
            raise too_large(most)
    route = f"{request.method} {request.scope['path'].removeprefix(root_of(request))}"
    return Upload(bytes(data), encoding.endswith("gzip"), most, route, request.headers.get("content-type", ""))


Body = Annotated[Upload, Depends(_body)]


async def _optional_body(body: Body) -> Upload:
    return body if body.data else replace(body, data=b"{}", gzipped=False)


OptionalBody = Annotated[Upload, Depends(_optional_body)]


def _with_mapping(body: Upload, request: Request, caller: Caller) -> Upload:
    name = request.query_params.get("mapping")
    if name is None or name in READY or "\x00" in name:  # the route's own parameter refuses the last
        return body
    return replace(body, saved_mapping=caller.mapping(name).document)


def _export_body(body: Body, request: Request, caller: Caller) -> Upload:
    return _with_mapping(body, request, caller)


def _optional_export_body(body: OptionalBody, request: Request, caller: Caller) -> Upload:
    return _with_mapping(body, request, caller)


ExportBody = Annotated[Upload, Depends(_export_body)]
"""With the saved mapping that the query names."""
OptionalExportBody = Annotated[Upload, Depends(_optional_export_body)]
ExportReading = Annotated[ExportQuery, Query()]
SheetReading = Annotated[Reading, Query()]
PlanId = Annotated[str, Path(pattern=NO_NUL, description="The plan's `id`.")]
JobId = Annotated[str, Path(pattern=NO_NUL, description="The job's `id`.")]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        pattern=NO_NUL,
        description="Your own name for this request. A repeat creates nothing, and gets what the first one created.",
    ),
]
