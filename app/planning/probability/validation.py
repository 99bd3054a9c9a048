"""Checks on a raw plan that the kinds with chance constraints share."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from app.planning.core import raw
from app.planning.core.faults import Fault, fault, path_of, quoted
from app.planning.core.raw import Names, Path, Raw, entries
from app.planning.probability.evaluation.sums import least_accepted

number = partial(raw.number, least=-1e300, most=1e300)
"""These plans may hold negative numbers."""

names_of = partial(Names, opening="There is no")


def duplicates(plan: Raw, section: str, *fields: str) -> Iterator[Fault]:
    """Entries that repeat an earlier one's values of these fields."""
    first: dict[tuple[Any, ...], int] = {}
    for k, entry in entries(plan, section):
        key = tuple(entry.get(field) for field in fields)
        if all(isinstance(part, str) for part in key) and first.setdefault(key, k) != k:
            named = " and ".join(f"{field} {quoted(part)}" for field, part in zip(fields, key, strict=True))
            message = f"{section}[{first[key]}] already has the {named}."
            yield fault("duplicate_id" if fields == ("id",) else "duplicate_entry", message, section, k, fields[-1])


def pairing_faults(laws: list[tuple[Path, Raw]]) -> Iterator[Fault]:
    """With `paired_samples`, every law is a list of samples, and all lists are equally long."""
    counts = [(path, len(law["values"])) for path, law in laws if isinstance(law.get("values"), list)]
    for path, law in laws:
        if isinstance(name := law.get("law"), str) and name != "samples":
            message = (
                f"With paired_samples every law is samples: nothing says how a {quoted(name)} law moves with them."
            )
            yield fault("unsupported_combination", message, *path, "law")
    for path, count in counts:
        if count != counts[0][1]:
            message = (
                f"Paired samples must be equally many: {path_of(*counts[0][0])} has {counts[0][1]}, and this {count}."
            )
            yield fault("wrong_length", message, *path, "values")


def worst_case_faults(laws: list[tuple[Path, Raw]], budget: Any, *levels: Any) -> Iterator[Fault]:
    certainty = any(level is not None and level <= 1 and least_accepted(level) == 1 for level in map(number, levels))
    normal = [path for path, law in laws if law.get("law") == "normal" and number(law.get("standard_deviation"))]
    if normal and (certainty or budget is not None):
        need = "A probability of 1" if budget is None else "A budget"
        message = f"{need} needs a worst case, and a normal law has none. Use a law with a low and a high."
        yield fault("unsupported_combination", message, *normal[0])


def sample_count(value: Any) -> int:
    return len(value["values"]) if isinstance(value, dict) and isinstance(value.get("values"), list) else 1
