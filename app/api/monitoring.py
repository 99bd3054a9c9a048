"""Routes for load balancers, orchestrators and Prometheus."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from app.api.context import Service
from app.api.errors import ApiError
from app.api.problems import problems
from app.api.views import Health
from app.store.migrate import SchemaMismatch, require_current

public = APIRouter(tags=["Monitoring"])
router = APIRouter(tags=["Monitoring"])


@public.get("/healthz")
async def liveness() -> Health:
    """Answers as long as the process does."""
    return Health()


@public.get("/readyz", responses=problems(503))
def readiness(service: Service) -> Health:
    """Checks that the database answers and has this release's tables, and that the broker answers if one is set."""
    try:
        require_current(service.database)
    except SchemaMismatch as error:
        raise ApiError.of(503, "schema_mismatch", str(error)) from None
    if service.broker is not None and service.broker.backlog() is None:
        raise ApiError.of(503, "broker_unavailable", "The broker is unavailable. Jobs are still accepted.")
    return Health()


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(request: Request) -> Response:
    """Gives Prometheus this process's requests, and totals of the jobs of all workspaces."""
    return Response(generate_latest(request.app.state.metrics.registry), media_type=CONTENT_TYPE_PLAIN_0_0_4)
