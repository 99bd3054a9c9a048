"""What the generated models share: reading that tolerates a newer server, and writing that adds nothing."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date, time
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypeVar, Union, cast, get_args, get_origin

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

if TYPE_CHECKING:
    Number: TypeAlias = float
    # As in typeshed: the value can be None, but type checkers do not demand a test before each use.
    MaybeNone: TypeAlias = Any
else:
    Number = int | float  # 40 is sent back as 40, not as 40.0
    MaybeNone = None

ModelT = TypeVar("ModelT", bound="Model")


class Model(BaseModel):
    """A document of the API. Fields that this release does not know are kept, and sent back."""

    model_config = ConfigDict(extra="allow", populate_by_name=True, protected_namespaces=())

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """Read what a server wrote. A value in a form that this release does not know stays as it came."""
        try:
            return cls.model_validate(document)
        except ValidationError:
            types = {field.alias or name: field.annotation for name, field in cls.model_fields.items()}
            values = {key: _read(types.get(key, Any), value) for key, value in document.items()}
            return cast(Self, cls.model_construct(**values))

    def to_dict(self) -> dict[str, Any]:
        """The document as JSON values: what was read, given or changed, and no default."""
        document, values, given = {}, self.__dict__, self.model_fields_set
        for name, key, default in _fields(type(self)):
            # A default list that was appended to has changed, although Pydantic does not count it as set.
            if name in values and (name in given or name == "kind" or values[name] != default):
                document[key] = plain(values[name])
        return document | {key: plain(value) for key, value in (self.model_extra or {}).items()}

    def expect(self, model: type[ModelT]) -> ModelT:
        """This same object, typed as one kind's plan or result. Raises `TypeError` if it is of another kind."""
        if not isinstance(self, model):
            raise TypeError(f"This is a {type(self).__name__}, not a {model.__name__}.")
        return self

    def __getitem__(self, key: str) -> Any:
        """A field by its name in JSON, also one that only a newer server knows."""
        names = {alias: name for name, alias, _ in _fields(type(self))}
        return getattr(self, names[key]) if key in names else (self.model_extra or {})[key]

    def __contains__(self, key: str) -> bool:
        return key in (self.model_extra or {}) or any(key == alias for _, alias, _ in _fields(type(self)))


def plain(value: Any) -> Any:
    """Models, and the decimals, dates and arrays of ERPs and pandas, as the values of JSON."""
    if value is None or type(value) in (str, int, float, bool):
        return value
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, Model):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {plain(key): plain(each) for key, each in value.items()}
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, date | time):
        return value.isoformat()
    return plain(value.tolist()) if hasattr(value, "tolist") else value


@cache
def _fields(model: type[Model]) -> list[tuple[str, str, Any]]:
    """The name in Python, the name in JSON and the default of each field."""
    return [
        (name, field.alias or name, _read(field.annotation, field.get_default(call_default_factory=True)))
        for name, field in model.model_fields.items()
    ]


_adapter = cache(TypeAdapter[Any])


def _read(annotation: Any, value: Any) -> Any:
    """The value in its type, or else as much of it as fits."""
    with suppress(ValidationError):
        return _adapter(annotation).validate_python(value)
    is_union = get_origin(annotation) in (Union, UnionType)
    forms = [form for form in get_args(annotation) if form is not NoneType] if is_union else [annotation]
    for form in forms:
        if get_origin(form) is list and isinstance(value, list):
            return [_read(get_args(form)[0], each) for each in value]
        if get_origin(form) is dict and isinstance(value, dict):
            return {key: _read(get_args(form)[1], each) for key, each in value.items()}
        # An object that fits none of several forms is a new one, and must not pass for the first of them.
        if len(forms) == 1 and isinstance(form, type) and issubclass(form, Model) and isinstance(value, dict):
            return form.from_dict(value)
    return value
