"""Faults that lie between the fields of a plan."""

from collections.abc import Hashable, Iterator

from app.planning.core.calendars import DAY, clock_minute, date_of, day_of
from app.planning.core.faults import Fault, fault, path_of, quoted
from app.planning.core.raw import Names, Path, Raw, duplicates, entries, label, listed, whole
from app.planning.roster.schema import MOST_DAYS, MOST_PAST_DAYS
from app.planning.roster.validation.rule_faults import rule_faults


def plan_faults(plan: Raw) -> Iterator[Fault]:
    for section in ("shifts", "employees", "contracts"):
        yield from duplicates("id", ((label(e.get("id")), (section, k, "id")) for k, e in entries(plan, section)))
    checks = _Checks(plan)
    yield from checks.shifts()
    yield from checks.cover()
    yield from checks.rules()
    yield from checks.employees()
    yield from checks.assignments()


def _day(entry: Raw, field: str) -> int | None:
    return day_of(value) if isinstance(value := entry.get(field), str) else None


def _labels(entry: Raw, field: str) -> list[str]:
    return [name for name in map(label, listed(entry, field)) if name is not None]


def _ids(plan: Raw, section: str) -> list[str] | None:
    if not isinstance(plan.get(section, []), list):
        return None
    return [name for _, entry in entries(plan, section) if (name := label(entry.get("id"))) is not None]


class _Repeats:
    """Finds entries that state the same thing twice."""

    def __init__(self, what: str) -> None:
        self._what, self._first = what, dict[Hashable, Path]()

    def faults(self, key: Hashable, *path: str | int) -> Iterator[Fault]:
        if (first := self._first.setdefault(key, path)) != path:
            yield fault("duplicate_entry", f"{self._what} is already given at {path_of(*first)}.", *path)


