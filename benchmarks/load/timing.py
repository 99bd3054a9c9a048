"""Timed requests. They use the standard library's client, which takes the least from the cores under test."""

import http.client
import math
import time
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import urlsplit

import numpy as np

from app.store.keys import DEFAULT_WORKSPACE, Keys
from benchmarks.stack import Stack


class Measured(NamedTuple):
    table: str
    target: str
    met: bool


def new_key(stack: Stack) -> str:
    """Every measurement includes the look-up of a key."""
    return Keys(stack.database).create(DEFAULT_WORKSPACE)[1]


@dataclass
class Timings:
    seconds: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def milliseconds(self, percentile: float) -> float:
        return 1000 * float(np.percentile(self.seconds, percentile)) if self.seconds else math.inf


class Connection:
    def __init__(self, url: str, key: str = "") -> None:
        self._http = http.client.HTTPConnection(urlsplit(url).netloc, timeout=120)
        self._headers = {"Authorization": f"Bearer {key}"}

    def time(self, timings: Timings, path: str, body: bytes | None = None) -> float:
        """The seconds that it took, whatever the answer."""
        started = time.perf_counter()
        try:
            self._http.request("GET" if body is None else "POST", path, body, self._headers)
            response = self._http.getresponse()
            response.read()
        except (OSError, http.client.HTTPException) as error:
            timings.errors.append(repr(error))
            self._http.close()
            return time.perf_counter() - started
        seconds = time.perf_counter() - started
        if response.status == 200:
            timings.seconds.append(seconds)
        else:
            timings.errors.append(str(response.status))
        return seconds

    def read(self, path: str) -> bytes:
        self._http.request("GET", path, headers=self._headers)
        return self._http.getresponse().read()

    def close(self) -> None:
        self._http.close()
