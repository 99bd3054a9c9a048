"""Helpers for the checks that read a raw plan, before its fields are validated.

Faults between fields are listed together with the faults of single fields, so these checks meet documents of any
shape. Every helper passes over a value of the wrong form, which its own field reports.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ConfigDict, TypeAdapter, ValidationError

from app.planning.core.documents import LARGEST_NUMBER, Document, Label, Periods, period_labels
from app.planning.core.faults import Fault, fault, path_of, quoted, suggestion

Raw = Mapping[str, Any]
Path = tuple[str | int, ...]
T = TypeVar("T")
DocumentT = TypeVar("DocumentT", bound=Document)

MOST_SUGGESTIONS = 20
"""Finding the nearest name is slow, and a document may get thousands of names wrong."""

STRICT = ConfigDict(strict=True, allow_inf_nan=False)
_PERIODS: TypeAdapter[int | list[str]] = TypeAdapter(Periods, config=STRICT)
_LABEL: TypeAdapter[str] = TypeAdapter(Label, config=STRICT)


def listed(parent: Raw, field: str) -> list[Any]:
    return value if isinstance(value := parent.get(field), list) else []


def entries(parent: Raw, field: str) -> list[tuple[int, Raw]]:
    """The objects in a list field, each with its position."""
    return [(k, entry) for k, entry in enumerate(listed(parent, field)) if isinstance(entry, dict)]


def by_id(parent: Raw, field: str) -> dict[str, Raw]:
    return {entry["id"]: entry for _, entry in entries(parent, field) if isinstance(entry.get("id"), str)}


def keys(mapping: object) -> list[str]:
    return [key for key in mapping if isinstance(key, str)] if isinstance(mapping, dict) else []


def number(value: Any, least: float = 0.0, most: float = LARGEST_NUMBER) -> float | None:
    return float(value) if type(value) in (int, float) and least <= value <= most else None


def whole(value: Any, least: int = 0, most: int = 2**31 - 1) -> int | None:
    return int(value) if number(value, least, most) is not None and value == int(value) else None


def valid(form: TypeAdapter[T], value: object) -> T | None:
    try:
        return form.validate_python(value)
    except ValidationError:
        return None


def parsed(model: type[DocumentT], value: object) -> DocumentT | None:
    try:
        return model.model_validate(value)
    except ValidationError:
        return None


def label(value: object) -> str | None:
    return valid(_LABEL, value)


def labels_of(plan: Raw) -> list[str] | None:
    """The labels of the plan's `periods`."""
    return None if (periods := valid(_PERIODS, plan.get("periods"))) is None else period_labels(periods)


def duplicates(noun: str, names: Iterable[tuple[object, Path]]) -> Iterator[Fault]:
    first: dict[str, Path] = {}
    for name, path in names:
        if isinstance(name, str) and first.setdefault(name, path) != path:
            message = f"The {noun} {quoted(name)} is already used at {path_of(*first[name])}."
            yield fault(f"duplicate_{noun}", message, *path)


def duplicate_ids(plan: Raw, *sections: str) -> Iterator[Fault]:
    """Repeated ids in lists that share one set of ids."""
    return duplicates("id", ((entry.get("id"), (s, k, "id")) for s in sections for k, entry in entries(plan, s)))


def duplicate_periods(labels: list[str]) -> Iterator[Fault]:
    return duplicates("period", ((name, ("periods", t)) for t, name in enumerate(labels)))


def length_faults(entry: Raw, fields: Iterable[str], periods: int, *path: str | int) -> Iterator[Fault]:
    """Per-period fields of the entry at `path` whose lists are not as long as the horizon."""
    for field in fields:
        if isinstance(values := entry.get(field), list) and len(values) != periods:
            message = f"Give one number, or a list of {periods}, one for each period; got {len(values)}."
            yield fault("wrong_length", message, *path, field)


def too_large(*limits: tuple[float, int, str, str]) -> Iterator[Fault]:
    """Each limit is a size, the most allowed, what is counted (as the subject of a sentence) and the field at fault."""
    for size, most, what, field in limits:
        if size > most:
            yield fault("too_large", f"{what} come to {size:,.0f}; the most is {most:,}.", field)


class Names:
    """The ids of one sort of thing. With `known` None they could not be read, and every name passes."""

    def __init__(self, noun: str, known: Iterable[str] | None, opening: str = "The plan has no") -> None:
        self.noun, self._opening = noun, opening
        self._known = None if known is None else dict.fromkeys(known)
        self._hints: dict[str, str] = {}

    @classmethod
    def of(cls, noun: str, entries: object, field: str = "id") -> "Names":
        """The names that the entries of a raw list give in `field`."""
        if not isinstance(entries, list):
            return cls(noun, None)
        return cls(noun, (e[field] for e in entries if isinstance(e, dict) and isinstance(e.get(field), str)))

    def __contains__(self, name: object) -> bool:
        return self._known is not None and isinstance(name, str) and name in self._known

    def faults(self, name: object, *path: str | int) -> list[Fault]:
        """The fault of referring to `name` at `path`, if it is one. A value that is no text is left to its field."""
        if self._known is None or not isinstance(name, str) or name in self._known:
            return []
        if name not in self._hints and len(self._hints) < MOST_SUGGESTIONS:
            self._hints[name] = suggestion(name, self._known)
        message = f"{self._opening} {self.noun} {quoted(name)}.{self._hints.get(name, '')}"
        return [fault(f"unknown_{self.noun}", message, *path)]
