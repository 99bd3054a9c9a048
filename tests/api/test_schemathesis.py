"""Requests generated from the OpenAPI document, valid and not, get no 500 and only the answers that it describes."""

import subprocess
import sys

import pytest

from tests.conftest import running_service
from tests.samples import small_plan

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


@pytest.mark.thorough
def test_schemathesis_finds_no_fault(tmp_path):
    with running_service(data_dir=tmp_path, max_time_limit=0.5, webhook_hosts="") as service:
        caller = service.caller()
        job = caller.post("/v1/jobs?wait=120", json={"plan": small_plan()}).json()
        # Made-up ids would only ever get a 404, so all but the deletions are aimed at a real plan and job.
        (tmp_path / "schemathesis.toml").write_text(f"""
[[operations]]
exclude-method = "DELETE"
parameters = {{ "path.plan_id" = "{job["plan_id"]}", "path.job_id" = "{job["id"]}", "path.other_id" = "{job["id"]}" }}
""")
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json", "--no-color"]
        command += ["--seed=1", "--max-examples=10", "--phases=fuzzing", f"--checks={CHECKS}", "--no-shrink"]
        command += ["--suppress-health-check=all", "--request-timeout=120", "--max-redirects=0"]
        command += ["--header", f"Authorization: {caller.headers['authorization']}"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, env={"NO_PROXY": "*"})
        assert run.returncode == 0, run.stdout + run.stderr
        assert service.api.output.count(job["id"]) > 10
        assert '"level": "error"' not in service.api.output
