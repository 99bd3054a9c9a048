"""Reads the shift scheduling instances of Curtois and Qu (2014), in their text format."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from app.files.text import decode, invalid_file
from app.planning.core.calendars import date_of, ordinal
from app.planning.core.faults import InvalidInput, quoted
from app.planning.core.sheets import Raw

START = "2027-01-04"
"""The files count days from a Monday, and give no date."""

MOST_DAYS = 731

_FIELDS = {
    "SECTION_HORIZON": 1,
    "SECTION_SHIFTS": 3,
    "SECTION_STAFF": 8,
    "SECTION_DAYS_OFF": None,
    "SECTION_SHIFT_ON_REQUESTS": 4,
    "SECTION_SHIFT_OFF_REQUESTS": 4,
    "SECTION_COVER": 5,
}
_WHOLE = re.compile(r"[0-9]{1,9}|-0")


class _Line(NamedTuple):
    position: int
    fields: list[str]

    def fault(self, message: str) -> InvalidInput:
        return invalid_file(f"Line {self.position}: {message}")

    def whole(self, text: str, what: str) -> int:
        if not _WHOLE.fullmatch(text):
            raise self.fault(f"{what} should be a whole number from 0; got {quoted(text)}.")
        return int(text)

    def date(self, text: str, days: int) -> str:
        if (day := self.whole(text, "the day")) >= days:
            raise self.fault(f"day {day} is outside the horizon, whose days run from 0 to {days - 1}.")
        return date_of(ordinal(START) + day)

    def known(self, name: str, names: dict[str, Raw], noun: str) -> Raw:
        if name not in names:
            raise self.fault(f"there is no {noun} {quoted(name)}.")
        return names[name]


def read_nrp(data: bytes, name: str) -> Raw:
    """The instance as a raw plan whose costs are the published ones."""
    sections = _sections(decode(data))
    if len(horizon := sections["SECTION_HORIZON"]) != 1:
        raise invalid_file("SECTION_HORIZON should hold one line, with the number of days.")
    if not 1 <= (days := horizon[0].whole(horizon[0].fields[0], "the number of days")) <= MOST_DAYS:
        raise horizon[0].fault(f"the horizon should have from 1 to {MOST_DAYS} days; got {days}.")
    shifts = _by_id(sections["SECTION_SHIFTS"], "shift")
    for line in sections["SECTION_SHIFTS"]:
        followers = [line.known(each, shifts, "shift")["id"] for each in _parts(line.fields[2])]
        shifts[line.fields[0]] |= {"minutes": line.whole(line.fields[1], "the length"), "not_followed_by": followers}
    staff = _by_id(sections["SECTION_STAFF"], "employee")
    for line in sections["SECTION_STAFF"]:
        staff[line.fields[0]] |= {"rules": list(_rules(line, shifts, days)), "absences": [], "wishes": []}
    for line in sections["SECTION_DAYS_OFF"]:
        absences = [{"first_day": line.date(day, days)} for day in line.fields[1:] if day]
        line.known(line.fields[0], staff, "employee")["absences"] += absences
    for section, work in (("SECTION_SHIFT_ON_REQUESTS", True), ("SECTION_SHIFT_OFF_REQUESTS", False)):
        for line in sections[section]:
            who, day, shift, weight = line.fields
            wish = {"date": line.date(day, days), "shift": line.known(shift, shifts, "shift")["id"], "work": work}
            line.known(who, staff, "employee")["wishes"].append(wish | {"weight": line.whole(weight, "the weight")})
    return {
        "kind": "roster",
        "name": name,
        "start": START,
        "days": days,
        "shifts": list(shifts.values()),
        "cover": _cover(sections["SECTION_COVER"], shifts, days),
        "employees": list(staff.values()),
    }


def _sections(text: str) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = {}
    current = None
    for position, content in enumerate(map(str.strip, text.splitlines()), 1):
        line = _Line(position, [field.strip() for field in content.split(",")])
        if not content or content.startswith("#"):
            continue
        if content in sections:
            raise line.fault(f"{content} comes a second time.")
        if content in _FIELDS:
            sections[current := content] = []
        elif current is None or content.startswith("SECTION_"):
            raise line.fault(f"expected one of {', '.join(_FIELDS)}; got {quoted(content)}.")
        elif _FIELDS[current] not in (None, len(line.fields)):
            raise line.fault(f"a line of {current} has {_FIELDS[current]} fields, not {len(line.fields)}.")
        else:
            sections[current].append(line)
    if missing := [name for name in _FIELDS if name not in sections]:
        raise invalid_file(f"The file has no {missing[0]}.")
    return sections


def _parts(field: str) -> list[str]:
    return [part.strip() for part in field.split("|")] if field else []


def _by_id(lines: list[_Line], noun: str) -> dict[str, Raw]:
    found: dict[str, Raw] = {}
    for line in lines:
        if line.fields[0] in found:
            raise line.fault(f"the {noun} {quoted(line.fields[0])} comes a second time.")
        found[line.fields[0]] = {"id": line.fields[0]}
    return found


def _rules(line: _Line, shifts: dict[str, Raw], days: int) -> Iterator[Raw]:
    most, least, longest, shortest, off, weekends = (line.whole(field, "each limit") for field in line.fields[2:])
    yield {"rule": "paid_hours", "min": least / 60, "max": most / 60}
    yield {"rule": "consecutive_days", "min": shortest, "max": longest}
    yield {"rule": "consecutive_days_off", "min": off}
    yield {"rule": "weekends", "max": weekends}
    for part in _parts(line.fields[1]):
        shift, _, count = (each.strip() for each in part.partition("="))
        line.known(shift, shifts, "shift")
        if (limit := line.whole(count, f"the most shifts of {quoted(shift)}")) < days:
            yield {"rule": "shifts", "shifts": [shift], "max": limit}


def _cover(lines: list[_Line], shifts: dict[str, Raw], days: int) -> list[Raw]:
    """Published files list every shift on every day, so a gap means that the file was cut short."""
    cover: dict[tuple[str, str], Raw] = {}
    for line in lines:
        date, shift = line.date(line.fields[0], days), line.known(line.fields[1], shifts, "shift")["id"]
        if (date, shift) in cover:
            raise line.fault(f"the cover of {quoted(shift)} on day {line.fields[0]} comes a second time.")
        people, under, over = (line.whole(field, "each figure") for field in line.fields[2:])
        cover[date, shift] = {"date": date, "shift": shift, "people": people, "under_cost": under, "over_cost": over}
    for day in range(days):
        for shift in shifts:
            if (date_of(ordinal(START) + day), shift) not in cover:
                raise invalid_file(f"SECTION_COVER has no line for the shift {quoted(shift)} on day {day}.")
    return list(cover.values())
