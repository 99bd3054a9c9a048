"""Writes the generated files of the client: `make client`.

datamodel-code-generator writes `models.py` and `keywords.py` from the service's OpenAPI document, and unasync writes
each `blocking.py` from the `asynchronous.py` beside it.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import unasync
from datamodel_code_generator import DataModelType, InputFileType, LiteralType, OpenEnums, PythonVersion, generate

from app.api.application import create_app
from app.planning.kinds import KINDS
from app.settings import Settings
from app.store.database import Database

Json = dict[str, Any]

PACKAGE = Path(__file__).parent / "planwell_client"
_HEADER = "# Generated from {} by `make client`. Do not edit.\n"
_KEPT = ("$ref", "type", "enum", "const", "format", "required", "default", "description")
"""Limits are left to the service, which reports all faults at once, and whose next release may allow more."""
_POSITIONAL = ("format", "cursor", "wait")
"""Query parameters that the calls set themselves."""
_BLOCKING_NAMES = {
    "AsyncClient": "Client",
    "AsyncTransport": "Transport",
    "aclose": "close",
    "aclosing": "closing",
    "aiter_bytes": "iter_bytes",
    "aread": "read",
    "asynchronous": "blocking",
    "asyncio": "time",
}
_EDITS = (
    (r"base import Model", "base import MaybeNone, Model, Number\nfrom pydantic import SerializeAsAny"),
    (r"Annotated\[(.+), Field\(validate_default=True\)\] = (\[\]|\{\}|0)", r"\1 = \2"),  # nothing to validate
    (r"(    kind: Literal\[('\w+')\])\n", r"\1 = \2\n"),  # a plan's class states its kind
    (r"    plan: Plan\n", "    plan: SerializeAsAny[Plan]\n"),  # `model_dump` would leave out the kind's own fields
)
_RESULT = '''

class {result}(Result):
    """The result of a `{plan}`."""

    solution: {solution} | MaybeNone
    """The decisions; None if no solution was found, so look at `status` first."""
    report: {report}
    """What follows from the decisions. Without a solution, its figures are None."""
'''


def openapi_document() -> Json:
    with tempfile.TemporaryDirectory() as directory:
        settings = Settings(data_dir=Path(directory), database_url=None)
        return create_app(settings, Database(settings)).openapi()


def generated_files(document: Json) -> dict[Path, str]:
    files = {PACKAGE / "models.py": _models(document), PACKAGE / "keywords.py": _keywords(document)}
    files |= {source.with_name("blocking.py"): _blocking(source) for source in PACKAGE.rglob("asynchronous.py")}
    return {path: _formatted(path, code) for path, code in files.items()}


def _simplified(schema: Json) -> Json:
    """The types and descriptions alone."""
    simple = {key: schema[key] for key in _KEPT if key in schema}
    if "description" in simple:
        simple["description"] = " ".join(simple["description"].split())
    if schema.get("type") == "object" and "anyOf" in schema:  # its form depends on a kind that it does not state
        return simple
    if branches := schema.get("anyOf") or schema.get("oneOf"):
        forms = [form for branch in map(_simplified, branches) for form in branch.get("anyOf", [branch])]
        simple["anyOf"] = [{key: form[key] for key in form if key not in ("default", "description")} for form in forms]
    for key in ("items", "additionalProperties"):
        if isinstance(schema.get(key), dict):
            simple[key] = _simplified(schema[key])
    if "prefixItems" in schema:
        simple["items"] = {"anyOf": [_simplified(each) for each in schema["prefixItems"]]}
    if "properties" in schema:
        simple["properties"] = {name: _simplified(field) for name, field in schema["properties"].items()}
    return simple


def _with_empty_defaults(schema: Json) -> Json:
    """Pydantic leaves the default of an optional list or mapping out of its schema."""
    for name, field in schema.get("properties", {}).items():
        if name not in schema.get("required", ()) and field.get("type") in ("array", "object"):
            field.setdefault("default", [] if field["type"] == "array" else {})
    return schema


def _models(document: Json) -> str:
    schemas = {
        name: _with_empty_defaults(_simplified(each)) for name, each in document["components"]["schemas"].items()
    }
    plans = {name: kind.plan_model.__name__ for name, kind in KINDS.items()}
    for unused in ("Problem", "Solution", "AnyActuals", *(kind.options_schema()["title"] for kind in KINDS.values())):
        del schemas[unused]
    _derive_from_one_base(schemas, plans)
    for model, field in (("Result", "solution"), ("Result", "report"), ("Options", "solution")):
        schemas[model]["properties"][field] = {"description": schemas[model]["properties"][field]["description"]}
    reports = [kind.report_model.__name__ for kind in KINDS.values()]
    figures = [(report, name) for report in reports for name in _drop_default_figures(schemas[report])]
    code = _generate(schemas, DataModelType.PydanticV2BaseModel, base_class="planwell_client.base.Model")
    for report, name in figures:
        code = re.sub(rf"(?s)(class {report}\(.*?\n    {name}: \w+)", r"\1 | MaybeNone = None", code, count=1)
    code = re.sub(r"^    \w+: .*", lambda line: re.sub(r"\bfloat\b", "Number", line[0]), code, flags=re.MULTILINE)
    for pattern, replacement in _EDITS:
        code = re.sub(pattern, replacement, code)
    results = {name: plan.removesuffix("Plan") + "Result" for name, plan in plans.items()}
    for name, kind in KINDS.items():
        parts = {"solution": kind.solution_model.__name__, "report": kind.report_model.__name__}
        code += _RESULT.format(result=results[name], plan=plans[name], **parts)
    for base, models in (("Plan", plans), ("Result", results)):
        entries = "".join(f'"{name}": {model},' for name, model in models.items())
        code += f"\n{base.upper()}S: dict[str, type[{base}]] = {{{entries}}}\n"
    return _HEADER.format("the OpenAPI document") + f'"""The documents of the API."""\n\n{code}'


def _drop_default_figures(report: Json) -> list[str]:
    """A figure that a report leaves out must read as None. By default, an infeasible plan would serve all demand."""
    names = [name for name, field in report["properties"].items() if field.get("default") not in (None, [], {})]
    for name in names:
        del report["properties"][name]["default"]
    report["required"] = [*report.get("required", ()), *names]
    return names


def _derive_from_one_base(schemas: Json, plans: dict[str, str]) -> None:
    """`Plan` becomes the base of all plans, with the fields that they share."""
    first, *others = (schemas[plan]["properties"] for plan in plans.values())
    shared = {name: field for name, field in first.items() if all(other.get(name) == field for other in others)}
    base = {"type": "object", "properties": {"kind": {"type": "string"}, **shared}, "required": ["kind"]}
    schemas["Plan"] = {"description": schemas["Plan"]["description"], **base}
    for plan in plans.values():
        own = schemas[plan]
        own["properties"] = {name: field for name, field in own["properties"].items() if name not in shared}
        own["allOf"] = [{"$ref": "#/components/schemas/Plan"}]


def _keywords(document: Json) -> str:
    """The options of a job and each route's optional query parameters, as the types of keyword arguments."""
    fields = {"Options": _simplified(document["components"]["schemas"]["Options"])["properties"]}
    fields["Options"]["solution"] = {}
    for operation in (operation for path in document["paths"].values() for operation in path.values()):
        optional = [each for each in operation.get("parameters", ()) if each["in"] == "query" and not each["required"]]
        if chosen := {
            each["name"]: _simplified(each["schema"]) for each in optional if each["name"] not in _POSITIONAL
        }:
            fields[operation["operationId"].title().replace("_", "")] = chosen
    schemas = {name: {"type": "object", "properties": each} for name, each in sorted(fields.items())}
    code = _generate(schemas, DataModelType.TypingTypedDict, use_total_false_for_typed_dict=True, reuse_model=True)
    code = code.replace("    mapping: str | None", "    mapping: str | Document | None")  # it can go in the form too
    code = code.replace("\nclass ", "\nfrom planwell_client.requests import Document\n\nclass ", 1)
    return _HEADER.format("the OpenAPI document") + f'"""The keyword arguments of the calls."""\n\n{code}'


