from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import delete, text
from typer.testing import CliRunner

from app.cli import cli
from app.settings import Settings
from app.store.database import Database
from app.store.migrate import migrate
from app.store.queue import JobQueue
from app.store.tables import JobRow
from app.store.workspace import Workspace
from benchmarks.servers import PgBouncer
from tests.store.jobs import add_job


def test_a_connection_that_served_a_lookup_still_rolls_back(database):
    workspace = Workspace(database, "ours")
    job = workspace.job(add_job(workspace))
    with pytest.raises(InterruptedError), database.transaction() as session:
        assert session.execute(delete(JobRow)).rowcount == 1
        raise InterruptedError
    assert workspace.job(job.id).state == "queued"


def test_too_old_an_sqlite_is_refused_with_advice(tmp_path, monkeypatch):
    monkeypatch.setattr("sqlite3.sqlite_version_info", (3, 34, 1))
    outcome = CliRunner().invoke(cli, ["migrate"], env={"PLANWELL_DATA_DIR": str(tmp_path)})
    assert outcome.exit_code == 1
    assert "has SQLite 3.34.1, and Planwell needs 3.35 or later" in outcome.stderr


@pytest.fixture
def pooled(new_postgres_database):
    with (
        closing(PgBouncer(new_postgres_database())) as pooler,
        closing(Database(Settings(database_url=pooler.url))) as db,
    ):
        migrate(db)
        yield db


def test_behind_pgbouncer_no_call_fails_and_every_job_is_claimed_once(pooled):
    workspace, queue = Workspace(pooled, "ours"), JobQueue(pooled, 3)

    def submit_read_and_claim(_):
        assert workspace.job(add_job(workspace)).workspace == "ours"
        claim = queue.claim()
        assert queue.heartbeat(claim)
        return claim.job_id

    with ThreadPoolExecutor(6) as threads:
        assert len(set(threads.map(submit_read_and_claim, range(50)))) == 50


def test_behind_pgbouncer_every_transaction_has_the_idle_limit_and_no_session_keeps_anything(pooled):
    limit = text("SHOW idle_in_transaction_session_timeout")
    with pooled.transaction() as first, pooled.transaction() as second, pooled.transaction() as third:
        assert [session.scalar(limit) for session in (first, second, third)] == ["15s"] * 3
    for _ in range(12):
        with pooled.lookup() as session:
            assert session.scalar(limit) == "0"
            assert session.scalar(text("SELECT count(*) FROM pg_prepared_statements")) == 0
