"""A small client for the HTTP API. This is Planwell's only public Python interface.

    with Client("http://127.0.0.1:8000") as client:
        result = client.solve(client.example("bakery"), time_limit=10)

Plans, jobs and results are plain dictionaries, as the API gives them. Keyword `options` are the options of a job.
"""

import os
import time
import uuid
from collections.abc import Callable, Iterator
from typing import Any, Self
from urllib.parse import quote

import httpx

__all__ = ["Client", "PlanwellError"]

_Json = dict[str, Any]
_TRY_AGAIN = (429, 502, 503, 504)


class PlanwellError(Exception):
    """The service refused a request, or a job ended without a result.

    `status` is the HTTP status, or None for a job that failed. Each of `errors` has `code`, `message` and `path`.
    """

    def __init__(self, status: int | None, errors: list[_Json]) -> None:
        super().__init__("; ".join(f"{e['path']}: {e['message']}" if e["path"] else e["message"] for e in errors))
        self.status, self.errors = status, errors


class Client:
    """Talks to one service. Network errors are raised as `httpx.TransportError`.

    `key` is an API key, by default that in `PLANWELL_API_KEY`. For `patience` seconds, a request is repeated while the
    service is unreachable or busy. A repeat never creates a second plan or job.
    """

    def __init__(
        self, url: str = "http://127.0.0.1:8000", timeout: float = 60, *, key: str | None = None, patience: float = 0
    ) -> None:
        local = httpx.URL(url).host in ("127.0.0.1", "localhost", "::1")  # a proxy cannot reach our loopback
        key = (os.environ.get("PLANWELL_API_KEY", "") if key is None else key).strip()
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self._http = httpx.Client(base_url=url, timeout=timeout, headers=headers, trust_env=not local)
        self._longest_wait, self._patience = min(timeout / 2, 30), patience

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def solve(self, plan: _Json | str, **options: Any) -> _Json:
        """Submit a job, wait for its end, and return its result."""
        job = self.wait(self.submit(plan, **options)["id"])
        if job["state"] == "failed":
            raise PlanwellError(None, [job["error"]])
        return self.result(job["id"])

    def submit(self, plan: _Json | str, *, idempotency_key: str | None = None, **options: Any) -> _Json:
        """Queue a job on a plan, or on the id of a stored plan, and return the job."""
        if isinstance(plan, str):
            return self._call("POST", "plans", plan, "jobs", json=options, headers=_once(idempotency_key))
        return self._call("POST", "jobs", json={"plan": plan, "options": options}, headers=_once(idempotency_key))

    def jobs(self, **filters: str) -> Iterator[_Json]:
        """Every job that matches, newest first: for example `jobs(external_id="week-12")`."""
        return self._list("jobs", filters)

    def delete_job(self, job_id: str) -> None:
        self._call("DELETE", "jobs", job_id)

    def job(self, job_id: str) -> _Json:
        return self._call("GET", "jobs", job_id)

    def wait(
        self, job_id: str, timeout: float | None = None, on_progress: Callable[[_Json], None] | None = None
    ) -> _Json:
        """Return the job once it has ended, or raise `TimeoutError`. `on_progress` gets it about once a second."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        step = self._longest_wait if on_progress is None else min(self._longest_wait, 1)
        while True:
            seconds = max(0, min(step, deadline - time.monotonic()))
            job = self._call("GET", "jobs", job_id, params={"wait": f"{seconds:.3f}"})
            if job["state"] not in ("queued", "running"):
                return job
            if on_progress is not None:
                on_progress(job)
            if time.monotonic() >= deadline:
                raise TimeoutError(f"The job {job_id} is still {job['state']}.")

    def result(self, job_id: str, *, evidence: bool = False) -> _Json:
        """The result, or the best so far while the job runs. With `evidence`, `check` can cost its solution."""
        return self._call("GET", "jobs", job_id, "result", params={"evidence": True} if evidence else None)

    def stop(self, job_id: str) -> _Json:
        """Ask a job to end with its best solution. Follow with `wait`."""
        return self._call("POST", "jobs", job_id, "stop")

    def compare(self, job_id: str, other_id: str) -> _Json:
        return self._call("GET", "jobs", job_id, "compare", other_id)

    def create_plan(self, plan: _Json, *, idempotency_key: str | None = None) -> _Json:
        return self._call("POST", "plans", json=plan, headers=_once(idempotency_key))

    def plans(self, **filters: str) -> Iterator[_Json]:
        """Every plan that matches, newest first, without its document."""
        return self._list("plans", filters)

    def get_plan(self, plan_id: str) -> _Json:
        """The latest revision, with the document under `plan`."""
        return self._call("GET", "plans", plan_id)

    def revise_plan(self, plan_id: str, plan: _Json, if_revision: int | None = None) -> _Json:
        """Add a revision. With `if_revision`, only if that is still the latest."""
        headers = {} if if_revision is None else {"If-Match": f'"{if_revision}"'}
        return self._call("PUT", "plans", plan_id, json=plan, headers=headers)

    def roll(
        self,
        plan_id: str,
        job_id: str,
        to: str,
        actuals: _Json | None = None,
        *,
        if_revision: int | None = None,
        idempotency_key: str | None = None,
        **query: Any,
    ) -> _Json:
        """Add a revision that starts with the period `to`, from the job's solution and what really happened."""
        headers = _once(idempotency_key) | ({} if if_revision is None else {"If-Match": f'"{if_revision}"'})
        query |= {"job_id": job_id, "to": to}
        return self._call("POST", "plans", plan_id, "roll", params=query, json=actuals or {}, headers=headers)

    def hand_over(
        self, job_id: str, to: str, staff: _Json | None = None, *, idempotency_key: str | None = None, **query: Any
    ) -> _Json:
        """Store a plan of the kind `to`, made from the job's solution. `staff` holds the `employees` of a roster."""
        request = {"params": query | {"to": to}, "json": staff or {}, "headers": _once(idempotency_key)}
        return self._call("POST", "jobs", job_id, "hand-over", **request)

    def delete_plan(self, plan_id: str) -> None:
        self._call("DELETE", "plans", plan_id)

    def validate(self, plan: _Json) -> list[_Json]:
        """The plan's warnings. Its errors are raised."""
        return list(self._call("POST", "plans", "validate", json=plan)["warnings"])

    def check(self, plan_id: str, solution: _Json) -> _Json:
        """The violations, objective, costs and report of a solution."""
        return self._call("POST", "plans", plan_id, "check", json={"solution": solution})

    def kinds(self) -> list[_Json]:
        return list(self._call("GET", "kinds")["items"])

    def example(self, name: str) -> _Json:
        return self._call("GET", "examples", name)

    def _list(self, table: str, query: dict[str, str]) -> Iterator[_Json]:
        while True:
            page = self._call("GET", table, params=query)
            yield from page["items"]
            if page["next_cursor"] is None:
                return
            query = {**query, "cursor": page["next_cursor"]}

    def _send(self, method: str, path: str, **request: Any) -> httpx.Response:
        deadline, pause = time.monotonic() + self._patience, 0.1
        while True:
            try:
                response = self._http.request(method, path, **request)
                if response.status_code not in _TRY_AGAIN or time.monotonic() + pause > deadline:
                    return response
            except httpx.TransportError:
                if time.monotonic() + pause > deadline:
                    raise
            time.sleep(pause)
            pause = min(1.5 * pause, 5)

    def _call(self, method: str, *steps: str, **request: Any) -> _Json:
        response = self._send(method, "/".join(["v1", *(quote(step, safe="") for step in steps)]), **request)
        if response.is_success:
            return dict(response.json()) if response.content else {}
        if response.headers.get("content-type") == "application/problem+json":
            raise PlanwellError(response.status_code, response.json()["errors"])
        message = f"{response.url} answered {response.status_code} {response.reason_phrase}."
        raise PlanwellError(response.status_code, [{"code": "http_error", "message": message, "path": ""}])


def _once(key: str | None) -> dict[str, str]:
    return {"Idempotency-Key": key or str(uuid.uuid4())}
