"""Odoo's work centres, and the time that operations take there."""

import datetime as dt
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from app.files.exports.ids import loosely
from app.files.exports.table import text_of
from app.files.models.odoo.calendars import read_hours
from app.files.models.odoo.products import is_archived, parts
from app.files.models.plant import Centre, Plant, Routing, Step, by_centre
from app.files.models.sheets import Row, Sheets
from app.files.sheets.cells import BadCell
from app.files.sheets.grid import Raw

_MINUTES_AND_SECONDS = re.compile(r"([0-9]{1,6}):([0-5][0-9])")


class Operation(NamedTuple):
    name: str | None
    centre: str
    minutes: float
    """Of one cycle."""


@dataclass
class _Speed:
    capacity: float | None = None
    efficiency: float = 100
    setup: float = 0
    alternatives: list[str] = field(default_factory=list)


def minutes(sheets: Sheets, row: Row, role: str) -> float:
    """Odoo exports a number, and shows it as minutes and seconds."""

    def read(cell: Raw) -> float:
        if isinstance(cell, dt.time | dt.timedelta):
            raise BadCell("wrong_type", "Write the minutes as a number: a time could be hours or minutes.")
        if match := _MINUTES_AND_SECONDS.fullmatch(text_of(cell)):
            return int(match[1]) + int(match[2]) / 60
        return sheets.number(cell, row, role)

    return sheets.parsed(row, role, read) or 0


class WorkCentres:
    """One that only an operation names is added as it is met."""

    def __init__(self, plant: Plant, sheets: Sheets) -> None:
        self.plant, self.sheets = plant, sheets
        self._ids: dict[str, str] = {}
        self._speeds: dict[str, _Speed] = {}
        hours = read_hours(sheets)
        for row in sheets.rows("work_centres"):
            if not row.continues:
                if is_archived(row):
                    continue
                id_ = self.named(row["name"], is_listed=True)
                self._ids |= {
                    loosely(key): id_ for key in (row["code"], row["id"]) if key and loosely(key) not in self._ids
                }
                plant.centres[id_].cost_per_hour = row["cost_per_hour"]
                plant.centres[id_].hours = hours.get(loosely(row["hours"] or ""))
                if row["hours"] and loosely(row["hours"]) not in hours:
                    what = "working hours whose lines were not exported (resource.calendar)"
                    sheets.notes.leave_out(what, row["hours"], row.place("hours"))
                setup = minutes(sheets, row, "setup") + minutes(sheets, row, "cleanup")
                self._speeds[id_] = _Speed(row["capacity"], row["efficiency"] or 100, setup)
            if known := self._ids.get(loosely(row["name"])):
                self._speeds[known].alternatives += parts(row["alternatives"])

    def named(self, name: str, *, is_listed: bool = False) -> str:
        if loosely(name) not in self._ids or (is_listed and name not in self.plant.centres):
            self._ids[loosely(name)], self._speeds[name], self.plant.centres[name] = name, _Speed(), Centre(name)
            if not is_listed and self.sheets.has("work_centres"):
                self.sheets.notes.assume("Work centres that their own table lacks are added.", name)
        return self._ids[loosely(name)]

    def routings(self, product: str, operations: list[Operation], output: float) -> list[Routing]:
        """The bill's own, and one for each alternative of its longest step. `output` is what the bill makes."""
        own = Routing(by_centre(self._step(product, each, each.centre, output) for each in operations))
        longest, routings = self.plant.longest(own).centre, [own]
        for other in map(self.named, self._speeds[longest].alternatives):
            steps = (self._step(product, op, other if op.centre == longest else op.centre, output) for op in operations)
            routings.append(Routing(by_centre(steps)))
        return routings

    def _step(self, product: str, operation: Operation, centre: str, output: float) -> Step:
        speed = self._speeds[centre]
        if not speed.capacity and output != 1:
            instead = "an operation's duration is taken for the quantity of its bill"
            self.sheets.notes.default("capacity of a work centre", instead, product)
        return Step(centre, operation.minutes * 100 / speed.efficiency / (speed.capacity or output), speed.setup)