class _Checks:
    def __init__(self, plan: Raw) -> None:
        self.plan, self.first, days = plan, _day(plan, "start"), whole(plan.get("days"), 1, MOST_DAYS)
        self.horizon = range(self.first, self.first + days) if self.first and days else None
        ids = _ids(plan, "shifts") or None
        tags = [tag for _, shift in entries(plan, "shifts") for tag in _labels(shift, "tags")]
        self.shift_ids, self.groups = Names("shift", ids), Names("shift", ids and [*ids, *tags])

    def _group_faults(self, entry: Raw, field: str, *path: str | int) -> Iterator[Fault]:
        for n, name in enumerate(listed(entry, field)):
            yield from self.groups.faults(label(name), *path, field, n)

    def shifts(self) -> Iterator[Fault]:
        for k, shift in entries(self.plan, "shifts"):
            starts, ends, minutes = (shift.get(field) for field in ("starts_at", "ends_at", "minutes"))
            if ends is None and minutes is None:
                yield fault("missing_field", "Give starts_at and ends_at, or minutes.", "shifts", k, "minutes")
            elif ends is not None and minutes is not None:
                yield fault("conflicting_fields", "Give ends_at or minutes, not both.", "shifts", k, "minutes")
            elif ends is not None and starts is None:
                yield fault("missing_field", "A shift with ends_at needs starts_at.", "shifts", k, "starts_at")
            if isinstance(starts, str) and clock_minute(starts) == DAY:
                message = "A shift belongs to the date on which it starts, so write midnight as 00:00."
                yield fault("invalid_time", message, "shifts", k, "starts_at")
            yield from self._group_faults(shift, "not_followed_by", "shifts", k)

    def cover(self) -> Iterator[Fault]:
        repeats = _Repeats("The cover of this shift, skill and day")
        for k, need in entries(self.plan, "cover"):
            yield from self.shift_ids.faults(shift := label(need.get("shift")), "cover", k, "shift")
            yield from _date_or_weekdays(need, "cover", k)
            days = [need["date"]] if need.get("date") else listed(need, "weekdays") or [None]
            twice = (f for day in days for f in repeats.faults((shift, label(need.get("skill")), str(day)), "cover", k))
            yield from list(twice)[:1]

    def rules(self) -> Iterator[Fault]:
        unclocked = next((k for k, shift in entries(self.plan, "shifts") if shift.get("starts_at") is None), None)
        for section in ("contracts", "employees"):
            for k, owner in entries(self.plan, section):
                for n, rule in entries(owner, "rules"):
                    yield from self._group_faults(rule, "shifts", section, k, "rules", n)
                    yield from rule_faults(rule, (section, k, "rules", n), unclocked)

    def employees(self) -> Iterator[Fault]:
        contracts = Names("contract", _ids(self.plan, "contracts"))
        for k, person in entries(self.plan, "employees"):
            yield from contracts.faults(label(person.get("contract")), "employees", k, "contract")
            for n, absence in entries(person, "absences"):
                yield from self._absence(absence, "employees", k, "absences", n)
            for n, wish in entries(person, "wishes"):
                yield from self.groups.faults(label(wish.get("shift")), "employees", k, "wishes", n, "shift")
                yield from _date_or_weekdays(wish, "employees", k, "wishes", n)
            repeats = _Repeats("A shift on this date")
            for n, past in entries(person, "previous_shifts"):
                path = "employees", k, "previous_shifts", n
                yield from self.shift_ids.faults(label(past.get("shift")), *path, "shift")
                if (day := _day(past, "date")) and self.first:
                    yield from repeats.faults(day, *path)
                    if not 0 < self.first - day <= MOST_PAST_DAYS:
                        message = f"Give a date in the {MOST_PAST_DAYS} days before {date_of(self.first)}."
                        yield fault("out_of_range", message, *path, "date")

    def _absence(self, absence: Raw, *path: str | int) -> Iterator[Fault]:
        yield from self._group_faults(absence, "shifts", *path)
        if not any(absence.get(field) for field in ("first_day", "weekdays", "shifts")):
            yield fault("missing_field", "Give first_day, weekdays or shifts.", *path, "first_day")
        if (first := _day(absence, "first_day")) and (last := _day(absence, "last_day")) and last < first:
            yield fault("out_of_range", "The last day is before the first.", *path, "last_day")

    def assignments(self) -> Iterator[Fault]:
        plan, people = self.plan, Names("employee", _ids(self.plan, "employees") or None)
        skills = {label(person.get("id")): _labels(person, "skills") for _, person in entries(plan, "employees")}
        for section in ("fixed_assignments", "published_assignments"):
            repeats = _Repeats("An assignment of this person on this date")
            for k, each in entries(plan, section):
                who, day = label(each.get("employee")), _day(each, "date")
                yield from people.faults(who, section, k, "employee")
                yield from self.shift_ids.faults(label(each.get("shift")), section, k, "shift")
                if who and day:
                    yield from repeats.faults((who, day), section, k)
                if section == "fixed_assignments":
                    yield from self._pin(each, day, skills.get(who), section, k)
        if plan.get("replan_from") is not None and not plan.get("published_assignments"):
            yield fault("missing_field", "A plan with replan_from needs these.", "published_assignments")

    def _pin(self, pin: Raw, day: int | None, skills: list[str] | None, *path: str | int) -> Iterator[Fault]:
        if day and self.horizon and day not in self.horizon:
            span = f"{date_of(self.horizon[0])} to {date_of(self.horizon[-1])}"
            yield fault("outside_horizon", f"{date_of(day)} is outside the horizon, {span}.", *path, "date")
        if (skill := label(pin.get("skill"))) is not None:
            if pin.get("shift") is None:
                yield fault("conflicting_fields", "A day off has no skill. Give a shift, or no skill.", *path, "skill")
            elif skills is not None and skill not in skills:
                message = f"{quoted(pin.get('employee'))} lacks the skill {quoted(skill)}."
                yield fault("missing_skill", message, *path, "skill")


def _date_or_weekdays(entry: Raw, *path: str | int) -> Iterator[Fault]:
    if entry.get("date") is not None and entry.get("weekdays"):
        yield fault("conflicting_fields", "Give date or weekdays, not both.", *path, "weekdays")
