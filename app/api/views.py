"""What the routes answer."""

from datetime import datetime
from typing import Any, Literal, Self

from pydantic import ConfigDict

from app.planning.core.faults import Fault
from app.planning.core.result import Output, Status, StopReason
from app.store.tables import JobRow, State, WebhookRow


class PlanSummary(Output):
    """A stored plan, without its document."""

    model_config = ConfigDict(from_attributes=True)

    id: str
    """The same for all its revisions."""
    revision: int
    """Counts from 1. In quotes, it is also the `ETag`."""
    kind: str
    """The document's `kind`."""
    name: str | None
    """The document's `name`."""
    external_id: str | None
    """The document's `external_id`."""
    created_at: datetime
    """When the first revision was stored."""
    updated_at: datetime
    """When this revision was stored."""


class PlanReceipt(PlanSummary):
    """A plan that was just stored."""

    warnings: list[Fault]
    """What is allowed, but probably a mistake."""


class StoredPlan(PlanReceipt):
    """One revision of a plan, with its document."""

    plan: dict[str, Any]
    """The document, exactly as it was posted."""


class PlanPage(Output):
    """Some plans, newest first."""

    items: list[PlanSummary]
    """The plans."""
    next_cursor: str | None
    """The `cursor` of the next page; null on the last."""


class Validation(Output):
    """The verdict on a plan without errors."""

    valid: bool
    """Always true: a plan with errors gets a 422."""
    errors: list[Fault]
    """Always empty."""
    warnings: list[Fault]
    """What is allowed, but probably a mistake."""


class Job(Output):
    """The light status of a job."""

    id: str
    """The job's id."""
    state: State
    """`queued`, `running`, `succeeded` (a result exists, whatever its `status`), `failed` (see `error`) or
    `cancelled` (stopped before any solution)."""
    plan_id: str
    """The plan that it works on."""
    revision: int
    """The revision of that plan. Later ones do not change the job."""
    kind: str
    """That revision's `kind`."""
    external_id: str | None
    """That revision's `external_id`."""
    task: str
    """`solve` or `evaluate`."""
    time_limit: float
    """Seconds for each attempt."""
    attempt: int
    """How many times a worker has taken it."""
    stop_requested: bool
    """Whether it was asked to stop."""
    created_at: datetime
    """When it was accepted."""
    started_at: datetime | None
    """When its latest attempt began."""
    finished_at: datetime | None
    """When it ended."""
    status: Status | None
    """The `status` of its result, or of its best solution so far."""
    stop_reason: StopReason | None
    """Why the search ended."""
    objective: float | None
    """The value of the best solution so far."""
    bound: float | None
    """The best proved bound so far."""
    gap: float | None
    """The relative distance between the two."""
    error: Fault | None
    """Why it failed."""

    @classmethod
    def of(cls, row: JobRow) -> Self:
        error = Fault(code=row.error_code, message=row.error_message or "") if row.error_code else None
        columns = {name: getattr(row, name) for name in cls.model_fields if name != "error"}
        return cls.model_validate({**columns, "error": error})


class JobPage(Output):
    """Some jobs, newest first."""

    items: list[Job]
    """The jobs."""
    next_cursor: str | None
    """The `cursor` of the next page; null on the last."""


class WebhookStatus(Output):
    """How the announcement of a job's end stands."""

    url: str
    """The job's `webhook_url`."""
    state: Literal["pending", "delivered", "failed"]
    """`pending` until the job has ended and the receiver has answered with a 2xx; `failed` once given up."""
    attempts: int
    """How many times it was tried."""
    delivered_at: datetime | None
    """When the receiver took it."""
    last_error: str | None
    """What went wrong with the latest attempt."""

    @classmethod
    def of(cls, row: WebhookRow) -> Self:
        return cls(
            url=row.url,
            state="delivered" if row.delivered_at else "pending" if row.due_at else "failed",
            attempts=row.attempts,
            delivered_at=row.delivered_at,
            last_error=row.last_error,
        )


class KindView(Output):
    """A kind of plan that this service solves."""

    name: str
    """The value of a plan's `kind`."""
    description: str
    """The problem that it states."""
    methods: dict[str, str]
    """Each value of the option `method`, and what it does."""
    solvers: list[str]
    """The values of the option `solver`, beside `auto`."""
    options: list[str]
    """Which it takes of the options that only some kinds do."""
    takes_demand: bool
    """Whether a table of demand can update its plans, at `PUT /v1/plans/{id}/demand`."""
    rolls: bool = False
    """Whether its plans can be rolled forward, at `POST /v1/plans/{id}/roll`."""
    examples: list[str]
    """Names for `GET /v1/examples/{name}`."""
    plan_schema: dict[str, Any]
    """The JSON Schema of its plans."""
    solution_schema: dict[str, Any]
    """The JSON Schema of its solutions."""
    options_schema: dict[str, Any]
    """JSON Schema of the options of its jobs."""
    report_schema: dict[str, Any]
    """JSON Schema of the `report` of its results."""


class KindList(Output):
    """Every kind of plan."""

    items: list[KindView]
    """The kinds."""


class Health(Output):
    """A passed check."""

    status: str = "ok"
    """Always `ok`: a failed check gets a 503."""
