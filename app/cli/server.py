"""The HTTP server, with the embedded worker beside it when no broker is set."""

import contextlib
import ipaddress
import logging
import socket
import subprocess
import threading
from collections.abc import Iterator
from typing import Self

import uvicorn

from app.api.application import create_app
from app.cli.database import open_database
from app.cli.display import fail
from app.logs import configure_logging
from app.planning.core.faults import quoted
from app.runner.processes import python_environment, python_module
from app.settings import Settings
from app.store.broker import Broker
from app.store.keys import Keys
from app.store.migrate import prepare

logger = logging.getLogger(__name__)


def _is_loopback(host: str) -> bool:
    try:
        return all(ipaddress.ip_address(found[4][0]).is_loopback for found in socket.getaddrinfo(host, None))
    except (OSError, ValueError):
        return False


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
        self._settings, self._host, self._port = settings, host, port

    def __enter__(self) -> Self:
        settings, on_loopback = self._settings, _is_loopback(self._host)
        configure_logging(settings)
        with contextlib.ExitStack() as cleanup:
            database = cleanup.enter_context(contextlib.closing(open_database(settings, prepare)))
            if not on_loopback and not Keys(database).ever_created():
                fail(
                    f"Refusing to listen on {quoted(self._host)}: with no API keys, anyone could use the service.",
                    "Create a key with `planwell keys create`, or listen on 127.0.0.1.",
                )
            self._listener = cleanup.enter_context(_listen(self._host, self._port))
            address, port = self._listener.getsockname()[:2]
            self.url = f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"
            broker = None
            if settings.broker_url is not None:
                broker = cleanup.enter_context(contextlib.closing(Broker(settings)))
                broker.check_tls()
            app = create_app(settings, database, broker, on_loopback=on_loopback, closing=self._is_closing)
            app.state.context.helpers.start_early()
            if broker is None:
                cleanup.enter_context(_embedded_worker(settings))
            config = uvicorn.Config(
                app, log_config=None, access_log=False, timeout_keep_alive=75, timeout_graceful_shutdown=10
            )
            self._uvicorn = uvicorn.Server(config)
            self._cleanup = cleanup.pop_all()
        return self

    def _is_closing(self) -> bool:
        return self._uvicorn.should_exit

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
