"""The process that does one search, and tells its supervisor of every improvement.

It reads one `Request` from its socket, and takes anything after that as an order to stop. It writes lines of the form
`TAG JSON`, where the JSON is a `Result`, or for `BOUND` the pair of bound and gap, or for `ERROR` a sentence
and a traceback. `CHECKED` is an evaluation's whole result but for the report.
"""

import json
import os
import signal
import socket
import tempfile
import threading
import traceback
from typing import Any, BinaryIO, TypedDict

from app.planning.core.result import WorstCase
from app.planning.core.search import Search
from app.planning.kinds import parse_plan

DRAFT, BOUND, CHECKED, FINAL, ERROR = b"draft", b"bound", b"checked", b"final", b"error"


class Request(TypedDict):
    plan: dict[str, Any]
    options: dict[str, Any]
    started: float
    """When the time limit began, on the monotonic clock that all processes of a machine share."""


class Reporter:
    """Sends each improvement before the search goes on, so that a crash or a kill loses none.

    A draft has no report, which makes it cheaper than the check that accepted its solution.
    """

    def __init__(self, channel: socket.socket) -> None:
        self._channel = channel
        self._lock = threading.RLock()
        self._sent: tuple[float, bool, WorstCase | None] | None = None

    def send(self, tag: bytes, payload: str) -> None:
        with self._lock:
            self._channel.sendall(b"%s %s\n" % (tag, payload.encode()))

    def on_progress(self, search: Search[Any, Any]) -> None:
        with self._lock:
            best = search.best
            standing = (search.objective, search.proved, None if best is None else best.evaluation.worst_case)
            if standing == self._sent:
                self.send(BOUND, json.dumps([search.bound, search.gap]))
            else:
                self._sent = standing
                self.send(DRAFT, search.result(report=False).model_dump_json())


def run_search(channel: socket.socket, directory: str) -> int:
    """Serve one request in a fresh fork, and return the exit code."""
    os.setsid()
    # A solver program inherits an ignored or blocked SIGINT, and CBC needs that signal to hand over its best plan.
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    os.chdir(directory)
    os.environ["TMPDIR"] = os.environ["TMP"] = tempfile.tempdir = directory
    reporter, orders = Reporter(channel), channel.makefile("rb")
    try:
        request: Request = json.loads(orders.readline())
        kind, plan = parse_plan(request["plan"])
        search = Search(kind, plan, kind.parse_options(request["options"]), reporter.on_progress)
        search.started = request["started"]
        threading.Thread(target=_obey, args=(orders, search), daemon=True).start()
        reporter.on_progress(search)  # carries the plan's warnings, should nothing else ever be sent
        result = search.run(lambda checked: reporter.send(CHECKED, checked.model_dump_json()))
        reporter.send(FINAL, result.model_dump_json())
    except Exception as error:
        reporter.send(ERROR, json.dumps([f"it raised {error!r}"[:500], traceback.format_exc()]))
        return 1
    return 0


def _obey(orders: BinaryIO, search: Search[Any, Any]) -> None:
    try:
        while orders.read(1):
            search.stop()
    finally:  # the supervisor is gone, and the warm process may be too
        os.killpg(0, signal.SIGKILL)
