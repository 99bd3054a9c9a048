"""Plans and jobs as a caller sees them, on both databases."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import func, select

from app.planning.core.options import Options
from app.store.queue import JobQueue
from app.store.submissions import NewJob, Once
from app.store.tables import Base, JobRow, PlanRow
from app.store.workspace import NotFound, StaleRevision, Workspace
from tests.store.jobs import add_job, found, new_plan


def test_a_workspace_sees_and_changes_nothing_of_another(database):
    ours, theirs = Workspace(database, "ours"), Workspace(database, "theirs")
    job = ours.job(add_job(ours))
    ours.save_mapping("weekly", None, "{}")
    for attempt in (
        lambda: theirs.revision(job.plan_id),
        lambda: theirs.revisions(job.plan_id, None, 9),
        lambda: theirs.mapping("weekly"),
        lambda: theirs.delete_mapping("weekly"),
        lambda: theirs.revise_plan(job.plan_id, new_plan(), None),
        lambda: theirs.delete_plan(job.plan_id, None),
        lambda: theirs.job(job.id),
        lambda: theirs.result(job.id),
        lambda: theirs.stop_job(job.id),
        lambda: theirs.delete_job(job.id),
        lambda: theirs.add_job(ours.revision(job.plan_id)[1], NewJob.of(Options())),
    ):
        with pytest.raises(NotFound):
            attempt()
    assert [*theirs.page(PlanRow, {}, None, 9), *theirs.page(JobRow, {}, None, 9), *theirs.mappings()] == []
    assert (ours.job(job.id).stop_requested, ours.revision(job.plan_id)[0].revision) == (False, 1)


def test_plans_are_found_by_a_part_of_their_labels_and_list_their_revisions(database):
    workspace = Workspace(database, "ours")
    plan_id = workspace.add_plan(new_plan(name="Week 10, 5% more"))[0].id
    workspace.add_plan(new_plan(external_id="WEEK-11"))
    counts = {part: len(workspace.page(PlanRow, {"search": part}, None, 9)) for part in ("week", "%", "k_1")}
    assert counts == {"week": 2, "%": 1, "k_1": 0}
    for _ in range(3):
        workspace.revise_plan(plan_id, new_plan(), None)
    assert [row.revision for row in workspace.revisions(plan_id, 4, 2)] == [3, 2]


def test_a_mapping_is_replaced_by_its_name_while_there_is_room(database, monkeypatch):
    monkeypatch.setattr("app.store.workspace.MOST_MAPPINGS", 2)
    workspace = Workspace(database, "ours")
    saved = [workspace.save_mapping(name, None, text) for name, text in zip("baBb", "1234", strict=True)]
    assert [row is not None for row in saved] == [True, True, False, True]
    assert ([row.name for row in workspace.mappings()], workspace.mapping("b").document) == (["a", "b"], "4")


def test_of_simultaneous_conditional_revisions_one_wins_and_unconditional_ones_all_do(database):
    workspace = Workspace(database, "ours")
    plan_id = workspace.add_plan(new_plan())[0].id

    def revise(expected):
        try:
            return workspace.revise_plan(plan_id, new_plan(), expected).revision
        except StaleRevision:
            return 0

    with ThreadPoolExecutor(5) as pool:
        assert sorted(pool.map(revise, [{1}] * 5)) == [0, 0, 0, 0, 2]
        assert sorted(pool.map(revise, [None] * 5)) == [3, 4, 5, 6, 7]


def test_deleting_a_plan_leaves_no_row_and_tells_its_worker_to_stop(database):
    workspace, queue = Workspace(database, "ours"), JobQueue(database, 3)
    workspace.add_job(new_plan(), NewJob.of(Options(), "http://127.0.0.1/"), Once("key", "request"))
    claim = queue.claim()
    queue.heartbeat(claim, found(150))
    _, revision = workspace.revision(workspace.job(claim.job_id).plan_id)
    workspace.delete_plan(revision.plan_id, None)
    assert not queue.heartbeat(claim, found(130))
    with pytest.raises(NotFound):
        workspace.add_job(revision, NewJob.of(Options()))
    with database.transaction() as session:
        used = [
            table.name
            for table in Base.metadata.sorted_tables
            if session.scalar(select(func.count()).select_from(table))
        ]
    assert used == ["workspaces"]
