"""Brings the tables up to date with Alembic, and tells whether they are."""

from importlib import resources

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import func, select

from app.store.database import Database

_LOCK = 0x706C616E  # any number that no other program locks in this database


class SchemaMismatch(Exception):
    """The tables are not those of this release."""


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(resources.files("migrations")).replace("%", "%%"))
    return config


def _is_current(database: Database) -> bool:
    scripts = ScriptDirectory.from_config(_config())
    with database.engine.connect() as connection:
        current = MigrationContext.configure(connection).get_current_revision()
    if current is not None and current not in {script.revision for script in scripts.walk_revisions()}:
        raise SchemaMismatch("The database was written by a newer release of Planwell. Upgrade this one.")
    return current == scripts.get_current_head()


def migrate(database: Database, revision: str = "head") -> None:
    """Apply what is missing in one transaction, under a lock, so that several processes may try at once."""
    if _is_current(database):
        return
    config = _config()
    with database.engine.connect() as connection:
        try:
            if database.is_sqlite:
                # SQLite alters a table by copying it and dropping the old one, which must not cascade.
                connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(select(func.pg_advisory_xact_lock(_LOCK)))
            config.attributes["connection"] = connection
            command.upgrade(config, revision)
            connection.commit()
        finally:
            connection.invalidate()  # keeps the pragma out of the pool


def require_current(database: Database) -> None:
    if not _is_current(database):
        raise SchemaMismatch("The database's tables are missing or out of date. Run `planwell migrate`.")


def prepare(database: Database) -> None:
    """Before serving: SQLite is migrated on the spot, while a shared database is left to its operator."""
    (migrate if database.is_sqlite else require_current)(database)
