"""A workspace keeps its previous webhook secret for a while after a rotation."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("workspaces", sa.Column("previous_webhook_secret", sa.Text))
    op.add_column("workspaces", sa.Column("previous_secret_expires_at", sa.DateTime(timezone=True)))
