"""Request bodies to valid documents, with the faults of all their parts at once. This runs in helper processes."""

import json
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from pydantic_core import to_json

from app.api.export_bodies import ExportQuery, export_in
from app.api.uploads import Upload
from app.api.webhook_urls import webhook_refusal
from app.api.workload import READING_SHARE, require_room
from app.files.importing import read_export
from app.files.sheets.conclusion import Imported
from app.planning.core.documents import Document, Plan
from app.planning.core.faults import Fault, InvalidInput, faults_under, parse
from app.planning.core.options import Options
from app.planning.core.result import Evaluation
from app.planning.kinds import KINDS, AnyKind, parse_plan
from app.planning.uncertainty.history import Proposals, propose
from app.settings import Settings
from app.store.submissions import NewJob, NewPlan, Once

T = TypeVar("T")

WEBHOOK_URL = "webhook_url"
"""The one option that concerns the service and not the search."""


class _JobRequest(Document):
    plan: Any
    options: Any = None


class _CheckRequest(Document):
    solution: Any
    scenario: Any = None


def _accepted_plan(data: Any) -> tuple[AnyKind, Plan]:
    """A valid plan, of a size at which the other routes work."""
    kind, plan = parse_plan(data)
    require_room(plan, READING_SHARE)
    return kind, plan


def _member(data: Any, name: str, parser: Callable[[Any], T], faults: list[Fault]) -> T | None:
    """What `parser` makes of one member, if it is there. Its faults are added to `faults`."""
    try:
        return parser(data[name]) if isinstance(data, dict) and name in data else None
    except InvalidInput as error:
        faults += error.under(name).faults
        return None


def read_plan(body: Upload, key: str | None, asked: ExportQuery) -> tuple[NewPlan, Once | None]:
    if body.spreadsheets() is not None:
        imported = read_export(export_in(body, asked))
        return imported_plan(imported), body.once(key, imported.document)
    document = body.document()
    kind, plan = document.parse(_accepted_plan)
    return NewPlan.of(plan, document.text, kind.warnings(plan)), body.once(key, document.parse())


def read_demand(body: Upload, plan_text: str, asked: ExportQuery) -> NewPlan:
    return imported_plan(read_export(export_in(body, asked), json.loads(plan_text)))


def imported_plan(imported: Imported) -> NewPlan:
    require_room(imported.plan, READING_SHARE)
    return NewPlan.of(imported.plan, json.dumps(imported.document, ensure_ascii=False), imported.warnings)


def read_options(body: Upload, key: str | None, kind: str, settings: Settings) -> tuple[NewJob, Once | None]:
    document = body.document()
    return document.parse(lambda data: new_job(data, kind, settings)), body.once(key, document.parse())


def require_method(plan_text: str, job: NewJob) -> None:
    kind, plan = parse_plan(json.loads(plan_text))
    kind.require_method(plan, job.task, job.method, job.work_limit)


def read_plan_and_options(body: Upload, key: str | None, settings: Settings) -> tuple[NewPlan, NewJob, Once | None]:
    def read(data: Any) -> tuple[Any, NewJob]:
        def parse_options(options: Any) -> NewJob:
            # A faulty plan may still name its kind, which decides the methods and the form of a solution.
            name = data["plan"].get("kind") if isinstance(data.get("plan"), dict) else None
            return new_job({} if options is None else options, name, settings)

        faults: list[Fault] = []
        parsed = _member(data, "plan", _accepted_plan, faults)
        job = _member(data, "options", parse_options, faults)
        parse(_JobRequest, data, faults)
        return parsed, job or parse_options(None)

    document = body.document()
    (kind, plan), job = document.parse(read)
    with faults_under("options"):
        kind.require_method(plan, job.task, job.method, job.work_limit)
    return NewPlan.of(plan, document.member_text("plan"), kind.warnings(plan)), job, body.once(key, document.parse())


def new_job(data: Any, kind: object, settings: Settings) -> NewJob:
    url, faults = None, []
    if isinstance(data, dict):
        faults = list(_refused_options(data, settings))
        # Where the operator allows less than an option's default, that is the default.
        defaults = {"time_limit": min(Options().time_limit, settings.max_time_limit)}
        data = defaults | data | ({"threads": 1} if settings.max_threads == 1 and data.get("threads") is None else {})
        url = data.pop(WEBHOOK_URL, None)
    try:
        options = KINDS[kind].parse_options(data) if isinstance(kind, str) and kind in KINDS else parse(Options, data)
    except InvalidInput as error:
        refused = {fault.path for fault in faults}
        raise InvalidInput([*(fault for fault in error.faults if fault.path not in refused), *faults]) from None
    if faults:
        raise InvalidInput(faults)
    return NewJob.of(options, url)


def _refused_options(data: dict[str, Any], settings: Settings) -> Iterator[Fault]:
    for name, most in (("time_limit", settings.max_time_limit), ("threads", settings.max_threads)):
        if isinstance(value := data.get(name), int | float) and value > most:
            yield Fault(code="out_of_range", message=f"This service allows at most {most:g}; got {value:g}.", path=name)
    if isinstance(url := data.get(WEBHOOK_URL), str):
        if (refusal := webhook_refusal(url, settings.webhook_hosts)) is not None:
            yield Fault(code="webhook_refused", message=refusal, path=WEBHOOK_URL)
    elif url is not None:
        yield Fault(code="wrong_type", message="Input should be a URL.", path=WEBHOOK_URL)


def check_solution(body: Upload, plan_text: str) -> bytes:
    """The `Evaluation`, as JSON."""
    kind, plan = parse_plan(json.loads(plan_text))
    require_room(plan)

    def read(data: Any) -> Evaluation:
        faults: list[Fault] = []
        solution = _member(data, "solution", kind.parse_solution, faults)
        scenario = parse(_CheckRequest, data, faults).scenario
        return kind.evaluate(plan, solution) if scenario is None else kind.evaluate_in(plan, solution, scenario)

    return to_json(body.document().parse(read))


def propose_uncertainty(body: Upload) -> Proposals:
    return body.document().parse(propose)
