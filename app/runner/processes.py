"""Starting, measuring and ending processes."""

import contextlib
import os
import signal
import sys
from collections.abc import Mapping

import psutil

RARE_COLLECTIONS = 500_000
"""The garbage collector's threshold while libraries load. Nearly all that they allocate stays in use."""


def python_module(module: str, *arguments: str) -> list[str]:
    """The command that runs one of our modules. `-P` keeps a stray `app` folder in the working directory out."""
    return [sys.executable, "-P", "-m", module, *arguments]


def python_environment(extra: Mapping[str, str]) -> dict[str, str]:
    """An environment in which `python_module` imports the same code as this process."""
    return {**os.environ, "PYTHONPATH": os.pathsep.join(entry for entry in sys.path if entry), **extra}


def _family(pid: int) -> list[psutil.Process]:
    try:
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def family_memory(pid: int) -> int:
    """Resident bytes of a process and its descendants."""
    total = 0
    for process in _family(pid):
        with contextlib.suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def kill_family(pid: int) -> None:
    """Kill the process group that `pid` leads, and any descendant that has left it."""
    family = _family(pid)
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)
    for process in family:
        with contextlib.suppress(psutil.Error):
            process.kill()
