"""Assembles the FastAPI application."""

from collections.abc import Callable
from importlib import metadata

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from app.api import catalogue, jobs, plans
from app.api.openapi import describe_documents
from app.api.problems import answer_errors_with_problems
from app.store.broker import Broker
from app.store.database import Database

DESCRIPTION = """
Planwell turns demand into plans. Every answer comes with its cost and a proved bound on the best possible cost.

1. `POST /v1/jobs` with a plan. The examples there work as they are.
2. `GET /v1/jobs/{job_id}?wait=30` until `state` is no longer `queued` or `running`.
3. `GET /v1/jobs/{job_id}/result`.

Errors are RFC 9457 problem documents, whose `errors` list every fault with its `code`, `message` and `path`.
"""

TAGS = {
    "Jobs": "Solve or evaluate a plan in the background, and read the result.",
    "Plans": "Store, revise and validate plans, and check solutions against them.",
    "Kinds": "The problems that Planwell solves, with schemas and examples.",
    "Health": "For load balancers and orchestrators.",
}


def create_app(database: Database, broker: Broker | None, closing: Callable[[], bool] = lambda: False) -> FastAPI:
    """With no broker, jobs wait in the table for an embedded worker. Waiting requests answer once `closing` is true."""
    app = FastAPIOffline(
        title="Planwell",
        version=metadata.version("planwell"),
        description=DESCRIPTION,
        openapi_tags=[{"name": name, "description": description} for name, description in TAGS.items()],
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.database, app.state.broker, app.state.closing = database, broker, closing
    for router in (jobs.router, plans.router, catalogue.router):
        app.include_router(router)
    answer_errors_with_problems(app)
    describe_documents(app)
    return app
