import threading
from datetime import UTC, datetime, timedelta

from sqlalchemy import update

from app.settings import Settings
from app.store.retention import delete_expired
from app.store.tables import JobRow, PlanRow
from app.store.workspace import Workspace
from tests.samples import eventually
from tests.store.jobs import add_job, new_plan
from workers.chores import start_chores


def test_only_what_is_old_and_no_longer_needed_is_deleted(database):
    workspace, long_ago = Workspace(database, "ours"), datetime.now(UTC) - timedelta(days=31)
    waiting, recent = add_job(workspace, "waiting"), add_job(workspace, "ended recently")
    old, unannounced = add_job(workspace, "old"), add_job(workspace, "unannounced", "http://127.0.0.1/")
    workspace.add_plan(new_plan(name="never solved"))
    for job_id in (recent, old, unannounced):
        workspace.stop_job(job_id)
    with database.transaction() as session:
        session.execute(update(PlanRow).values(updated_at=long_ago))
        session.execute(update(JobRow).values(created_at=long_ago))
        session.execute(update(JobRow).where(JobRow.id.in_([old, unannounced])).values(finished_at=long_ago))
    workspace.add_plan(new_plan(name="new"))

    assert [delete_expired(database, days) for days in (32, 30, 30)] == [0, 3, 0]
    assert {job.id for job in workspace.page(JobRow, {}, None, 9)} == {waiting, recent, unannounced}
    assert {plan.name for plan in workspace.page(PlanRow, {}, None, 9)} == {
        "waiting",
        "ended recently",
        "unannounced",
        "new",
    }


def test_a_worker_applies_the_setting(sqlite, tmp_path):
    workspace, done = Workspace(sqlite, "ours"), threading.Event()
    workspace.stop_job(add_job(workspace))
    start_chores(Settings(data_dir=tmp_path, retention_days=1e-9), done.is_set)
    try:
        eventually(lambda: not workspace.page(PlanRow, {}, None, 9))
    finally:
        done.set()
    assert not workspace.page(JobRow, {}, None, 9)
