"""The base classes of the kinds' report models.

A result holds its report as plain JSON, so that it can be stored and read without its kind. A kind builds the report
as a model, and reads it back with `of`. A field that was never set is absent from the JSON, and reads as its default.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

from pydantic import ConfigDict, Field, TypeAdapter
from pydantic.json_schema import SkipJsonSchema

from app.planning.core.faults import Fault
from app.planning.core.result import Evaluation, Output, Result

_ANYTHING: TypeAdapter[Any] = TypeAdapter(Any)


class Part(Output):
    """An entry of a report. A field that a release adds needs a default, since stored results lack it."""

    model_config = ConfigDict(defer_build=True)


class Report(Part):
    """What follows from the decisions. Which parts are present depends on the result, so each has a default."""

    warnings: SkipJsonSchema[list[Fault]] = Field(default=[], exclude=True)
    """Warnings that depend on the solution. They go among the result's own, and are no part of the report's JSON."""

    @classmethod
    def of(cls, result: Result | Evaluation) -> Self:
        return cls.model_validate(result.report)


def as_json(parts: Part | dict[str, Any]) -> dict[str, Any]:
    """The fields that were set, of a model or of the models within a dictionary."""
    dumped: dict[str, Any] = _ANYTHING.dump_python(parts, exclude_unset=True)
    return dumped


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """A large report or export is a million new objects that stay in use, and each collection would walk them all."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
