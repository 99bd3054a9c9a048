"""Real servers, each started once and only when a test asks for it. Everything stays on this machine."""

import contextlib
import subprocess
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import httpx
import pytest
from sqlalchemy import create_engine, make_url

from app.runner import Runner
from app.runner.processes import python_module
from app.settings import Settings
from app.store.database import Database
from app.store.migrate import migrate
from benchmarks import services
from benchmarks.services import Command

STALE_SECONDS = 3


@dataclass
class Service:
    url: str
    http: httpx.Client
    settings: dict[str, object]
    worker: Command
    """The command whose descendants run the jobs: `serve` itself in embedded mode."""
    cleanup: contextlib.ExitStack

    def start_worker(self) -> None:
        self.worker = self.cleanup.enter_context(Command(self.settings, "worker"))


@contextlib.contextmanager
def running_service(**settings: object) -> Iterator[Service]:
    settings = {"stale_seconds": STALE_SECONDS, "concurrency": 1, **settings}
    with contextlib.ExitStack() as stack:
        serve = stack.enter_context(Command(settings, "serve", "--port", "0"))
        worker = stack.enter_context(Command(settings, "worker")) if "broker_url" in settings else serve
        http = stack.enter_context(httpx.Client(base_url=serve.url, timeout=150, trust_env=False))
        yield Service(serve.url, http, settings, worker, stack)


@pytest.fixture(scope="session")
def new_postgres_database() -> Iterator[Callable[[], str]]:
    """Gives the URL of another empty database each time it is called."""
    with services.postgres() as server:
        url = make_url(server).set(drivername="postgresql+psycopg")
        admin = create_engine(url, isolation_level="AUTOCOMMIT")

        def create() -> str:
            name = f"test_{uuid.uuid4().hex}"
            with admin.connect() as connection:
                connection.exec_driver_sql(f"CREATE DATABASE {name}")
            return url.set(database=name).render_as_string(hide_password=False)

        yield create
        admin.dispose()


@pytest.fixture(scope="session")
def embedded(tmp_path_factory) -> Iterator[Service]:
    with running_service(data_dir=tmp_path_factory.mktemp("data") / "a new folder, 100% odd?") as service:
        yield service


@pytest.fixture(scope="session")
def distributed(new_postgres_database) -> Iterator[Service]:
    """The three commands that docker-compose.yml runs."""
    with services.valkey() as broker_url:
        settings = {"database_url": new_postgres_database(), "broker_url": broker_url}
        subprocess.run(python_module("app.cli", "migrate"), env=services.environment(settings), check=True)
        with running_service(**settings) as service:
            yield service


@pytest.fixture(params=["embedded", "distributed"])
def service(request) -> Service:
    return request.getfixturevalue(request.param)


@pytest.fixture
def http(service) -> httpx.Client:
    return service.http


@pytest.fixture(params=["sqlite", "postgresql"])
def empty_database(request, tmp_path) -> Iterator[Database]:
    url = request.getfixturevalue("new_postgres_database")() if request.param == "postgresql" else None
    with contextlib.closing(Database(Settings(data_dir=tmp_path, database_url=url))) as database:
        yield database


@pytest.fixture
def database(empty_database) -> Database:
    migrate(empty_database)
    return empty_database


@pytest.fixture
def sqlite(tmp_path) -> Iterator[Database]:
    with contextlib.closing(Database(Settings(data_dir=tmp_path, database_url=None))) as database:
        migrate(database)
        yield database


@pytest.fixture(scope="session")
def rogue_runner() -> Iterator[Runner]:
    """A runner whose solver does what the plan's `name` says: see `tests.runner.rogue`."""
    with Runner(memory_limit=300 * 2**20, warm_module="tests.runner.rogue") as runner:
        yield runner
