"""The product of a person's automata, unrolled into a graph with one layer of nodes for each day.

People with the same rules share layers, and so do days that look alike.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from app.planning.roster.arrays.people import Person
from app.planning.roster.arrays.timetable import OFF, Timetable
from app.planning.roster.methods.column_generation.automata import Automaton, Day, WeeklyRest, automata_of

MOST_NODES = 5_000
"""In one layer."""
MOST_ARCS = 8_000_000
"""In all different layers together."""
DAYS_TO_SETTLE = 10
"""After the horizon. By then the rest of its last week has been judged."""

State = tuple[Hashable, ...]


class TooManyStates(Exception):
    """The rules make too large a graph, or the search wanted to stop."""


class Layer(NamedTuple):
    first_row: int
    nodes: int
    following: int
    """The number of the set of states that it leads to."""


class Layers:
    """A row is a node, with the node of the next layer and the cost for each shift. No arc is -1."""

    def __init__(self, times: Timetable, should_stop: Callable[[], bool]) -> None:
        self._times, self._should_stop = times, should_stop
        self.successors: list[list[int]] = []
        self.costs: list[Sequence[float]] = []
        self.after_saturday: list[bool] = []
        self._days = {day: Day.of(times, day) for day in range(times.earliest + 7, times.days + DAYS_TO_SETTLE)}
        self._earliest_start = min((day.starts[s] for day in self._days.values() for s in times.clocked), default=0)
        kinds: dict[Day, int] = {}
        self._day_kinds = [kinds.setdefault(self._days[day], len(kinds)) for day in range(times.days)]
        self._products: dict[tuple[Automaton, ...], _Product] = {}
        self._steps: dict[tuple[Automaton, Hashable, Day], tuple[tuple[Hashable, ...], list[float]]] = {}

    def of(self, person: Person) -> tuple[list[Layer], list[float]]:
        """Their layers, which begin with a single node, and the cost of ending at each node after the last."""
        automata = tuple(automata_of(person, self._times, self._earliest_start))
        product = self._products.setdefault(automata, _Product(automata))
        state = tuple(self._after_past(each, person) for each in automata)
        minds_leave = any(rule.name == "consecutive_days_off" and rule.is_max for rule in person.rules)
        states, layers = product.set_number([product.state_number(state)]), []
        for day, on_leave in enumerate((person.on_leave & minds_leave).tolist()):
            if (key := (states, self._day_kinds[day], on_leave)) not in product.layers:
                product.layers[key] = self._layer(product, states, self._days[day]._replace(on_leave=on_leave))
            layers.append(product.layers[key])
            states = layers[-1].following
        if states not in product.end_costs:
            product.end_costs[states] = [self._end_cost(automata, product.states[n]) for n in product.sets[states]]
        return layers, product.end_costs[states]

    def _after_past(self, automaton: Automaton, person: Person) -> Hashable:
        state, first = automaton.first_state(), person.known
        for day in range(first - self._times.weekday(first) * isinstance(automaton, WeeklyRest), 0):
            state, _ = automaton.step(state, self._days[day], person.past.get(day, OFF))
        return state

    def _layer(self, product: "_Product", states: int, day: Day) -> Layer:
        members, first_row = product.sets[states], len(self.successors)
        arcs = (first_row + len(members)) * len(day.starts)
        if len(members) > MOST_NODES or arcs > MOST_ARCS or self._should_stop():
            raise TooManyStates
        rows = [self._row(product, number, day) for number in members]
        following = product.set_number(sorted({target for targets, _ in rows for target in targets} - {-1}))
        position = {number: k for k, number in enumerate(product.sets[following])} | {-1: -1}
        self.successors += ([position[target] for target in targets] for targets, _ in rows)
        self.costs += (costs for _, costs in rows)
        self.after_saturday += (bool(product.states[number][0]) for number in members)
        return Layer(first_row, len(members), following)

    def _row(self, product: "_Product", number: int, day: Day) -> tuple[list[int], list[float]]:
        if (number, day) not in product.rows:
            steps = [self._step(*own, day) for own in zip(product.automata, product.states[number], strict=True)]
            costs = list(map(math.fsum, zip(*(costs for _, costs in steps), strict=True)))
            states = zip(*(states for states, _ in steps), strict=True)
            targets = [
                product.state_number(s) if cost < math.inf else -1 for s, cost in zip(states, costs, strict=True)
            ]
            product.rows[number, day] = targets, costs
        return product.rows[number, day]

    def _step(self, automaton: Automaton, state: Hashable, day: Day) -> tuple[tuple[Hashable, ...], list[float]]:
        if (found := self._steps.get((automaton, state, day))) is None:
            states, excesses = zip(*(automaton.step(state, day, s) for s in range(len(day.starts))), strict=True)
            found = self._steps[automaton, state, day] = states, [_price(automaton, excess) for excess in excesses]
        return found

    def _end_cost(self, automata: Sequence[Automaton], states: State) -> float:
        cost = 0.0
        for automaton, state in zip(automata, states, strict=True):
            for day in range(DAYS_TO_SETTLE) if isinstance(automaton, WeeklyRest) else ():
                state, excess = automaton.step(state, self._days[self._times.days + day], OFF)
                cost += _price(automaton, excess)
        return cost


def _price(automaton: Automaton, excess: int) -> float:
    return 0.0 if not excess else np.inf if automaton.cost is None else automaton.cost * excess


class _Product:
    """What is known of one combination of automata. Its states, and the sets of them that make layers, are numbered."""

    def __init__(self, automata: tuple[Automaton, ...]) -> None:
        self.automata = automata
        self.states: list[State] = []
        self.sets: list[tuple[int, ...]] = []
        self.rows: dict[tuple[int, Day], tuple[list[int], list[float]]] = {}
        self.layers: dict[tuple[int, int, bool], Layer] = {}
        self.end_costs: dict[int, list[float]] = {}
        self._state_numbers: dict[State, int] = {}
        self._set_numbers: dict[tuple[int, ...], int] = {}

    def state_number(self, state: State) -> int:
        if (number := self._state_numbers.setdefault(state, len(self.states))) == len(self.states):
            self.states.append(state)
        return number

    def set_number(self, members: Sequence[int]) -> int:
        if (number := self._set_numbers.setdefault(tuple(members), len(self.sets))) == len(self.sets):
            self.sets.append(tuple(members))
        return number
