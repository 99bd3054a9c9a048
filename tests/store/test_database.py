import pytest
from sqlalchemy import delete

from app.store.tables import JobRow
from app.store.workspace import Workspace
from tests.store.jobs import add_job


def test_a_connection_that_served_a_lookup_still_rolls_back(database):
    workspace = Workspace(database, "ours")
    job = workspace.job(add_job(workspace))
    with pytest.raises(InterruptedError), database.transaction() as session:
        assert session.execute(delete(JobRow)).rowcount == 1
        raise InterruptedError
    assert workspace.job(job.id).state == "queued"
