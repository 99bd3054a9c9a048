"""The time that a sequence of runs takes on one line in one period."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from app.planning.lot_sizing.readings import changeover_time
from app.planning.lot_sizing.schema import TOLERANCE, Item, Line, Product

SLACK = TOLERANCE + 1e-9
"""The tolerance, and the round-off of a figure that sits exactly on it."""


class Placed(NamedTuple):
    """A run whose names have been looked up."""

    position: int
    """In the list of runs that it came from."""
    item: Item
    product: Product
    quantity: float

    @property
    def time(self) -> float:
        return self.product.setup_time + self.product.unit_time * self.quantity


class Load(NamedTuple):
    """One line in one period."""

    runs: Sequence[Placed]
    changeovers: list[float]
    """The time before each run."""
    used: float
    """What is paid and limited: all the time taken or, on a line with slots, booked."""


def family_of(item: Item) -> tuple[str, str]:
    """An item without a family shares slots with no other, not even with a family that is named like it."""
    return ("item", item.id) if item.family is None else ("family", item.family)


def booked_time(time: float, slot_length: float) -> float:
    """The whole slots that hold `time`."""
    return slot_length * math.ceil(max(time - SLACK, 0.0) / slot_length)


def family_times(runs: Sequence[Placed]) -> dict[tuple[str, str], float]:
    """The time that each family works, in the order of their first runs."""
    times: dict[tuple[str, str], float] = {}
    for run in runs:
        family = family_of(run.item)
        times[family] = times.get(family, 0.0) + run.time
    return times


def load_of(line: Line, runs: Sequence[Placed]) -> Load:
    changeovers = [0.0] * len(runs)
    if line.slot_length is not None:
        return Load(runs, changeovers, sum(booked_time(time, line.slot_length) for time in family_times(runs).values()))
    if line.changeovers or line.changeover_rules:
        for k in range(1, len(runs)):
            changeovers[k] = changeover_time(line, runs[k - 1].item, runs[k].item)
    return Load(runs, changeovers, sum(run.time for run in runs) + sum(changeovers))


def run_times(line: Line, load: Load) -> list[tuple[float, float]]:
    """Each run's start and end, from the start of the period. A run starts after its changeover, with its setup.

    On a line with slots a family's runs are gathered in that family's slots.
    """
    clocks: dict[tuple[str, str] | None, float] = {None: 0.0}
    if line.slot_length is not None:
        booked = 0.0
        for family, time in family_times(load.runs).items():
            clocks[family] = booked
            booked += booked_time(time, line.slot_length)
    times = []
    for run, changeover in zip(load.runs, load.changeovers, strict=True):
        clock = None if line.slot_length is None else family_of(run.item)
        start = clocks[clock] + changeover
        clocks[clock] = start + run.time
        times.append((start, clocks[clock]))
    return times
