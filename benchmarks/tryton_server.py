"""A real Tryton on loopback, for the connector's tests and benchmark.

It is installed in an environment of its own under `build/tryton`, or under `TRYTON_CACHE` if that is set. That and the
activation of its modules take a minute or two, and are done once for each list of pinned versions.
"""

import contextlib
import fcntl
import hashlib
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.servers import free_port, started
from planwell_client.connectors.tryton.rpc import VARIABLES, Session

REQUIREMENTS = Path(__file__).with_name("tryton-requirements.txt")
MODULES = ("production_routing", "production_work", "stock_supply_production", "stock_forecast", "sale")
PASSWORD = "planwell-test-password"
DATABASE = "plant"


def _environment(home: Path) -> dict[str, str]:
    """The developer's own Tryton, and this project's packages, must not reach the server."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("TRYTON", "PYTHON"))}
    return inherited | {"TRYTOND_DATABASE__URI": "sqlite://", "TRYTOND_DATABASE__PATH": str(home)}


def installed() -> Path:
    """The folder that holds Tryton's environment and `activated.sqlite`, a database with no data of a business."""
    cache = Path(os.environ.get("TRYTON_CACHE") or Path(__file__).parent.parent / "build" / "tryton").resolve()
    pins = hashlib.sha256(f"{REQUIREMENTS.read_text()}{MODULES}{sys.version_info[:2]}".encode()).hexdigest()[:12]
    home = cache / pins
    cache.mkdir(parents=True, exist_ok=True)
    with (cache / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (home / "ready").exists():
            shutil.rmtree(home, ignore_errors=True)
            _install(home)
            _activate(home)
            (home / "ready").touch()
    return home


def _install(home: Path) -> None:
    environment = _environment(home)
    subprocess.run([sys.executable, "-m", "venv", home / "venv"], env=environment, check=True)
    pip = [str(home / "venv/bin/python"), "-m", "pip", "install", "--quiet", "--requirement", str(REQUIREMENTS)]
    subprocess.run(pip, env=environment, check=True)


def _activate(home: Path) -> None:
    """The file must exist first. The password file and the address keep Tryton from asking."""
    (home / "activated.sqlite").touch()
    (home / "password").write_text(PASSWORD)
    options = ["-d", "activated", "--email", "admin@example.com", "--activate-dependencies", "-u", *MODULES]
    environment = _environment(home) | {"TRYTONPASSFILE": str(home / "password")}
    subprocess.run([str(home / "venv/bin/trytond-admin"), *options], env=environment, check=True)


def copy_database(source: Path, target: Path) -> None:
    """This is safe while a server has either of them open."""
    with contextlib.closing(sqlite3.connect(source)) as old, contextlib.closing(sqlite3.connect(target)) as new:
        old.backup(new)


class Trytond:
    """A server on a copy of a database. It refuses calls for more than `records_limit` records."""

    def __init__(self, database: Path | None = None, records_limit: int | None = None) -> None:
        programs, port = installed(), free_port()
        self._directory = tempfile.TemporaryDirectory(prefix="tryton-")
        home = Path(self._directory.name)
        self.file = home / f"{DATABASE}.sqlite"
        copy_database(database or programs / "activated.sqlite", self.file)
        settings = {"TRYTOND_WEB__LISTEN": f"127.0.0.1:{port}", "TRYTOND_WEB__ROOT": str(home / "www")}
        if records_limit:
            settings["TRYTOND_REQUEST__RECORDS_LIMIT"] = str(records_limit)
        command = [str(programs / "venv/bin/trytond"), "--database", DATABASE, "--verbose", "--verbose"]
        self.log = home / "log"
        self._process = started(command, self.log, "Running on http", environment=_environment(home) | settings)
        self.url = f"http://127.0.0.1:{port}"

    def variables(self, user: str = "admin") -> dict[str, str]:
        return dict(zip(VARIABLES, (self.url, DATABASE, user, PASSWORD), strict=True))

    def session(self, user: str = "admin") -> Session:
        return Session(self.url, DATABASE, user, PASSWORD)

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._directory.cleanup()
