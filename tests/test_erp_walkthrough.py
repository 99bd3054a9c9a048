"""The client's code in the ERP guide and in its reference, run as it stands. `tests/connectors` runs the rest."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from benchmarks.services import environment
from planwell_client import Client
from tests.manual import DOCS, pages

GUIDE = pages("guides/erp-integration.md").partition("## With the Python client")[2]
REFERENCE = pages("reference/python-client.md")


def blocks(page: str, language: str) -> str:
    return "".join(re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL))


def printed_by(page, service, folder, before=""):
    (folder / "program.py").write_text(blocks(page, "python").replace("http://127.0.0.1:8000", service.url))
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    sources = os.pathsep.join([str(DOCS.parent), str(DOCS.parent / "client")])
    variables = environment(service.settings) | {"PATH": path, "PYTHONPATH": sources}
    script = ["sh", "-e", "-c", f"{before}python program.py"]
    return subprocess.check_output(script, cwd=folder, env=variables, text=True, timeout=300).splitlines()


def test_the_walk_through_prints_what_it_shows(embedded, tmp_path):
    with embedded.keys_for_now():
        printed = printed_by(GUIDE, embedded, tmp_path, before=blocks(GUIDE, "sh"))
    assert sorted(printed) == sorted(blocks(GUIDE, "text").splitlines())  # the order within a week costs nothing
    assert zipfile.is_zipfile(tmp_path / "orders.xlsx")


@pytest.mark.thorough
def test_the_examples_of_the_reference_run(embedded, tmp_path):
    printed = printed_by(REFERENCE, embedded, tmp_path)
    assert printed[0].startswith(("optimal", "feasible"))
    assert printed[-2].startswith("succeeded")
    assert float(printed[-1]) > 0


def test_the_reference_names_every_call():
    calls = [name for name in vars(Client) if not name.startswith("_") and name != "close"]
    assert [name for name in calls if f"`{name}(" not in REFERENCE] == []
