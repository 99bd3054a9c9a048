"""Workspaces and their keys, plans with their revisions, and jobs with their options, results and webhooks."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "workspaces",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("webhook_secret", sa.Text, nullable=False),
        sa.Column("served_at", TIME),
    )

    op.create_table(
        "api_keys",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("digest", sa.Text, nullable=False, unique=True),
        sa.Column("workspace", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("read_only", sa.Boolean, nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("revoked_at", TIME),
    )

    op.create_table(
        "plans",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("workspace", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("external_id", sa.Text),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("updated_at", TIME, nullable=False),
    )
    op.create_index("ix_plans_workspace", "plans", ["workspace", "id"])
    op.create_index("ix_plans_external_id", "plans", ["workspace", "external_id", "id"])
    op.create_index("ix_plans_kind", "plans", ["workspace", "kind", "id"])
    op.create_index("ix_plans_name", "plans", ["workspace", "name", "id"])
    op.create_index("ix_plans_updated", "plans", ["updated_at"])

    op.create_table(
        "plan_revisions",
        sa.Column("plan_id", sa.Text, sa.ForeignKey("plans.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("revision", sa.Integer, primary_key=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("external_id", sa.Text),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("warnings", sa.Text, nullable=False),
        sa.Column("document", sa.Text, nullable=False),
    )

    op.create_table(
        "jobs",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("workspace", sa.Text, nullable=False),
        sa.Column("plan_id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("external_id", sa.Text),
        sa.Column("task", sa.Text, nullable=False),
        sa.Column("time_limit", sa.Double, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("attempt", sa.Integer, nullable=False),
        sa.Column("failures", sa.Integer, nullable=False),
        sa.Column("stop_requested", sa.Boolean, nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("started_at", TIME),
        sa.Column("heartbeat_at", TIME),
        sa.Column("finished_at", TIME),
        sa.Column("status", sa.Text),
        sa.Column("stop_reason", sa.Text),
        sa.Column("objective", sa.Double),
        sa.Column("bound", sa.Double),
        sa.Column("gap", sa.Double),
        sa.Column("error_code", sa.Text),
        sa.Column("error_message", sa.Text),
        sa.ForeignKeyConstraint(
            ["plan_id", "revision"], ["plan_revisions.plan_id", "plan_revisions.revision"], ondelete="CASCADE"
        ),
    )
    op.create_index("ix_jobs_workspace", "jobs", ["workspace", "id"])
    op.create_index("ix_jobs_state", "jobs", ["state", "workspace", "id"])
    op.create_index("ix_jobs_plan", "jobs", ["plan_id", "workspace", "id"])
    op.create_index("ix_jobs_kind", "jobs", ["workspace", "kind", "id"])
    op.create_index("ix_jobs_finished", "jobs", ["finished_at"])
    op.create_index("ix_jobs_external_id", "jobs", ["workspace", "external_id", "id"])

    for table in ("job_options", "job_results"):
        op.create_table(
            table,
            sa.Column("job_id", sa.Text, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
            sa.Column("document", sa.Text, nullable=False),
        )

    op.create_table(
        "webhooks",
        sa.Column("job_id", sa.Text, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("due_at", TIME),
        sa.Column("delivered_at", TIME),
        sa.Column("last_error", sa.Text),
    )
    op.create_index("ix_webhooks_due", "webhooks", ["due_at"])

    op.create_table(
        "idempotency_keys",
        sa.Column("workspace", sa.Text, primary_key=True),
        sa.Column("key", sa.Text, primary_key=True),
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("plan_id", sa.Text, sa.ForeignKey("plans.id", ondelete="CASCADE"), nullable=False),
        sa.Column("job_id", sa.Text, sa.ForeignKey("jobs.id", ondelete="CASCADE")),
    )
    op.create_index("ix_idempotency_keys_plan", "idempotency_keys", ["plan_id"])
    op.create_index("ix_idempotency_keys_job", "idempotency_keys", ["job_id"])
