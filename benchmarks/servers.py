"""The system's programs that benchmarks and tests start: PostgreSQL, PgBouncer and Redis, on loopback, and Chromium."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import redis
from sqlalchemy import make_url

PATIENCE = 60
CHROMIUM_FLAGS = (
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--disable-quic", "--no-first-run"),
)


class MissingProgram(RuntimeError):
    def __init__(self, name: str) -> None:
        super().__init__(f"There is no {name} on PATH: `make test-programs` installs it.")


def program(*names: str) -> Path:
    """The first of these that is installed. Debian keeps PostgreSQL's server programs and PgBouncer off PATH."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    places = os.pathsep.join([os.environ.get("PATH", os.defpath), *map(str, debian), "/usr/sbin"])
    for name in names:
        if path := shutil.which(name, path=places):
            return Path(path)
    raise MissingProgram(names[0])


def chromium() -> Path:
    return program("chromium", "chromium-browser", "google-chrome")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def _unprivileged_owner(home: Path) -> str | None:
    """PostgreSQL and PgBouncer refuse to run as root, so root gives their files to another user."""
    if os.geteuid() != 0:
        return None
    for path in (home, *home.iterdir()):
        shutil.chown(path, "nobody")
    return "nobody"


class Postgres:
    """A new, empty server. One that is not `durable` never waits for the disk."""

    def __init__(self, durable: bool = True) -> None:
        self._fsync = "on" if durable else "off"
        self._programs = program("initdb").resolve().parent
        self._directory = tempfile.TemporaryDirectory(prefix="postgres-")
        self._home, self._port, password = Path(self._directory.name), free_port(), secrets.token_hex()
        (self._home / "password").write_text(password)
        self._user = _unprivileged_owner(self._home)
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
        options = f"-h 127.0.0.1 -p {self._port} -k '' -c fsync={self._fsync}"
        self._run("pg_ctl", "--wait", f"--timeout={PATIENCE}", "--log=log", f"--options={options}", "start")

    def crash(self) -> None:
        """End it with no checkpoint, so that it has to replay its log."""
        self._run("pg_ctl", "--wait", "--mode=immediate", "stop")

    def close(self) -> None:
        if (self._home / "data" / "postmaster.pid").exists():
            self.crash()
        self._directory.cleanup()


def started(
    command: list[str], log: Path, ready: str, user: str | None = None, environment: dict[str, str] | None = None
) -> subprocess.Popen[bytes]:
    """A server whose output, which goes to `log`, has said that it is `ready`."""
    with log.open("wb") as output:
        process = subprocess.Popen(command, cwd=log.parent, user=user, env=environment, stdout=output, stderr=output)
    deadline = time.monotonic() + PATIENCE
    while ready not in log.read_text():
        if process.poll() is not None or time.monotonic() > deadline:
            process.kill()
            raise RuntimeError(f"{command[0]} did not start:\n{log.read_text()}")
        time.sleep(0.02)
    return process


class PgBouncer:
    """In transaction mode before one database. Its few sessions take turns, so a client keeps changing session."""

    def __init__(self, database_url: str, sessions: int = 3) -> None:
        command, url, port = [str(program("pgbouncer")), "pgbouncer.ini"], make_url(database_url), free_port()
        self._directory = tempfile.TemporaryDirectory(prefix="pgbouncer-")
        home = Path(self._directory.name)
        (home / "users").write_text(f'"{url.username}" "{url.password}"\n')
        (home / "pgbouncer.ini").write_text(
            f"[databases]\n{url.database} = host={url.host} port={url.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = scram-sha-256\nauth_file = users\n"
            f"pool_mode = transaction\ndefault_pool_size = {sessions}\nserver_round_robin = 1\n"
        )
        self._process = started(command, home / "log", "process up", _unprivileged_owner(home))
        self.url = url.set(port=port).render_as_string(hide_password=False)

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._directory.cleanup()


class Redis:
    """A new, empty server that saves nothing. Given a PEM file with a certificate and its key, it speaks only TLS."""

    def __init__(self, certificate: Path | None = None) -> None:
        self._program, self._port = program("redis-server", "valkey-server"), free_port()
        self._directory = tempfile.TemporaryDirectory(prefix="redis-")
        self.url = f"{'rediss' if certificate else 'redis'}://127.0.0.1:{self._port}/0"
        self._listening = ["--port", str(self._port)]
        if certificate:
            self._listening = ["--port", "0", "--tls-port", str(self._port), "--tls-auth-clients", "no"]
            self._listening += ["--tls-cert-file", str(certificate), "--tls-key-file", str(certificate)]
        self.start()

    def start(self) -> None:
        command = [str(self._program), "--bind", "127.0.0.1", *self._listening, "--save", ""]
        self._process = started(command, Path(self._directory.name) / "log", "Ready to accept connections")

    def crash(self) -> None:
        self._process.kill()
        self._process.wait()

    def flush(self) -> None:
        with redis.Redis.from_url(self.url) as client:
            client.flushall()

    def close(self) -> None:
        self.crash()
        self._directory.cleanup()
