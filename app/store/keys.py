"""API keys and webhook secrets. A key is 256 random bits, so a plain SHA-256 of it cannot be reversed by guessing."""

import hashlib
import secrets
from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import select

from app.store.database import Database
from app.store.tables import KeyRow
from app.store.workspace import NotFound, hold_workspace, new_webhook_secret

DEFAULT_WORKSPACE = "default"
"""That of callers to a service without keys, and of a key for which no other is named."""


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()


class Keys:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(self, workspace: str, name: str = "", read_only: bool = False) -> tuple[KeyRow, str]:
        """The stored row, and the key itself, which cannot be had again. The key begins with the row's id."""
        key_id = f"pw_{secrets.token_hex(6)}"
        key = f"{key_id}_{secrets.token_hex(32)}"
        with self._database.transaction() as session:
            hold_workspace(session, workspace)
            row = KeyRow(id=key_id, digest=_digest(key), workspace=workspace, name=name, read_only=read_only)
            row.created_at, row.revoked_at = self._database.now(session), None
            session.add(row)
        return row, key

    def all(self) -> Sequence[KeyRow]:
        with self._database.transaction() as session:
            return session.scalars(select(KeyRow).order_by(KeyRow.created_at)).all()

    def revoke(self, key_id: str) -> None:
        with self._database.transaction() as session:
            if (row := session.get(KeyRow, key_id)) is None:
                raise NotFound("key", key_id)
            row.revoked_at = row.revoked_at or self._database.now(session)

    def find(self, key: str) -> KeyRow | None:
        """The row of a key that is valid now."""
        with self._database.lookup() as session:
            return session.scalar(select(KeyRow).filter_by(digest=_digest(key), revoked_at=None))

    def ever_created(self) -> bool:
        with self._database.transaction() as session:
            return session.scalar(select(KeyRow.id).limit(1)) is not None

    def webhook_secret(self, workspace: str, rotate: bool = False, overlap_hours: float = 0) -> str:
        """With `rotate` it is a new one, and the one that it replaces also signs for `overlap_hours`."""
        with self._database.transaction() as session:
            row = hold_workspace(session, workspace)
            if rotate:
                row.previous_webhook_secret = row.webhook_secret if overlap_hours else None
                row.previous_secret_expires_at = self._database.now(session) + timedelta(hours=overlap_hours)
                row.webhook_secret = new_webhook_secret()
            return row.webhook_secret
