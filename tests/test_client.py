import threading

import pytest

from app.client import Client, PlanwellError
from app.store.keys import Keys
from tests.samples import BEST_COST, runs, small_plan


@pytest.fixture
def client(embedded):
    with Client(embedded.url) as client:
        yield client


def test_a_plan_is_stored_solved_revised_and_compared(client):
    assert client.validate(small_plan()) == []
    plan_id = client.create_plan(small_plan())["id"]
    result = client.solve(plan_id, time_limit=30)
    assert result["objective"] == pytest.approx(BEST_COST)
    assert client.check(plan_id, result["solution"])["violations"] == []

    assert client.revise_plan(plan_id, small_plan(name="new"), if_revision=1)["revision"] == 2
    assert client.get_plan(plan_id)["plan"]["name"] == "new"
    jobs = [client.submit(plan_id, task="evaluate", solution=each)["id"] for each in (runs(40, 90), runs(40, 60, 30))]
    assert [client.wait(job)["state"] for job in jobs] == ["succeeded"] * 2
    assert client.compare(*jobs)["objective"]["change"] == 20
    client.delete_plan(plan_id)
    with pytest.raises(PlanwellError, match="There is no plan"):
        client.get_plan(plan_id)


def test_with_a_key_and_patience_it_outlasts_a_full_queue_and_finds_its_jobs_again(guarded, monkeypatch):
    monkeypatch.setenv("PLANWELL_API_KEY", Keys(guarded.database).create("the client's")[1])
    with Client(guarded.url) as hasty, Client(guarded.url, patience=60) as patient:
        plan = small_plan(external_id="week 12")
        ids = [hasty.submit(plan, idempotency_key=key)["id"] for key in "abca"]
        with pytest.raises(PlanwellError, match="queued jobs"):
            hasty.submit(plan)
        threading.Timer(0.3, hasty.delete_job, [ids[0]]).start()
        last = patient.submit(plan)["id"]
        assert ids[3] == ids[0]
        assert [job["id"] for job in hasty.jobs(external_id="week 12", limit="2")] == [last, ids[2], ids[1]]
        assert len(list(hasty.plans(external_id="week 12"))) == 4


def test_a_refusal_carries_every_fault(client):
    with pytest.raises(PlanwellError, match=r"options\.gap") as refusal:
        client.solve(small_plan(periods=0), gap=-1)
    assert refusal.value.status == 422
    assert {"plan.periods", "options.gap"} <= {error["path"] for error in refusal.value.errors}
