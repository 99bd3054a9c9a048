"""Fifty clients poll a job's status while two searches keep both cores busy."""

import contextlib
import socket
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from app.client import Client
from app.runner.processes import python_environment, python_module
from benchmarks.load.timing import Connection, Measured, Timings, new_key
from benchmarks.service_plans import hard_plan
from benchmarks.stack import MODES, Stack
from benchmarks.tables import markdown

CLIENTS = 50
SECONDS = 8
PACES = {"once a second": 1.0, "without pause": 0.0}


@contextlib.contextmanager
def bare_route() -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        command = python_module("benchmarks.load.bare")
        with subprocess.Popen(command, stdin=listener.fileno(), env=python_environment({})) as server:
            try:
                yield f"http://127.0.0.1:{listener.getsockname()[1]}"
            finally:
                server.terminate()


def poll(url: str, path: str, key: str, pause: float, seconds: float) -> Timings:
    timings, deadline = Timings(), time.monotonic() + seconds

    def client(number: int) -> None:
        time.sleep(pause * number / CLIENTS)
        with contextlib.closing(Connection(url, key)) as connection:
            while (now := time.monotonic()) < deadline:
                connection.time(timings, path)
                time.sleep(max(0, now + pause - time.monotonic()))

    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(client, range(CLIENTS)))
    return timings


def measure(scale: float) -> Measured:
    rows, met, seconds = [], True, SECONDS * scale
    for mode in MODES:
        with (
            bare_route() as bare,
            Stack(mode, concurrency=2) as stack,
            Client(stack.url, key=(key := new_key(stack))) as client,
        ):
            jobs = [client.submit(hard_plan(), time_limit=600, gap=0, threads=1)["id"] for _ in range(2)]
            while any(client.job(job)["state"] == "queued" for job in jobs):
                time.sleep(0.2)
            for pace, pause in PACES.items():
                ours = poll(stack.url, f"/v1/jobs/{jobs[0]}", key, pause, seconds)
                theirs = poll(bare, "/", "", pause, seconds)
                latencies = (f"{each.milliseconds(share):.1f}" for each in (ours, theirs) for share in (50, 95))
                rows.append([mode, pace, f"{len(ours.seconds) / seconds:.0f}", len(ours.errors), *latencies])
                met &= not ours.errors
            met &= all((job["state"], job["attempt"]) == ("running", 1) for job in map(client.job, jobs))
    header = ["Mode", "Each client asks", "Answers/s", "Errors", "p50, ms", "p95, ms", "Bare p50, ms", "Bare p95, ms"]
    return Measured(markdown(header, rows), "no errors, with both searches running throughout", met)
