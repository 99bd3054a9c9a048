"""The connection to SQLite or PostgreSQL.

Nothing is left on a PostgreSQL session: no prepared statement, setting or lock outlasts its transaction. A pooler such
as PgBouncer may therefore give each transaction another session.
"""

import sqlite3
from contextlib import AbstractContextManager
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, exc, func, make_url, select
from sqlalchemy.orm import Session, sessionmaker

from app.settings import Settings

UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)
"""What a query raises while the database is down, overloaded or read-only, or has ended the session."""

_POSTGRES_WAITS = {"connect_timeout": 5, "tcp_user_timeout": 10_000, "keepalives_idle": 5, "keepalives_interval": 2}
"""A server that vanishes without closing its connections is noticed within seconds, not after TCP's quarter hour."""

MOST_CONNECTIONS = 15
OLDEST_SQLITE = (3, 35)
"""The first with `UPDATE ... RETURNING`."""


class Database:
    def __init__(self, settings: Settings) -> None:
        if settings.database_url is None:
            settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
            url = URL.create("sqlite", database=str(settings.data_dir / "planwell.db"))
        else:
            url = make_url(settings.database_url)
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.engine = create_engine(
            url,
            connect_args={"timeout": 30} if self.is_sqlite else {**_POSTGRES_WAITS, "prepare_threshold": None},
            pool_size=MOST_CONNECTIONS,
            max_overflow=0,  # those would be closed after each use, and opening one costs many queries' time
            pool_pre_ping=not self.is_sqlite,
            hide_parameters=True,
        )
        if self.is_sqlite:
            _require_sqlite()
            event.listen(self.engine, "connect", _prepare_sqlite)
        else:
            event.listen(self.engine, "begin", _limit_idle_time)
        self._sessions = sessionmaker(self.engine, expire_on_commit=False)
        bare = self.engine if self.is_sqlite else self.engine.execution_options(isolation_level="AUTOCOMMIT")
        self._lookups = sessionmaker(bare)

    def transaction(self) -> AbstractContextManager[Session]:
        """Commits on leaving, unless by an exception. Rows stay readable afterwards."""
        return self._sessions.begin()

    def lookup(self) -> AbstractContextManager[Session]:
        """For a single read, which saves the two round trips of a transaction."""
        return self._lookups()

    def now(self, session: Session) -> datetime:
        """The database's clock, so that workers whose own clocks differ agree on what is stale."""
        if self.is_sqlite:
            return datetime.now(UTC)
        moment: datetime = session.execute(select(func.clock_timestamp())).scalar_one()
        return moment.astimezone(UTC)

    def close(self) -> None:
        self.engine.dispose()


def _prepare_sqlite(connection: Any, _: object) -> None:
    connection.execute("PRAGMA journal_mode = WAL")  # readers do not wait for the worker's writes
    connection.execute("PRAGMA foreign_keys = ON")


def _limit_idle_time(connection: Connection) -> None:
    """A machine that vanishes in the middle of a transaction would otherwise keep its rows locked for hours."""
    if connection.get_execution_options().get("isolation_level") != "AUTOCOMMIT":
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '15s'")


def _require_sqlite() -> None:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        found, needed = (".".join(map(str, each)) for each in (sqlite3.sqlite_version_info, OLDEST_SQLITE))
        raise ValueError(
            f"this Python has SQLite {found}, and Planwell needs {needed} or later."
            " Use a newer Python, or name a PostgreSQL database in PLANWELL_DATABASE_URL."
        )
