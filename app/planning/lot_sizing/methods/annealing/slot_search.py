"""Share out the slots of the lines among the families, one family at a time.

A family may overbook a full line for a fine, which lets it push out another that needs the slot less. The fine grows
wherever overbooking lasts, and the last round allows none.
"""

from dataclasses import replace

import numpy as np

from app.planning.lot_sizing.methods.annealing.annealer import Annealer, Candidate
from app.planning.lot_sizing.methods.annealing.schedule import Schedule
from app.planning.lot_sizing.methods.annealing.sizing import SizingModel, resize
from app.planning.lot_sizing.methods.annealing.slot_walk import SlotWalk
from app.planning.lot_sizing.methods.instance import Floats

WINDOW_PERIODS, WINDOW_LINES = 16, 4
"""The most that one walk varies."""

HEAT, FIRST_FINE = 0.03, 0.15
"""As shares of a slot's price."""

FINE_GROWTH = 1.7
PRICE_STEP = 0.1
"""A line's price moves by this share of its fine in a round."""


class Booker:
    def __init__(self, annealer: Annealer) -> None:
        self._annealer, self._plant = annealer, annealer.plant
        plant = annealer.plant
        self._slot = plant.cell["slot_length"]
        family = plant.item["family"]
        booking = np.unique(family[plant.product["item"][self._slot[plant.product["line"], 0] > 0]])
        self._families = [np.flatnonzero(family == each) for each in booking]
        self._models: dict[int, SizingModel] = {}

    def rebook(self, start: Candidate, rounds: int, seconds: float) -> Candidate:
        """Up to `rounds` with overbooking, as far as `seconds` allow, and one without. It needs `Annealer.finish`."""
        annealer, cell, schedule = self._annealer, self._plant.cell, start.schedule.clone()
        scarcity, deadline = start.scarcity, annealer.remaining() - seconds
        fine = FIRST_FINE * (cell["time_cost"] + scarcity + annealer.cooling.price_scale / 10)
        for _ in range(rounds):
            before = annealer.remaining()
            self._round(schedule, scarcity, fine)
            over = np.round((schedule.cell["load"] - cell["limit"]) / np.where(self._slot > 0, self._slot, np.inf))
            scarcity = np.maximum(0, scarcity + PRICE_STEP * fine * np.sign(over))
            fine = np.where(over > 0, FINE_GROWTH * fine, fine)
            if annealer.remaining() - deadline < 2 * (before - annealer.remaining()):
                break
        self._round(schedule, 0 * scarcity, None)
        return replace(start, schedule=schedule, cost=np.inf, scarcity=scarcity)

    def _round(self, schedule: Schedule, scarcity: Floats, fine: Floats | None) -> None:
        for family in self._annealer.random.permutation(len(self._families)):
            if self._annealer.remaining() > 0:
                self._annealer.cost(schedule)
                if family not in self._models:
                    self._models[family] = SizingModel(self._plant, self._families[family])
                self._walk(self._models[family], schedule, scarcity, fine)
        self._annealer.cost(schedule)

    def _walk(self, model: SizingModel, schedule: Schedule, scarcity: Floats, fine: Floats | None) -> None:
        plant, random, remaining = self._plant, self._annealer.random, self._annealer.remaining
        model.take_runs(schedule, hold_multiples=False)
        cell, booked, slot = plant.cell[model.slot_line], model.booked(schedule), self._slot[model.slot_line]
        model.hold_slots(booked)
        room = np.maximum(0, booked + np.floor((cell["limit"] - schedule.cell["load"][model.slot_line]) / slot + 1e-6))
        model.fine_overload(fine)
        if fine is not None:
            room = np.maximum(room + 1, booked)
        lines, periods = booked.shape
        first = random.integers(1 - WINDOW_PERIODS, periods).clip(0, max(0, periods - WINDOW_PERIODS))
        window = np.ix_(random.permutation(lines)[:WINDOW_LINES], np.arange(periods)[first : first + WINDOW_PERIODS])
        price = scarcity[model.slot_line] * slot
        heat = HEAT * float((cell["time_cost"] * slot + price).mean())
        walk = SlotWalk(model, model.slots[window], price[window], remaining)
        booked[window] = walk.best(booked[window], room[window], heat, random)
        model.hold_slots(booked if fine is not None else np.minimum(booked, room))
        quantity = schedule.quantity.copy()
        if model.solve(quantity, remaining):
            model.keep_lot_rules(quantity, remaining)
            resize(schedule, plant, quantity)
