"""Real servers, each started once and only when a test asks for it. Everything stays on this machine."""

import contextlib
import gc
import os
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import httpx
import pytest
from sqlalchemy import create_engine, delete, make_url

from app.planning.core.proofs import CONTRADICTIONS_FILE
from app.runner import Runner
from app.settings import PREFIX, Settings
from app.store.database import Database
from app.store.keys import Keys
from app.store.migrate import migrate
from app.store.tables import KeyRow
from benchmarks.servers import MissingProgram, Postgres, Redis
from benchmarks.services import Command
from tests.authority import Authority
from tests.receiver import Receiver

STALE_SECONDS = 3
ERP_PAGES = "https://erp.example.com"


def pytest_configure() -> None:
    """The developer's own settings and key must not reach the tests."""
    for name in [name for name in os.environ if name.startswith(PREFIX)]:
        del os.environ[name]
    gc.set_threshold(50_000)  # imports and models allocate much, and leave few cycles


def pytest_collection_finish() -> None:
    """The libraries stay to the end, so no collection need visit them again."""
    gc.freeze()


LONGEST_FIRST = ("faults", "distributed", "tests.web", "embedded", "enumeration", "tests.cli", "tests.workers")
"""How the names of the longest groups begin. They start first, so that no process is left working alone at the end."""


def _group(item) -> str:
    """Tests that share a server, a browser or enumerated optima go to one process, so that those are made once."""
    parameters = getattr(getattr(item, "callspec", None), "params", {})
    used = {*item.fixturenames, str(parameters.get("service"))}
    if item.module.__name__.endswith("workers.test_faults"):
        return f"faults-{parameters.get('mode')}"
    if "browser" in used:
        return "tests.web"
    if "embedded" in used:
        return "embedded"
    if used & {"distributed", "guarded", "new_postgres_database"} or parameters.get("empty_database") == "postgresql":
        return "distributed"
    return "enumeration" if hasattr(item.module, "tiny_optimum") else item.module.__name__


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items) -> None:
    def turn(item) -> int:
        return next((n for n, start in enumerate(LONGEST_FIRST) if _group(item).startswith(start)), len(LONGEST_FIRST))

    items.sort(key=turn)
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group(item)))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """A test that needs a program which is not installed is skipped, unless `REQUIRE_PROGRAMS` is set."""
    report = yield
    if call.excinfo and call.excinfo.errisinstance(MissingProgram) and not os.environ.get("REQUIRE_PROGRAMS"):
        report.outcome, report.longrepr = "skipped", (__file__, 0, f"Skipped: {call.excinfo.value}")
    return report


@pytest.fixture(scope="session", autouse=True)
def contradictions_file(tmp_path_factory) -> Path:
    """Every process that the tests start notes here each bound that a checked plan contradicts."""
    file = tmp_path_factory.mktemp("bounds") / "contradicted"
    file.touch()
    os.environ[CONTRADICTIONS_FILE] = str(file)
    return file


@pytest.fixture(autouse=True)
def contradictions(contradictions_file) -> Iterator[Callable[[], list[str]]]:
    """A contradicted bound fails the test, unless the test calls this to take those that it expects."""

    def take() -> list[str]:
        lines = contradictions_file.read_text().splitlines()
        contradictions_file.write_text("")
        return lines

    yield take
    if unexpected := take():
        pytest.fail("\n".join(unexpected), pytrace=False)


@dataclass
class Service:
    url: str
    http: httpx.Client
    settings: dict[str, object]
    api: Command
    worker: Command
    """The command whose descendants run the jobs: `serve` itself in embedded mode."""
    database: Database
    cleanup: contextlib.ExitStack

    def start_worker(self) -> None:
        self.worker = self.cleanup.enter_context(Command(self.settings, "worker"))

    def caller(self, workspace: str | None = None, read_only: bool = False) -> httpx.Client:
        """A client with a new key, by default in a new workspace. From then on this service needs keys."""
        _, key = Keys(self.database).create(workspace or uuid.uuid4().hex, read_only=read_only)
        return self.cleanup.enter_context(_client(self.url, {"Authorization": f"Bearer {key}"}))

    @contextlib.contextmanager
    def keys_for_now(self) -> Iterator[None]:
        """Lets a test make keys on a shared service that has none, and leaves it without any again."""
        try:
            yield
        finally:
            with self.database.transaction() as session:
                session.execute(delete(KeyRow))


def _client(url: str, headers: dict[str, str] | None = None) -> httpx.Client:
    return httpx.Client(base_url=url, headers=headers, timeout=150, trust_env=False)


@contextlib.contextmanager
def running_service(with_worker: bool = True, **settings: object) -> Iterator[Service]:
    settings = {"stale_seconds": STALE_SECONDS, "concurrency": 1, "webhook_hosts": "127.0.0.1", **settings}
    settings.setdefault("preload", False)
    with contextlib.ExitStack() as stack:
        database = stack.enter_context(contextlib.closing(Database(Settings(**settings))))
        if "database_url" in settings:
            migrate(database)
        api = worker = stack.enter_context(Command(settings, "serve", "--port", "0"))
        if "broker_url" in settings and with_worker:
            worker = stack.enter_context(Command(settings, "worker"))
        yield Service(api.url, stack.enter_context(_client(api.url)), settings, api, worker, database, stack)


@pytest.fixture(scope="session")
def new_postgres_database() -> Iterator[Callable[[], str]]:
    """Gives the URL of another empty database each time it is called."""
    with contextlib.closing(Postgres(durable=False)) as server:
        url = make_url(server.url).set(drivername="postgresql+psycopg")
        admin = create_engine(url, isolation_level="AUTOCOMMIT")

        def create() -> str:
            name = f"test_{uuid.uuid4().hex}"
            with admin.connect() as connection:
                connection.exec_driver_sql(f"CREATE DATABASE {name}")
            return url.set(database=name).render_as_string(hide_password=False)

        yield create
        admin.dispose()


@pytest.fixture(scope="session")
def authority(tmp_path_factory) -> Authority:
    return Authority(tmp_path_factory.mktemp("certificates & keys"))


@pytest.fixture(scope="session")
def embedded(tmp_path_factory) -> Iterator[Service]:
    directory = tmp_path_factory.mktemp("data") / "a new folder, 100% odd?"
    with running_service(data_dir=directory, cors_origins=ERP_PAGES) as service:
        yield service


@pytest.fixture(scope="session")
def distributed(new_postgres_database) -> Iterator[Service]:
    """PostgreSQL, Redis, `serve` and `worker`, as in docker-compose.yml."""
    with (
        contextlib.closing(Redis()) as broker,
        running_service(database_url=new_postgres_database(), broker_url=broker.url) as service,
    ):
        yield service


@pytest.fixture(scope="session")
def guarded(new_postgres_database, tmp_path_factory) -> Iterator[Service]:
    """A service with keys and tight limits. Its broker is down and it has no worker, so its jobs stay queued."""
    absent = f"redis+socket://{tmp_path_factory.mktemp('broker')}/absent.sock"
    limits = {"max_body_mb": 1, "max_time_limit": 30, "max_threads": 4, "max_queued_jobs": 3, "request_memory_mb": 64}
    with running_service(False, database_url=new_postgres_database(), broker_url=absent, **limits) as service:
        service.caller()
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


@pytest.fixture
def receiver() -> Iterator[Receiver]:
    with contextlib.closing(Receiver()) as server:
        yield server
