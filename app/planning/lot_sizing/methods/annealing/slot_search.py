"""Share out the slots of the lines by block coordinate descent, one family at a time, with a growing penalty.

A family may exceed a line's limit at a penalty, and so displace one that needs the slot less. After each round

    multiplier = max(0, multiplier + step * penalty * sign(overload))

and the penalty grows wherever there is overload, as in the method of multipliers. The last round allows no overload.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.planning.lot_sizing.methods.annealing.annealer import Annealer, Candidate
from app.planning.lot_sizing.methods.annealing.schedule import Schedule
from app.planning.lot_sizing.methods.annealing.sizing import SizingModel, resize
from app.planning.lot_sizing.methods.annealing.slot_walk import SlotWalk
from app.planning.lot_sizing.methods.instance import Floats


class SlotParameters(NamedTuple):
    periods: int = 16  # the most that one tabu search varies; more finds more, with larger linear programmes
    lines: int = 4  # likewise
    temperature: float = 0.03  # the noise in choosing a step, as a share of a slot's price
    first_penalty: float = 0.15  # as a share of a slot's price; a lower one lets families displace each other longer
    penalty_growth: float = 1.7  # the factor for each round in which a cell stays overloaded
    step: float = 0.1  # a multiplier moves by this share of its cell's penalty in a round


SLOTS = SlotParameters()

WORK_OF_WALK = 1e-4
"""Counted for each possible run of a family, in one tabu search."""


class SlotSearch:
    def __init__(self, annealer: Annealer) -> None:
        self._annealer, self._data = annealer, annealer.data
        data = annealer.data
        self._slot = data.cell["slot_length"]
        family = data.item["family"]
        booking = np.unique(family[data.product["item"][self._slot[data.product["line"], 0] > 0]])
        self._families = [np.flatnonzero(family == each) for each in booking]
        self._models: dict[int, SizingModel] = {}

    def rebook(self, start: Candidate, rounds: int, allowance: float) -> Candidate:
        """Up to `rounds` with overbooking, as far as `allowance` goes, and one without. It needs `Annealer.finish`."""
        annealer, cell, schedule = self._annealer, self._data.cell, start.schedule.clone()
        multiplier, deadline = start.multiplier, annealer.search.left - allowance
        penalty = SLOTS.first_penalty * (cell["time_cost"] + multiplier + annealer.cooling.price_scale / 10)
        for _ in range(rounds):
            before = annealer.search.left
            self._round(schedule, multiplier, penalty)
            over = np.round((schedule.cell["load"] - cell["limit"]) / np.where(self._slot > 0, self._slot, np.inf))
            multiplier = np.maximum(0, multiplier + SLOTS.step * penalty * np.sign(over))
            penalty = np.where(over > 0, SLOTS.penalty_growth * penalty, penalty)
            if annealer.search.left - deadline < 2 * (before - annealer.search.left):
                break
        self._round(schedule, 0 * multiplier, None)
        return replace(start, schedule=schedule, cost=np.inf, multiplier=multiplier)

    def _round(self, schedule: Schedule, multiplier: Floats, penalty: Floats | None) -> None:
        for family in self._annealer.random.permutation(len(self._families)):
            if self._annealer.remaining() > 0:
                self._annealer.cost(schedule)
                if family not in self._models:
                    self._models[family] = SizingModel(self._data, self._families[family])
                self._walk(self._models[family], schedule, multiplier, penalty)
        self._annealer.cost(schedule)

    def _walk(self, model: SizingModel, schedule: Schedule, multiplier: Floats, penalty: Floats | None) -> None:
        data, random, remaining = self._data, self._annealer.random, self._annealer.remaining
        self._annealer.search.pace.count(WORK_OF_WALK * (25 + model.quantity.size))
        model.take_runs(schedule, hold_multiples=False)
        cell, booked, slot = data.cell[model.slot_line], model.booked(schedule), self._slot[model.slot_line]
        model.hold_slots(booked)
        room = np.maximum(0, booked + np.floor((cell["limit"] - schedule.cell["load"][model.slot_line]) / slot + 1e-6))
        model.penalise_overload(penalty)
        if penalty is not None:
            room = np.maximum(room + 1, booked)
        lines, periods = booked.shape
        first = random.integers(1 - SLOTS.periods, periods).clip(0, max(0, periods - SLOTS.periods))
        window = np.ix_(random.permutation(lines)[: SLOTS.lines], np.arange(periods)[first : first + SLOTS.periods])
        price = multiplier[model.slot_line] * slot
        temperature = SLOTS.temperature * float((cell["time_cost"] * slot + price).mean())
        walk = SlotWalk(model, model.slots[window], price[window], remaining)
        booked[window] = walk.best(booked[window], room[window], temperature, random)
        model.hold_slots(booked if penalty is not None else np.minimum(booked, room))
        quantity = schedule.quantity.copy()
        if model.solve(quantity, remaining):
            model.keep_lot_rules(quantity, remaining)
            resize(schedule, data, quantity)
