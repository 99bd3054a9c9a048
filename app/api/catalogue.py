"""Routes that describe the service: its kinds and their examples."""

import functools
from typing import Annotated, Any

from fastapi import APIRouter, Path

from app.api.errors import ApiError
from app.api.problems import problems
from app.api.views import KindList, KindView
from app.planning.core.faults import quoted, suggestion
from app.planning.kinds import KINDS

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
