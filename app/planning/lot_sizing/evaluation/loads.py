"""The time and the setups that a sequence of runs takes on one line in one period."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from app.planning.lot_sizing.arrays import ItemArrays, LineArrays
from app.planning.lot_sizing.schema import TOLERANCE, Item, Product

SLACK = TOLERANCE + 1e-9
"""The tolerance, and the round-off of a figure that sits exactly on it."""

ROUND_OFF = 2.0**-50
"""The share of a figure that doubles cannot resolve. It matters only for sums beyond the largest figure of a plan."""

Family = tuple[str, str]


class Placed(NamedTuple):
    """A run whose names have been looked up."""

    position: int
    """In the list of runs that it came from."""
    item: ItemArrays
    product: Product
    quantity: float
    shares_setup: bool = False
    """It is a further fixed run of the item that runs straight before it."""


class Load(NamedTuple):
    """One line in one period. Lists go by run."""

    runs: Sequence[Placed]
    carried: ItemArrays | None
    """What the line is set up for as it enters the period."""
    changeovers: list[float]
    """The time before each run."""
    setups: list[float]
    """The time of each run's own setup and, for the first run of a family, of the family's."""
    setup_cost: float
    """Of all setups and changeovers."""
    used: float
    """What is paid and limited: all the time taken or, on a line with slots, booked."""
    resources: dict[str, float]
    """The time taken of each resource."""

    def goes_on(self, run: Placed) -> bool:
        """Whether the run continues the setup that the line carried into the period."""
        return run is self.runs[0] and run.item is self.carried


def family_of(item: Item) -> Family:
    """An item without a family shares slots with no other, not even with a family that is named like it."""
    return ("item", item.id) if item.family is None else ("family", item.family)


def booked_time(time: float, slot_length: float) -> float:
    """The whole slots that hold `time`."""
    return slot_length * math.ceil(max(time - SLACK, 0.0) / slot_length)


def family_times(runs: Sequence[Placed], setups: Sequence[float]) -> dict[Family, float]:
    """The time that each family works, in the order of their first runs."""
    times: dict[Family, float] = {}
    for run, setup in zip(runs, setups, strict=True):
        family = family_of(run.item.given)
        times[family] = times.get(family, 0.0) + (setup + run.product.unit_time * run.quantity)
    return times


def load_of(line: LineArrays, runs: Sequence[Placed], carried: ItemArrays | None = None) -> Load:
    given, changeovers, setups = line.given, [0.0] * len(runs), [0.0] * len(runs)
    sequenced = given.changeovers or given.changeover_rules or given.changeover_costs
    families, resources = dict(given.family_setups), defaultdict[str, float](float)
    before, cost, used = carried, 0.0, 0.0
    for k, (_, item, product, quantity, shares_setup) in enumerate(runs):
        if not (shares_setup or (k == 0 and item is carried)):
            setups[k], cost = product.setup_time, cost + product.setup_cost
            if sequenced and before is not None:
                changeovers[k] = line.changeover_time(before.given, item.given)
                cost += given.changeover_costs.get(before.id, {}).get(item.id, 0.0)
        time = changeovers[k] + setups[k] + product.unit_time * quantity
        if given.uses or product.uses:
            for name, count in line.uses(product).items():
                resources[name] += count * time
        if families and (family := families.pop(item.given.family or "", None)) is not None:
            setups[k], time, cost = setups[k] + family.time, time + family.time, cost + family.cost
            for name, count in given.uses.items():
                resources[name] += count * family.time
        before, used = item, used + time
    if given.slot_length is not None:
        used = sum(booked_time(time, given.slot_length) for time in family_times(runs, setups).values())
    return Load(
        runs, carried, changeovers, setups, cost + given.changeover_cost * sum(changeovers), used, dict(resources)
    )


def run_times(line: LineArrays, load: Load) -> list[tuple[float, float]]:
    """Each run's start and end, in working time from the start of the period. A run starts after its changeover, with
    its setup. On a line with slots a family's runs are gathered in that family's slots.
    """
    clocks: dict[Family | None, float] = {None: 0.0}
    if (slot_length := line.given.slot_length) is not None:
        booked = 0.0
        for family, time in family_times(load.runs, load.setups).items():
            clocks[family] = booked
            booked += booked_time(time, slot_length)
    times = []
    for run, changeover, setup in zip(load.runs, load.changeovers, load.setups, strict=True):
        clock = None if slot_length is None else family_of(run.item.given)
        start = clocks[clock] + changeover
        clocks[clock] = start + (setup + run.product.unit_time * run.quantity)
        times.append((start, clocks[clock]))
    return times
