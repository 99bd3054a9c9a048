"""The webhooks that wait to be sent. Any number of senders may share them."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import select, update

from app.store.database import Database
from app.store.tables import JobRow, WebhookRow, WorkspaceRow

LEASE_SECONDS = 25
"""How long a sender has to report on a delivery before it counts as dead, and another takes over."""


@dataclass(frozen=True)
class Delivery:
    job: JobRow
    url: str
    secrets: tuple[str, ...]
    """The workspace's own, and during a rotation its previous one."""
    attempt: int
    """Counts from 1."""


class Outbox:
    def __init__(self, database: Database) -> None:
        self._database = database

    def take(self) -> Delivery | None:
        """The most overdue webhook of an ended job, now leased to the caller."""
        with self._database.transaction() as session:
            now = self._database.now(session)
            due = WebhookRow.due_at <= now
            ended = select(JobRow.finished_at).where(JobRow.id == WebhookRow.job_id).scalar_subquery().is_not(None)
            job_id = session.scalar(select(WebhookRow.job_id).where(due, ended).order_by(WebhookRow.due_at).limit(1))
            if job_id is None:
                return None
            lease = {"due_at": now + timedelta(seconds=LEASE_SECONDS), "attempts": WebhookRow.attempts + 1}
            taking = update(WebhookRow).where(WebhookRow.job_id == job_id, due).values(lease)
            if (row := session.scalar(taking.returning(WebhookRow))) is None:
                return None
            job = session.get_one(JobRow, job_id)
            return Delivery(job, row.url, _secrets(session.get_one(WorkspaceRow, job.workspace), now), row.attempts)

    def record(self, delivery: Delivery, error: str | None, retry_after: float | None) -> None:
        """With no `error` it was delivered; with one and no `retry_after` it is given up."""
        with self._database.transaction() as session:
            now = self._database.now(session)
            due_at = None if error is None or retry_after is None else now + timedelta(seconds=retry_after)
            current = update(WebhookRow).filter_by(job_id=delivery.job.id, attempts=delivery.attempt)
            session.execute(current.values(due_at=due_at, delivered_at=None if error else now, last_error=error))


def _secrets(workspace: WorkspaceRow, now: datetime) -> tuple[str, ...]:
    previous, expiry = workspace.previous_webhook_secret, workspace.previous_secret_expires_at
    return (workspace.webhook_secret, previous) if previous and expiry and now < expiry else (workspace.webhook_secret,)
