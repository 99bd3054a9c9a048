"""The service's own small client, and its only public Python interface. `planwell_client` is the full, typed one.

    with Client("http://127.0.0.1:8000") as client:
        result = client.solve(client.example("bakery"), time_limit=10)

Plans, jobs and results are plain dictionaries, as the API gives them. Keyword `options` are the options of a job.
"""

from collections.abc import Callable, Iterator
from typing import Any, Self

from app._transport.blocking import Transport
from app._transport.protocol import if_match, once

__all__ = ["Client", "PlanwellError"]

_Json = dict[str, Any]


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
        self._api = Transport(url, timeout, key, patience, error=PlanwellError, cautious=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._api.close()

    def solve(self, plan: _Json | str, **options: Any) -> _Json:
        """Submit a job, wait for its end, and return its result."""
        job = self.wait(self.submit(plan, **options)["id"])
        if job["state"] == "failed":
            raise PlanwellError(None, [job["error"]])
        return self.result(job["id"])

    def submit(self, plan: _Json | str, *, idempotency_key: str | None = None, **options: Any) -> _Json:
        """Queue a job on a plan, or on the id of a stored plan, and return the job."""
        if isinstance(plan, str):
            return self._api.call("POST /v1/plans/{plan_id}/jobs", plan, json=options, headers=once(idempotency_key))
        return self._api.call("POST /v1/jobs", json={"plan": plan, "options": options}, headers=once(idempotency_key))

    def jobs(self, **filters: str) -> Iterator[_Json]:
        """Every job that matches, newest first: for example `jobs(external_id="week-12")`."""
        return self._api.pages("GET /v1/jobs", filters)

    def delete_job(self, job_id: str) -> None:
        self._api.call("DELETE /v1/jobs/{job_id}", job_id)

    def job(self, job_id: str) -> _Json:
        return self._api.call("GET /v1/jobs/{job_id}", job_id)

    def wait(
        self, job_id: str, timeout: float | None = None, on_progress: Callable[[_Json], None] | None = None
    ) -> _Json:
        """Return the job once it has ended, or raise `TimeoutError`. `on_progress` gets it about once a second."""
        return self._api.wait(job_id, timeout, on_progress)

    def result(self, job_id: str, *, evidence: bool = False) -> _Json:
        """The result, or the best so far while the job runs. With `evidence`, `check` can cost its solution."""
        return self._api.call("GET /v1/jobs/{job_id}/result", job_id, params={"evidence": True} if evidence else None)

    def stop(self, job_id: str) -> _Json:
        """Ask a job to end with its best solution. Follow with `wait`."""
        return self._api.call("POST /v1/jobs/{job_id}/stop", job_id)

    def compare(self, job_id: str, other_id: str) -> _Json:
        return self._api.call("GET /v1/jobs/{job_id}/compare/{other_id}", job_id, other_id)

    def create_plan(self, plan: _Json, *, idempotency_key: str | None = None) -> _Json:
        return self._api.call("POST /v1/plans", json=plan, headers=once(idempotency_key))

    def plans(self, **filters: str) -> Iterator[_Json]:
        """Every plan that matches, newest first, without its document."""
        return self._api.pages("GET /v1/plans", filters)

    def get_plan(self, plan_id: str) -> _Json:
        """The latest revision, with the document under `plan`."""
        return self._api.call("GET /v1/plans/{plan_id}", plan_id)

    def revise_plan(self, plan_id: str, plan: _Json, if_revision: int | None = None) -> _Json:
        """Add a revision. With `if_revision`, only if that is still the latest."""
        return self._api.call("PUT /v1/plans/{plan_id}", plan_id, json=plan, headers=if_match(if_revision))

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
        headers = once(idempotency_key) | if_match(if_revision)
        query |= {"job_id": job_id, "to": to}
        return self._api.call(
            "POST /v1/plans/{plan_id}/roll", plan_id, params=query, json=actuals or {}, headers=headers
        )

    def hand_over(
        self, job_id: str, to: str, staff: _Json | None = None, *, idempotency_key: str | None = None, **query: Any
    ) -> _Json:
        """Store a plan of the kind `to`, made from the job's solution. `staff` holds the `employees` of a roster."""
        request = {"params": query | {"to": to}, "json": staff or {}, "headers": once(idempotency_key)}
        return self._api.call("POST /v1/jobs/{job_id}/hand-over", job_id, **request)

    def delete_plan(self, plan_id: str) -> None:
        self._api.call("DELETE /v1/plans/{plan_id}", plan_id)

    def validate(self, plan: _Json) -> list[_Json]:
        """The plan's warnings. Its errors are raised."""
        return list(self._api.call("POST /v1/plans/validate", json=plan)["warnings"])

    def check(self, plan_id: str, solution: _Json) -> _Json:
        """The violations, objective, costs and report of a solution."""
        return self._api.call("POST /v1/plans/{plan_id}/check", plan_id, json={"solution": solution})

    def kinds(self) -> list[_Json]:
        return list(self._api.call("GET /v1/kinds")["items"])

    def example(self, name: str) -> _Json:
        return self._api.call("GET /v1/examples/{name}", name)
