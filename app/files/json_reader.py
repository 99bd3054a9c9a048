"""The one reader of users' JSON, for request bodies and files alike."""

import json
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from app.files.text import decode
from app.planning.core.faults import Fault, InvalidInput, path_of, quoted

T = TypeVar("T")

DEEPEST = 64
"""Levels of nesting. A plan needs fewer than ten; the rest is room for metadata."""

_MOST_DIGITS = 300
_SURROGATE = re.compile("[\ud800-\udfff]")
_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")
_TOKEN = re.compile(r"[^\s,:]")

_Steps = tuple[str | int, ...]


@dataclass(frozen=True)
class JsonDocument:
    """Well-formed JSON. NaN and infinity are left in, for validation to report at their paths."""

    text: str
    _value: Any
    _faults: list[Fault]

    def parse(self, parser: Callable[[Any], T] = lambda value: value) -> T:
        """What `parser` makes of the value, or `InvalidInput` with the faults of both the JSON and the parser."""
        try:
            parsed = parser(self._value)
        except InvalidInput as error:
            raise InvalidInput([*self._faults, *error.faults]) from None
        if self._faults:
            raise InvalidInput(self._faults)
        return parsed

    def member_text(self, name: str) -> str:
        """The source of one member of the top object, with its numbers spelled as they were written."""
        decoder, end = json.JSONDecoder(), self.text.index("{") + 1
        while True:
            key, end = decoder.raw_decode(self.text, self._next_token(end))
            start = self._next_token(end)
            end = decoder.raw_decode(self.text, start)[1]
            if key == name:
                return self.text[start:end]

    def _next_token(self, position: int) -> int:
        match = _TOKEN.search(self.text, position)
        return match.start() if match else len(self.text)


class _RepeatedKeys(dict[str, Any]):
    repeated: list[str]


def read_json(data: bytes) -> JsonDocument:
    """Raises `InvalidInput` when the bytes are not JSON at all."""
    text = decode(data)
    if not text.strip():
        raise InvalidInput([Fault(code="invalid_json", message="The document is empty; JSON was expected.")])
    faults: list[Fault] = []
    try:
        value = json.loads(text, object_pairs_hook=_object, parse_int=_integer)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        message = f"Not valid JSON at line {error.lineno}, column {error.colno}: {cause}."
        raise InvalidInput([Fault(code="invalid_json", message=message)]) from None
    except RecursionError:
        raise _too_deep(()) from None
    value = _inspect(value, (), faults, check_text=bool(_SURROGATE_ESCAPE.search(text)))
    return JsonDocument(text.strip(), value, faults)


def _integer(digits: str) -> int | float:
    """An integer too long for a double reads as infinity, as 1e999 does."""
    return int(digits) if len(digits) <= _MOST_DIGITS else float("-inf" if digits[0] == "-" else "inf")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) == len(pairs):
        return members
    marked = _RepeatedKeys(members)
    marked.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
    return marked


def _inspect(value: Any, steps: _Steps, faults: list[Fault], check_text: bool) -> Any:
    """Report what Python's parser lets through, and return a value that is safe to validate."""
    if isinstance(value, str):
        return _whole_text(value, steps, faults)
    if not isinstance(value, dict | list):
        return value
    if len(steps) >= DEEPEST:
        raise _too_deep(steps)
    if isinstance(value, _RepeatedKeys):
        for key in value.repeated:
            message = f"The key {quoted(key)} appears more than once."
            faults.append(Fault(code="duplicate_key", message=message, path=path_of(*steps, key)))
        value = dict(value)
    if check_text and isinstance(value, dict):
        value = {_whole_text(key, (*steps, key), faults): member for key, member in value.items()}
    wanted = (dict, list, str) if check_text else (dict, list)
    for step, member in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(member, wanted):
            value[step] = _inspect(member, (*steps, step), faults, check_text)
    return value


def _whole_text(text: str, steps: _Steps, faults: list[Fault]) -> str:
    whole, halves = _SURROGATE.subn("\ufffd", text)
    if halves:
        message = f"{quoted(text)} holds half of a Unicode surrogate pair."
        faults.append(Fault(code="invalid_text", message=message, path=path_of(*steps)))
    return whole


def _too_deep(steps: _Steps) -> InvalidInput:
    message = f"The document is nested more than {DEEPEST} levels deep."
    return InvalidInput([Fault(code="too_deep", message=message, path=path_of(*steps[:6]))])
