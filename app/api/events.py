"""A job's progress as server-sent events."""

from typing import Any

from fastapi import APIRouter, Request, Response

from app.api.access import Caller
from app.api.context import Service
from app.api.inputs import JobId
from app.api.problems import problems
from app.api.waiting import JobEvents

router = APIRouter(prefix="/v1", tags=["Jobs"], responses=problems(404, 422))

_FIELDS = {name: {"type": "string"} for name in ("data", "event", "id")} | {"retry": {"type": "integer", "minimum": 0}}
_STREAM: dict[str, Any] = {"content": {"text/event-stream": {"itemSchema": {"type": "object", "properties": _FIELDS}}}}


@router.get("/jobs/{job_id}/events", response_class=Response, responses={200: _STREAM})
def follow_job(service: Service, caller: Caller, job_id: JobId, request: Request) -> Response:
    """Sends the job as a `progress` event now and at each change, and as one `end` event once it has ended.

    Each event holds the whole status, so after a broken connection, connect again and nothing is missing.
    """
    return JobEvents(service.watcher, caller.job(job_id), request)
