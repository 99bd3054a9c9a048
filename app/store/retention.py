"""Deletes what has outlived the retention setting."""

from datetime import timedelta

from sqlalchemy import delete, select, update

from app.store.database import Database
from app.store.queue import delete_jobs
from app.store.tables import JobRow, PlanRow, WebhookRow

BATCH = 200
"""Rows in one transaction: few enough that other writers to SQLite hardly wait."""


def delete_expired(database: Database, days: float) -> int:
    """Delete a batch of the jobs that ended so long ago, and of the plans as old that have no job. Says how many."""
    with database.transaction() as session:
        cutoff = database.now(session) - timedelta(days=days)
        unannounced = select(WebhookRow).where(WebhookRow.job_id == JobRow.id, WebhookRow.due_at.is_not(None)).exists()
        jobs = session.scalars(select(JobRow.id).where(JobRow.finished_at < cutoff, ~unannounced).limit(BATCH)).all()
        if jobs:
            delete_jobs(session, JobRow.id.in_(jobs))
    with database.transaction() as session:
        unused = (PlanRow.updated_at < cutoff) & ~select(JobRow.id).where(JobRow.plan_id == PlanRow.id).exists()
        plans = session.scalars(select(PlanRow.id).where(unused).limit(BATCH)).all()
        if plans:
            # Lock first and look again, so that a job accepted in the meantime keeps its plan.
            session.execute(update(PlanRow).where(PlanRow.id.in_(plans)).values(revision=PlanRow.revision))
            session.execute(delete(PlanRow).where(PlanRow.id.in_(plans), unused))
    return len(jobs) + len(plans)
