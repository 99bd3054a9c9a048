"""The client stands without the service, and the service without the client."""

import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from tests.samples import BEST_COST, small_plan

ROOT = Path(__file__).parents[2]
ISOLATED = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def test_the_services_own_client_needs_no_planwell_client():
    code = "import sys; sys.modules['planwell_client'] = None; import app.client; app.client.Client().close()"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


@pytest.mark.thorough
def test_installed_alone_it_solves_a_plan_and_is_typed(embedded, tmp_path):
    venv.create(tmp_path / "venv")
    python = tmp_path / "venv" / "bin" / "python"

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=ISOLATED, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    pip = (sys.executable, "-m", "pip", "--python", python)
    run(*pip, "install", "--no-compile", "--constraint", ROOT / "constraints.txt", ROOT / "client")
    installed = {line.partition("==")[0] for line in run(*pip, "list", "--format", "freeze").split()}
    assert {"planwell-client", "httpx", "pydantic"} <= installed
    assert installed.isdisjoint({"planwell", "fastapi", "numpy", "pandas"})
    code = f"import planwell_client as p; print(p.Client({embedded.url!r}).solve({small_plan()!r}).objective)"
    assert float(run(python, "-c", code)) == BEST_COST

    (tmp_path / "program.py").write_text(Path(__file__).with_name("typed_program.py").read_text())
    assert "Success" in run(sys.executable, "-m", "mypy", "--strict", "--python-executable", python, "program.py")
