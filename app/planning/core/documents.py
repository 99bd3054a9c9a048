"""The base class and the field types from which plans and solutions are built."""

import json
import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag
from pydantic_core import PydanticCustomError

LARGEST_NUMBER = 1e12
"""Beyond this a double no longer resolves the 0.001 within which limits hold."""

LARGEST_DECISION = 1e100
"""A solution adds up and multiplies a plan's figures, so it may pass `LARGEST_NUMBER`. No cost of it overflows."""

METADATA_BYTES = 16_384

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class Document(BaseModel):
    """Something a user writes. Unknown fields, NaN, infinity and numbers in quotes are errors."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, strict=True, use_attribute_docstrings=True)


def _storable(text: str) -> str:
    if _UNSTORABLE.search(text):
        raise PydanticCustomError("invalid_text", "Text must be valid Unicode without NUL characters")
    return text


def _small(metadata: dict[str, Any]) -> dict[str, Any]:
    try:
        size = len(json.dumps(metadata, allow_nan=False, ensure_ascii=False).encode())
    except (TypeError, ValueError):
        raise PydanticCustomError("invalid_metadata", "Metadata cannot hold NaN, infinity or invalid Unicode") from None
    if size > METADATA_BYTES:
        raise PydanticCustomError("too_large", "Metadata takes at most {limit} bytes", {"limit": METADATA_BYTES})
    return metadata


def _whole(value: Any) -> Any:
    """Spreadsheets and some JSON writers give 3.0 for 3."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _label(value: Any) -> Any:
    value = _whole(value)
    return str(value) if type(value) is int else value


def _shape(value: Any) -> str:
    return LIST_FORM if isinstance(value, list) else SINGLE_FORM


def _unit_or(form: str, value: Any) -> str:
    """A number with its unit is an object, such as `{"days": 3}`."""
    return UNIT_FORM if isinstance(value, dict | Document) else form


# A field that takes one value or a list is told apart by shape, so that a fault is reported once, not once per form.
FORMS = SINGLE_FORM, LIST_FORM, UNIT_FORM = "<single>", "<list>", "<with unit>"
Single, Listed, WithUnit = map(Tag, FORMS)
ByShape = Discriminator(_shape)
ByUnit = Discriminator(lambda value: _unit_or(SINGLE_FORM, value))
ByShapeOrUnit = Discriminator(lambda value: _unit_or(_shape(value), value))

Text = Annotated[str, Field(max_length=500), AfterValidator(_storable)]
Id = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_storable)]
Label = Annotated[Id, BeforeValidator(_label, json_schema_input_type=str | int)]
Amount = Annotated[float, Field(ge=0, le=LARGEST_NUMBER)]
Decided = Annotated[float, Field(ge=0, le=LARGEST_DECISION)]
"""An amount in a solution."""
Positive = Annotated[float, Field(gt=0, le=LARGEST_NUMBER)]
Whole = BeforeValidator(_whole)
Count = Annotated[int, Field(ge=0, le=2**31 - 1), Whole]
"""For other limits, write `Annotated[int, Field(...), Whole]`: a field's own would lose to these."""
Metadata = Annotated[dict[str, Any], AfterValidator(_small)]
PerPeriod = Annotated[Annotated[Amount, Single] | Annotated[list[Amount], Listed], ByShape]

MOST_PERIODS = 10_000
Periods = Annotated[
    Annotated[int, Field(ge=1, le=MOST_PERIODS), Whole, Single]
    | Annotated[list[Label], Field(min_length=1, max_length=MOST_PERIODS), Listed],
    ByShape,
]


class Plan(Document):
    """The fields that every kind of plan has."""

    kind: str
    """Which problem the plan states."""
    name: Text | None = None
    """A name for people to read."""
    external_id: Id | None = None
    """The plan's id in your own system."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


def per_period(value: float | list[float], count: int) -> list[float]:
    """One number for each period, from either form of a per-period field."""
    return list(value) if isinstance(value, list) else [value] * count


def period_labels(periods: int | list[str]) -> list[str]:
    return list(periods) if isinstance(periods, list) else [str(t + 1) for t in range(periods)]
