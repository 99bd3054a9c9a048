"""The route that proposes uncertainty from demand history."""

from fastapi import APIRouter

from app.api import openapi
from app.api.bodies import propose_uncertainty
from app.api.inputs import Body
from app.api.problems import BAD_BODY, problems
from app.api.request_work import Work
from app.planning.uncertainty.history import Proposals

router = APIRouter(tags=["Plans"])


@router.post("/v1/uncertainty", responses=problems(422, *BAD_BODY), openapi_extra=openapi.HISTORY_BODY)
async def estimate_uncertainty(work: Work, body: Body) -> Proposals:
    """Proposes, for each item, deviations and a budget that would have covered its past demand. Nothing is stored."""
    return await work.run(body.likely_size, propose_uncertainty, body)
