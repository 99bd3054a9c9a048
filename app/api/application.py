"""Assembles the FastAPI application."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable
from importlib import metadata

from fastapi import Depends, FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware
from fastapi_offline import FastAPIOffline

from app.api import (
    catalogue,
    chains,
    comparisons,
    day_sheets,
    editing,
    events,
    exports,
    hand_overs,
    jobs,
    models,
    monitoring,
    page,
    plans,
    revisions,
    screens,
    uncertainty,
)
from app.api.access import admit
from app.api.context import Context
from app.api.helpers import Helpers
from app.api.inputs import REPLAYED
from app.api.metrics import Metrics
from app.api.openapi import describe_documents
from app.api.problems import answer_errors_with_problems, problems
from app.api.proxies import HeadAsGet, RootPath
from app.api.server_process import prepare_for_many_callers
from app.api.tracing import REQUEST_ID, Tracing
from app.api.watcher import Watcher
from app.settings import Settings
from app.store.broker import Broker
from app.store.database import Database

DESCRIPTION = """
Planwell turns demand into plans. Every answer comes with its cost and a proved bound on the best possible cost.

1. `POST /v1/jobs` with a plan. The examples there work as they are.
2. `GET /v1/jobs/{job_id}?wait=30` until `state` is no longer `queued` or `running`.
3. `GET /v1/jobs/{job_id}/result`.

Once the service has keys, send one as `Authorization: Bearer KEY`.

Errors are RFC 9457 problem documents, whose `errors` list every fault with its `code`, `message` and `path`.
"""

TAGS = {
    "Jobs": "Solve or evaluate a plan in the background, and read the result.",
    "Plans": "Store, revise and validate plans, and check solutions against them.",
    "Exports": "See how the export of another system is read, and save mappings for it.",
    "Kinds": "The problems that Planwell solves, with schemas and examples.",
    "Monitoring": "For load balancers, orchestrators and Prometheus.",
}


GUARDED = (
    jobs.router,
    screens.router,
    comparisons.router,
    day_sheets.router,
    hand_overs.router,
    chains.router,
    events.router,
    plans.router,
    revisions.router,
    editing.router,
    exports.router,
    models.router,
    uncertainty.router,
    catalogue.router,
    monitoring.router,
)
"""Every route of these needs a key, whether or not it asks who is calling."""


def create_app(
    settings: Settings,
    database: Database,
    broker: Broker | None = None,
    *,
    on_loopback: bool = False,
    closing: Callable[[], bool] = lambda: False,
) -> FastAPI:
    context = Context(settings, database, broker, Helpers(settings), Watcher(database, closing), on_loopback)

    @contextlib.asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        prepare_for_many_callers()
        warming = asyncio.create_task(context.helpers.warm_up())
        yield
        warming.cancel()

    app = FastAPIOffline(
        title="Planwell",
        version=metadata.version("planwell"),
        description=DESCRIPTION,
        openapi_tags=[{"name": name, "description": description} for name, description in TAGS.items()],
        docs_url=None,
        redoc_url=None,
        static_url=page.SWAGGER_FILES,
        generate_unique_id_function=lambda route: route.name,
        lifespan=lifespan,
    )
    app.state.context, app.state.metrics = context, Metrics(context)
    for router in GUARDED:
        app.include_router(router, dependencies=[Depends(admit)], responses=problems(401, 403, 503))
    app.include_router(monitoring.public)
    app.include_router(page.router)
    app.add_middleware(HeadAsGet)
    app.add_middleware(GZipMiddleware, minimum_size=1024, compresslevel=5)
    app.add_middleware(Tracing, metrics=app.state.metrics)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["Content-Disposition", "ETag", "Location", "Retry-After", REPLAYED, REQUEST_ID],
        )
    if settings.root_path:
        app.add_middleware(RootPath, root=settings.root_path)
    answer_errors_with_problems(app)
    describe_documents(app)
    return app
