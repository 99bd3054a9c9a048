"""Routes for front-ends in which people edit a plan. Neither stores anything."""

from fastapi import APIRouter, Response

from app.api import openapi
from app.api.inputs import Body, SheetReading
from app.api.problems import BAD_BODY, problems
from app.api.request_work import Work
from app.api.sheet_bodies import SheetsAnswer, read_sheets
from app.api.what_if import WhatIf, try_changes

router = APIRouter(prefix="/v1", tags=["Plans"], responses=problems(422, *BAD_BODY))


@router.post("/sheets", response_model=SheetsAnswer, openapi_extra=openapi.SHEETS_BODY)
async def preview_sheets(work: Work, body: Body, reading: SheetReading) -> Response:
    """Gives the cells of a spreadsheet or a plan, with each fault at its cell. Send them back changed to try again."""
    answer = await work.run(body.likely_size, read_sheets, body, reading)
    return Response(answer, media_type="application/json")


@router.post("/what-if", response_model=WhatIf, openapi_extra=openapi.WHAT_IF_BODY)
async def what_if(work: Work, body: Body) -> Response:
    """Makes the edits that the cells of a result's view offer, and gives the new cost and any broken rule at once."""
    return Response(await work.run(body.likely_size, try_changes, body), media_type="application/json")
