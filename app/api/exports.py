"""Routes for the exports of other systems: their preview, and the mappings that a workspace keeps."""

import json
from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Response
from fastapi.concurrency import run_in_threadpool

from app.api import openapi
from app.api.access import Caller
from app.api.errors import ApiError
from app.api.export_bodies import PreviewQuery, read_mapping, read_preview
from app.api.inputs import Body, ExportBody
from app.api.problems import BAD_BODY, problems
from app.api.request_work import Work
from app.files.exports.preview import Preview
from app.files.models.reading import READY
from app.planning.core.faults import quoted
from app.planning.core.result import Output
from app.store.tables import MappingRow
from app.store.workspace import MOST_MAPPINGS

router = APIRouter(prefix="/v1", tags=["Exports"], responses=problems(422))

Name = Annotated[
    str, Path(pattern=r"^\w[\w .-]*$", max_length=100, description="Letters, digits, spaces, `.`, `_` and `-`.")
]


class MappingSummary(Output):
    """A saved mapping."""

    name: str
    """Give it as `mapping` with an export."""
    description: str | None
    """The mapping's own."""
    updated_at: datetime
    """When it was last saved."""


class SavedMapping(MappingSummary):
    """A saved mapping, with its document."""

    mapping: dict[str, Any]
    """A `Mapping`."""


class MappingList(Output):
    """The mappings of a workspace."""

    items: list[MappingSummary]
    """All of them, by name."""


def _saved(row: MappingRow) -> SavedMapping:
    document = json.loads(row.document)
    return SavedMapping(name=row.name, description=row.description, updated_at=row.updated_at, mapping=document)


@router.post(
    "/exports/preview", response_model=Preview, responses=problems(*BAD_BODY, 404), openapi_extra=openapi.PREVIEW_BODY
)
async def preview_export(
    work: Work, caller: Caller, body: ExportBody, asked: Annotated[PreviewQuery, Query()]
) -> Response:
    """Says which sheet, header row and columns of an export are taken for what, with counts of rows and totals.
    Nothing is stored. What would refuse the import is listed under `errors`."""
    plan = None if asked.plan_id is None else (await run_in_threadpool(caller.revision, asked.plan_id))[1].document
    answer = await work.run(body.likely_size + len(plan or ""), read_preview, body, plan, asked)
    return Response(answer, media_type="application/json")


@router.get("/mappings")
def list_mappings(caller: Caller) -> MappingList:
    """Lists the workspace's saved mappings."""
    rows = caller.mappings()
    return MappingList(
        items=[MappingSummary(name=r.name, description=r.description, updated_at=r.updated_at) for r in rows]
    )


@router.get("/mappings/{name}", responses=problems(404))
def get_mapping(caller: Caller, name: Name) -> SavedMapping:
    """Gives a saved mapping."""
    return _saved(caller.mapping(name))


@router.put("/mappings/{name}", responses=problems(*BAD_BODY, 409), openapi_extra=openapi.MAPPING_BODY)
async def save_mapping(work: Work, caller: Caller, name: Name, body: Body) -> SavedMapping:
    """Saves a mapping, in place of any with that name."""
    if name in READY:
        raise ApiError.of(409, "name_taken", f"{quoted(name)} is a ready mapping. Choose another name.")
    description, text = await work.run(body.likely_size, read_mapping, body)
    if (row := await run_in_threadpool(caller.save_mapping, name, description, text)) is None:
        raise ApiError.of(409, "too_many_mappings", f"A workspace keeps at most {MOST_MAPPINGS:,}. Delete one first.")
    return _saved(row)


@router.delete("/mappings/{name}", status_code=204, responses=problems(404))
def delete_mapping(caller: Caller, name: Name) -> None:
    """Deletes a saved mapping."""
    caller.delete_mapping(name)
