"""Faults in users' input: one shape for errors, warnings and broken rules, and one exception that carries them."""

import difflib
import json
import re
import typing
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from app.planning.core.documents import FORMS

ModelT = TypeVar("ModelT", bound=BaseModel)

_CODES = {
    "extra_forbidden": "unknown_field",
    "missing": "missing_field",
    "finite_number": "not_finite",
    "greater_than": "out_of_range",
    "greater_than_equal": "out_of_range",
    "less_than": "out_of_range",
    "less_than_equal": "out_of_range",
    "literal_error": "unknown_choice",
    "string_too_short": "too_short",
    "string_too_long": "too_long",
    "string_unicode": "invalid_text",
}
_STEP = re.compile(r'\.?([^.\[]+)|\[([0-9]+|"(?:[^"\\]|\\.)*")\]')
_SUGGESTION_POOL = 2000  # difflib is slow, and a plan may have a fault on every one of thousands of ids


def _absent(value: object) -> bool:
    return value is None


class Fault(BaseModel):
    """An error, a warning or a broken rule."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    code: str
    """A stable name for programs to test, such as `unknown_field`."""
    message: str
    """The cause, for people."""
    path: str = ""
    """The place in the document, such as `items[2].demand[0]`; empty for the whole document."""
    sheet: str | None = Field(default=None, exclude_if=_absent)
    """For a spreadsheet: the sheet, or the CSV file."""
    row: int | None = Field(default=None, exclude_if=_absent)
    """The row of that sheet, from 1."""
    column: str | None = Field(default=None, exclude_if=_absent)
    """The column of that sheet, such as `C`."""
    mapping: dict[str, Any] | None = Field(default=None, exclude_if=_absent)
    """For an export: a mapping with which to read it again, as the message proposes."""

    @property
    def place(self) -> str:
        """Where it is, for people: the cell if there is one, or else the path."""
        if self.sheet is None:
            return self.path
        parts = (self.sheet, self.row and f"row {self.row}", self.column and f"column {self.column}")
        return ", ".join(part for part in parts if part)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message

    def under(self, prefix: str) -> "Fault":
        """The same fault, seen from a document that holds this one at `prefix`."""
        joint = "." if prefix and self.path and not self.path.startswith("[") else ""
        return self.model_copy(update={"path": f"{prefix}{joint}{self.path}"})


class InvalidInput(Exception):
    """Input that cannot be used, with every fault found in it."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__("; ".join(map(str, self.faults)))

    def under(self, prefix: str) -> "InvalidInput":
        return InvalidInput(each.under(prefix) for each in self.faults)


@contextmanager
def faults_under(prefix: str) -> Iterator[None]:
    """For work on the part of a document at `prefix`: its faults are raised with their paths in the whole."""
    try:
        yield
    except InvalidInput as error:
        raise error.under(prefix) from None


def path_of(*steps: str | int) -> str:
    """`path_of("items", 2, "demand")` is `items[2].demand`. A key that is no plain name is quoted in brackets."""
    parts = (
        f"[{step}]" if isinstance(step, int) else f".{step}" if step.isidentifier() else f"[{quoted(step)}]"
        for step in steps
    )
    return "".join(parts).removeprefix(".")


def fault(code: str, message: str, *path: str | int) -> Fault:
    return Fault(code=code, message=message, path=path_of(*path))


def steps_of(path: str) -> list[str | int]:
    """The reverse of `path_of`, up to any key that it had to shorten."""
    steps: list[str | int] = []
    while match := _STEP.match(path):
        steps.append(match[1] or json.loads(match[2]))
        path = path[match.end() :]
    return steps


def quoted(value: object) -> str:
    """A user's value as it may appear in a message: short, on one line, and always encodable."""
    text = json.dumps(value, ensure_ascii=False, default=str).encode(errors="backslashreplace").decode()
    return text if len(text) <= 80 else text[:77] + "..."


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence naming the nearest known name, with a space before it, or nothing."""
    pool = {other.lower(): other for other, _ in zip(known, range(_SUGGESTION_POOL), strict=False)}
    nearest = difflib.get_close_matches(name[:200].lower(), pool, n=1)
    return f" Did you mean {quoted(pool[nearest[0]])}?" if nearest else ""


def parse(model: type[ModelT], data: object, more_faults: Iterable[Fault] = ()) -> ModelT:
    """Validate `data`, or raise `InvalidInput` with the faults of its fields followed by `more_faults`."""
    try:
        parsed = model.model_validate(data)
    except ValidationError as error:
        faults = [_fault(model, details) for details in error.errors(include_url=False)]
        raise InvalidInput([*faults, *more_faults]) from None
    if faults := list(more_faults):
        raise InvalidInput(faults)
    return parsed


def _fault(model: type[BaseModel], error: ErrorDetails) -> Fault:
    steps = [step for step in error["loc"] if step not in (*FORMS, "[key]")]
    kind, value = error["type"], error["input"]
    code = _CODES.get(kind, "wrong_type" if kind.endswith("_type") else kind)
    if code == "unknown_field":
        message = f"Unknown field {quoted(steps[-1])}.{suggestion(str(steps[-1]), _fields_at(model, steps[:-1]))}"
    elif kind == "missing":
        message = f"The field {quoted(steps[-1])} is required."
    elif kind == "too_short" and error["ctx"]["min_length"] == 1:
        message = "At least one entry is needed here; there is none."
    else:
        wanted = "Input should be an object" if kind in ("model_type", "dict_type") else error["msg"]
        message = f"{wanted}." if isinstance(value, dict | list) else f"{wanted}; got {quoted(value)}."
    return Fault(code=code, message=message, path=path_of(*steps))


def _fields_at(model: type[BaseModel], steps: Sequence[str | int]) -> Iterable[str]:
    for step in steps:
        if isinstance(step, str) and step in model.model_fields:
            model = next(models_in(model.model_fields[step].annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from models_in(argument)
