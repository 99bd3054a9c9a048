"""Real workers with real solvers: time-outs, stops and kills."""

from datetime import datetime

import psutil
import pytest

from app.client import Client
from app.store.workspace import Workspace
from tests.conftest import running_service
from tests.samples import eventually, hard_plan, living, solve_processes
from tests.store.jobs import add_job


@pytest.fixture
def client(service):
    with Client(service.url) as client:
        yield client
        for state in ("queued", "running"):  # or one failed test would hold up the shared worker for minutes
            for job in service.http.get("/v1/jobs", params={"state": state}).json()["items"]:
                client.stop(job["id"])


def searching(client: Client) -> dict:
    """A job that has a plan, and would go on for minutes."""
    job_id = client.submit(hard_plan(), time_limit=300, gap=0, threads=1, solution={"runs": []})["id"]
    return eventually(lambda: (job := client.job(job_id))["objective"] is not None and job)


def test_fifty_items_give_a_checked_plan_by_the_deadline_and_leave_no_process(service, client):
    job = client.wait(client.submit(hard_plan(), time_limit=5)["id"], timeout=120)
    took = datetime.fromisoformat(job["finished_at"]) - datetime.fromisoformat(job["started_at"])
    assert (job["state"], job["attempt"]) == ("succeeded", 1)
    assert took.total_seconds() <= 5 * 1.1 + 2
    result = client.result(job["id"])
    verdict = client.check(job["plan_id"], result["solution"])
    assert (verdict["violations"], verdict["objective"]) == ([], pytest.approx(result["objective"]))
    assert solve_processes(service.worker.process.pid) == []


def test_a_running_job_shows_its_best_plan_and_a_stop_keeps_it(service, client):
    job = searching(client)
    behind = client.submit(hard_plan())["id"]
    assert service.http.get(f"/v1/jobs/{behind}/result").status_code == 409
    assert client.stop(behind)["state"] == "cancelled"
    with pytest.raises(TimeoutError):
        client.wait(job["id"], timeout=0.05)

    so_far = client.result(job["id"])
    assert (so_far["status"], so_far["stop_reason"], bool(so_far["report"])) == ("feasible", None, True)
    processes = solve_processes(service.worker.process.pid)
    assert processes
    ended = service.http.post(f"/v1/jobs/{job['id']}/stop", params={"wait": 30}).json()
    assert (ended["state"], ended["stop_reason"]) == ("succeeded", "stopped")
    assert ended["objective"] <= so_far["objective"]
    eventually(lambda: not living(processes), 5)
    assert client.stop(job["id"]) == ended


def test_a_killed_worker_leaves_no_process_and_its_job_resumes_from_the_best_plan(service, client):
    job = searching(client)
    command = psutil.Process(service.worker.process.pid)
    is_celery = "broker_url" in service.settings
    worker = command if is_celery else next(c for c in command.children() if "workers.embedded" in c.cmdline())
    doomed = worker.children(recursive=True)
    worker.kill()
    eventually(lambda: not living(doomed), 10)
    if is_celery:
        service.start_worker()
    eventually(lambda: client.job(job["id"])["attempt"] == 2)
    client.stop(job["id"])
    ended = client.wait(job["id"], timeout=30)
    assert ended["state"] == "succeeded"
    assert ended["objective"] <= job["objective"]


def test_a_job_whose_message_never_arrives_is_run_all_the_same(distributed):
    job_id = add_job(Workspace(distributed.database, "default"))
    assert distributed.http.get(f"/v1/jobs/{job_id}", params={"wait": 120}).json()["status"] == "optimal"


def test_sigterm_makes_a_celery_worker_hand_its_job_back_and_exit(distributed):
    with Client(distributed.url) as client:
        job_id = searching(client)["id"]
        worker = distributed.worker.process
        descendants = psutil.Process(worker.pid).children(recursive=True)
        worker.terminate()
        try:
            assert worker.wait(20) == 0
            assert client.job(job_id)["state"] == "queued"
            eventually(lambda: not living(descendants), 10)
            assert client.stop(job_id)["state"] == "succeeded"
        finally:
            distributed.start_worker()


def test_a_killed_embedded_server_takes_its_worker_with_it(tmp_path):
    with running_service(data_dir=tmp_path) as service, Client(service.url) as client:
        searching(client)
        descendants = psutil.Process(service.worker.process.pid).children(recursive=True)
        service.worker.process.kill()
        eventually(lambda: not living(descendants), 15)
        assert "given up" in service.worker.output
