"""A plan while it is read from sheets: the document so far, the cell that each part came from, and what is wrong."""

from collections.abc import Sequence
from typing import Any

from app.files.sheets.cells import BadCell, Cells
from app.files.sheets.dates import as_day
from app.files.sheets.grid import Grid, Place, Raw
from app.files.sheets.layout import Column, Steps
from app.planning.core.faults import Fault, steps_of

MOST_FAULTS = 1000
_WITHIN_HORIZON = ("period", "due", "from", "to")
"""Dates that mostly lie within it, unlike holidays and last days of use."""
FAILED: Any = object()
"""The value of a cell that has a fault."""


class Draft:
    def __init__(self, cells: Cells, plan: dict[str, Any]) -> None:
        self.cells, self.plan = cells, plan
        self.faults: list[Fault] = []
        self.warnings: list[Fault] = []
        self.entries: dict[int, dict[str, Any]] = {}
        """For each list, by its identity: its entries by their keys."""
        self.times: list[tuple[list[str], Place]] = []
        """The labels of each table whose periods the plan does not name, to hold against the plan's own clock."""
        self.starts: Sequence[str] = ()
        """Once the plan is known to have dates: each period's first day, and then the day after the horizon."""
        self.unit_from_header: list[tuple[dict[str, Any], str, float, Place]] = []
        """Each entry and field whose unit only a header gave, with the bare number and the header's place."""
        self._places: dict[tuple[int, object], Place] = {}
        self._owners: dict[int, object] = {}  # an identity is unique only while its object lives
        self._failed: set[Place] = set()

    def fail(self, place: Place, code: str, message: str) -> None:
        self._failed.add(place)
        if len(self.faults) <= MOST_FAULTS:
            self.faults.append(place.fault(code, message))

    def warn(self, place: Place, code: str, message: str) -> None:
        if len(self.warnings) < MOST_FAULTS:
            self.warnings.append(place.fault(code, message))

    def value(self, cell: Raw, column: Column, grid: Grid, place: Place) -> Any:
        try:
            if column.is_date and self.starts:
                cell = as_day(cell, self.starts[0], self.starts[-1])
                if column.name in _WITHIN_HORIZON:
                    self.cells.note_fit(cell, grid, (self.starts[0], self.starts[-1]))
            return self.cells.value(cell, column.shape, grid, column.is_date, column.is_time)
        except BadCell as error:
            self.fail(place, error.code, error.message)
            return FAILED

    def note(self, owner: object, key: object, place: Place) -> None:
        """`key` None is the owner itself."""
        self._owners[id(owner)] = owner
        self._places[id(owner), key] = place

    def holder(self, owner: Any, steps: Steps, empty: type, place: Place) -> Any:
        """The list or object at `steps`, made if it is not there. None if something else is."""
        for n, step in enumerate(steps):
            wanted = empty if n == len(steps) - 1 else dict
            if owner.get(step) is None:
                owner[step] = wanted()
                self.note(owner[step], None, place._replace(column=None))
            if not isinstance(owner[step], wanted):
                self.clash(owner, step, place)
                return None
            owner = owner[step]
        return owner

    def put(self, owner: Any, steps: Steps, value: Any, place: Place) -> None:
        """A field may be repeated on several rows, but not with another value."""
        if (owner := self.holder(owner, steps[:-1], dict, place)) is None:
            return
        if steps[-1] not in owner:
            self.note(owner, steps[-1], place)
            if value is not FAILED:
                owner[steps[-1]] = value
        elif value is not FAILED and owner[steps[-1]] != value:
            self.clash(owner, steps[-1], place)

    def clash(self, owner: object, key: object, place: Place) -> None:
        other = self._places.get((id(owner), key))
        where = f" at {other.fault('', '').place}" if other else " elsewhere"
        self.fail(place, "duplicate", f"This is already given{where}. Keep one of the two.")

    def placed(self, faults: list[Fault]) -> list[Fault]:
        """Faults of the document, at their cells. Those at a cell that could not be read only repeat that."""
        found = ((fault, self._place_of(fault.path)) for fault in faults)
        return [
            fault if place is None else place.fault(fault.code, fault.message, fault.path)
            for fault, place in found
            if place not in self._failed
        ]

    def _place_of(self, path: str) -> Place | None:
        owner: Any = self.plan
        place = None
        for step in steps_of(path):
            place = self._places.get((id(owner), step), place)
            try:
                owner = owner[step]
            except (KeyError, IndexError, TypeError):
                break
            place = self._places.get((id(owner), None), place) if isinstance(owner, list | dict) else place
        return place
