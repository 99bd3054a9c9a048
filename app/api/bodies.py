"""Request bodies to valid documents, with the faults of all their parts at once."""

import json
from collections.abc import Callable
from typing import Any, TypeVar

from app.files.json_reader import JsonDocument
from app.planning.core.documents import Document
from app.planning.core.faults import Fault, InvalidInput, parse
from app.planning.core.options import Options
from app.planning.core.result import Evaluation
from app.planning.kinds import KINDS, parse_plan
from app.store.tables import RevisionRow
from app.store.workspace import NewPlan

T = TypeVar("T")


class _JobRequest(Document):
    plan: Any
    options: Any = None


class _CheckRequest(Document):
    solution: Any


def _member(data: Any, name: str, parser: Callable[[Any], T], faults: list[Fault]) -> T | None:
    """What `parser` makes of one member, if it is there. Its faults are added to `faults`."""
    try:
        return parser(data[name]) if isinstance(data, dict) and name in data else None
    except InvalidInput as error:
        faults += error.under(name).faults
        return None


def read_plan(body: JsonDocument) -> NewPlan:
    kind, plan = body.parse(parse_plan)
    return NewPlan(plan, body.text, kind.warnings(plan))


def read_plan_and_options(body: JsonDocument) -> tuple[NewPlan, Options]:
    def read(data: Any) -> tuple[Any, Options]:
        def parse_options(options: Any) -> Options:
            # A faulty plan may still name its kind, which decides the methods and the form of a solution.
            name = data["plan"].get("kind") if isinstance(data.get("plan"), dict) else None
            options = {} if options is None else options
            return KINDS[name].parse_options(options) if name in list(KINDS) else parse(Options, options)

        faults: list[Fault] = []
        parsed = _member(data, "plan", parse_plan, faults)
        options = _member(data, "options", parse_options, faults)
        parse(_JobRequest, data, faults)
        return parsed, options or Options()

    (kind, plan), options = body.parse(read)
    return NewPlan(plan, body.member_text("plan"), kind.warnings(plan)), options


def check_solution(body: JsonDocument, revision: RevisionRow) -> Evaluation:
    kind, plan = parse_plan(json.loads(revision.document))

    def read(data: Any) -> Any:
        faults: list[Fault] = []
        solution = _member(data, "solution", kind.parse_solution, faults)
        parse(_CheckRequest, data, faults)
        return solution

    return kind.evaluate(plan, body.parse(read))
