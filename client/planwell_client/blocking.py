# Generated from asynchronous.py by `make client`. Do not edit.
"""A call for every route of the API. Each names its route as the OpenAPI document does."""

import hashlib
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Literal, Self, Unpack, overload

from planwell_client import keywords as k
from planwell_client import models as m
from planwell_client.base import Model, plain
from planwell_client.errors import PlanwellError
from planwell_client.files import File
from planwell_client.kinds import read_plan, read_result, read_stored_plan
from planwell_client.requests import Document, Upload, query, request
from planwell_client.transport.blocking import Transport
from planwell_client.transport.protocol import Json, if_match, once

_Options = m.Options | Mapping[str, Any] | None
_PlanFormat = Literal["xlsx", "zip"]
_TRIAL_SECONDS = 360
"""The service holds a request for evidence open for up to five minutes."""


class _Submit(k.Options, total=False):
    idempotency_key: str | None


class _Solve(_Submit, total=False):
    on_progress: Callable[[m.Job], object] | None


class Client:
    """Talks to one service. A refusal raises `PlanwellError`, and a network error `httpx.TransportError`.

    `key` is an API key, by default that in `PLANWELL_API_KEY`. `timeout` is the seconds to wait for one answer. For
    `patience` seconds, a request is repeated while the service is unreachable or busy; a repeat never creates anything
    twice. Other arguments, such as `verify`, `proxy` or `headers`, go to httpx.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        timeout: float = 60,
        *,
        key: str | None = None,
        patience: float = 30,
        **http: Any,
    ) -> None:
        self._api = Transport(url, timeout, key, patience, error=PlanwellError, cautious=True, **http)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._api.close()

    # Jobs

    @overload
    def solve(self, plan: m.LotSizingPlan, options: _Options = None, **more: Unpack[_Solve]) -> m.LotSizingResult: ...
    @overload
    def solve(self, plan: m.RobustPlan, options: _Options = None, **more: Unpack[_Solve]) -> m.RobustResult: ...
    @overload
    def solve(self, plan: m.ShopPlan, options: _Options = None, **more: Unpack[_Solve]) -> m.ShopResult: ...
    @overload
    def solve(self, plan: m.ShiftsPlan, options: _Options = None, **more: Unpack[_Solve]) -> m.ShiftsResult: ...
    @overload
    def solve(self, plan: m.RosterPlan, options: _Options = None, **more: Unpack[_Solve]) -> m.RosterResult: ...
    @overload
    def solve(
        self, plan: m.ServiceLevelPlan, options: _Options = None, **more: Unpack[_Solve]
    ) -> m.ServiceLevelResult: ...
    @overload
    def solve(self, plan: m.CoveragePlan, options: _Options = None, **more: Unpack[_Solve]) -> m.CoverageResult: ...
    @overload
    def solve(self, plan: m.HubSizingPlan, options: _Options = None, **more: Unpack[_Solve]) -> m.HubSizingResult: ...
    @overload
    def solve(self, plan: Document | Upload, options: _Options = None, **more: Unpack[_Solve]) -> m.Result: ...
    def solve(self, plan: Document | Upload, options: _Options = None, **more: Any) -> m.Result:
        """Submit a job, wait for its end, and return its result. Check its `status` before you act on it."""
        on_progress = more.pop("on_progress", None)
        job = self.wait((self.submit(plan, options, **more)).id, on_progress=on_progress)
        if job.error is not None and job.state == "failed":
            raise PlanwellError(None, [job.error.to_dict()])
        return self.result(job.id)

    def submit(self, plan: Document | Upload, options: _Options = None, **more: Unpack[_Submit]) -> m.Job:
        """Queue a job on a plan, on files that hold one, or on a stored plan: a string is a plan's id."""
        key = more.pop("idempotency_key", None)
        chosen = plain(options or {}) | more
        if isinstance(plan, Model | Mapping):
            sent = request({"plan": plan, "options": chosen}, headers=once(key))
            return m.Job.from_dict(self._api.call("POST /v1/jobs", **sent))
        if not isinstance(plan, str):
            plan_key = key and hashlib.sha256(f"plan of {key}".encode()).hexdigest()
            plan = (self.create_plan(plan, idempotency_key=plan_key)).id
        sent = request(chosen, headers=once(key))
        return m.Job.from_dict(self._api.call("POST /v1/plans/{plan_id}/jobs", plan, **sent))

    def jobs(self, **filters: Unpack[k.ListJobs]) -> Iterator[m.Job]:
        """Every job that matches, newest first. `limit` is the size of the pages, which are fetched as needed."""
        for job in self._api.pages("GET /v1/jobs", query(filters)):
            yield m.Job.from_dict(job)

    def job(self, job_id: str) -> m.Job:
        """The job's state, and its best objective and bound so far."""
        return m.Job.from_dict(self._api.call("GET /v1/jobs/{job_id}", job_id))

    def wait(
        self, job_id: str, timeout: float | None = None, on_progress: Callable[[m.Job], object] | None = None
    ) -> m.Job:
        """Return the job once it has ended, or raise `TimeoutError`. `on_progress` gets it about once a second."""
        report = None if on_progress is None else lambda job: on_progress(m.Job.from_dict(job))
        return m.Job.from_dict(self._api.wait(job_id, timeout, report))

    def events(self, job_id: str) -> Iterator[m.Job]:
        """The job now and at each change. The last has ended. A broken stream is opened again."""
        for job in self._api.events("GET /v1/jobs/{job_id}/events", job_id):
            yield m.Job.from_dict(job)

    def stop(self, job_id: str) -> m.Job:
        """Ask a job to end with its best solution. Follow with `wait`."""
        return m.Job.from_dict(self._api.call("POST /v1/jobs/{job_id}/stop", job_id))

    def delete_job(self, job_id: str) -> None:
        """Delete a job with its result. Its plan stays."""
        self._api.send("DELETE /v1/jobs/{job_id}", job_id)

    def webhook(self, job_id: str) -> m.WebhookStatus:
        """How the delivery to the job's `webhook_url` stands."""
        return m.WebhookStatus.from_dict(self._api.call("GET /v1/jobs/{job_id}/webhook", job_id))

    # Results

    def result(self, job_id: str, *, evidence: bool = False) -> m.Result:
        """The result, or the best so far while the job runs. With `evidence`, `check` can cost its solution."""
        return read_result(self._api.call("GET /v1/jobs/{job_id}/result", job_id, params={"evidence": evidence}))

    def download_result(
        self, job_id: str, format: Literal["xlsx", "csv", "html", "ics", "zip"] = "xlsx", **how: Unpack[k.GetResult]
    ) -> File:
        """The result as a workbook, one table, a report or calendars."""
        return File.of(self._api.download("GET /v1/jobs/{job_id}/result", job_id, params=query(how, format=format)))

    def view(self, job_id: str) -> m.ResultView:
        """The result as indicators, tables and charts, in one form for every kind. Warns of what is cut short."""
        view = m.ResultView.from_dict(self._api.call("GET /v1/jobs/{job_id}/view", job_id))
        for fault in view.warnings:
            if fault.code == "view_shortened":
                warnings.warn(fault.message, stacklevel=2)
        return view

    def compare(self, job_id: str, other_id: str) -> Json:
        """What changed from one job's solution to the other's, and what that costs. The fields vary by kind."""
        return self._api.call("GET /v1/jobs/{job_id}/compare/{other_id}", job_id, other_id)

    def comparison(self, job_id: str, other_id: str) -> m.Comparison:
        """What changed, as figures and tables in one form for every kind, over the time that both plans cover."""
        answer = self._api.call("GET /v1/jobs/{job_id}/compare/{other_id}/view", job_id, other_id)
        return m.Comparison.from_dict(answer)

    def day_sheet(self, job_id: str, scenario: str | int | None = None) -> m.Result:
        """One scenario of a staff plan's result, by its name or its number from 1. It has `report.day_sheet`."""
        asked = query({"scenario": scenario})
        return read_result(self._api.call("GET /v1/jobs/{job_id}/day-sheet", job_id, params=asked))

    def download_day_sheet(
        self, job_id: str, format: Literal["xlsx", "csv", "html"] = "xlsx", **how: Unpack[k.GetDaySheet]
    ) -> File:
        """The day sheet of one scenario as a file."""
        asked = query(how, format=format)
        return File.of(self._api.download("GET /v1/jobs/{job_id}/day-sheet", job_id, params=asked))

    def plan_today(
        self, job_id: str, today: m.Today | Mapping[str, Any], options: _Options = None, **more: Unpack[_Submit]
    ) -> m.Job:
        """Queue a job that plans today's demand round this job's regular shifts."""
        headers = once(more.pop("idempotency_key", None))
        sent = request({"today": today, "options": plain(options or {}) | more}, headers=headers)
        return m.Job.from_dict(self._api.call("POST /v1/jobs/{job_id}/day-sheet", job_id, **sent))

    def hand_over(
        self,
        job_id: str,
        to: Literal["shop", "shifts", "roster"],
        staff: Document | Upload | None = None,
        *,
        if_revision: int | None = None,
        idempotency_key: str | None = None,
        **how: Unpack[k.HandOver],
    ) -> m.PlanReceipt:
        """Store a plan of the kind `to`, made from the job's solution. `staff` holds the `employees` of a roster."""
        sent = request(staff, query(how, to=to), once(idempotency_key) | if_match(if_revision))
        return m.PlanReceipt.from_dict(self._api.call("POST /v1/jobs/{job_id}/hand-over", job_id, **sent))

    def hand_overs(self, job_id: str) -> m.Chain:
        """The plans that the job's plan was made from, those made from it, and the hand-overs that the job offers."""
        return m.Chain.from_dict(self._api.call("GET /v1/jobs/{job_id}/hand-overs", job_id))

    # Plans

    def create_plan(
        self, plan: Document | Upload, *, idempotency_key: str | None = None, **reading: Unpack[k.CreatePlan]
    ) -> m.PlanReceipt:
        """Store a plan, given as a document or as files."""
        sent = request(plan, reading, once(idempotency_key))
        return m.PlanReceipt.from_dict(self._api.call("POST /v1/plans", **sent))

    def validate(self, plan: Document | Upload, **reading: Unpack[k.ValidatePlan]) -> list[m.Fault]:
        """The plan's warnings. Its errors are raised, and nothing is stored."""
        return m.Validation.from_dict(self._api.call("POST /v1/plans/validate", **request(plan, reading))).warnings

    def plans(self, **filters: Unpack[k.ListPlans]) -> Iterator[m.PlanSummary]:
        """Every plan that matches, newest first, without its document. `limit` is the size of the pages."""
        for plan in self._api.pages("GET /v1/plans", query(filters)):
            yield m.PlanSummary.from_dict(plan)

    def get_plan(self, plan_id: str, revision: int | None = None) -> m.StoredPlan:
        """One revision, by default the latest, with the document under `plan`."""
        return read_stored_plan(self._api.call(*_revision(plan_id, revision)))

    def revisions(self, plan_id: str, **paging: Unpack[k.ListRevisions]) -> Iterator[m.RevisionSummary]:
        """Every revision of a plan, newest first, without its document."""
        for revision in self._api.pages("GET /v1/plans/{plan_id}/revisions", query(paging), plan_id):
            yield m.RevisionSummary.from_dict(revision)

    def download_plan(self, plan_id: str, format: _PlanFormat = "xlsx", *, revision: int | None = None) -> File:
        """The plan as a workbook, or as a zip file of CSV files."""
        return File.of(self._api.download(*_revision(plan_id, revision), params={"format": format}))

    def revise_plan(
        self, plan_id: str, plan: Document | Upload, if_revision: int | None = None, **reading: Unpack[k.RevisePlan]
    ) -> m.PlanReceipt:
        """Add a revision. With `if_revision`, only if that is still the latest."""
        sent = request(plan, reading, if_match(if_revision))
        return m.PlanReceipt.from_dict(self._api.call("PUT /v1/plans/{plan_id}", plan_id, **sent))

    def update_demand(
        self, plan_id: str, table: Upload, if_revision: int | None = None, **reading: Unpack[k.UpdateDemand]
    ) -> m.PlanReceipt:
        """Add a revision with one table of demand, forecasts or orders."""
        sent = request(table, reading, if_match(if_revision))
        return m.PlanReceipt.from_dict(self._api.call("PUT /v1/plans/{plan_id}/demand", plan_id, **sent))

    def roll(
        self,
        plan_id: str,
        job_id: str,
        to: str,
        actuals: Document | Upload | None = None,
        *,
        if_revision: int | None = None,
        idempotency_key: str | None = None,
        **how: Unpack[k.Roll],
    ) -> m.PlanReceipt:
        """Add a revision that starts with the period `to`, from the job's solution and what really happened."""
        sent = request(actuals, query(how, job_id=job_id, to=to), once(idempotency_key) | if_match(if_revision))
        return m.PlanReceipt.from_dict(self._api.call("POST /v1/plans/{plan_id}/roll", plan_id, **sent))

    def delete_plan(self, plan_id: str, if_revision: int | None = None) -> None:
        """Delete a plan with its revisions, jobs and results."""
        self._api.send("DELETE /v1/plans/{plan_id}", plan_id, headers=if_match(if_revision))

    def check(self, plan_id: str, solution: Document, scenario: Document | None = None) -> m.Evaluation:
        """The violations, objective, costs and report of a solution, at once. `scenario` is demand to replay."""
        sent = request({"solution": solution} | ({} if scenario is None else {"scenario": scenario}))
        return m.Evaluation.from_dict(self._api.call("POST /v1/plans/{plan_id}/check", plan_id, **sent))

    # Exports of other systems

    def preview(self, export: Upload, **reading: Unpack[k.PreviewExport]) -> m.Preview:
        """How an export would be read. Nothing is stored, and what would refuse the import is under `errors`."""
        return m.Preview.from_dict(self._api.call("POST /v1/exports/preview", **request(export, reading)))

    def download_supplement(self, export: Upload, **reading: Unpack[k.MakeSupplement]) -> File:
        """The workbook to fill with what an export of Odoo or frePPLe lacks."""
        return File.of(self._api.download("POST /v1/exports/supplement", **request(export, reading)))

    def download_manufacturing_orders(
        self, job_id: str, format: Literal["xlsx", "csv"] = "xlsx", **which: Unpack[k.GetManufacturingOrders]
    ) -> File:
        """The new runs of a production plan, as the file that Odoo or frePPLe imports."""
        asked = query(which, format=format)
        return File.of(self._api.download("GET /v1/jobs/{job_id}/manufacturing-orders", job_id, params=asked))

    def mappings(self) -> list[m.MappingSummary]:
        """The workspace's saved mappings, by name."""
        return m.MappingList.from_dict(self._api.call("GET /v1/mappings")).items

    def get_mapping(self, name: str) -> m.SavedMapping:
        """A saved mapping, with the document under `mapping`."""
        return m.SavedMapping.from_dict(self._api.call("GET /v1/mappings/{name}", name))

    def save_mapping(self, name: str, mapping: Document) -> m.SavedMapping:
        """Save a mapping, in place of any with that name."""
        return m.SavedMapping.from_dict(self._api.call("PUT /v1/mappings/{name}", name, **request(mapping)))

    def delete_mapping(self, name: str) -> None:
        """Delete a saved mapping. The plans that were read with it stay."""
        self._api.send("DELETE /v1/mappings/{name}", name)

    # Calls that store nothing

    def sheets(self, source: Document | Upload, **reading: Unpack[k.PreviewSheets]) -> m.SheetsAnswer:
        """A plan as sheets of cells, or cells as a plan. `source` is a `SheetsRequest`, or files."""
        return m.SheetsAnswer.from_dict(self._api.call("POST /v1/sheets", **request(source, reading)))

    def what_if(
        self, plan: Document, solution: Document, changes: Iterable[m.Change | Mapping[str, Any]] = ()
    ) -> m.WhatIf:
        """Apply changes to a plan and its solution, and cost the outcome."""
        sent = request({"plan": plan, "solution": solution, "changes": list(changes)})
        return m.WhatIf.from_dict(self._api.call("POST /v1/what-if", **sent))

    def table(self, job_id: str, title: str | None = None) -> m.Table:
        """One table of the result with all its rows, by default the main one. It waits for the job's end."""
        self.wait(job_id)  # a running job could give the parts of one table from different solutions
        screen = self.screen(job_id, {"part": title})
        title = next(iter(screen.tables), "") if title is None else title
        if title not in screen.tables:
            raise LookupError(f"The result has no table {title!r}. It has: {', '.join(screen.tables) or 'none'}.")
        if screen.part != title:
            screen = self.screen(job_id, {"part": title})
        part = screen.shapes[0].expect(m.TableRows)
        rows = part.rows
        while part.next_offset is not None:
            screen = self.screen(job_id, {"part": title, "offset": part.next_offset})
            part = screen.shapes[0].expect(m.TableRows)
            rows += part.rows
        return m.Table(title=title, columns=part.columns, rows=rows, headings=part.headings)

    def screen(self, job_id: str, wanted: m.ScreenRequest | Mapping[str, Any] | None = None) -> m.Screen:
        """The headline of a result and one of its tabs, with any changes made."""
        return m.Screen.from_dict(self._api.call("POST /v1/jobs/{job_id}/screen", job_id, **request(wanted or {})))

    def cost_changes(
        self, job_id: str, changes: Iterable[m.Change | Mapping[str, Any]], *, documents: bool = False
    ) -> m.TrialCost:
        """The cost and the broken rules of a job's solution after some changes."""
        sent = request({"changes": list(changes), "documents": documents})
        return m.TrialCost.from_dict(self._api.call("POST /v1/jobs/{job_id}/what-if", job_id, **sent))

    def find_evidence(self, job_id: str, changes: Iterable[m.Change | Mapping[str, Any]]) -> m.TrialEvidence:
        """What `screen` needs to cost changes that take a solver."""
        sent = request({"changes": list(changes)})
        answer = self._api.call("POST /v1/jobs/{job_id}/what-if/evidence", job_id, timeout=_TRIAL_SECONDS, **sent)
        return m.TrialEvidence.from_dict(answer)

    def estimate_uncertainty(self, history: m.History | Mapping[str, Any]) -> m.Proposals:
        """Propose each item's deviations and budget from its past demand and forecasts."""
        return m.Proposals.from_dict(self._api.call("POST /v1/uncertainty", **request(history)))

    def kinds(self) -> list[m.KindView]:
        """The kinds of plan, with their methods, schemas and the names of their examples."""
        return m.KindList.from_dict(self._api.call("GET /v1/kinds")).items

    def sheet_guides(self, kind: str) -> m.SheetGuides:
        """What each sheet and column of a kind's plans means."""
        return m.SheetGuides.from_dict(self._api.call("GET /v1/kinds/{name}/sheets", kind))

    def example(self, name: str) -> m.Plan:
        """A plan that is ready to solve."""
        return read_plan(self._api.call("GET /v1/examples/{name}", name))

    def download_example(self, name: str, format: _PlanFormat = "xlsx") -> File:
        """An example as a workbook, or as a zip file of CSV files."""
        return File.of(self._api.download("GET /v1/examples/{name}", name, params={"format": format}))

    def health(self) -> m.Health:
        """Answers if the service runs."""
        return m.Health.from_dict(self._api.call("GET /healthz"))

    def ready(self) -> m.Health:
        """Answers once the service can take jobs, and raises if that takes longer than `patience`."""
        return m.Health.from_dict(self._api.call("GET /readyz"))

    def metrics(self) -> str:
        """The metrics in Prometheus's text format."""
        return (self._api.send("GET /metrics")).text


def _revision(plan_id: str, revision: int | None) -> tuple[str, *tuple[str | int, ...]]:
    if revision is None:
        return "GET /v1/plans/{plan_id}", plan_id
    return "GET /v1/plans/{plan_id}/revisions/{revision}", plan_id, revision