def _generate(schemas: Json, output: DataModelType, **options: Any) -> str:
    models = output is DataModelType.PydanticV2BaseModel
    code = generate(
        json.dumps({"openapi": "3.1.0", "paths": {}, "components": {"schemas": dict(sorted(schemas.items()))}}),
        input_file_type=InputFileType.OpenAPI,
        output_model_type=output,
        target_python_version=PythonVersion.PY_311,
        enum_field_as_literal=LiteralType.All,
        open_enums=OpenEnums("all" if models else "none"),
        strict_nullable=True,
        field_constraints=True,
        use_annotated=True,
        use_schema_description=True,
        use_field_description=models,
        use_single_line_docstring=True,
        formatters=[],
        **options,
    )
    assert isinstance(code, str)
    return re.sub(r"\A(#.*\n)+", "", code)


def _blocking(source: Path) -> str:
    with tempfile.TemporaryDirectory() as directory:
        unasync.unasync_files([str(source)], [unasync.Rule(str(source.parent), directory, _BLOCKING_NAMES)])
        return _HEADER.format(source.name) + Path(directory, source.name).read_text(encoding="utf-8")


def _formatted(path: Path, code: str) -> str:
    for command in (["check", "--fix-only"], ["format"]):
        arguments = [sys.executable, "-m", "ruff", *command, "--quiet", "--stdin-filename", str(path)]
        code = subprocess.run(arguments, input=code, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    return code


if __name__ == "__main__":
    for file, text in generated_files(openapi_document()).items():
        file.write_text(text, encoding="utf-8")
