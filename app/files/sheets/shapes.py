"""What a field may hold, as a plan's JSON Schema says."""

import functools
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from app.files.sheets.units import DAYS, PER_DAY

Schema = dict[str, Any]


class Shape:
    """All the forms of one field together."""

    def __init__(self, schemas: list[Schema], definitions: dict[str, Schema]) -> None:
        self._definitions, first = definitions, schemas[0] if schemas else {}
        self._forms = [form for schema in schemas for form in self._alternatives(schema)]
        types = {form.get("type") for form in self._forms}
        self.about = " ".join(first.get("description", "").replace("`", "").split())
        self.default, self.has_default = first.get("default"), "default" in first
        self.is_text, self.is_flag = "string" in types, "boolean" in types
        self.is_number = "number" in types or ("integer" in types and not self.is_text)
        self.is_plain = self.is_text or self.is_flag or self.is_number
        self.is_container = bool(types & {"array", "object"})
        self.choices = [c for form in self._forms for c in form.get("enum", [form["const"]] if "const" in form else [])]
        self.required = {name for form in self._forms for name in form.get("required", ())}

    def _alternatives(self, schema: Schema) -> Iterator[Schema]:
        if "$ref" in schema:
            yield from self._alternatives(self._definitions[schema["$ref"].rpartition("/")[2]])
        elif forms := schema.get("anyOf") or schema.get("oneOf"):
            for form in forms:
                yield from self._alternatives(form)
        else:
            yield schema

    @functools.cached_property
    def fields(self) -> dict[str, "Shape"]:
        found: dict[str, list[Schema]] = {}
        for form in self._forms:
            for name, schema in form.get("properties", {}).items():
                found.setdefault(name, []).append(schema)
        return {name: Shape(schemas, self._definitions) for name, schemas in found.items()}

    @functools.cached_property
    def entries(self) -> "Shape":
        """Of its list or map."""
        held = (
            s for f in self._forms for s in (f.get("items"), f.get("additionalProperties"), *f.get("prefixItems", ()))
        )
        return Shape([schema for schema in held if isinstance(schema, dict)], self._definitions)

    @functools.cached_property
    def keys(self) -> "Shape":
        """Of its map."""
        choices = [form["propertyNames"] for form in self._forms if "enum" in form.get("propertyNames", ())]
        return Shape([{"type": "string"} | (choices[0] if choices else {})], {})

    @functools.cached_property
    def unit(self) -> str:
        """`days` or `per_day`, if a number may come with that unit."""
        return next((name for name in (DAYS, PER_DAY) if self.is_number and list(self.fields) == [name]), "")

    @functools.cached_property
    def is_text_list(self) -> bool:
        return any(form.get("type") == "array" for form in self._forms) and self.entries.is_text and not self.is_text


def shape_of(model: type[BaseModel]) -> Shape:
    schema = model.model_json_schema()
    return Shape([schema], schema.get("$defs", {}))
