"""A warm process whose solver misbehaves on demand. The plan's `name` lists its steps, separated by spaces."""

import ctypes
import json
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from app.planning.core.kind import Kind
from app.runner import warm
from tests.samples import runs


def offer(search):
    """Two plans in a burst, costing 150 and 130, then a bound."""
    for solution in (runs(40, 60, 30), runs(40, 90)):
        search.offer(search.kind.parse_solution(solution))
    search.offer_bound(100)


def overclaim(search):
    search.offer_bound(140, "a faulty model")


def spawn(search):
    """Start a program as a solver would, and tell the test where things are."""
    program = subprocess.Popen(["sleep", "600"])
    Path(tempfile.gettempdir(), "model.mps").touch()
    note = Path(search.plan.metadata["note"])
    facts = {"pids": [os.getpid(), program.pid], "warm": os.getppid(), "directory": tempfile.gettempdir()}
    note.with_suffix(".part").write_text(json.dumps(facts))
    note.with_suffix(".part").rename(note)


def interrupt(search):
    program = subprocess.Popen(["sleep", "600"])
    program.send_signal(signal.SIGINT)
    search.warn("exit_code", str(program.wait(10)))


def obey(search):
    while not search.should_stop():
        time.sleep(0.01)


def freeze(_):
    ctypes.PyDLL(None).sleep(600)  # holds the interpreter lock, so no thread of this process runs


def swell(_):
    subprocess.run([sys.executable, "-c", "import time; held = b'x' * 320 * 2**20; time.sleep(600)"])


def crash(_):
    os.kill(os.getpid(), signal.SIGKILL)


def crash_unless_started(search):
    if search.start is None:
        offer(search)
        crash(search)


def fault_unless_cbc(search):
    if search.options.solver != "cbc":
        offer(search)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.abort()


def throw(_):
    raise ZeroDivisionError("a bug")


def solve(search):
    for step in search.plan.name.split():
        globals()[step](search)


def warm_up():
    """Slower than some time limits in the tests, which must not count it."""
    time.sleep(0.3)


if __name__ == "__main__":
    Kind.load_solver = lambda _: sys.modules[__name__]
    warm.SOMETIMES_NEEDED = ()
    warm.main()
