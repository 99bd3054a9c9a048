"""A plan's row names the plan and the job that it was handed over from, so that chains can be followed forwards."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("plans", sa.Column("source_plan_id", sa.Text))
    op.add_column("plans", sa.Column("source_job_id", sa.Text))
    op.create_index("ix_plans_source", "plans", ["workspace", "source_plan_id", "id"])
    connection = op.get_bind()
    latest = "FROM plans p JOIN plan_revisions r ON r.plan_id = p.id AND r.revision = p.revision"
    linked = connection.scalars(sa.text(f"SELECT p.id {latest} WHERE r.document LIKE :key"), {"key": '%"plan_id"%'})
    for plan_id in linked.all():
        document = connection.scalar(sa.text(f"SELECT r.document {latest} WHERE p.id = :id"), {"id": plan_id})
        source = (json.loads(document).get("metadata") or {}).get("source")
        ids = [source.get("plan_id"), source.get("job_id")] if isinstance(source, dict) else [None, None]
        plan, job = (
            each if isinstance(each, str) and each.isidentifier() and len(each) <= 64 else None for each in ids
        )
        change = "UPDATE plans SET source_plan_id = :plan, source_job_id = :job WHERE id = :id"
        connection.execute(sa.text(change), {"plan": plan, "job": job, "id": plan_id})
