"""The things that go wrong in a fault run. Each touches only the processes of its own stack."""

import contextlib
import random
import threading
import time
from collections.abc import Callable

import psutil

from app.settings import Settings
from app.store.broker import Broker
from benchmarks.services import Command, solve_processes
from benchmarks.stack import Stack

PER_ROUND = {
    "Solve process killed": 3,
    "Broker flushed": 3,
    "Messages delivered again": 3,
    "Broker killed and restarted": 2,
    "Database crashed and restarted": 2,
}


class Faults:
    def __init__(self, stack: Stack, rng: random.Random) -> None:
        self._stack, self._rng = stack, rng
        self.broken_promises: list[str] = []

    def kinds(self) -> dict[str, Callable[[], None]]:
        stack = self._stack
        kinds = {
            "Solve process killed": self._kill_solve,
            "Worker killed": self._kill_worker,
            "API killed": self._kill_api,
            "API sent SIGTERM": lambda: self._drain(self._busy_api()),
        }
        if stack.distributed:
            kinds |= {
                "Worker sent SIGTERM": lambda: self._drain(self._busy()[0]),
                "Pool process killed": lambda: self._supervisor().kill(),
                "Pool process frozen until superseded": self._freeze,
                "Broker flushed": stack.redis.flush,
                "Broker killed and restarted": lambda: self._outage(stack.redis.crash, stack.redis.start),
                "Database crashed and restarted": lambda: self._outage(stack.postgres.crash, stack.postgres.start),
                "Messages delivered again": self._repeat_messages,
            }
        return kinds

    def _busy(self) -> tuple[Command, psutil.Process]:
        """A command with a search under way, and that search's process, at a random moment of it."""
        deadline = time.monotonic() + 300
        while time.monotonic() < deadline:
            self._stack.revive()
            commands = self._stack.workers or [self._stack.api]
            with contextlib.suppress(psutil.Error):
                for command in self._rng.sample(commands, len(commands)):
                    for process in solve_processes(command.process.pid):
                        if "app.runner.warm" in process.cmdline() and self._rng.random() < 0.3:
                            return command, process
            time.sleep(0.1)  # each look reads every process of the machine
        logs = (command.output[-3000:] for command in [self._stack.api, *self._stack.workers])
        raise TimeoutError("\n".join(["No job has run for five minutes. The logs end:", *logs]))

    def _busy_api(self) -> Command:
        self._busy()
        return self._stack.api

    def _supervisor(self) -> psutil.Process:
        """The process that holds a job's claim: it is the parent of the warm process."""
        while True:
            with contextlib.suppress(psutil.Error, IndexError):
                return self._busy()[1].parents()[1]

    def _kill_solve(self) -> None:
        while True:
            with contextlib.suppress(psutil.NoSuchProcess):
                return self._busy()[1].kill()

    def _kill_worker(self) -> None:
        if self._stack.distributed:
            (process := self._busy()[0].process).kill()
            process.wait()
        else:
            self._supervisor().kill()

    def _kill_api(self) -> None:
        (process := self._busy_api().process).kill()
        process.wait()

    def _drain(self, command: Command) -> None:
        command.process.terminate()
        if (code := command.process.wait(30)) != 0:
            self.broken_promises.append(f"{command.process.args!r} exited with {code} on SIGTERM")

    def _freeze(self) -> None:
        """It wakes up, in the middle of later faults, believing that it still has its job."""
        process = self._supervisor()

        def wake() -> None:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.resume()

        process.suspend()
        threading.Timer(Settings(**self._stack.settings).stale_seconds + 3, wake).start()

    def _outage(self, crash: Callable[[], None], start: Callable[[], None]) -> None:
        crash()
        time.sleep(self._rng.uniform(0.3, 2))
        start()

    def _repeat_messages(self) -> None:
        with contextlib.closing(Broker(Settings(broker_url=self._stack.redis.url))) as broker:
            for _ in range(20):
                broker.wake_worker()
