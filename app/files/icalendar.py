"""Diaries as iCalendar files (RFC 5545)."""

import datetime as dt
import hashlib
import io
import json
import re
import zipfile
from collections.abc import Iterator, Sequence

from app.planning.core.documents import Plan
from app.planning.core.faults import Fault, InvalidInput
from app.planning.core.raw import Names
from app.planning.core.result import Result
from app.planning.core.views import Appointment, Diary
from app.planning.kinds import KINDS

DIARY_FORMATS = ("ics", "zip")
LONGEST_LINE = 75
"""Bytes."""


def result_diaries(plan: Plan, result: Result, format: str, employee: str | None) -> bytes:
    """Everybody's diaries or one person's: in one file, or in a zip with a file for each."""
    read = KINDS[result.kind].tables.diaries
    if read is None or result.solution is None:
        cause = f"A {result.kind} plan names no people" if read is None else "The result has no solution"
        raise InvalidInput([Fault(code="not_applicable", message=f"{cause}, so there is no calendar.", path="format")])
    diaries = read(plan, result)
    if employee is not None:
        if faults := Names("employee", (diary.owner for diary in diaries)).faults(employee, "employee"):
            raise InvalidInput(faults)
        diaries = [diary for diary in diaries if diary.owner == employee]
    stamp = dt.datetime.now(dt.UTC)
    if format == "ics":
        return write_icalendar(plan, diaries, stamp)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, diary in zip(_file_names(diaries), diaries, strict=True):
            archive.writestr(f"{name}.ics", write_icalendar(plan, [diary], stamp))
    return file.getvalue()


def _file_names(diaries: Sequence[Diary]) -> Iterator[str]:
    """Only the letters and digits of an id are safe in one, and some systems ignore their case."""
    taken: set[str] = set()
    for position, diary in enumerate(diaries, 1):
        name = "-".join(re.findall(r"[^\W_]+", diary.owner))[:60]
        name = name if name and name.casefold() not in taken else f"{name}_{position}"
        taken.add(name.casefold())
        yield name


def write_icalendar(plan: Plan, diaries: Sequence[Diary], stamp: dt.datetime) -> bytes:
    """With several people, each event names its own."""
    title = f"{diaries[0].name}: {plan.name or 'Shifts'}" if len(diaries) == 1 else plan.name or "Shifts"
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Planwell//Roster//EN", f"X-WR-CALNAME:{_text(title)}"]
    for diary in diaries:
        for each in diary.appointments:
            summary = each.title if len(diaries) == 1 else f"{diary.name}: {each.title}"
            lines += "BEGIN:VEVENT", f"UID:{_uid(plan, diary, each)}", f"DTSTAMP:{_moment(stamp)}", *_times(each)
            lines += f"SUMMARY:{_text(summary)}", "END:VEVENT"
    return b"".join(map(_folded, [*lines, "END:VCALENDAR"]))


def _uid(plan: Plan, diary: Diary, appointment: Appointment) -> str:
    """It is the same after replanning, so that a calendar can replace that day's shift."""
    key = json.dumps([plan.external_id or plan.name, diary.owner, appointment.date.isoformat()])
    return f"{hashlib.sha256(key.encode()).hexdigest()[:32]}@planwell"


def _times(appointment: Appointment) -> tuple[str, str]:
    if appointment.start is None or appointment.end is None:
        day = appointment.date
        return f"DTSTART;VALUE=DATE:{day:%Y%m%d}", f"DTEND;VALUE=DATE:{day + dt.timedelta(1):%Y%m%d}"
    return f"DTSTART:{_moment(appointment.start)}", f"DTEND:{_moment(appointment.end)}"


def _moment(moment: dt.datetime) -> str:
    return f"{moment:%Y%m%dT%H%M%S}" if moment.tzinfo is None else f"{moment.astimezone(dt.UTC):%Y%m%dT%H%M%S}Z"


def _text(text: str) -> str:
    escaped = "\\n".join(re.sub(r"([\\;,])", r"\\\1", text).splitlines())
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", " ", escaped)


def _folded(line: str) -> bytes:
    """A long line goes on after a space on the next, and is never cut within a character."""
    rest, parts = line.encode(), list[bytes]()
    while len(rest) > LONGEST_LINE:
        head = rest[:LONGEST_LINE].decode(errors="ignore").encode()
        parts.append(head)
        rest = b" " + rest[len(head) :]
    return b"\r\n".join([*parts, rest, b""])
