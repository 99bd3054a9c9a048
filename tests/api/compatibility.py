"""Finds the changes to the OpenAPI document that would break a client. Run as a module, it refreshes the snapshot."""

import json
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

from app.api.application import create_app
from app.settings import Settings
from app.store.database import Database

SNAPSHOT = Path(__file__).with_name("openapi.json")
PROSE = {"description", "summary", "title", "examples"}
ECHOED = ("/Plan", "/Solution")
"""Documents that callers write. Answers only give them back, so they may be relaxed there too."""

FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def current_document() -> dict:
    with tempfile.TemporaryDirectory() as directory:
        settings = Settings(data_dir=directory, database_url=None)
        return create_app(settings, Database(settings)).openapi()


def without_prose(value, names: bool = False):
    if isinstance(value, dict):
        return {
            k: without_prose(v, k == "properties" and not names) for k, v in value.items() if names or k not in PROSE
        }
    return [without_prose(each) for each in value] if isinstance(value, list) else value


class Comparison:
    def __init__(self, old: dict, new: dict) -> None:
        self._old, self._new = old, new

    def breaks(self) -> Iterator[str]:
        for path, methods in self._old["paths"].items():
            for method, old in methods.items():
                if (new := self._new["paths"].get(path, {}).get(method)) is None:
                    yield f"{method} {path} is gone"
                else:
                    yield from self._operation(old, new, f"{method} {path}")

    def _operation(self, old: dict, new: dict, place: str) -> Iterator[str]:
        if old["operationId"] != new["operationId"]:
            yield f"{place} has another operationId"
        yield from self._schema(_inputs(old), _inputs(new), place, sent=True)
        for status, answer in old["responses"].items():
            if status not in new["responses"]:
                yield f"{place} {status} is gone"
            else:
                yield from self._schema(
                    _content(answer), _content(new["responses"][status]), f"{place} {status}", False
                )

    def _schema(self, old: dict, new: dict, place: str, sent: bool, seen: tuple = ()) -> Iterator[str]:
        """Callers may go on sending (`sent`) whatever they could, and go on getting whatever they got."""
        if "$ref" in old:
            if old["$ref"] in seen:
                return
            sent, seen = sent or old["$ref"].endswith(ECHOED), (*seen, old["$ref"])
        old, new = _resolved(old, self._old), _resolved(new, self._new)
        if sent and "default" in old and old["default"] != new.get("default"):
            yield f"{place} has another default"
        olds, news = _branches(old), _branches(new)
        if olds == [old] and news == [new]:
            yield from self._plain(old, new, place, sent, seen)
            return
        for branch in olds:
            branch = {key: value for key, value in branch.items() if key != "default"}  # it was compared above
            if all(attempts := [list(self._schema(branch, each, place, sent, seen)) for each in news]):
                same = [
                    found for found, each in zip(attempts, news, strict=True) if each.get("$ref") == branch.get("$ref")
                ]
                yield from (same or attempts)[0]
        if not sent and {"type": "null"} in news and {"type": "null"} not in olds:
            yield f"{place} may now be null"

    def _plain(self, old: dict, new: dict, place: str, sent: bool, seen: tuple) -> Iterator[str]:
        if old.get("type") != new.get("type") and not (
            sent and (old.get("type"), new.get("type")) == ("integer", "number")
        ):
            yield f"{place} has another type"
            return
        if sent:
            narrower = [
                *(key for key in FLOORS if new.get(key, -math.inf) > old.get(key, -math.inf)),
                *(key for key in CEILINGS if new.get(key, math.inf) < old.get(key, math.inf)),
                *(key for key in ("pattern", "const") if key in new and new[key] != old.get(key)),
            ]
            yield from (f"{place} has a stricter {key}" for key in narrower)
        if "enum" in new and (
            not set(old["enum"]) <= set(new["enum"]) if "enum" in old else sent and "const" not in old
        ):
            yield f"{place} lost a choice"
        before, after = set(old.get("required", ())), set(new.get("required", ()))
        for name in sorted(after - before if sent else before - after):
            yield f"{place} {name} is {'now required' if sent else 'no longer promised'}"
        for name, member in old.get("properties", {}).items():
            if name not in new.get("properties", {}):
                yield f"{place} {name} is gone"
            else:
                yield from self._schema(member, new["properties"][name], f"{place} {name}", sent, seen)
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from self._schema(old[key], new[key], place, sent, seen)


def _resolved(schema: dict, document: dict) -> dict:
    return document["components"]["schemas"][schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _branches(schema: dict) -> list[dict]:
    return schema.get("anyOf") or schema.get("oneOf") or [schema]


def _content(holder: dict) -> dict:
    """A body's media types, as the properties of one object."""
    return {"properties": {name: media.get("schema", {}) for name, media in holder.get("content", {}).items()}}


def _inputs(operation: dict) -> dict:
    """The parameters and the body, as the properties of one object."""
    inputs = {parameter["name"]: parameter for parameter in operation.get("parameters", ())}
    if "requestBody" in operation:
        inputs["body"] = {**operation["requestBody"], "schema": _content(operation["requestBody"])}
    return {
        "properties": {name: each["schema"] for name, each in inputs.items()},
        "required": [name for name, each in inputs.items() if each.get("required")],
    }


if __name__ == "__main__":
    SNAPSHOT.write_text(json.dumps(without_prose(current_document()), indent=1, sort_keys=True) + "\n")
