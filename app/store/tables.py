"""The tables. Documents are JSON text, in rows apart from the light ones that are listed and polled.

Text keeps a plan exactly as it was posted, which a JSON column would not: PostgreSQL's reorders keys and refuses NUL.
"""

import secrets
import time
from datetime import UTC, datetime
from typing import ClassVar, Literal

from sqlalchemy import DateTime, Dialect, Double, ForeignKey, ForeignKeyConstraint, Index, MetaData, Text, TypeDecorator
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

State = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ACTIVE: tuple[State, ...] = ("queued", "running")


def new_id(prefix: str) -> str:
    """Ids sort by time of creation, so the primary key also orders and pages listings."""
    return f"{prefix}_{time.time_ns() // 1000:014x}{secrets.token_hex(7)}"


class UtcTime(TypeDecorator[datetime]):
    """SQLite drops the time zone, and PostgreSQL answers in the session's."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        }
    )
    type_annotation_map: ClassVar = {str: Text, float: Double, datetime: UtcTime}


class WorkspaceRow(Base):
    """Made on first use. Locking it puts the workspace's submissions and claims in one order."""

    __tablename__ = "workspaces"

    name: Mapped[str] = mapped_column(primary_key=True)
    webhook_secret: Mapped[str]
    previous_webhook_secret: Mapped[str | None]
    """After a rotation it signs too, until it expires, so that receivers can change over at their own pace."""
    previous_secret_expires_at: Mapped[datetime | None]
    served_at: Mapped[datetime | None]
    """When a worker last took one of its jobs."""


class KeyRow(Base):
    """An API key. A revoked one stays, so that revoking the last does not open the service."""

    __tablename__ = "api_keys"

    id: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(unique=True)
    workspace: Mapped[str]
    name: Mapped[str]
    read_only: Mapped[bool]
    created_at: Mapped[datetime]
    revoked_at: Mapped[datetime | None]


class PlanRow(Base):
    """A plan, described as of its latest revision."""

    __tablename__ = "plans"
    __table_args__ = (
        Index("ix_plans_workspace", "workspace", "id"),
        Index("ix_plans_external_id", "workspace", "external_id", "id"),
        Index("ix_plans_kind", "workspace", "kind", "id"),
        Index("ix_plans_name", "workspace", "name", "id"),
        Index("ix_plans_source", "workspace", "source_plan_id", "id"),
        Index("ix_plans_updated", "updated_at"),
    )

    id: Mapped[str] = mapped_column(primary_key=True)
    workspace: Mapped[str]
    revision: Mapped[int]
    kind: Mapped[str]
    name: Mapped[str | None]
    external_id: Mapped[str | None]
    created_at: Mapped[datetime]
    updated_at: Mapped[datetime]
    source_plan_id: Mapped[str | None]
    """As the document's `metadata.source` says. That plan may be gone, or may never have been."""
    source_job_id: Mapped[str | None]


class RevisionRow(Base):
    """Never changed once written."""

    __tablename__ = "plan_revisions"

    plan_id: Mapped[str] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"), primary_key=True)
    revision: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    name: Mapped[str | None]
    external_id: Mapped[str | None]
    created_at: Mapped[datetime]
    warnings: Mapped[str]
    document: Mapped[str]


class MappingRow(Base):
    """How to read an export, under a name of the workspace's choosing."""

    __tablename__ = "mappings"

    workspace: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    description: Mapped[str | None]
    updated_at: Mapped[datetime]
    document: Mapped[str]


class JobRow(Base):
    __tablename__ = "jobs"
    __table_args__ = (
        ForeignKeyConstraint(
            ["plan_id", "revision"], ["plan_revisions.plan_id", "plan_revisions.revision"], ondelete="CASCADE"
        ),
        Index("ix_jobs_workspace", "workspace", "id"),
        Index("ix_jobs_state", "state", "workspace", "id"),
        Index("ix_jobs_plan", "plan_id", "workspace", "id"),
        Index("ix_jobs_kind", "workspace", "kind", "id"),
        Index("ix_jobs_finished", "finished_at"),
        Index("ix_jobs_external_id", "workspace", "external_id", "id"),
    )

    id: Mapped[str] = mapped_column(primary_key=True)
    workspace: Mapped[str]
    plan_id: Mapped[str]
    revision: Mapped[int]
    kind: Mapped[str]
    external_id: Mapped[str | None]
    """That of the plan's revision."""
    task: Mapped[str]
    time_limit: Mapped[float]
    state: Mapped[State] = mapped_column(Text)
    attempt: Mapped[int] = mapped_column(default=0)
    """Rises with each claim. A worker's writes count only while it holds the current number."""
    failures: Mapped[int] = mapped_column(default=0)
    """Attempts that crashed or lost their worker. One handed back at a shutdown is no failure."""
    stop_requested: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[datetime]
    started_at: Mapped[datetime | None]
    heartbeat_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]
    status: Mapped[str | None]
    stop_reason: Mapped[str | None]
    objective: Mapped[float | None]
    bound: Mapped[float | None]
    gap: Mapped[float | None]
    error_code: Mapped[str | None]
    error_message: Mapped[str | None]


class OptionsRow(Base):
    """A job's options, which may hold a whole solution."""

    __tablename__ = "job_options"

    job_id: Mapped[str] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    document: Mapped[str]


class ResultRow(Base):
    """A job's result, or its best solution so far."""

    __tablename__ = "job_results"

    job_id: Mapped[str] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    document: Mapped[str]


class WebhookRow(Base):
    """The call that announces a job's end. It is stored with the job, so no crash can come between the two."""

    __tablename__ = "webhooks"
    __table_args__ = (Index("ix_webhooks_due", "due_at"),)

    job_id: Mapped[str] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    url: Mapped[str]
    attempts: Mapped[int] = mapped_column(default=0)
    due_at: Mapped[datetime | None]
    """The earliest time for the next attempt, once the job has ended; null when delivered or given up."""
    delivered_at: Mapped[datetime | None]
    last_error: Mapped[str | None]


class IdempotencyRow(Base):
    """What the request with this `Idempotency-Key` created. It lasts as long as that does."""

    __tablename__ = "idempotency_keys"
    __table_args__ = (Index("ix_idempotency_keys_plan", "plan_id"), Index("ix_idempotency_keys_job", "job_id"))

    workspace: Mapped[str] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    fingerprint: Mapped[str]
    plan_id: Mapped[str] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"))
    job_id: Mapped[str | None] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"))
    revision: Mapped[int | None]
    """The one that it added to a plan that was already there."""
