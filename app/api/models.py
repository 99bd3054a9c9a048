"""Routes that go with an ERP's export of a whole model: its supplement, and the orders that go back."""

from datetime import date
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from app.api import openapi
from app.api.access import Caller
from app.api.downloads import download, file_content
from app.api.inputs import ExportBody, ExportReading, JobId
from app.api.jobs import stored_result
from app.api.model_bodies import write_orders, write_supplement
from app.api.problems import BAD_BODY, problems
from app.api.request_work import Work
from app.files.models.manufacturing_orders import SystemName

router = APIRouter(prefix="/v1", tags=["Exports"], responses=problems(404, 422))


@router.post(
    "/exports/supplement",
    response_class=Response,
    responses={200: {"content": file_content("xlsx")}} | problems(*BAD_BODY),
    openapi_extra=openapi.DEMAND_BODY,
)
async def make_supplement(work: Work, body: ExportBody, asked: ExportReading) -> Response:
    """Gives the workbook to fill with what an export of Odoo or frePPLe lacks. It lists each default and all that is
    left out, and keeps what a supplement among the files has filled in. Nothing is stored."""
    return download(await work.run(body.likely_size, write_supplement, body, asked), "planwell supplement", "xlsx")


@router.get(
    "/jobs/{job_id}/manufacturing-orders",
    response_class=Response,
    responses={200: {"content": file_content("xlsx", "csv")}} | problems(409),
)
async def get_manufacturing_orders(
    work: Work,
    caller: Caller,
    job_id: JobId,
    format: Literal["xlsx", "csv"] = "xlsx",
    system: Annotated[SystemName | None, Query(description="Absent: the one that the plan was read from.")] = None,
    until: Annotated[date | None, Query(description="Only the orders that start by the end of this day.")] = None,
) -> Response:
    """Gives a production plan's new runs as the file that Odoo or frePPLe imports as manufacturing orders."""
    stored = await run_in_threadpool(stored_result, caller, job_id)
    data = await work.run(stored.size, write_orders, stored, format, system, until)
    return download(data, "manufacturing orders", format)
