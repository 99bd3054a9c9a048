"""An idempotency key remembers the revision that its request added."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("idempotency_keys", sa.Column("revision", sa.Integer))
