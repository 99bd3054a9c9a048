"""An export's ids against a plan's. Only a match that leaves no doubt counts."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

_CODE_AND_NAME = re.compile(r"\[([^\]]+)\].*|(\S+) +[-:\N{EN DASH}] .*", re.DOTALL)
_AS_NUMBER_OR_FORMULA = re.compile(r'([0-9]+)[.,]0{1,2}|="(.+)"')


def loosely(text: str) -> str:
    """Without case or spaces. Punctuation stays, since 1.5 kg is not 15 kg."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def _without_zeros(text: str) -> str:
    return text.lstrip("0") if text.isdecimal() else ""


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str | None]:
    found: dict[str, str | None] = {}
    for key, id_ in pairs:
        if key:
            found[key] = None if key in found else id_
    return found


class IdMatcher:
    def __init__(self, names: Mapping[str, str]) -> None:
        self._ids = names
        self._loose = _unique((loosely(id_), id_) for id_ in names)
        self._numbers = _unique((_without_zeros(id_), id_) for id_ in names)
        self._names = _unique((loosely(name), id_) for id_, name in names.items())

    def match(self, text: str) -> tuple[str, str] | None:
        """The id, and what had to be overlooked to find it: nothing, if the text is the id."""
        if text in self._ids:
            return text, ""
        if (loose := loosely(text)) in self._loose:
            return (id_, "differ only by case or spaces") if (id_ := self._loose[loose]) else None
        if id_ := self._numbers.get(_without_zeros(loose)):
            return id_, "differ only by leading zeros"
        if id_ := self._names.get(loose):
            return id_, "are given by their names"
        if (saved := _AS_NUMBER_OR_FORMULA.fullmatch(text)) and (bare := saved[1] or saved[2]) in self._ids:
            return bare, "a spreadsheet saved as numbers or formulas"
        if " : " in text and (id_ := self._loose.get(loosely(text.rpartition(" : ")[2]))):
            return id_, "follow the name of their group"
        parts = _CODE_AND_NAME.fullmatch(text)
        if parts and (id_ := self._loose.get(loosely(parts[1] or parts[2]))):
            return id_, "are followed by a name"
        return None
