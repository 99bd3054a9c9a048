"""Routes that describe the service: its kinds and their examples."""

import functools
from typing import Annotated, Any

from fastapi import APIRouter, Path, Response

from app.api.downloads import PLAN_FILES, PlanFormat, download
from app.api.errors import ApiError
from app.api.problems import problems
from app.api.sheet_guides import SheetGuides, guides_of
from app.api.views import KindList, KindView
from app.files.plan_files import PLAN_WRITERS
from app.planning.core.faults import InvalidInput
from app.planning.kinds import KINDS, all_examples, example_plan, kind_of

router = APIRouter()


@router.get("/v1/kinds", tags=["Kinds"])
def list_kinds() -> KindList:
    """Lists the kinds of plan, with their schemas, methods and examples."""
    return _kinds()


@functools.cache
def _kinds() -> KindList:
    """The schemas are slow to build, and the page asks for them each time that it loads."""
    return KindList(
        items=[
            KindView(
                name=kind.name,
                description=kind.description,
                methods={name: method.description for name, method in kind.methods.items()},
                solvers=list(kind.solvers),
                options=kind.own_options,
                takes_demand=bool(kind.tables.demand),
                rolls=kind.rolling is not None,
                examples=list(kind.examples()),
                plan_schema=kind.plan_model.model_json_schema(),
                solution_schema=kind.solution_model.model_json_schema(),
                options_schema=kind.options_schema(),
                report_schema=kind.report_model.model_json_schema(),
            )
            for kind in KINDS.values()
        ]
    )


@router.get("/v1/kinds/{name}/sheets", tags=["Kinds"], responses=problems(404, 422))
def describe_sheets(
    name: Annotated[str, Path(description="One that `GET /v1/kinds` lists.", examples=list(KINDS))],
) -> SheetGuides:
    """Tells what each sheet and column of a kind's plans means, for a front-end in which a plan is typed."""
    try:
        return guides_of(kind_of({"kind": name}).name)
    except InvalidInput as error:
        raise ApiError(404, error.faults) from None


@router.get(
    "/v1/examples/{name}", tags=["Kinds"], response_model=dict[str, Any], responses=problems(404, 422) | PLAN_FILES
)
def get_example(
    name: Annotated[str, Path(description="One that `GET /v1/kinds` lists.", examples=list(all_examples()))],
    format: PlanFormat = "json",
) -> dict[str, Any] | Response:
    """Gives an example plan, ready to post. As a workbook it is a filled template."""
    try:
        plan = example_plan(name)
    except InvalidInput as error:
        raise ApiError(404, error.faults) from None
    return plan if format == "json" else download(PLAN_WRITERS[format](plan), name, format)
