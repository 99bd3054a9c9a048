"""The time that two plans share. Rolling drops first periods, adds last ones, and may cut a week into days."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from app.planning.core.calendars import date_of
from app.planning.lot_sizing.arrays.timeline import Timeline


class Stretch(NamedTuple):
    """The shortest time that is made of whole periods in both plans."""

    label: str
    old: range
    new: range

    @property
    def is_one_period(self) -> bool:
        return len(self.old) == len(self.new) == 1


class SharedTime:
    def __init__(self, old: Timeline, new: Timeline) -> None:
        self.old, self.new = old, new
        self.stretches = _by_date(old, new) if old.days and new.days else _by_label(old, new)
        self.old_periods = [t for each in self.stretches for t in each.old]
        self.new_periods = [t for each in self.stretches for t in each.new]
        self.is_whole = (len(self.old_periods), len(self.new_periods)) == (old.count, new.count)
        """Neither plan has time that the other lacks."""
        self.passed = self.old_periods[0] if self.stretches else 0
        """How many periods of the first plan come before the shared time."""

    def totals(self, old: Sequence[float], new: Sequence[float]) -> tuple[float, float]:
        """Of a row of each plan."""
        return round(sum(old[t] for t in self.old_periods), 6), round(sum(new[t] for t in self.new_periods), 6)

    def notes(self) -> list[str]:
        if not self.stretches:
            return ["The two plans share no period, so only their customer orders are compared."]
        notes = []
        if not self.is_whole:
            first, last = self.new.labels[self.new_periods[0]], self.new_periods[-1]
            until = date_of(self.new.days[last + 1] - 1) if self.new.days else self.new.labels[last]
            notes.append(
                f"The plans have different horizons, so their costs cannot be set against each other. All else is "
                f"compared from {first} to {until}, the time that they share."
            )
        if recut := [each.label for each in self.stretches if not each.is_one_period]:
            more = f" and {len(recut) - 1:,} more stretches" if recut[1:] else ""
            notes.append(f"The periods are cut differently for {recut[0]}{more}, so output there is compared in total.")
        return notes


def _by_date(old: Timeline, new: Timeline) -> list[Stretch]:
    before, after = ({day: t for t, day in enumerate(each.days)} for each in (old, new))
    stretches = []
    for first, end in itertools.pairwise(sorted(before.keys() & after.keys())):
        stretch = Stretch(date_of(first), range(before[first], before[end]), range(after[first], after[end]))
        label = stretch.label if stretch.is_one_period else f"{stretch.label} to {date_of(end - 1)}"
        stretches.append(stretch._replace(label=label))
    return stretches


def _by_label(old: Timeline, new: Timeline) -> list[Stretch]:
    shared = [(label, old.index[label], t) for t, label in enumerate(new.labels) if label in old.index]
    return [Stretch(label, range(was, was + 1), range(now, now + 1)) for label, was, now in shared]
