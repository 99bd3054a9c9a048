"""The commands of docs/guides/erp-integration.md, run as they stand."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.services import environment

PAGE = (Path(__file__).parent.parent / "docs" / "guides" / "erp-integration.md").read_text()


def blocks(language: str) -> str:
    return "".join(re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL))


@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("bash")), reason="the page's commands need them")
def test_the_walk_through_gives_the_orders_that_it_shows_and_keeps_the_frozen_week(embedded, tmp_path):
    with embedded.keys_for_now():
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        variables = environment(embedded.settings) | {"URL": embedded.url, "PATH": path, "no_proxy": "127.0.0.1"}
        script = ["bash", "-e", "-o", "pipefail", "-c", blocks("sh")]
        printed = subprocess.check_output(script, cwd=tmp_path, env=variables, text=True, timeout=300)
    assert sorted(printed.splitlines()) == sorted(["optimal", *blocks("text").splitlines(), "2"])
    runs = json.loads((tmp_path / "replanned.json").read_text())["solution"]["runs"]
    assert [run.get("id") for run in runs if run["period"] == "W10"] == ["PO-4711", "PO-4712"]
    made = {(run["period"], run["item"]): run["quantity"] for run in runs}
    assert made == pytest.approx({("W10", "rye"): 40, ("W10", "walnut"): 50, ("W11", "rye"): 90, ("W11", "walnut"): 35})
    assert json.loads((tmp_path / "changes.json").read_text())["objective"]["before"] == pytest.approx(240)
