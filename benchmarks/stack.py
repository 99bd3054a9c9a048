"""A whole installation as processes on this machine, whose parts can be ended and started again."""

import contextlib
import tempfile
from typing import Any, Self

from app.settings import Settings
from app.store.database import Database
from app.store.migrate import migrate
from benchmarks.servers import Postgres, Redis
from benchmarks.services import Command

MODES = ("embedded", "distributed")


class Stack:
    """`embedded` is `serve` on SQLite. `distributed` is PostgreSQL, Redis, `serve` and some Celery workers."""

    def __init__(self, mode: str, workers: int = 1, **settings: Any) -> None:
        self.distributed, self.settings = mode == "distributed", settings
        self._worker_count = workers if self.distributed else 0

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as self._cleanup:
            enter = self._cleanup.enter_context
            self.settings["data_dir"] = enter(tempfile.TemporaryDirectory())
            if self.distributed:
                self.postgres, self.redis = enter(contextlib.closing(Postgres())), enter(contextlib.closing(Redis()))
                self.settings |= {"database_url": self.postgres.url, "broker_url": self.redis.url}
            # Naming the URL, even as None, keeps the developer's own database out of it.
            self.database = enter(contextlib.closing(Database(Settings(**{"database_url": None, **self.settings}))))
            migrate(self.database)
            self.workers = [self._start("worker") for _ in range(self._worker_count)]
            self._start_api()
            self._cleanup = self._cleanup.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def _start(self, *arguments: str) -> Command:
        return self._cleanup.enter_context(Command(self.settings, *arguments))

    def start_another_api(self) -> Command:
        return self._start("serve", "--port=0")

    def _start_api(self) -> None:
        self.api = self.start_another_api()
        self.url = self.api.url

    def revive(self) -> None:
        """Start again whatever has ended, as a service manager would. The API then has another `url`."""
        self.workers = [each if each.process.poll() is None else self._start("worker") for each in self.workers]
        if self.api.process.poll() is not None:
            self._start_api()
