"""Every default that reading a model used, and everything that it left out."""

from typing import Literal, NamedTuple

from app.files.exports.row_reader import listed
from app.files.sheets.grid import Place
from app.planning.core.faults import Fault

Code = Literal["default_used", "assumed", "left_out"]


class Note(NamedTuple):
    code: Code
    sentence: str
    in_full: bool = False
    """Whether each name needs checking, so that a warning shows many."""


class Notes:
    """Each sentence stands once, with the names of all that it concerns."""

    def __init__(self) -> None:
        self.names: dict[Note, dict[str, None]] = {}
        self.lacking: set[tuple[str, str | None]] = set()
        """The figures that took a default, each with its product or work centre."""
        self._places: dict[Note, Place | None] = {}

    def default(self, figure: str, instead: str, name: str | None = None) -> None:
        self.lacking.add((figure, name))
        self._add(Note("default_used", f"Default for the {figure}: {instead}."), name, None)

    def assume(
        self, sentence: str, name: str | None = None, place: Place | None = None, *, in_full: bool = False
    ) -> None:
        self._add(Note("assumed", sentence, in_full), name, place)

    def leave_out(self, what: str, name: str | None = None, place: Place | None = None) -> None:
        self._add(Note("left_out", f"Left out are {what}."), name, place)

    def _add(self, note: Note, name: str | None, place: Place | None) -> None:
        self._places.setdefault(note, place)
        self.names.setdefault(note, {}).update({} if name is None else {name: None})

    def warnings(self) -> list[Fault]:
        """The defaults come last."""
        warnings = []
        for note in sorted(self.names, key=lambda note: note.code == "default_used"):
            names, place = self.names[note], self._places[note]
            message, shown = note.sentence, listed(names, 30 if note.in_full else 5)
            if names:
                message = f"{message[:-1]}: {shown}." if note.code == "left_out" else f"{message} For {shown}."
            warnings.append(place.fault(note.code, message) if place else Fault(code=note.code, message=message))
        return warnings
