"""The CBC program, as a child process that can be interrupted and never outlives the call."""

import functools
import math
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pulp

from app.planning.solvers.mip_model import Answer, Attempt, Floats, SolverFailed

POLL_SECONDS = 0.05
GRACE_SECONDS = 1.0
"""How long CBC has to write its best solution after SIGINT, before it is killed."""

INCREMENT = 1e-9
"""CBC drops a branch that cannot beat its best solution by this much."""

_NUMBER = r"(-?\d+(?:\.\d*)?(?:e[-+]?\d+)?)"


def bundled_program() -> str:
    return str(getattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", ""))


def program() -> str | None:
    """PuLP's CBC, or else one on the PATH. PuLP's only build for macOS is for Intel processors."""
    if _starts(bundled_program()):
        return bundled_program()
    return found if (found := shutil.which("cbc")) and _starts(found) else None


@functools.cache
def _starts(path: str) -> bool:
    try:
        ended = subprocess.run([path, "-quit"], stdin=subprocess.DEVNULL, capture_output=True, timeout=5, check=False)
    except subprocess.TimeoutExpired:
        return True  # the machine is busy
    except OSError:
        return False
    return ended.returncode == 0


def run(attempt: Attempt) -> Answer:
    if (path := program()) is None:
        raise SolverFailed("cannot run on this machine")
    with tempfile.TemporaryDirectory(prefix="planwell-cbc-") as name:
        folder = Path(name)
        _write_model(attempt, folder)
        soft_deadline = attempt.deadline - min(1.0, 0.05 * (attempt.deadline - time.monotonic()))
        with (folder / "log").open("wb") as log:
            # File names are relative because CBC splits a path at its spaces.
            command = [path, *_arguments(attempt, soft_deadline)]
            process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
            by_itself = _wait(process, attempt)
        if by_itself and (process.returncode != 0 or not (folder / "raw").exists()):
            raise SolverFailed(f"crashed (exit code {process.returncode})")
        undisturbed = by_itself and time.monotonic() < soft_deadline
        return _answer(attempt, folder, exited=process.returncode == 0, undisturbed=undisturbed)


def _write_model(attempt: Attempt, folder: Path) -> None:
    """The constant becomes the cost of one more column, fixed at 1, so that CBC's gap and log include it."""
    highs = replace(attempt.matrix, constant=0.0).load()
    highs.addCol(attempt.matrix.constant, 1.0, 1.0, 0, [], [])
    highs.writeModel(str(folder / "model.mps"))
    if attempt.start is not None:
        values = (f"{k} c{k} {round(attempt.start[k])}\n" for k in np.flatnonzero(attempt.matrix.whole))
        (folder / "start").write_text("Feasible - objective value 0\n" + "".join(values))


def _arguments(attempt: Attempt, deadline: float) -> list[str]:
    options: dict[str, object] = {
        "timeMode": "elapsed",
        "seconds": max(deadline - time.monotonic(), 0.01),
        "ratioGap": attempt.gap,
        "allowableGap": INCREMENT,
        "increment": INCREMENT,
    }
    if attempt.threads > 1:
        options["threads"] = min(attempt.threads, 99)  # the hundreds select a mode
    if attempt.seed:
        options["randomCbcSeed"] = attempt.seed
    if attempt.precise:
        options |= {"integerTolerance": 1e-9, "primalTolerance": 1e-9}
    if attempt.start is not None:
        options["mipStart"] = "start"
    words = [word for name, value in options.items() for word in (f"-{name}", str(value))]
    # The text solution has the status but only 8 digits; the binary one has every digit.
    return ["model.mps", *words, "-solve", "-solution", "text", "-saveSolution", "raw"]


def _wait(process: subprocess.Popen[bytes], attempt: Attempt) -> bool:
    """Whether CBC ended by itself."""
    try:
        while time.monotonic() < attempt.deadline and not attempt.should_stop():
            with suppress(subprocess.TimeoutExpired):
                process.wait(POLL_SECONDS)
                return True
        process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            process.wait(GRACE_SECONDS)
        return False
    finally:
        process.kill()
        process.wait()


def _answer(attempt: Attempt, folder: Path, *, exited: bool, undisturbed: bool) -> Answer:
    bound = logged_bound((folder / "log").read_text(errors="replace"))
    if not (exited and (folder / "raw").exists()):
        return Answer("unknown", bound=bound)
    with (folder / "text").open() as text:
        verdict = text.readline()
    if verdict.startswith(("Infeasible", "Integer infeasible")):
        # CBC says the same when its time runs out in preprocessing.
        return Answer("infeasible") if undisturbed else Answer("unknown", bound=bound)
    point = _read_point(folder / "raw", len(attempt.matrix.cost))
    if not attempt.matrix.allows(point):  # without a solution, CBC writes the values of a relaxation
        if verdict.startswith("Optimal") and undisturbed:
            raise SolverFailed("called a solution optimal that breaks the model's rules")
        return Answer("unknown", bound=bound)
    objective = attempt.matrix.objective(point)
    # Whatever the log says, branches within the gap of the best solution may have been dropped unexplored.
    pruned = objective - (attempt.gap * abs(objective) + INCREMENT if attempt.matrix.whole.any() else 0.0)
    if verdict.startswith("Optimal") and undisturbed:
        return Answer("optimal", point, pruned)
    return Answer("feasible", point, min(bound, pruned))


def _read_point(file: Path, count: int) -> Floats:
    """The file holds the numbers of rows and columns, the objective, two values for each row, then the columns."""
    data = file.read_bytes()
    rows = int.from_bytes(data[:4], sys.byteorder)
    if len(data) < 16 + 16 * rows + 8 * count:
        raise SolverFailed("wrote only part of a solution")
    return np.frombuffer(data, dtype=np.float64, count=count, offset=16 + 16 * rows).copy()


def logged_bound(log: str) -> float:
    """The best bound in a log, less what printing may have rounded up."""
    bounds = [_rounded_down(text, 6) for text in re.findall(rf"Continuous objective value is {_NUMBER} ", log)]
    if "Cbc0013I" in log or "Cbc0010I" in log:  # until the root is done, "best possible" may be an unfinished LP's
        bounds += [_rounded_down(text, 8) for text in re.findall(rf"best possible {_NUMBER}[ )]", log)[-1:]]
    return max((bound for bound in bounds if abs(bound) < 1e40), default=-math.inf)


def _rounded_down(text: str, digits: int) -> float:
    value = float(text)
    return value - abs(value) * 5 * 10.0**-digits
