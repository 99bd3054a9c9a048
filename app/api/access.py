"""The door. Every route gets its workspace and its body here, so this is the place for keys and limits."""

from typing import Annotated

from fastapi import Depends, Path, Request
from fastapi.concurrency import run_in_threadpool

from app.api.problems import ApiError
from app.files.json_reader import JsonDocument, read_json
from app.planning.core.faults import InvalidInput
from app.store.workspace import Workspace

DEFAULT_WORKSPACE = "default"

NO_NUL = r"^[^\x00]*$"
"""For any parameter that reaches a query, since PostgreSQL refuses NUL in text."""


async def _workspace(request: Request) -> Workspace:
    return Workspace(request.app.state.database, DEFAULT_WORKSPACE)


async def _read(data: bytes) -> JsonDocument:
    try:
        return await run_in_threadpool(read_json, data)
    except InvalidInput as error:
        raise ApiError(400, error.faults) from None


async def _body(request: Request) -> JsonDocument:
    return await _read(await request.body())


async def _optional_body(request: Request) -> JsonDocument:
    return await _read(await request.body() or b"{}")


Caller = Annotated[Workspace, Depends(_workspace)]
Body = Annotated[JsonDocument, Depends(_body)]
OptionalBody = Annotated[JsonDocument, Depends(_optional_body)]
PlanId = Annotated[str, Path(pattern=NO_NUL, description="The plan's `id`.")]
JobId = Annotated[str, Path(pattern=NO_NUL, description="The job's `id`.")]
