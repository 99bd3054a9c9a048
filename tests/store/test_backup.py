"""The backup commands of the operations page."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from benchmarks.servers import program
from tests.conftest import running_service
from tests.samples import small_plan

PAGE = Path(__file__).parents[2] / "docs" / "guides" / "operations.md"


@pytest.mark.thorough
def test_a_dump_of_a_running_service_restores_its_results(new_postgres_database, tmp_path):
    def run(name, url):
        command = re.search(rf"^{name} .*", PAGE.read_text(), re.MULTILINE)[0]
        path = f"{program('initdb').resolve().parent}{os.pathsep}{os.environ['PATH']}"
        settings = {"PATH": path, "PLANWELL_DATABASE_URL": url.replace("+psycopg", "")}
        subprocess.run(command, shell=True, cwd=tmp_path, env=settings, check=True)

    original, restored = new_postgres_database(), new_postgres_database()
    with running_service(database_url=original) as service:
        job = service.http.post("/v1/jobs?wait=120", json={"plan": small_plan()}).json()
        result = service.http.get(f"/v1/jobs/{job['id']}/result").json()
        run("pg_dump", original)
    run("pg_restore", restored)
    with running_service(database_url=restored) as service:
        assert result["status"] == "optimal"
        assert service.http.get(f"/v1/jobs/{job['id']}/result").json() == result
