"""The server's handles on helper processes, and on the process that forks them (`helper_main.py`)."""

import asyncio
import pickle
import socket
import struct
import subprocess
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from app.api.workload import Allowance
from app.runner.forking import Forked
from app.runner.processes import python_environment, python_module

NUMBER = struct.Struct("!q")
"""A greeting, the length of an answer, or an exit code."""


@dataclass(frozen=True)
class Task:
    work: Callable[..., Any]
    arguments: tuple[object, ...]
    allowance: Allowance
    cpu_seconds: float
    """After so much processor time the helper ends with SIGPROF. 0 for no such limit."""


class HelperDied(Exception):
    def __init__(self, exit_code: int | None) -> None:
        """The code is negative for a signal, and None if the helper's parent is gone too."""
        self.exit_code = exit_code


class Helper:
    def __init__(self, channel: socket.socket, lifeline: socket.socket) -> None:
        self._channel, self._lifeline = channel, lifeline
        self.kill = weakref.finalize(self, _close, channel, lifeline)
        for each in (channel, lifeline):
            each.setblocking(False)

    async def started(self) -> None:
        await _read_number(self._channel)

    async def perform(self, task: Task) -> tuple[Any, Exception | None]:
        """The work's value, or its exception."""
        try:
            await asyncio.get_running_loop().sock_sendall(self._channel, pickle.dumps(task))
            answer = await _read(self._channel, await _read_number(self._channel))
        except OSError:
            raise HelperDied(await self._exit_code()) from None
        value, error = pickle.loads(answer)
        return value, error

    async def _exit_code(self) -> int | None:
        try:
            self._lifeline.shutdown(socket.SHUT_WR)
            return await _read_number(self._lifeline)
        except OSError:
            return None


class ForkServer:
    """Started when first needed, and again if it dies. It ends with this object."""

    def __init__(self, memory_mb: int) -> None:
        self._memory_mb, self._command = memory_mb, python_module("app.api.helper_main", str(memory_mb))
        self._running: tuple[subprocess.Popen[bytes] | Forked, socket.socket] | None = None

    def start_as_fork(self) -> None:
        """For a server that has no thread yet, and has imported all that the helpers need."""
        from app.api.helper_main import main

        control, theirs = self._new_sockets()
        with theirs:
            self._running = Forked(lambda: main(self._memory_mb), theirs), control

    def _new_sockets(self) -> tuple[socket.socket, socket.socket]:
        control, theirs = socket.socketpair()
        weakref.finalize(self, control.close)
        control.setblocking(False)
        return control, theirs

    async def fork(self) -> Helper:
        """Raises `OSError` if no helper can be started."""
        control = self._control()
        (channel, their_channel), (lifeline, their_lifeline) = socket.socketpair(), socket.socketpair()
        helper = Helper(channel, lifeline)
        try:
            with their_channel, their_lifeline:
                socket.send_fds(control, [b"+"], [their_channel.fileno(), their_lifeline.fileno()])
            await helper.started()
        except BaseException:
            helper.kill()
            raise
        return helper

    def _control(self) -> socket.socket:
        if self._running is None or self._running[0].poll() is not None:
            control, theirs = self._new_sockets()
            with theirs:
                environment = python_environment({"OPENBLAS_NUM_THREADS": "1"})  # threads do not survive a fork
                process = subprocess.Popen(
                    self._command, stdin=theirs.fileno(), stdout=subprocess.DEVNULL, env=environment
                )
            self._running = process, control
        return self._running[1]


def _close(*sockets: socket.socket) -> None:
    for each in sockets:
        each.close()


async def _read(source: socket.socket, count: int) -> bytearray:
    loop, data = asyncio.get_running_loop(), bytearray(count)
    rest = memoryview(data)
    while rest:
        if not (received := await loop.sock_recv_into(source, rest)):
            raise ConnectionError("the process ended")
        if rest := rest[received:]:
            await asyncio.sleep(0)  # a long answer must not keep the event loop to itself
    return data


async def _read_number(source: socket.socket) -> int:
    return int(NUMBER.unpack(await _read(source, NUMBER.size))[0])
