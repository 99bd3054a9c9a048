"""The audit of a fault run can fail."""

import pytest

from app.store.queue import JobQueue
from app.store.tables import JobRow
from app.store.workspace import Workspace
from benchmarks.job_audit import Findings, read_record, start_recording
from tests.store.jobs import add_job, found


@pytest.mark.parametrize(
    ("misdeed", "words"),
    [
        (None, []),
        ("lose", ["did not succeed", "0 final"]),
        ("forget", ["fell back"]),
        ("repeat", ["did not succeed", "2 final"]),
    ],
)
def test_a_job_that_is_lost_starts_afresh_or_ends_twice_is_found_out(database, misdeed, words):
    start_recording(database)
    job_id, queue = add_job(Workspace(database, "ours")), JobQueue(database, 3)
    queue.give_up(queue.claim(), found(150), None)
    claim = queue.claim()
    if misdeed == "forget":
        queue.heartbeat(claim, found(170))
    if misdeed != "lose":
        queue.finish(claim, found(130, "finished"))
    if misdeed == "repeat":
        with database.transaction() as session:
            session.get_one(JobRow, job_id).state = "running"
        queue.finish(claim, found(130, "finished"))
    findings = Findings()
    findings.judge(job_id, read_record(database)[job_id])
    assert (findings.retries, findings.retries_from_a_plan) == (1, 1)
    assert all(word in promise for word, promise in zip(words, findings.broken_promises, strict=True))
