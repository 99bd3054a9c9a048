"""Starts a process as a fork of this one, which saves it from importing again what this one has."""

import gc
import os
import socket
import subprocess
import sys
import traceback
from collections.abc import Callable

import psutil


def can_fork() -> bool:
    """A fork is safe only without other threads, and on macOS not even then."""
    return sys.platform == "linux" and psutil.Process().num_threads() == 1


class Forked:
    """Runs `work` as a new interpreter would: with `stdin` and our standard error, and none of our other files.

    `poll` and `wait` are those of `subprocess.Popen`.
    """

    def __init__(self, work: Callable[[], None], stdin: socket.socket, new_session: bool = False) -> None:
        self.pid = os.fork()
        if self.pid:
            self._process = psutil.Process(self.pid)
            return
        try:
            gc.freeze()  # an inherited object that was collected would close a file that has since taken its number
            if new_session:
                os.setsid()
            os.dup2(stdin.fileno(), 0)
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            os.closerange(3, os.sysconf("SC_OPEN_MAX"))
            work()
            os._exit(0)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(1)

    def wait(self, timeout: float | None = None) -> int:
        try:
            return int(self._process.wait(timeout) or 0)
        except psutil.TimeoutExpired:
            raise subprocess.TimeoutExpired(str(self.pid), timeout or 0) from None

    def poll(self) -> int | None:
        try:
            return self.wait(0)
        except subprocess.TimeoutExpired:
            return None
