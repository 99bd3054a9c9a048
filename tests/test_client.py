import pytest

from app.client import Client, PlanwellError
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


def test_a_refusal_carries_every_fault(client):
    with pytest.raises(PlanwellError, match=r"options\.gap") as refusal:
        client.solve(small_plan(periods=0), gap=-1)
    assert refusal.value.status == 422
    assert {"plan.periods", "options.gap"} <= {error["path"] for error in refusal.value.errors}
