"""Metrics and logs."""

import json
import uuid

from prometheus_client.parser import text_string_to_metric_families

from tests.samples import eventually, small_plan


def scrape(http) -> dict:
    families = text_string_to_metric_families(http.get("/metrics").text)
    return {(s.name, *sorted(s.labels.values())): s.value for family in families for s in family.samples}


def test_metrics_count_jobs_by_state_and_requests_by_route(guarded):
    caller = guarded.caller()
    before = scrape(caller)
    urls = [caller.post("/v1/jobs", json={"plan": small_plan()}).headers["location"] for _ in range(3)]
    caller.post(f"{urls[0]}/stop")
    caller.request("ODD", "/an-odd-path")
    after = scrape(caller)
    for sample, rise in (
        (("planwell_jobs", "queued"), 2),
        (("planwell_jobs", "cancelled"), 1),
        (("planwell_requests_total", "/v1/jobs", "202", "POST"), 3),
        (("planwell_request_seconds_count", "/v1/jobs/{job_id}/stop", "POST"), 1),
    ):
        assert after[sample] - before.get(sample, 0) == rise
    assert after["planwell_queue_wait_seconds",] > 0
    assert "odd" not in str(after).lower()


def logged(command) -> list[dict]:
    """Fails on any whole line that is not JSON, but for the one that tells people the address."""
    return [json.loads(line) for line in command.output.split("\n")[:-1] if not line.startswith("Planwell is")]


def test_the_logs_lead_from_a_request_to_its_job_and_its_worker(service):
    request_id = str(uuid.uuid4())
    response = service.http.post("/v1/jobs?wait=120", json={"plan": small_plan()}, headers={"X-Request-ID": request_id})
    assert response.headers["x-request-id"] == request_id
    (line,) = eventually(lambda: [line for line in logged(service.api) if line.get("request_id") == request_id])
    assert (line["status"], line["workspace"], line["job_id"]) == (202, "default", response.json()["id"])
    assert [each for each in logged(service.worker) if each.get("job_id") == line["job_id"] and each.get("attempt")]


def test_a_caller_cannot_write_lines_of_its_own_into_the_log(embedded):
    response = embedded.http.get("/v1/jobs/a%0Aforged%1B", headers={"X-Request-ID": 'a "quoted" id'})
    request_id = response.headers["x-request-id"]
    assert request_id.isalnum()
    (line,) = eventually(lambda: [line for line in logged(embedded.api) if line.get("request_id") == request_id])
    assert line["job_id"] == "a\nforged\x1b"
