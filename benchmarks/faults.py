"""Breaks a running service at seeded moments while jobs stream in, then checks that each has exactly one result."""

import argparse
import math
import random
import signal
import sys
import threading
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import httpx
from sqlalchemy import func, select

from app.client import Client
from app.store.database import UNAVAILABLE
from app.store.tables import ACTIVE, JobRow
from benchmarks.fault_kinds import PER_ROUND, Faults
from benchmarks.job_audit import Findings, read_record, start_recording
from benchmarks.service_plans import hard_plan, small_plan
from benchmarks.service_tables import publish
from benchmarks.stack import MODES, Stack
from benchmarks.tables import markdown

FAULTS = {"distributed": 200, "embedded": 16}
RECOVERY_SECONDS = 30


class Submitter(threading.Thread):
    """An ERP that keeps a few jobs waiting, and repeats a request with the same key until it gets its 202."""

    def __init__(self, stack: Stack, rng: random.Random, time_limit: float) -> None:
        super().__init__(daemon=True)
        self._stack, self._rng, self._time_limit = stack, rng, time_limit
        self.done = threading.Event()
        self.accepted: list[str] = []
        self.answers = Counter[int | None]()
        """By status; None for a failed connection."""

    def run(self) -> None:
        with httpx.Client(timeout=60, trust_env=False) as http:
            while not self.done.wait(0.2):
                queued = self._request(http, "GET", params={"state": "queued"})
                if queued is not None and len(queued["items"]) >= 2:
                    continue
                options = {"time_limit": self._time_limit, "threads": 1, "gap": 0, "solution": {"runs": []}}
                body = {"plan": hard_plan(), "options": options} if self._rng.random() < 0.6 else {"plan": small_plan()}
                headers = {"Idempotency-Key": str(len(self.accepted))}
                while (job := self._request(http, "POST", json=body, headers=headers)) is None:
                    time.sleep(0.1)
                self.accepted.append(job["id"])

    def _request(self, http: httpx.Client, method: str, **request: Any) -> Any:
        try:
            response = http.request(method, f"{self._stack.url}/v1/jobs", **request)
        except httpx.TransportError:
            self.answers[None] += 1
            return None
        self.answers[response.status_code] += 1
        return response.json() if response.is_success else None


@dataclass(frozen=True)
class FaultRun:
    faults: Counter[str]
    accepted: int
    answers: Counter[int | None]
    findings: Findings


def _order(kinds: list[str], rng: random.Random) -> Iterator[str]:
    """Every kind once, and then in shuffled rounds that hold more of those that are quick to recover from."""
    while True:
        yield from rng.sample(kinds, len(kinds))
        kinds = [kind for kind in dict.fromkeys(kinds) for _ in range(PER_ROUND.get(kind, 1))]


def run_faults(
    mode: str, count: int, seed: int, time_limit: float = 2, minutes: float = math.inf, **settings: Any
) -> FaultRun:
    """The attempt cap is lifted, so that every job can succeed."""
    deadline = time.monotonic() + 60 * minutes
    rng, done, findings = random.Random(seed), Counter[str](), Findings()
    with Stack(mode, workers=2, concurrency=1, max_attempts=1000, **settings) as stack:
        start_recording(stack.database)
        faults = Faults(stack, random.Random(rng.random()))
        submitter = Submitter(stack, random.Random(rng.random()), time_limit)
        kinds = faults.kinds()
        submitter.start()
        for name in islice(_order(list(kinds), rng), count):
            time.sleep(rng.uniform(0, 0.6))
            print(f"{mode}, fault {done.total() + 1}: {name}", file=sys.stderr)
            kinds[name]()
            done[name] += 1
            stack.revive()
            if time.monotonic() > deadline:
                break
        submitter.done.set()
        submitter.join(120)
        _wait_until_idle(stack)
        record = read_record(stack.database)
        for job_id in submitter.accepted:
            findings.judge(job_id, record[job_id])
        findings.broken_promises += faults.broken_promises + _judge_answers(stack, submitter)
    return FaultRun(done, len(submitter.accepted), submitter.answers, findings)


def _wait_until_idle(stack: Stack) -> None:
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        stack.revive()
        try:
            with stack.database.transaction() as session:
                if not session.scalar(select(func.count()).where(JobRow.state.in_(ACTIVE))):
                    return
        except UNAVAILABLE:
            pass
        time.sleep(0.2)


def _judge_answers(stack: Stack, submitter: Submitter) -> list[str]:
    broken = [f"The API answered {status}" for status in submitter.answers if status not in (None, 200, 202, 503)]
    with Client(stack.url, key="", patience=30) as client:
        jobs = list(client.jobs())
        if sorted(job["id"] for job in jobs) != sorted(submitter.accepted):
            broken.append(f"{len(submitter.accepted)} jobs were accepted, and {len(jobs)} are stored")
        for job in (job for job in jobs if job["state"] == "succeeded"):
            verdict = client.check(job["plan_id"], client.result(job["id"])["solution"])
            if verdict["violations"] or abs(verdict["objective"] - job["objective"]) > 1e-6 * job["objective"]:
                broken.append(f"The result of {job['id']} does not pass its check")
    return broken


def table(run: FaultRun) -> str:
    return markdown(
        ["", "Count"],
        [
            *sorted(run.faults.items()),
            ["**Faults in all**", run.faults.total()],
            ["Jobs that got a 202", run.accepted],
            ["Requests answered 503", run.answers[503]],
            ["Attempts that were retried", run.findings.retries],
            ["Of those, from a stored plan", run.findings.retries_from_a_plan],
            ["Slowest recovery, s", f"{run.findings.slowest_recovery:.1f}"],
            ["**Broken promises**", len(run.findings.broken_promises)],
        ],
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mode", choices=MODES)
    parser.add_argument("--faults", type=int, help="another number than in the docs, which are then left alone")
    parser.add_argument("--minutes", type=float, default=math.inf, help="after these, judge the faults made so far")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # or the servers would outlive this process
    run = run_faults(
        arguments.mode, arguments.faults or FAULTS[arguments.mode], arguments.seed, minutes=arguments.minutes
    )
    broken = run.findings.broken_promises
    if run.findings.slowest_recovery > RECOVERY_SECONDS:
        broken.append(f"A recovery took more than {RECOVERY_SECONDS} s")
    publish(f"faults_{arguments.mode}", f"{table(run)}\n\nSeed {arguments.seed}.", in_full=arguments.faults is None)
    print(*broken, sep="\n")
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
