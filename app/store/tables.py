"""The tables. Documents are JSON text, in rows apart from the light ones that are listed and polled.

Text keeps a plan exactly as it was posted, which a JSON column would not: PostgreSQL's reorders keys and refuses NUL.
"""

import secrets
import time
from datetime import UTC, datetime
from typing import ClassVar, Literal

from sqlalchemy import (
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Index,
    MetaData,
    Text,
    TypeDecorator,
)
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


class PlanRow(Base):
    """A plan, described as of its latest revision."""

    __tablename__ = "plans"
    __table_args__ = (
        Index("ix_plans_workspace", "workspace", "id"),
        Index("ix_plans_external_id", "workspace", "external_id", "id"),
    )

    id: Mapped[str] = mapped_column(primary_key=True)
    workspace: Mapped[str]
    revision: Mapped[int]
    kind: Mapped[str]
    name: Mapped[str | None]
    external_id: Mapped[str | None]
    created_at: Mapped[datetime]
    updated_at: Mapped[datetime]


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


class JobRow(Base):
    __tablename__ = "jobs"
    __table_args__ = (
        ForeignKeyConstraint(
            ["plan_id", "revision"], ["plan_revisions.plan_id", "plan_revisions.revision"], ondelete="CASCADE"
        ),
        Index("ix_jobs_workspace", "workspace", "id"),
        Index("ix_jobs_state", "state", "workspace", "id"),
        Index("ix_jobs_plan", "plan_id", "id"),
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
    sent_at: Mapped[datetime | None]
    """When its id last went to the broker; null when it is due to go."""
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
