"""Totals over all workspaces, for monitoring."""

from dataclasses import dataclass
from typing import get_args

from sqlalchemy import func, select

from app.store.database import Database
from app.store.tables import JobRow, State, WebhookRow


@dataclass(frozen=True)
class Census:
    jobs: dict[str, int]
    """By state."""
    longest_wait: float
    """Seconds since the oldest queued job was accepted."""
    webhooks_retrying: int


def take_census(database: Database) -> Census:
    with database.transaction() as session:
        counted = session.execute(select(JobRow.state, func.count()).group_by(JobRow.state))
        jobs = dict.fromkeys(get_args(State), 0) | {row[0]: row[1] for row in counted}
        oldest = session.scalar(select(func.min(JobRow.created_at)).where(JobRow.state == "queued"))
        retrying = select(func.count()).where(WebhookRow.due_at.is_not(None), WebhookRow.last_error.is_not(None))
        wait = 0.0 if oldest is None else (database.now(session) - oldest).total_seconds()
        return Census(jobs, wait, session.execute(retrying).scalar_one())
