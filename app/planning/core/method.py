"""Methods, and the features of a plan that each of them covers.

A feature is something that a plan uses. Every field that a plan sets to other than its default is one, named as in
`Item.shelf_life`, and so is every value of a choice, as in `ShopPlan.minimize=max_tardiness`. A new field is therefore
unsupported by every method until that method lists it.
"""

import functools
import pkgutil
import typing
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel

from app.planning.core.faults import Fault, models_in, path_of, quoted
from app.planning.core.raw import Path

Features = Mapping[str, str]
"""Each feature that a plan uses, with the path of a place where it does."""

DESCRIPTIVE_FIELDS = frozenset({"kind", "id", "name", "external_id", "metadata"})
"""These state no rule, so they are never features."""


@dataclass(frozen=True, eq=False)
class Method:
    """A method that a job can ask for, or a step that such methods take."""

    name: str
    description: str
    function: str = ""
    """Where a job can ask for it: `module:function`. It is imported when it runs, since it loads solvers."""
    solves: frozenset[str] = frozenset()
    """It runs only on plans that use no other features."""
    bounds: frozenset[str] = frozenset()
    """Its bounds, and its proofs that there is no solution, count only for plans that use no other features."""
    repeats: frozenset[str] = frozenset()
    """It counts its work, and so takes a `work_limit`, only on plans that use no other features."""
    takes_start: bool = True
    """If not, the job's `solution` is left aside, so that the result is the method's own."""
    needs: Sequence["Method"] = ()
    """Steps that it cannot do without. It solves only what they all solve."""

    def __str__(self) -> str:
        return f"the method {self.name}" if self.function else self.name

    def load(self) -> Callable[..., object]:
        return typing.cast("Callable[..., object]", pkgutil.resolve_name(self.function))

    def unsolved(self, features: Features) -> list[str]:
        missed = {feature for step in self.needs for feature in step.unsolved(features)}
        return [feature for feature in features if feature not in self.solves or feature in missed]

    def refusals(self, features: Features, others: Sequence["Method"] = ()) -> Iterator[Fault]:
        """A fault in the options for each feature that it does not solve. Those of `others` that do are suggested."""
        able = [other.name for other in others if not other.unsolved(features)]
        for feature in self.unsolved(features):
            rule = quoted(feature.rpartition(".")[2])
            message = f"This plan uses {rule} (at {features[feature]}), which {self} does not cover."
            advice = f" Choose from {', '.join(able)}." if able else ""
            yield Fault(code="unsupported_feature", message=message + advice, path="method")

    def work_refusals(self, features: Features) -> Iterator[Fault]:
        """A fault if it cannot keep to a `work_limit` on a plan with these features."""
        if feature := next((feature for feature in features if feature not in self.repeats), None):
            rule = f" on a plan that uses {quoted(feature.rpartition('.')[2])} (at {features[feature]})"
            message = f"There is no work_limit for {self}{rule if self.repeats else ''}. Use time_limit."
            yield Fault(code="not_applicable", message=message, path="work_limit")


def by_name(*methods: Method) -> dict[str, Method]:
    return {method.name: method for method in methods}


def fields(model: type[BaseModel], names: str) -> frozenset[str]:
    """The features for these fields of a model, as in `fields(Item, "shelf_life waste_cost")`.

    A choice lists its values, as in `minimize=forecast|worst_case`.
    """
    features = set()
    for name, _, values in (each.partition("=") for each in names.split()):
        if name not in model.model_fields:
            raise ValueError(f"{model.__name__} has no field {name}")
        features |= {f"{model.__name__}.{name}{value and '='}{value}" for value in values.split("|")}
    return frozenset(features)


def fields_used(plan: BaseModel) -> dict[str, str]:
    """The features that the plan's fields give."""
    found: dict[str, str] = {}

    def visit(value: Any, path: Path) -> None:
        if isinstance(value, BaseModel):
            for name, feature, default, is_choice, holds_documents in _layout(type(value)):
                if (own := getattr(value, name)) != default:
                    if (used := f"{feature}={own}" if is_choice else feature) not in found:
                        found[used] = path_of(*path, name)
                    if holds_documents:
                        visit(own, (*path, name))
        elif isinstance(value, list | dict):
            for key, entry in value.items() if isinstance(value, dict) else enumerate(value):
                visit(entry, (*path, key))

    visit(plan, ())
    return found


def choices_of(annotation: Any) -> tuple[object, ...]:
    """The values of a field that is a choice, and may be optional; none for any other field."""
    if (origin := typing.get_origin(annotation)) is Literal:
        return typing.get_args(annotation)
    return sum(map(choices_of, typing.get_args(annotation)), ()) if origin is typing.Union else ()


@functools.cache
def _layout(model: type[BaseModel]) -> list[tuple[str, str, object, bool, bool]]:
    return [
        (
            name,
            f"{model.__name__}.{name}",
            field.get_default(call_default_factory=True),
            bool(choices_of(field.annotation)),
            any(models_in(field.annotation)),
        )
        for name, field in model.model_fields.items()
        if name not in DESCRIPTIVE_FIELDS
    ]
