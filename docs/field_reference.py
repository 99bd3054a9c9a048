"""Write each kind's field reference from its schema: `python -m docs.field_reference`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from app.planning.core.documents import LARGEST_NUMBER
from app.planning.kinds import KINDS, AnyKind

Schema = dict[str, Any]

TYPE_NAMES = {"string": "text", "integer": "whole number", "boolean": "true or false"}


def page_path(kind: AnyKind) -> Path:
    return Path(__file__).parent / "reference" / f"{kind.name.replace('_', '-')}-fields.md"


def page(kind: AnyKind) -> str:
    objects: dict[str, Schema] = {}
    for model in (kind.plan_model, kind.solution_model, *([kind.rolling.actuals_model] if kind.rolling else [])):
        schema = model.model_json_schema()
        _collect(model.__name__, schema, schema.get("$defs", {}), objects)
    lines = [
        f"# Fields of `{kind.name}`",
        "",
        "Generated from the schema by `python -m docs.field_reference`. A field that is *per period* takes one number,",
        "or a list with one number for each period. Unknown fields are errors. Unless the type says otherwise, numbers",
        f"lie between 0 and {LARGEST_NUMBER:,.0f}.",
    ]
    for name, schema in objects.items():
        lines += ["", f"## {name}", "", _prose(schema), "", "| Field | Type | Default | Meaning |", "|---|---|---|---|"]
        for field, details in schema["properties"].items():
            default = "required" if field in schema.get("required", ()) else _default(details)
            lines.append(f"| `{field}` | {_type(details)} | {default} | {_prose(details)} |")
    return "\n".join(lines) + "\n"


def _collect(name: str, schema: Schema, definitions: dict[str, Schema], objects: dict[str, Schema]) -> None:
    """Add an object, then those that it holds, in the order in which a reader meets them."""
    if name not in objects and "properties" in schema:
        objects[name] = schema
        for held in _references(schema["properties"]):
            _collect(held, definitions[held], definitions, objects)


def _references(node: object) -> Iterator[str]:
    if isinstance(node, dict) and "$ref" in node:
        yield node["$ref"].rpartition("/")[2]
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _references(child)


def _prose(schema: Schema) -> str:
    return " ".join(schema["description"].split()).replace("|", "\\|")


def _default(details: Schema) -> str:
    if "default" not in details:
        return "empty"
    return "absent" if details["default"] is None else f"`{details['default']}`"


def _type(schema: Schema | bool) -> str:
    if isinstance(schema, bool):
        return "anything"
    if "$ref" in schema:
        name = next(_references(schema))
        return f"[{name}](#{name.lower()})"
    if forms := schema.get("anyOf") or schema.get("oneOf"):
        return " or ".join(_type(form) for form in forms if form.get("type") != "null")
    if choices := schema.get("enum") or ([schema["const"]] if "const" in schema else None):
        return " or ".join(f"`{choice}`" for choice in choices)
    if schema["type"] in ("array", "object"):
        inner = _type(schema.get("items") or schema["additionalProperties"])
        inner = f"({inner})" if " or " in inner else inner
        return f"list of {inner}" if schema["type"] == "array" else f"map to {inner}"
    name = str(TYPE_NAMES.get(schema["type"], schema["type"]))
    if "exclusiveMinimum" in schema:
        return f"{name} above {schema['exclusiveMinimum']:g}"
    return f"{name} from {schema['minimum']:g}" if schema.get("minimum", 0) not in (0, -LARGEST_NUMBER) else name


if __name__ == "__main__":
    for each in KINDS.values():
        page_path(each).write_text(page(each), encoding="utf-8")
