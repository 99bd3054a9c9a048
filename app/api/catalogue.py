"""Routes that describe the service: its kinds, its examples and its health."""

import functools
from typing import Annotated, Any

from fastapi import APIRouter, Path, Request

from app.api.problems import ApiError, problems
from app.api.views import Health, KindList, KindView
from app.planning.core.faults import quoted, suggestion
from app.planning.kinds import KINDS
from app.store.migrate import SchemaMismatch, require_current

router = APIRouter()


@functools.cache
def all_examples() -> dict[str, dict[str, Any]]:
    return {name: plan for kind in KINDS.values() for name, plan in kind.examples().items()}


@router.get("/v1/kinds", tags=["Kinds"])
def list_kinds() -> KindList:
    """Lists the kinds of plan, with their schemas, methods and examples."""
    return KindList(
        items=[
            KindView(
                name=kind.name,
                description=kind.description,
                methods=dict(kind.methods),
                solvers=list(kind.solvers),
                examples=list(kind.examples()),
                plan_schema=kind.plan_model.model_json_schema(),
                solution_schema=kind.solution_model.model_json_schema(),
            )
            for kind in KINDS.values()
        ]
    )


@router.get("/v1/examples/{name}", tags=["Kinds"], responses=problems(404, 422))
def get_example(
    name: Annotated[str, Path(description="One that `GET /v1/kinds` lists.", examples=list(all_examples()))],
) -> dict[str, Any]:
    """Gives an example plan, ready to post."""
    examples = all_examples()
    if name not in examples:
        message = f"There is no example {quoted(name)}: choose from {', '.join(examples)}.{suggestion(name, examples)}"
        raise ApiError.of(404, "not_found", message)
    return examples[name]


@router.get("/healthz", tags=["Health"])
async def liveness() -> Health:
    """Answers as long as the process does."""
    return Health()


@router.get("/readyz", tags=["Health"], responses=problems(503))
def readiness(request: Request) -> Health:
    """Checks that the database answers and has this release's tables, and that the broker answers if one is set."""
    try:
        require_current(request.app.state.database)
    except SchemaMismatch as error:
        raise ApiError.of(503, "schema_mismatch", str(error)) from None
    if (broker := request.app.state.broker) is not None and broker.backlog() is None:
        raise ApiError.of(503, "broker_unavailable", "The broker is unavailable. Jobs are accepted, and wait for it.")
    return Health()
