"""Other callers' requests while a thousand wait for their jobs, and after callers of large checks have hung up."""

import contextlib
import json
import socket
import time
from collections.abc import Iterator, Sequence
from statistics import fmean
from urllib.parse import urlsplit

import psutil

from app.api.server_process import allow_many_open_files
from app.client import Client
from app.planning.core.options import Options
from app.store.keys import DEFAULT_WORKSPACE
from app.store.submissions import NewJob
from app.store.workspace import Workspace
from benchmarks.load.timing import Connection, Measured, Timings, new_key
from benchmarks.service_plans import small_plan, wide_plan
from benchmarks.stack import Stack
from benchmarks.tables import markdown

WAITING, ABANDONED = 1000, 10
SECONDS = 16
"""Long enough for every stream's keep-alive."""
WAYS = {"`?wait=300`": "?wait=300", "Event streams": "/events"}
MOST_SLOWDOWN = 1.5
VALIDATE, SMALL = "/v1/plans/validate", json.dumps(small_plan()).encode()
MOST_SECONDS = 0.25


@contextlib.contextmanager
def callers(url: str, key: str, paths: Sequence[str], body: str = "") -> Iterator[None]:
    """Each sends its request and reads nothing. They hang up on leaving."""
    address, method = urlsplit(url), "POST" if body else "GET"
    headers = f"Host: {address.netloc}\r\nAuthorization: Bearer {key}\r\nContent-Length: {len(body)}\r\n"
    with contextlib.ExitStack() as sockets:
        for path in paths:
            connection = sockets.enter_context(socket.create_connection((address.hostname, address.port or 80)))
            connection.sendall(f"{method} {path} HTTP/1.1\r\n{headers}Accept-Encoding: gzip\r\n\r\n{body}".encode())
        yield


def await_waiting(connection: Connection, count: int) -> None:
    deadline = time.monotonic() + 120
    while f"planwell_waiting_callers {count}.0" not in connection.read("/metrics").decode():
        if time.monotonic() > deadline:
            raise TimeoutError(f"The service did not come to {count} waiting callers.")
        time.sleep(0.2)


def queued_jobs(stack: Stack, key: str, count: int) -> list[str]:
    with Client(stack.url, key=key) as client:
        plan_id = client.create_plan(small_plan())["id"]
    workspace = Workspace(stack.database, DEFAULT_WORKSPACE)
    revision, job = workspace.revision(plan_id)[1], NewJob.of(Options())
    return [f"/v1/jobs/{workspace.add_job(revision, job)[0].id}" for _ in range(count)]


def measure_waiting(scale: float) -> Measured:
    """Two services on one database are asked in turn, so that a slow spell of the machine falls on both alike."""
    allow_many_open_files()
    rows, met = [], True
    with Stack("distributed", workers=0) as stack, contextlib.ExitStack() as cleanup:
        key, other = new_key(stack), stack.start_another_api()
        jobs, server = queued_jobs(stack, key, WAITING), psutil.Process(stack.api.process.pid)
        quiet, crowded = (cleanup.enter_context(contextlib.closing(Connection(u, key))) for u in (other.url, stack.url))
        requests = {"Poll a job": (jobs[0], None), "Validate a small plan": (VALIDATE, SMALL)}
        for connection in (quiet, crowded):
            connection.time(Timings(), VALIDATE, SMALL)
        for way, suffix in WAYS.items():
            with callers(stack.url, key, [job + suffix for job in jobs]):
                await_waiting(crowded, WAITING)
                time.sleep(1)  # new callers' jobs are looked at more often
                before = sum(server.cpu_times()[:2])
                time.sleep(idle_seconds := SECONDS * scale)
                share = (sum(server.cpu_times()[:2]) - before) / idle_seconds
                pairs = {name: (Timings(), Timings()) for name in requests}
                deadline = time.monotonic() + SECONDS * scale
                while time.monotonic() < deadline:
                    for name, pair in pairs.items():
                        for connection, timings in zip((quiet, crowded), pair, strict=True):
                            connection.time(timings, *requests[name])
                await_waiting(crowded, WAITING)
            await_waiting(crowded, 0)
            for name, (alone, beside) in pairs.items():
                means = fmean(alone.seconds), fmean(beside.seconds)
                ratios = means[1] / means[0], *(beside.milliseconds(p) / alone.milliseconds(p) for p in (50, 95))
                rows.append([way, f"{share:.1%}", name, f"{1000 * means[0]:.1f}", *(f"{r:.2f}" for r in ratios)])
                met &= not alone.errors + beside.errors and max(ratios) < MOST_SLOWDOWN
    header = [f"{WAITING:,} wait by", "They take, of a core", "Request", "Mean alone, ms", "Mean, times", "p50, times"]
    return Measured(markdown([*header, "p95, times"], rows), f"under {MOST_SLOWDOWN} times as slow", met)


def measure_abandoned(scale: float) -> Measured:
    phases = {name: Timings() for name in ("Before", "While they wait", "After they hang up")}
    with Stack("embedded", concurrency=1) as stack, Client(stack.url, key=(key := new_key(stack))) as client:
        check = f"/v1/plans/{client.create_plan(wide_plan(400, 365))['id']}/check"
        client.solve(small_plan())
        with contextlib.closing(Connection(stack.url, key)) as connection:

            def validate(phase: str) -> None:
                for _ in range(max(5, round(50 * scale))):
                    connection.time(phases[phase], VALIDATE, SMALL)

            validate("Before")
            with callers(stack.url, key, [check] * ABANDONED, json.dumps({"solution": {"runs": []}})):
                validate("While they wait")
            validate("After they hang up")
        ended = stack.api.output.count('"status": 499')
    rows = ([name, *(f"{each.milliseconds(share):.1f}" for share in (50, 100))] for name, each in phases.items())
    table = markdown(["Validating a small plan", "p50, ms", "Slowest, ms"], rows)
    met = all(not each.errors and max(each.seconds) < MOST_SECONDS for each in phases.values())
    note = f"{ended} of the {ABANDONED} checks were ended unfinished."
    return Measured(f"{table}\n\n{note}", f"none slower than {1000 * MOST_SECONDS:.0f} ms", met and ended > 0)
