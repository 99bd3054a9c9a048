"""The HTTP server, with the embedded worker beside it when no broker is set."""

import contextlib
import ipaddress
import logging
import socket
import subprocess
import threading
from collections.abc import Callable, Iterator
from typing import Self

import uvicorn
from sqlalchemy import exc

from app.api.application import create_app
from app.cli.display import fail
from app.runner.processes import python_environment, python_module
from app.settings import LOG_FORMAT, Settings
from app.store.broker import Broker
from app.store.database import Database
from app.store.migrate import SchemaMismatch, prepare

logger = logging.getLogger(__name__)


def open_database(settings: Settings, make_ready: Callable[[Database], None]) -> Database:
    try:
        database = Database(settings)
        make_ready(database)
    except SchemaMismatch as error:
        fail(str(error), code=1)
    except exc.DBAPIError as error:
        fail("The database cannot be opened:", *str(error.orig).splitlines(), code=1)
    except (OSError, ValueError, exc.ArgumentError) as error:
        fail(f"The database cannot be opened: {error}", code=1)
    return database


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        fail(f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another --host or --port.", code=1)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # asyncio sets it only on sockets that it opened
    return listener


@contextlib.contextmanager
def _embedded_worker(settings: Settings) -> Iterator[None]:
    """Keeps one worker process alive. It drains and exits when the pipe to it closes, so also when we are killed."""
    closing = threading.Event()

    def keep_alive() -> None:
        command, environment = python_module("workers.embedded"), python_environment(settings.as_environment())
        while not closing.is_set():
            with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, start_new_session=True) as worker:
                while not closing.wait(1) and worker.poll() is None:
                    pass
            if not closing.is_set():
                logger.error("The embedded worker ended with code %s; starting another", worker.returncode)

    keeper = threading.Thread(target=keep_alive, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        closing.set()
        keeper.join(15)


class Server:
    """Listens from the moment it is entered, and answers while `run` runs."""

    def __init__(self, settings: Settings, host: str, port: int) -> None:
        logging.basicConfig(level="WARNING", format=LOG_FORMAT)
        self._settings = settings
        self._cleanup = contextlib.ExitStack()
        self._listener = self._cleanup.enter_context(_listen(host, port))
        address, port = self._listener.getsockname()[:2]
        self.on_loopback = ipaddress.ip_address(address).is_loopback
        self.url = f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"

    def __enter__(self) -> Self:
        settings = self._settings
        database = self._cleanup.enter_context(contextlib.closing(open_database(settings, prepare)))
        if settings.broker_url is None:
            broker = None
            self._cleanup.enter_context(_embedded_worker(settings))
        else:
            broker = self._cleanup.enter_context(contextlib.closing(Broker(settings.broker_url)))
        app = create_app(database, broker, closing=lambda: self._uvicorn.should_exit)
        config = uvicorn.Config(app, log_config=None, log_level=settings.log_level, timeout_graceful_shutdown=10)
        self._uvicorn: uvicorn.Server = uvicorn.Server(config)
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def run(self) -> None:
        self._uvicorn.run([self._listener])

    @contextlib.contextmanager
    def in_background(self) -> Iterator[None]:
        thread = threading.Thread(target=self.run, daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._uvicorn.should_exit = True
            thread.join()
