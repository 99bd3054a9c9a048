"""What a kind of plan gives to the rest of Planwell."""

import functools
import importlib
import json
import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import resources
from types import ModuleType
from typing import Any, Generic, TypeVar

from pydantic import BaseModel

from app.planning.core.comparison import Comparison, Solved
from app.planning.core.day_sheets import DaySheets
from app.planning.core.documents import Document, Plan
from app.planning.core.faults import Fault, InvalidInput, faults_under, parse, quoted, suggestion
from app.planning.core.method import Features, Method, fields_used
from app.planning.core.options import CommonOptions, Options
from app.planning.core.report import Report, as_json, without_garbage_collection
from app.planning.core.result import Evaluation, Result, WorstCase
from app.planning.core.rolling import Rolling
from app.planning.core.sheets import Tables
from app.planning.core.views import Figure, Table

T = TypeVar("T")
PlanT = TypeVar("PlanT", bound=Plan)
ReadT = TypeVar("ReadT", bound=Plan | Result)
AnswerT = TypeVar("AnswerT", Result, Evaluation)
SolutionT = TypeVar("SolutionT", bound=Document)


@dataclass(frozen=True)
class Kind(Generic[PlanT, SolutionT]):
    """One kind of plan. Importing a kind loads its schema and checks, never a solver."""

    name: str
    description: str
    plan_model: type[PlanT]
    solution_model: type[SolutionT]
    report_model: type[Report]
    """Describes every part of its reports: of a solution, of what only a solver finds, and of an infeasible plan."""
    methods: Mapping[str, Method]
    """Those that a job can ask for, by name."""
    solvers: Sequence[str]
    plan_faults: Callable[[Mapping[str, Any]], Iterable[Fault]]
    """Cross-field checks. They read the raw document, so that they still run when some of its fields are faulty."""
    warnings: Callable[[PlanT], list[Fault]]
    check: Callable[[PlanT, SolutionT], Evaluation]
    """Broken rules and costs, without the report. A name that the plan lacks is a broken rule."""
    report: Callable[[PlanT, SolutionT], Report]
    """Builds a `report_model` for a solution, which may break rules."""
    compare: Callable[[Result, Result], dict[str, Any]]
    """What changed from the first result to the second. Both have a solution."""
    summary: Callable[[Result], list[Table]]
    """The tables that the command line prints."""
    tables: Tables[PlanT]
    """Its sheets, and the tables of its results."""
    charts: Callable[[PlanT, Result], list[Figure]]
    """The figures of a result that has a solution and a report, and may be `invalid`."""
    comparison: Callable[[Solved[PlanT], Solved[PlanT]], Comparison] | None = None
    """What changed, for people. Without it, the answer of `compare` is laid out by its shape."""
    features: Callable[[PlanT], Features] = fields_used
    """What a plan uses, which decides the methods that may solve it and bound it."""
    maximises: Callable[[PlanT], bool] = lambda _: False
    """Whether a higher objective is better. The bound is then an upper one."""
    needs_evidence: Callable[[PlanT], bool] = lambda _: False
    """Whether costing a solution of this plan takes a solver. The solution then has an optional field `evidence`,
    without which `check` gives no objective, and `solve.py` has `with_evidence(search, solution)`, which returns the
    solution with that field filled in, or None if time ran out."""
    evidence_method: Method | None = None
    """The step that finds the evidence. A plan that needs evidence is refused if this does not cover it."""
    evidence_when_invalid: bool = False
    """`with_evidence` also takes a solution that breaks rules, which is then costed as it stands."""
    rough_worst_case: Callable[[PlanT, SolutionT], WorstCase | None] = lambda *_: None
    """A worst case and its bound, found without a solver, for a running job's solution that has no evidence yet."""
    replay: Callable[[PlanT, SolutionT, object], Evaluation] | None = None
    """Like `evaluate`, in a raw scenario such as `worst_case.scenario`. Raises `InvalidInput` for a faulty one."""
    scenario_model: type[BaseModel] | None = None
    """The form of `worst_case.scenario`, where its results have one."""
    options_model: type[CommonOptions] = CommonOptions
    """The options that it takes. Any other of `Options` is refused."""
    size_faults: Callable[[Mapping[str, Any]], Iterable[Fault]] = lambda _: ()
    """Refuses a raw plan that would expand into too much. It runs first and alone, so the refusal is quick."""
    rolling: Rolling[PlanT, SolutionT] | None = None
    """Where its plans can be rolled forward to a later start."""
    day_sheets: DaySheets[PlanT, SolutionT] | None = None
    """How to narrow a plan to one day, where its solutions leave decisions to the day."""
    start: Callable[[PlanT], SolutionT | None] = lambda _: None
    """What a job without the option `solution` starts from."""
    size: Callable[[PlanT], int] = lambda _: 0
    """The work of checking and reporting on one solution, in cells: one is as much as an item's stock in a period.
    The service queues and refuses work by it. A kind whose work follows the length of its documents needs none."""

    @property
    def package(self) -> str:
        """Holds `examples/*.json`, and `solve.py` with `solve(search)` and `warm_up()`."""
        return f"app.planning.{self.name}"

    @property
    def own_options(self) -> list[str]:
        """Those that not every kind takes."""
        return [name for name in self.options_model.model_fields if name not in CommonOptions.model_fields]

    def options_schema(self) -> dict[str, Any]:
        """The JSON schema of its options, with its own methods and solvers."""
        schema = self.options_model.model_json_schema()
        schema["properties"]["method"]["enum"] = list(self.methods)
        schema["properties"]["solver"]["enum"] = ["auto", *self.solvers]
        title = f"{self.name.title().replace('_', '')}Options"
        return schema | {"title": title, "description": f"The options of a job on a `{self.name}` plan."}

    def parse_plan(self, data: Mapping[str, Any]) -> PlanT:
        if faults := list(self.size_faults(data)):
            raise InvalidInput(faults)
        return parse(self.plan_model, data, self.plan_faults(data))

    def parse_solution(self, data: object) -> SolutionT:
        return parse(self.solution_model, data)

    def parse_options(self, data: object) -> Options:
        """Options that suit this kind, with a well-formed solution if there is one."""
        return parse(Options, data, self._option_faults(data) if isinstance(data, dict) else ())

    def _option_faults(self, data: Mapping[str, Any]) -> Iterable[Fault]:
        for field, known in (("method", list(self.methods)), ("solver", ["auto", *self.solvers])):
            if isinstance(value := data.get(field), str) and value and value not in known:
                message = f"Unknown {field} {quoted(value)}: choose from {', '.join(known)}.{suggestion(value, known)}"
                yield Fault(code="unknown_choice", message=message, path=field)
        for field in Options.model_fields:
            if data.get(field) is not None and field not in self.options_model.model_fields:
                yield Fault(code="not_applicable", message=f"A {self.name} plan has no option {field}.", path=field)
        if isinstance(data.get("solution"), dict):
            try:
                self.parse_solution(data["solution"])
            except InvalidInput as error:
                yield from error.under("solution").faults
        elif data.get("solution") is None and data.get("task") == "evaluate":
            yield Fault(code="missing_field", message='The task "evaluate" needs a solution.', path="solution")

    def require_method(self, plan: PlanT, task: str, method: str, work_limit: float | None = None) -> None:
        """Raise `InvalidInput`, with paths in the options, if the job's method does not cover the plan."""
        features, faults = self.features(plan), list[Fault]()
        if task == "solve":
            faults += self.methods[method].refusals(features, list(self.methods.values()))
        if work_limit is not None:
            faults += self.methods[method].work_refusals(features)
        if self.evidence_method is not None and self.needs_evidence(plan):
            faults += self.evidence_method.refusals(features)
        if faults:
            raise InvalidInput(faults)

    def evaluate(self, plan: PlanT, solution: SolutionT) -> Evaluation:
        """Broken rules, costs and the report."""
        return self.with_report(self.check(plan, solution), plan, solution)

    @without_garbage_collection()
    def with_report(self, answer: AnswerT, plan: PlanT, solution: SolutionT) -> AnswerT:
        """The answer with the solution's report, and with the warnings that the report gives."""
        report: Report = self.report(plan, solution)
        warnings = [*answer.warnings, *report.warnings]
        return answer.model_copy(update={"report": as_json(report) | answer.report, "warnings": warnings})

    def evaluate_in(self, plan: PlanT, solution: SolutionT, scenario: object) -> Evaluation:
        """The same in a raw scenario, whose faults are raised under `scenario`."""
        with faults_under("scenario"):
            if self.replay is None:
                raise InvalidInput([Fault(code="not_applicable", message=f"A {self.name} plan has none to replay.")])
            return self.replay(plan, solution, scenario)

    def require_day_sheets(self) -> DaySheets[PlanT, SolutionT]:
        if self.day_sheets is None:
            raise InvalidInput([Fault(code="not_applicable", message=f"A {self.name} plan has no day sheet.")])
        return self.day_sheets

    def in_scenario(self, plan: PlanT, result: Result, name: str | None) -> tuple[PlanT, Result]:
        """One scenario of a result that has its evidence, as a plan and a result of its own."""
        day, solution = self.require_day_sheets().of_scenario(plan, self.parse_solution(result.solution), name)
        evaluation = self.evaluate(day, solution)
        own: dict[str, Any] = {
            "solution": solution.model_dump(mode="json", exclude_none=True),
            "bound": None,
            "gap": None,
        }
        own |= {"method": "evaluate", "status": "invalid" if evaluation.violations else "feasible"}
        return day, Result(**dict(result) | dict(evaluation) | own)

    def examples(self) -> dict[str, dict[str, Any]]:
        files = sorted((resources.files(self.package) / "examples").iterdir(), key=lambda file: file.name)
        return {f.name.removesuffix(".json"): json.loads(f.read_bytes()) for f in files if f.name.endswith(".json")}

    def load_solver(self) -> ModuleType:
        """Import the code that solves. Only a process that runs jobs calls this."""
        return importlib.import_module(f"{self.package}.solve")


def once_per_plan(read: Callable[[ReadT], T]) -> Callable[[ReadT], T]:
    """A search checks many solutions against one plan. What was read from it is kept for as long as the plan is.

    The plan must not change afterwards. This also serves for a result, which several views read.
    """
    known: dict[int, T] = {}

    @functools.wraps(read)
    def remembering(plan: ReadT) -> T:
        if id(plan) not in known:
            known[id(plan)] = read(plan)
            weakref.finalize(plan, known.pop, id(plan), None)
        return known[id(plan)]

    return remembering
