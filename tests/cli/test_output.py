"""Whatever happens to the disk, the pipe or the keyboard, neither the result nor the older file is lost."""

import errno
import json
import os
import re
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from app.runner.processes import python_module
from benchmarks.services import environment
from tests.cli.test_commands import load, planwell, save
from tests.samples import BEST_COST, runs, small_plan

EVALUATE = "evaluate plan.json --solution solution.json"


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    for name in ("work", "work/out", "tmp", "home"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "tmp"))
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    save("plan.json", small_plan())
    save("solution.json", runs(40, 90))
    Path("out/r.json").write_text("older")


@pytest.fixture
def fill(monkeypatch):
    """Makes folders full: a file there of more than `room` bytes fails when it is flushed to the disk."""

    def fill(*folders: Path, room: int = 100) -> None:
        def fsync(descriptor: int) -> None:
            written = os.fstat(descriptor)
            files = [file for folder in folders for file in folder.iterdir()]
            if written.st_size > room and any(os.path.samestat(written, file.stat()) for file in files):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        monkeypatch.setattr(os, "fsync", fsync)

    return fill


def kept(outcome) -> Path:
    return Path(re.search(r"kept in (\S+\.(?:json|xlsx))", outcome.stderr)[1])


def test_a_disk_that_is_full_already_is_found_before_the_search(fill):
    fill(Path("out"), room=0)
    outcome = planwell("solve plan.json --output out/r.json")
    assert (outcome.exit_code, outcome.stdout, os.listdir("out")) == (2, "", ["r.json"])
    assert "out/r.json cannot be written: No space left" in outcome.stderr


@pytest.mark.parametrize("name", ["x" * 300 + ".json", "loop.json", "dangling.json", "plan.json/r.json"], ids=len)
def test_a_name_that_cannot_be_written_is_refused_before_the_search(name):
    os.symlink("loop.json", "loop.json")
    os.symlink("absent/r.json", "dangling.json")
    outcome = planwell(f"solve plan.json --output {name}")
    assert (outcome.exit_code, outcome.stdout, outcome.stderr[:9]) == (2, "", "--output:")


@pytest.mark.parametrize("full", [1, 2, 3])
def test_a_disk_that_fills_leaves_the_older_file_and_the_result_in_the_next_folder(fill, tmp_path, full):
    folders = [tmp_path / name for name in ("work/out", "work", "tmp", "home")]
    fill(*folders[:full])
    outcome = planwell(f"{EVALUATE} --output out/r.json")
    assert (outcome.exit_code, Path("out/r.json").read_text()) == (2, "older")
    assert (kept(outcome).parent, load(kept(outcome))["objective"]) == (folders[full], BEST_COST)
    assert f"objective {BEST_COST}" in outcome.stdout
    assert list(tmp_path.rglob("*.part")) == []


def test_with_every_disk_full_the_result_is_printed(fill, tmp_path):
    fill(*(tmp_path / name for name in ("work/out", "work", "tmp", "home")))
    outcome = planwell(f"{EVALUATE} --output out/r.json")
    assert (outcome.exit_code, json.JSONDecoder().raw_decode(outcome.stdout)[0]["objective"]) == (2, BEST_COST)


def test_a_workbook_that_cannot_be_made_is_kept_as_json(monkeypatch):
    monkeypatch.setattr("app.web.exports.Export.of", lambda *_: 1 / 0)
    outcome = planwell(f"{EVALUATE} --output out/r.xlsx")
    assert (outcome.exit_code, load(kept(outcome))["objective"], Path("out/r.xlsx").exists()) == (2, BEST_COST, False)


def test_a_link_stays_a_link_and_the_file_keeps_its_permissions():
    os.chmod("out/r.json", 0o640)
    os.symlink("out/r.json", "latest.json")
    assert planwell(f"{EVALUATE} --output latest.json").exit_code == 0
    assert (Path("latest.json").is_symlink(), load("out/r.json")["objective"]) == (True, BEST_COST)
    assert stat.S_IMODE(os.stat("out/r.json").st_mode) == 0o640


