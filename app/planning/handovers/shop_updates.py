"""Brings a shop up to date with a new hand-over, and keeps what its planner has added or changed.

This is a three-way merge. A row's `metadata.carried` has a digest of each value as it was last handed over. A value
that the source has not changed since is left as it is. One that it has changed replaces the planner's, with a warning.
"""

import hashlib
import json
from collections.abc import Callable, Iterator
from typing import Any

from app.planning.core.faults import Fault, fault
from app.planning.handovers.request import Handed, Raw, refusal, some, stated, tidy
from app.planning.shop.dates import Dates, read_date

_FIELDS = {
    "calendars": ("name", "week", "closed", "exceptions"),
    "resources": ("name", "count", "calendar"),
    "machines": ("calendar", "last_family"),
    "jobs": ("family", "release", "due"),
}
"""Those that are handed over as a whole."""
MOST_DOWNTIMES = 1500
"""Of one machine, whose digests fit in its metadata. Any more count as the planner's."""


def updated_shop(old: Raw | None, new: Raw) -> Handed:
    update = _Update(old or {}, new)
    return Handed(update.document(), list(update.warnings()))


def _digest(value: Any) -> str:
    """The same for a value that has been through a workbook."""

    def plain(part: Any) -> Any:
        if isinstance(part, dict):
            return {key: plain(each) for key, each in part.items()}
        if isinstance(part, list):
            return list(map(plain, part))
        return (
            tidy(part) if isinstance(part, float) else str(read_date(part) or part) if isinstance(part, str) else part
        )

    return hashlib.blake2s(json.dumps(plain(value or None), sort_keys=True).encode(), digest_size=4).hexdigest()


def _note(row: Raw, name: str) -> Raw:
    note = (row.get("metadata") or {}).get(name)
    return note if isinstance(note, dict) else {}


class _Update:
    def __init__(self, old: Raw, new: Raw) -> None:
        self.old, self.new, self.replaced = old, new, list[str]()
        wanted = {job["id"] for job in new["jobs"]}
        self.earlier = {job["id"] for job in old.get("jobs", []) if _note(job, "carried")}
        """The jobs that were handed over before."""
        self.gone = {job["id"]: job for job in old.get("jobs", []) if job["id"] in self.earlier - wanted}
        if old.get("time_unit") not in (None, new.get("time_unit")):
            message = f"Its times are in {old['time_unit']}s, which is not the time_unit of the production plan."
            raise refusal("conflicting_fields", message, "into", "time_unit")
        self.offset = 0.0
        """From the shop's time 0 to that of the hand-over. The shop keeps its own, so its times still hold."""
        if old.get("start") and new.get("start"):
            self.offset = Dates(old["start"], new["time_unit"], new.get("timezone")).time_of(new["start"]) / 1e6
            if self.offset < 0:
                message = f"It starts on {old['start']}, after the first period that is handed over, {new['start']}."
                raise refusal("out_of_range", message, "into", "start")

    def document(self) -> Raw:
        document = self.new | self.old | stated(timezone=self.new.get("timezone"))
        for name in ("start", "time_unit"):
            document |= stated(**{name: self.old.get(name) or self.new.get(name)})
        for section in _FIELDS:
            rows = {row["id"]: row for row in self.old.get(section, [])}
            for row in self.new.get(section, []):
                rows[row["id"]] = self._row(section, rows.get(row["id"]), row)
            document |= stated(**{section: list(rows.values())})
        document["jobs"] = [job for job in document["jobs"] if job["id"] not in self.gone]
        for job in document["jobs"]:
            if "after" in job:
                job["after"] = [name for name in job["after"] if name not in self.gone]
        return document

    def _row(self, section: str, old: Raw | None, new: Raw) -> Raw:
        row = old or json.loads(json.dumps(new))
        before, carried = _note(row, "carried"), dict[str, str]()

        def merged(name: str, own: Any, handed: Any) -> Any:
            carried[name] = _digest(handed)
            if before.get(name, _digest(None)) == carried[name]:
                return own
            if _digest(own) not in (before.get(name, _digest(None)), carried[name]) and old:
                self.replaced.append(f"{name} of {row['id']}")
            return handed

        for name in _FIELDS[section]:
            _put(row, name, merged(name, row.get(name), new.get(name)))
        if section == "machines":
            self._machine(row, new, old is None)
        elif section == "jobs":
            self._job(row, new, merged)
        row["metadata"] = (row.get("metadata") or {}) | new.get("metadata", {}) | {"carried": carried}
        if section == "machines":
            row["metadata"]["source"] = {"downtimes": "".join(map(_digest, self._idle(new)[:MOST_DOWNTIMES]))}
        return row

    def _idle(self, machine: Raw) -> list[list[float]]:
        return [[tidy(edge + self.offset) for edge in span] for span in machine.get("unavailable", [])]

    def _machine(self, row: Raw, new: Raw, is_new: bool) -> None:
        """The planner's downtime stays, and so do the setups of pairs for which the source has none."""
        known = str(_note(row, "source").get("downtimes", ""))
        own = [] if is_new else [span for span in row.get("unavailable", []) if _digest(span) not in known]
        _put(row, "unavailable", own + [span for span in self._idle(new) if span not in own])
        setups = row.get("setups", {})
        for family, times in new.get("setups", {}).items():
            if any(setups.get(family, {}).get(other, time) != time for other, time in times.items()):
                self.replaced.append(f"setups of {row['id']}")
            setups[family] = setups.get(family, {}) | times
        _put(row, "setups", setups)

    def _job(self, row: Raw, new: Raw, merged: Callable[[str, Any, Any], Any]) -> None:
        """The run is the first operation that can take place on its line. The planner may have put others around it."""
        links = row.get("after", [])
        handed = [name for name in links if name in self.earlier or name in new.get("after", [])]
        own = [name for name in links if name not in handed]
        _put(row, "after", [*(merged("after", handed, new.get("after")) or []), *own])
        [run] = new["operations"]
        [option] = run["options"]
        for operation in row["operations"]:
            for each in operation["options"]:
                if each["machine"] == option["machine"]:
                    each["duration"] = merged("duration", each["duration"], option["duration"])
                    _put(operation, "name", merged("name", operation.get("name"), run["name"]))
                    uses, known = operation.get("uses", {}), {each["id"] for each in self.new.get("resources", [])}
                    crews = merged("uses", {name: n for name, n in uses.items() if name in known}, run.get("uses"))
                    _put(operation, "uses", (crews or {}) | {name: n for name, n in uses.items() if name not in known})
                    return
        merged("duration", None, option["duration"])  # the planner has moved it to another machine

    def warnings(self) -> Iterator[Fault]:
        if self.replaced:
            yield fault("replaced", f"The production plan has other values than the shop for {some(self.replaced)}.")
        if self.gone:
            pinned = [name for name, job in self.gone.items() if any(each.get("fixed") for each in job["operations"])]
            also = f" Of those, {some(pinned)} had fixed operations." if pinned else ""
            yield fault("dropped", f"These jobs have no run in the periods any more: {some(self.gone)}.{also}")


def _put(row: Raw, name: str, value: Any) -> None:
    if value in (None, [], {}):
        row.pop(name, None)
    else:
        row[name] = value
