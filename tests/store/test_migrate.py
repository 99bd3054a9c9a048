import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app.store.migrate import SchemaMismatch, migrate, require_current
from app.store.tables import Base


def test_the_migrations_build_exactly_the_declared_tables(empty_database):
    with pytest.raises(SchemaMismatch, match="planwell migrate"):
        require_current(empty_database)
    migrate(empty_database)
    migrate(empty_database)
    require_current(empty_database)
    with empty_database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_a_database_from_a_later_release_is_refused(sqlite):
    with sqlite.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(SchemaMismatch, match="newer release"):
        migrate(sqlite)
