"""The route that lists a plan's revisions."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import ConfigDict

from app.api.access import Caller
from app.api.inputs import PlanId
from app.api.problems import problems
from app.planning.core.result import Output

router = APIRouter(prefix="/v1/plans", tags=["Plans"], responses=problems(404, 422))


class RevisionSummary(Output):
    """One revision of a plan, without its document."""

    model_config = ConfigDict(from_attributes=True)

    revision: int
    """Counts from 1."""
    kind: str
    """The document's `kind`."""
    name: str | None
    """The document's `name`."""
    created_at: datetime
    """When it was stored."""


class RevisionPage(Output):
    """Some revisions, newest first."""

    items: list[RevisionSummary]
    """The revisions."""
    next_cursor: str | None
    """The `cursor` of the next page; null on the last."""


@router.get("/{plan_id}/revisions")
def list_revisions(
    caller: Caller,
    plan_id: PlanId,
    limit: Annotated[int, Query(ge=1, le=500, description="The most entries on a page.")] = 50,
    cursor: Annotated[
        str | None, Query(pattern=r"^[0-9]{1,9}$", description="The `next_cursor` of the page before.")
    ] = None,
) -> RevisionPage:
    """Lists a plan's revisions, newest first. With a `limit` of 1 it is cheap enough to poll."""
    rows = caller.revisions(plan_id, None if cursor is None else int(cursor), limit + 1)
    return RevisionPage(
        items=[RevisionSummary.model_validate(row) for row in rows[:limit]],
        next_cursor=str(rows[limit - 1].revision) if len(rows) > limit else None,
    )
