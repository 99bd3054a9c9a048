"""The command line, in this process where signals and exit do not matter."""

import contextlib
import json
import os
import pty
import select
import signal
import subprocess
from pathlib import Path

import psutil
import pytest
from typer.testing import CliRunner

from app.cli import cli
from app.planning.kinds import KINDS
from app.runner.processes import python_module
from benchmarks.services import environment
from tests.files.test_trigeiro import instance
from tests.samples import BEST_COST, eventually, hard_plan, impossible_plan, living, runs, small_plan


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("PLANWELL_")]:
        monkeypatch.delenv(name)


def planwell(line: str, **variables: str):
    return CliRunner().invoke(cli, line.split(), env=variables, catch_exceptions=False)


def save(name: str, document, encoding: str = "utf-8") -> None:
    Path(name).write_text(json.dumps(document), encoding)


def load(name: str):
    return json.loads(Path(name).read_bytes())


def test_a_solved_result_is_printed_written_and_accepted_back():
    save("plan.json", small_plan(), "utf-16")
    save("start.json", runs(40, 60, 30))
    solved = planwell(
        "solve plan.json --solution start.json --solver highs --gap 0 --threads 1 --seed 3 --output r.json"
    )
    assert solved.exit_code == 0
    assert f"Optimal: objective {BEST_COST}" in solved.stdout
    assert "bread" in solved.stdout
    evaluated = planwell("evaluate plan.json --solution r.json --output e.json")
    assert (evaluated.exit_code, load("e.json")["objective"]) == (0, load("r.json")["objective"])


def test_without_a_valid_plan_the_exit_code_is_1_and_the_output_is_still_written():
    save("plan.json", impossible_plan())
    save("solution.json", runs(150))
    assert planwell("solve plan.json --output r.json").exit_code == 1
    assert load("r.json")["status"] == "infeasible"
    evaluated = planwell("evaluate plan.json --solution solution.json --output e.json")
    assert (evaluated.exit_code, load("e.json")["status"]) == (1, "invalid")
    assert load("e.json")["violations"][0]["message"] in evaluated.stdout
    assert "without a solution" in planwell("evaluate plan.json --solution r.json").stderr


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve absent.json", ["absent.json: No such file"]),
        ("solve bad.json", ["periods:", 'nme: Unknown field "nme". Did you mean "name"?']),
        ("solve plan.json --time-limit nan --method mipp", ["--time-limit:", 'Did you mean "mip"?']),
        ("solve plan.json --output no/r.json", ["folder that exists"]),
        ("solve plan.json --output r.pdf", ["should end in .json"]),
        ("solve plan.json --output plan.json", ["would be overwritten"]),
        ("evaluate plan.json --solution plan.json", ['"runs" is required']),
        ("convert plan.json --from lp --output c.json", ["choose from auto, json, sheets, trigeiro"]),
        ("solve plan.json --problem 2", ["--problem", "--from"]),
        ("convert plan.json --from trigeiro --output c.json", ["Line 1"]),
        ("worker", ["PLANWELL_BROKER_URL"]),
    ],
)
def test_bad_input_exits_with_2_and_names_every_fault(line, words):
    save("plan.json", small_plan())
    save("bad.json", small_plan(periods=0, nme="x"))
    outcome = planwell(line)
    assert outcome.exit_code == 2
    assert [word for word in words if word not in outcome.stderr] == []
    assert sorted(os.listdir()) == ["bad.json", "plan.json"]


def test_a_bad_setting_is_named_without_its_value():
    outcome = planwell("migrate", PLANWELL_DATABASE_URL="mysql://me:hunter2@localhost/db", PLANWELL_CONCURRENCY="0")
    assert outcome.exit_code == 2
    assert "PLANWELL_DATABASE_URL" in outcome.stderr
    assert "PLANWELL_CONCURRENCY" in outcome.stderr
    assert "hunter2" not in outcome.output


def test_a_worker_refuses_a_database_that_is_not_migrated(new_postgres_database, tmp_path):
    broker = f"redis+socket://{tmp_path}/absent.sock"
    command = python_module("app.cli", "worker")
    variables = environment({"database_url": new_postgres_database(), "broker_url": broker})
    outcome = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=60)
    assert (outcome.returncode, "Run `planwell migrate`" in outcome.stderr) == (1, True)


def test_users_text_is_never_markup_or_an_escape():
    item = "[/bold][red]:smile:\x1b[2J\x9b\u202e"
    for name, document in (("plan.json", small_plan(name=item)), ("solution.json", runs(40, 90))):
        Path(name).write_text(json.dumps(document).replace('"bread"', json.dumps(item)))
    output = planwell("evaluate plan.json --solution solution.json").stdout
    assert output.count(r"[/bold][red]:smile:\x1b[2J\x9b\u202e") >= 2
    assert not {"\x1b", "\x9b", "\u202e"} & set(output)


def test_convert_writes_a_plan():
    Path("G0.DAT").write_text(instance())
    assert planwell("convert G0.DAT --from trigeiro --output plan.json").exit_code == 0
    assert (load("plan.json")["name"], len(load("plan.json")["items"])) == ("G0", 17)


def test_a_terminal_shows_progress_and_ctrl_c_again_and_again_keeps_the_best_plan():
    save("plan.json", hard_plan())
    save("start.json", {"runs": []})
    options = ["--time-limit=300", "--threads=1", "--solution=start.json", "--output=r.json"]
    command = python_module("app.cli", "solve", "plan.json", *options)
    screen, terminal = pty.openpty()
    shown = bytearray()

    def watch() -> bytearray:
        while select.select([screen], [], [], 0)[0]:
            shown.extend(os.read(screen, 65536))
        return shown

    def press_ctrl_c() -> bool:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGINT)
        return True

    variables = environment({}) | {"TERM": "xterm", "COLUMNS": "120"}
    process = subprocess.Popen(command, env=variables, stdout=subprocess.DEVNULL, stderr=terminal, process_group=0)
    try:
        eventually(lambda: b"objective" in watch(), 120)
        descendants = psutil.Process(process.pid).children(recursive=True)
        eventually(lambda: press_ctrl_c() and watch() and process.poll() is not None)
    finally:
        process.kill()
        os.close(screen)
        os.close(terminal)
    assert (process.wait(), load("r.json")["status"], load("r.json")["stop_reason"]) == (0, "feasible", "stopped")
    eventually(lambda: not living(descendants), 5)


def test_the_demo_solves_every_example_and_leaves_nothing_behind(tmp_path):
    (tmp_path / "tmp").mkdir()
    variables = environment({"data_dir": tmp_path / "data"}) | {"TMPDIR": str(tmp_path / "tmp")}
    command = python_module("app.cli", "demo", "--time-limit", "1")
    outcome = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=240)
    assert outcome.returncode == 0, outcome.stderr
    examples = [plan for kind in KINDS.values() for plan in kind.examples().values()]
    assert all(plan["name"] in outcome.stdout for plan in examples)
    assert outcome.stdout.count(": objective ") == len(examples) + 3
    assert all(f"{step}: A dairy" in outcome.stdout for step in ("Machine schedule", "Shifts", "Roster"))
    assert list(tmp_path.rglob("*")) == [tmp_path / "tmp"]
