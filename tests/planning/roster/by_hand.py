"""The rules of the manual, written again as plainly as possible, from the raw plan and with no code of the product."""

import datetime as dt
import itertools
import math
from zoneinfo import ZoneInfo

from tests.planning.roster.plans import WEEKDAYS, date


class ByHand:
    """One person of a plan from `random_plan`, without fairness. A schedule maps days to shift ids."""

    def __init__(self, raw, person):
        self.raw, self.person, self.days = raw, person, raw["days"]
        self.first = dt.date.fromisoformat(raw["start"])
        self.by_id = {shift["id"]: shift for shift in raw["shifts"]}
        self.past = {self.day(each["date"]): each["shift"] for each in person.get("previous_shifts", ())}
        self.known = min(self.past) - 1 if self.past else 0

    def day(self, text):
        return (dt.date.fromisoformat(text) - self.first).days

    def weekday(self, day):
        return (self.first.weekday() + day) % 7

    def hour(self, day, clock="00:00"):
        moment = dt.datetime.fromisoformat(f"{date(self.raw['start'], day)} {clock}")
        return moment.replace(tzinfo=ZoneInfo(self.raw["timezone"])).timestamp() / 3600

    def times(self, day, name):
        shift = self.by_id[name]
        start = self.hour(day, shift["starts_at"])
        if "minutes" in shift:
            return start, start + shift["minutes"] / 60
        return start, self.hour(day + (shift["ends_at"] <= shift["starts_at"]), shift["ends_at"])

    def paid(self, day, name):
        start, end = self.times(day, name)
        return end - start - (8 - self.by_id[name].get("paid_minutes", 480) / 60)

    def among(self, name, names):
        return name is not None and (not names or bool({name, *self.by_id[name].get("tags", ())} & set(names)))

    def absent(self, absence, day):
        if "weekdays" in absence:
            return WEEKDAYS[self.weekday(day)] in absence["weekdays"]
        return day == self.day(absence["first_day"])

    def cost(self, schedule):
        """Infinite if it breaks a hard rule."""
        row, person = self.past | schedule, self.person
        if not self.allowed(row):
            return math.inf
        cost = person.get("hourly_cost", 0) * sum(self.paid(*each) for each in schedule.items())
        for wish in person["wishes"]:
            cost += wish["weight"] * (
                wish["work"] != self.among(row.get(self.day(wish["date"])), "shift" in wish and [wish["shift"]])
            )
        if published := self.raw.get("published_assignments"):
            own = {self.day(each["date"]): each["shift"] for each in published if each["employee"] == person["id"]}
            cost += self.raw["change_cost"] * sum(own.get(day) != row.get(day) for day in (1, 2, 3))
        for rule in person["rules"]:
            if (excess := getattr(self, rule["rule"])(rule, row)) > 1e-6:
                cost += excess * rule.get("cost", math.inf)
        return cost

    def allowed(self, row):
        for pin in self.raw.get("fixed_assignments", ()):
            if pin["employee"] == self.person["id"] and row.get(self.day(pin["date"])) != pin.get("shift"):
                return False
        for day, name in row.items():
            if day >= 0 and (before := row.get(day - 1)):
                overlaps = self.times(day - 1, before)[1] > self.times(day, name)[0]
                if overlaps or name in self.by_id[before].get("not_followed_by", ()):
                    return False
            for absence in self.person.get("absences", ()) if day >= 0 else ():
                if self.absent(absence, day) and self.among(name, absence.get("shifts")):
                    return False
                if self.absent(absence, day + 1) and name == "N" and "shifts" not in absence:
                    return False
        return True

    def totals(self, rule, amount, ends):
        """`amount` gives what a day adds, and `ends` the days before which windows end."""
        if rule.get("per") == "week":
            spans = [(day, day + 7) for day in range(-6, self.days) if self.weekday(day) == 0]
        elif rule.get("per") == "window":
            spans = [(end - rule["window_days"], end) for end in ends]
            # Of the windows that open before what is known, only the last counts, and only if none opens just then.
            early = [span for span in spans if span[0] < self.known]
            spans = spans[len(early) :] + (early[-1:] if all(span[0] != self.known for span in spans) else [])
        else:
            spans = [(0, self.days)]
        excess = 0
        for first, after in spans:
            days = range(max(first, self.known), min(after, self.days))
            credit = sum(map(self.paid_absence, days)) if rule["rule"] == "paid_hours" and "shifts" not in rule else 0
            total, given = credit + sum(map(amount, days)), credit + sum(amount(day) for day in days if day < 0)
            excess += max(0, total - max(given, rule.get("max", math.inf)))
            excess += max(0, rule.get("min", 0) - total) if len(days) == after - first else 0
        return excess

    def paid_absence(self, day):
        return sum(each.get("paid_hours", 0) for each in self.person.get("absences", ()) if self.absent(each, day))

    def paid_hours(self, rule, row):
        def hours(day):
            return self.paid(day, row[day]) if self.among(row.get(day), rule.get("shifts")) else 0

        return self.totals(rule, hours, range(1, self.days + 1))

    def shifts(self, rule, row):
        return self.totals(rule, lambda day: self.among(row.get(day), rule.get("shifts")), range(1, self.days + 1))

    def weekends(self, rule, row):
        def begins(day):
            return day in row and (self.weekday(day) == 5 or (self.weekday(day) == 6 and day - 1 not in row))

        return self.totals(rule, begins, [day for day in range(1, self.days + 7) if self.weekday(day) == 0])

    def rest_hours(self, rule, row, after_run=False):
        excess, names = 0, rule.get("shifts")
        for one, other in itertools.pairwise(sorted(row)):
            goes_on = after_run and other == one + 1 and self.among(row[other], names)
            if other >= 0 and self.among(row[one], names) and not goes_on:
                excess += max(0, rule["min"] - self.times(other, row[other])[0] + self.times(one, row[one])[1])
        return excess

    def rest_hours_after_run(self, rule, row):
        return self.rest_hours(rule, row, after_run=True)

    def weekly_rest_hours(self, rule, row):
        moments = [-math.inf, *(moment for day in sorted(row) for moment in self.times(day, row[day])), math.inf]
        excess, overhang = 0, max(0, rule["min"] - 24)
        for monday in (day for day in range(-6, self.days) if self.weekday(day) == 0):
            opens, closes = self.hour(monday) - overhang, self.hour(monday + 7) + overhang
            longest = max(
                min(last, closes) - max(first, opens) for first, last in zip(moments[::2], moments[1::2], strict=True)
            )
            excess += max(0, rule["min"] - longest)
        return excess

    def runs(self, within):
        return [list(days) for inside, days in itertools.groupby(range(self.known, self.days), within) if inside]

    def run_excess(self, rule, within, within_for_max):
        long = sum(day >= 0 for run in self.runs(within_for_max) for day in run[rule.get("max", 99) :])
        closed = [run for run in self.runs(within) if run[0] > self.known and -1 <= run[-1] < self.days - 1]
        return long + sum(max(0, rule.get("min", 0) - len(run)) for run in closed)

    def consecutive_days(self, rule, row):
        return self.run_excess(rule, *[lambda day: self.among(row.get(day), rule.get("shifts"))] * 2)

    def consecutive_days_off(self, rule, row):
        leave = [
            self.day(a["first_day"]) for a in self.person.get("absences", ()) if "first_day" in a and "shifts" not in a
        ]
        return self.run_excess(rule, lambda day: day not in row, lambda day: day not in row and day not in leave)

    def whole_weekends(self, _, row):
        sundays = [day for day in range(max(0, self.known + 1), self.days) if self.weekday(day) == 6]
        return sum((day in row) != (day - 1 in row) for day in sundays)
