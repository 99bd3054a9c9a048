import json

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from app.store.migrate import SchemaMismatch, migrate, require_current
from app.store.tables import Base
from app.store.workspace import Workspace


def test_the_migrations_build_exactly_the_declared_tables(empty_database):
    with pytest.raises(SchemaMismatch, match="planwell migrate"):
        require_current(empty_database)
    migrate(empty_database)
    migrate(empty_database)
    require_current(empty_database)
    with empty_database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_a_database_of_the_first_release_can_keep_mappings(empty_database):
    migrate(empty_database, "0001")
    migrate(empty_database)
    Workspace(empty_database, "w").save_mapping("weekly", None, "{}")
    assert Workspace(empty_database, "w").mapping("weekly").document == "{}"


def test_a_database_from_a_later_release_is_refused(sqlite):
    with sqlite.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(SchemaMismatch, match="newer release"):
        migrate(sqlite)


def test_plans_that_were_handed_over_before_the_upgrade_keep_their_source(empty_database):
    migrate(empty_database, "0003")
    sources = {"plan_a": {"plan_id": "plan_0", "job_id": "job_0"}, "plan_b": ["plan_id"], "plan_c": None}
    with empty_database.engine.begin() as connection:
        for name, source in sources.items():
            row = {"id": name, "at": "2027-01-01 00:00:00", "text": json.dumps({"metadata": {"source": source}})}
            for statement in (
                "plans (id, workspace, revision, kind, created_at, updated_at) VALUES (:id, 'w', 1, 'shop', :at, :at)",
                "plan_revisions (plan_id, revision, kind, created_at, document, warnings) "
                "VALUES (:id, 1, 'shop', :at, :text, '[]')",
            ):
                connection.execute(text(f"INSERT INTO {statement}"), row)
    migrate(empty_database)
    found = map(Workspace(empty_database, "w").plan, sources)
    assert [(each.source_plan_id, each.source_job_id) for each in found] == [("plan_0", "job_0"), *[(None, None)] * 2]
