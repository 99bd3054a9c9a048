"""The supervisor's handle on a warm process."""

import contextlib
import os
import secrets
import shutil
import socket
import struct
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass

from app.planning.kinds import KINDS
from app.runner.forking import Forked
from app.runner.processes import kill_family, python_environment, python_module

NUMBER = struct.Struct("!i")
"""The form of every answer from the warm process."""

_ANSWER_SECONDS = 10


class WarmUpFailed(RuntimeError):
    """The process that loads the solvers ended before it was ready."""


@dataclass
class Fork:
    pid: int
    channel: socket.socket
    exit_code: int | None = None
    """Set once the fork is gone; negative for a signal."""


class WarmProcess:
    def __init__(self, module: str | None) -> None:
        """With no `module` it is a fork of this process."""
        # Named here, so that whichever of the two processes outlives the other can remove it.
        self._directory = os.path.join(_temp_root(), f"planwell-{secrets.token_hex(8)}")
        self._control, theirs = socket.socketpair()
        with theirs:
            self._process = self._spawn(module, theirs) if module else self._fork_self(theirs)
        self.loaded: set[str] = set()
        self._loading: str | None = None

    def _spawn(self, module: str, theirs: socket.socket) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            python_module(module, self._directory),
            stdin=theirs.fileno(),
            stdout=subprocess.DEVNULL,
            env=python_environment({"OPENBLAS_NUM_THREADS": "1"}),  # a thread pool does not survive a fork
            start_new_session=True,  # Ctrl-C is for the supervisor to interpret
        )

    def _fork_self(self, theirs: socket.socket) -> Forked:
        from app.runner.warm import serve

        return Forked(lambda: serve(self._directory), theirs, new_session=True)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def load(self, kind: str, timeout: float | None) -> bool:
        """Whether the kind is loaded and nothing else is loading. After a time-out the loading goes on."""
        try:
            while self._loading is not None or kind not in self.loaded:
                if self._loading is None:
                    self._control.sendall(bytes([list(KINDS).index(kind)]))
                    self._loading = kind
                self._answer(timeout)
                self.loaded.add(self._loading)
                self._loading = None
        except TimeoutError:
            return False
        except ConnectionError:
            raise WarmUpFailed(f"The solvers could not be loaded (exit code {self._process.wait()}).") from None
        return True

    @contextlib.contextmanager
    def fork(self) -> Iterator[Fork]:
        """A solve process that waits for its request. On leaving, it is gone with its solvers and their files."""
        channel, theirs = socket.socketpair()
        with channel:
            with theirs:
                socket.send_fds(self._control, [b"+"], [theirs.fileno()])
            fork = Fork(self._answer(_ANSWER_SECONDS), channel)
            try:
                yield fork
            finally:
                try:
                    self._control.sendall(b"-")
                    fork.exit_code = self._answer(_ANSWER_SECONDS)
                except OSError:
                    kill_family(fork.pid)
                    self.close()

    def close(self) -> None:
        self._control.close()
        try:
            self._process.wait(2)
        except subprocess.TimeoutExpired:
            kill_family(self._process.pid)
            self._process.wait()
        shutil.rmtree(self._directory, ignore_errors=True)

    def _answer(self, timeout: float | None) -> int:
        self._control.settimeout(timeout)
        data = self._control.recv(NUMBER.size)
        if len(data) < NUMBER.size:
            raise ConnectionError("the warm process ended")
        return int(NUMBER.unpack(data)[0])


def _temp_root() -> str:
    """CBC's command line is split at white space, so its files cannot be under a path that has any."""
    preferred = tempfile.gettempdir()
    usable = (root for root in (preferred, "/tmp", "/var/tmp") if root.split() == [root] and os.access(root, os.W_OK))
    return next(usable, preferred)
