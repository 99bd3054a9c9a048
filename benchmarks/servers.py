"""The system's programs that benchmarks and tests start: PostgreSQL and Redis, on loopback, and Chromium."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import redis

PATIENCE = 60
CHROMIUM_FLAGS = (
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--disable-quic", "--no-first-run"),
)


class MissingProgram(RuntimeError):
    def __init__(self, name: str) -> None:
        super().__init__(f"There is no {name} on PATH: `make test-programs` installs it.")


def program(*names: str) -> Path:
    """The first of these that is installed. Debian keeps PostgreSQL's server programs off PATH."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    places = os.pathsep.join([os.environ.get("PATH", os.defpath), *map(str, debian)])
    for name in names:
        if path := shutil.which(name, path=places):
            return Path(path)
    raise MissingProgram(names[0])


def chromium() -> Path:
    return program("chromium", "chromium-browser", "google-chrome")


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


class Postgres:
    """A new, empty server."""

    def __init__(self) -> None:
        self._programs = program("initdb").resolve().parent
        self._directory = tempfile.TemporaryDirectory(prefix="postgres-")
        self._home, self._port, password = Path(self._directory.name), _free_port(), secrets.token_hex()
        (self._home / "password").write_text(password)
        # PostgreSQL refuses to run as root.
        self._user = "nobody" if os.geteuid() == 0 else None
        if self._user:
            for path in (self._home, self._home / "password"):
                shutil.chown(path, self._user)
        account = ("--username=postgres", "--auth=scram-sha-256", "--pwfile=password")
        self._run("initdb", *account, "--encoding=UTF8", "--locale=C", "--no-sync")
        self.url = f"postgresql://postgres:{password}@127.0.0.1:{self._port}/postgres"
        self.start()

    def _run(self, name: str, *arguments: str) -> None:
        command = [str(self._programs / name), "--pgdata=data", *arguments]
        done = subprocess.run(command, cwd=self._home, user=self._user, capture_output=True, text=True, check=False)
        if done.returncode:
            log = self._home / "log"
            raise RuntimeError(f"{name} failed:\n{done.stderr}{log.read_text() if log.exists() else ''}")

    def start(self) -> None:
        options = f"-h 127.0.0.1 -p {self._port} -k ''"
        self._run("pg_ctl", "--wait", f"--timeout={PATIENCE}", "--log=log", f"--options={options}", "start")

    def crash(self) -> None:
        """End it with no checkpoint, so that it has to replay its log."""
        self._run("pg_ctl", "--wait", "--mode=immediate", "stop")

    def close(self) -> None:
        if (self._home / "data" / "postmaster.pid").exists():
            self.crash()
        self._directory.cleanup()


class Redis:
    """A new, empty server that saves nothing."""

    def __init__(self) -> None:
        self._program, self._port = program("redis-server", "valkey-server"), _free_port()
        self._directory = tempfile.TemporaryDirectory(prefix="redis-")
        self.url = f"redis://127.0.0.1:{self._port}/0"
        self.start()

    def start(self) -> None:
        command = [str(self._program), "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        log = Path(self._directory.name) / "log"
        self._process = subprocess.Popen([*command, "--logfile", str(log)], cwd=log.parent)
        deadline = time.monotonic() + PATIENCE
        while not (log.exists() and "Ready to accept connections" in log.read_text()):
            if self._process.poll() is not None or time.monotonic() > deadline:
                self._process.kill()
                raise RuntimeError(f"Redis did not start:\n{log.read_text() if log.exists() else ''}")
            time.sleep(0.02)
        log.write_text("")

    def crash(self) -> None:
        self._process.kill()
        self._process.wait()

    def flush(self) -> None:
        with redis.Redis.from_url(self.url) as client:
            client.flushall()

    def close(self) -> None:
        self.crash()
        self._directory.cleanup()
