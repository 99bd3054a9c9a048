"""Cursor paging and the filters of listings."""

from collections.abc import Sequence

from pydantic import BaseModel, ConfigDict, Field

from app.api.inputs import NO_NUL
from app.store.tables import State
from app.store.workspace import RowT, Workspace


class Listing(BaseModel):
    """A misspelt filter is an error, since ignoring it would list everything."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    limit: int = Field(default=50, ge=1, le=500)
    """The most entries on a page."""
    cursor: str | None = Field(default=None, pattern=r"^[a-z]+_[0-9a-f]+$")
    """The `next_cursor` of the page before."""
    kind: str | None = Field(default=None, pattern=NO_NUL)
    """Only those of this kind."""
    external_id: str | None = Field(default=None, pattern=NO_NUL)
    """Only those whose plan has this `external_id`."""

    def fetch(self, workspace: Workspace, table: type[RowT]) -> tuple[Sequence[RowT], str | None]:
        """The rows of the page, and the cursor of the next."""
        filters = self.model_dump(exclude={"limit", "cursor"}, exclude_none=True)
        rows = workspace.page(table, filters, self.cursor, self.limit + 1)
        return rows[: self.limit], rows[self.limit - 1].id if len(rows) > self.limit else None


class PlanListing(Listing):
    name: str | None = Field(default=None, pattern=NO_NUL)
    """Only those with exactly this name."""
    search: str | None = Field(default=None, max_length=200, pattern=NO_NUL)
    """Only those whose name or `external_id` holds this text, in any case."""


class JobListing(Listing):
    plan_id: str | None = Field(default=None, pattern=NO_NUL)
    """Only those of this plan."""
    state: State | None = None
    """Only those in this state."""
