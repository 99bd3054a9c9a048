"""Numbers, places and unknown names as they appear in messages."""

from collections.abc import Iterable
from functools import lru_cache

from app.planning.core.faults import Fault, path_of, quoted, suggestion
from app.planning.lot_sizing.schema import Run

MOST_SUGGESTIONS = 20
"""Finding the nearest name is slow, and a document may get thousands of names wrong."""


def figure(value: float) -> str:
    """To the four decimals that show any breach of a limit, without trailing zeros."""
    return f"{value:,.4f}".rstrip("0").rstrip(".")


@lru_cache(maxsize=4096)
def named(name: str) -> str:
    """`quoted`, for the ids and labels that thousands of messages repeat."""
    return quoted(name)


def place(item: str, line: str, period: str) -> str:
    return f"{named(item)} on line {named(line)} in period {named(period)}"


def place_of(run: Run) -> str:
    return place(run.item, run.line, run.period)


class Names:
    """The ids of one sort of thing. With `known` None they could not be read, and every name passes."""

    def __init__(self, noun: str, known: Iterable[str] | None) -> None:
        self.noun = noun
        self._known = None if known is None else dict.fromkeys(known)
        self._hints: dict[str, str] = {}

    def __contains__(self, name: object) -> bool:
        return self._known is not None and isinstance(name, str) and name in self._known

    def faults(self, name: object, *path: str | int) -> list[Fault]:
        """The fault of referring to `name` at `path`, if it is one. A value that is no text is left to its field."""
        if self._known is None or not isinstance(name, str) or name in self._known:
            return []
        if name not in self._hints and len(self._hints) < MOST_SUGGESTIONS:
            self._hints[name] = suggestion(name, self._known)
        message = f"The plan has no {self.noun} {quoted(name)}.{self._hints.get(name, '')}"
        return [Fault(code=f"unknown_{self.noun}", message=message, path=path_of(*path))]