def test_a_named_pipe_is_written_to_and_not_replaced():
    os.mkfifo("pipe.json")
    with open(os.open("pipe.json", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        assert planwell(f"{EVALUATE} --output pipe.json").exit_code == 0
        assert json.load(reader)["objective"] == BEST_COST


def test_a_file_that_is_mounted_on_its_own_is_overwritten_or_put_back(monkeypatch):
    def busy(*_):
        raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))

    def fsync(descriptor):
        if os.path.samestat(written := os.fstat(descriptor), os.stat("out/r.json")) and written.st_size > 100:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "replace", busy)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        assert (planwell(f"{EVALUATE} --output out/r.json").exit_code, Path("out/r.json").read_text()) == (2, "older")
    assert (planwell(f"{EVALUATE} --output out/r.json").exit_code, load("out/r.json")["objective"]) == (0, BEST_COST)


def test_a_closed_pipe_changes_neither_the_file_nor_the_exit_code():
    reader, writer = os.pipe()
    os.close(reader)
    command = python_module("app.cli", *EVALUATE.split(), "--output=out/r.json")
    variables = environment({}) | {"PYTHONUNBUFFERED": ""}
    outcome = subprocess.run(command, env=variables, stdout=writer, stderr=subprocess.PIPE, timeout=240)
    os.close(writer)
    assert (outcome.returncode, outcome.stderr, load("out/r.json")["objective"]) == (0, b"", BEST_COST)


def test_ctrl_c_during_the_first_import_of_a_library_prints_no_traceback():
    script = f"""
import os, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt(event, arguments):
    if event == "import" and arguments[0].partition(".")[0] not in ("app", *sys.stdlib_module_names):
        os.kill(os.getpid(), {signal.SIGINT:d})
sys.addaudithook(interrupt)
from app.cli import main
main()"""
    outcome = subprocess.run([sys.executable, "-c", script], env=environment({}), capture_output=True, timeout=240)
    assert (outcome.returncode, outcome.stderr) == (130, b"")


def test_a_large_result_is_summarised_and_kept_whole():
    items = [{"id": "bread", "demand": 10, "holding_cost": 1}]
    save("plan.json", small_plan(periods=[f"day{n}" for n in range(200)], items=items))
    made = [{"line": "oven", "period": f"day{n}", "item": "bread", "quantity": 101} for n in range(200)]
    save("solution.json", {"runs": [*made, made[0] | {"item": "cake"}]})
    summary, full = planwell(EVALUATE), planwell(f"{EVALUATE} --full")
    assert len(summary.stdout.splitlines()) < 100 < 400 < len(full.stdout.splitlines())
    assert "the first 15 of 200 rows" in summary.stdout
    assert "and 197 more" in summary.stdout
    assert "cake" in summary.stdout
    assert summary.stdout.splitlines()[-1].startswith("Invalid")
    assert (len(load(kept(summary))["violations"]), full.stderr) == (201, "")
    assert "out/r.json" in planwell(f"{EVALUATE} --output out/r.json").stderr
    assert list(kept(summary).parent.iterdir()) == [kept(summary)]


def test_solve_loads_no_other_kind_and_no_library_of_the_service():
    script = """
import sys
from app.cli import main
try:
    main()
finally:
    print(*sys.modules, file=sys.stderr)"""
    command = [sys.executable, "-c", script, "solve", "plan.json"]
    outcome = subprocess.run(command, env=environment({}), capture_output=True, text=True, timeout=600, check=True)
    loaded = set(outcome.stderr.split())
    assert {name for name in loaded if re.fullmatch(r"app\.planning\.\w+\.kind", name)} == {
        "app.planning.core.kind",
        "app.planning.lot_sizing.kind",
    }
    assert not loaded & {"fastapi", "sqlalchemy", "celery", "jinja2", "xlsxwriter", "app.planning.shop"}
    assert f"Optimal: objective {BEST_COST}" in outcome.stdout
