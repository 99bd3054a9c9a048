"""Starts Planwell as processes on this machine, for benchmarks and tests."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterable, Mapping
from pathlib import Path

import psutil

from app.runner.processes import kill_family, python_environment, python_module
from app.settings import PREFIX


def environment(settings: Mapping[str, object]) -> dict[str, str]:
    """These settings and no others, so that the developer's own database is never touched."""
    inherited = {name: value for name, value in python_environment({}).items() if not name.startswith(PREFIX)}
    return inherited | {f"{PREFIX}{name.upper()}": str(value) for name, value in settings.items()}


class Command:
    """A running `planwell` command. Leaving the block sends it SIGTERM and waits."""

    def __init__(self, settings: Mapping[str, object], *arguments: str, module: str = "app.cli") -> None:
        descriptor, path = tempfile.mkstemp(prefix="planwell-", suffix=".log")
        self._log = Path(path)
        command = python_module(module, *arguments)
        self.process = subprocess.Popen(command, env=environment(settings), stdout=descriptor, stderr=descriptor)
        os.close(descriptor)

    def __enter__(self) -> "Command":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        try:
            self.process.wait(30)
        except subprocess.TimeoutExpired:
            kill_family(self.process.pid)
            raise RuntimeError(f"{self.process.args!r} ignored SIGTERM:\n{self.output}") from None
        finally:
            self._log.unlink()

    @property
    def output(self) -> str:
        return self._log.read_text(errors="replace")

    @property
    def url(self) -> str:
        """Where `serve` listens, once it does."""
        deadline = time.monotonic() + 240
        while not (match := re.search(r"Planwell is listening on (\S+) ", self.output)):
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The service did not start:\n{self.output}")
            time.sleep(0.05)
        return match[1]


def living(processes: Iterable[psutil.Process]) -> list[psutil.Process]:
    def lives(process: psutil.Process) -> bool:
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(lives, processes))


def solve_processes(root: int) -> list[psutil.Process]:
    """The forks of the warm processes below `root`, with their solvers."""
    found = []
    for process in psutil.Process(root).children(recursive=True):
        try:
            if "app.runner.warm" in process.cmdline():
                found += process.children(recursive=True)
        except psutil.NoSuchProcess:
            continue
    return living(set(found))
