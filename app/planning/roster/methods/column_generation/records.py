"""The arrays that the compiled kernels work on. A *person* here is a position in a network's own list of people."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.roster.arrays.timetable import Flags, Floats, Ints

Small = NDArray[np.int32]
Records = NDArray[Any]
Record = Any
"""One entry of `Records`, with the fields of `RESOURCE` or `LABEL`."""

UNLIMITED = 2**40
STEP_SECONDS = 0.58e-9
"""What one counted step of a kernel takes, on average."""


def _record(whole: str, real: str) -> np.dtype[Any]:
    return np.dtype([*((name, np.int64) for name in whole.split()), *((name, np.float64) for name in real.split())])


RESOURCE = _record(
    "measure first after given least most first_hinge after_hinge peak is_weekends family rank "
    "stride digits radix best_total direction",
    "unit least_ratio most_ratio multiplier step floor",
)
"""A sum over the days from `first` to before `after`, with a convex penalty on its total.

- It adds up row `measure` of `amounts`, at most `peak` a day, on top of `given`.
- The total lies between `least` and `most`, and pays for the rows of `hinges` from `first_hinge` to `after_hinge`.
- A `family` is resources with one measure whose days do not overlap; -1 is none. One of `rank` 0 matters most.
- A family can be one digit of the index of the table of costs-to-go. It then has a `stride`, and uses `digits` of its
  `radix` values. It counts in `unit`s, and the true amount for each lies between `least_ratio` and `most_ratio`.
- Any other resource has a Lagrange `multiplier`, which last moved by `step` in `direction`. Its penalty less the
  multiplier times its total is least, at `floor`, for `best_total`.
"""

LABEL = _record("node index key parent shift", "estimate cost penalty")
"""A path up to some day: where it ends in the graph and in the table, a hash of that and of its totals, and its last
step. Its `estimate` is its `cost`, plus the cost-to-go, plus the least `penalty` of the resources still open."""


class Network(NamedTuple):
    """The pricing problems of some people over some days."""

    cost: Floats  # [person, day, duty]; infinite where barred
    shift: Ints  # [duty]
    first_row: Small  # [person, day]
    nodes: Small  # [person, day up to and including the one after the last]
    successor: Small  # [row, shift]: the node of the next day, or -1
    arc_cost: Floats  # [row, shift]
    after_saturday: Flags  # [row]
    twin: Small  # [person, shift]: shifts with equal twins have the same arcs
    start: Small  # [person]: the node of the first day
    end_cost: Floats  # [person, node]
    first_resource: Ints  # [person and one more]; a person's resources are in order of family
    resources: Records
    hinges: Floats  # [hinge, 2]: a total, and the cost of each unit above it, or minus that of each unit below it
    amounts: Small  # [measure, day, shift]


class Table(NamedTuple):
    """The costs-to-go of one pricing problem. Each node holds a range of indices, from `low` to `high`."""

    cost: Floats  # [day, shift], with prices and multipliers
    duty: Small  # [day, shift]: the cheapest on that shift
    step: Ints  # [day, shift]: what it adds to the index
    weekend_cost: Floats  # [day]: the part of `cost` that is spared after a Saturday's work
    weekend_step: Ints  # [day]: likewise
    choices: Small  # [day, 1 + shifts]: how many shifts differ in their arcs or steps, then the cheapest of each sort
    low: Ints  # [day, node]
    high: Ints  # [day, node]
    origin: Ints  # [day, node]: where in `values` its index 0 would be
    values: Floats
    closing: Floats  # [3, index]: the penalty of resources that close, a barrier for overflows, and room to work
    reset: Ints  # [index]: the index once those resources are set to 0


class Beam(NamedTuple):
    labels: Records  # [day, width]
    totals: Small  # [2, width, resource]
    open: Ints  # [resource]
    tally: Ints  # [twice the resources]
    path: Small  # [day]: the best duties
    work: Floats  # [1]: steps so far, of `STEP_SECONDS` each


class Master(NamedTuple):
    """The restricted master problem. A *place* is a day and a duty, numbered as day times duties plus duty.

    A master may also hold the limits of the resources, which its columns then need not keep. Those *side rows* are
    further places at the end, the same number for each person.
    """

    wanted: Floats  # [place], less the people who are no part of it
    under_cost: Floats  # [place]
    over_cost: Floats  # [place]
    cover: Floats  # [place]: the sum of the weights of the columns that fill it
    centre: Floats  # [place]: the multipliers of the augmented Lagrangian
    prices: Floats  # [place]
    columns: Small  # [person, column, day]: places
    cost: Floats  # [person, column]
    weight: Floats  # [person, column]; a person's add up to 1
    used: Ints  # [person]: columns in use
    share: Floats  # [place], without side rows: room to work
    usage: Floats  # [person, column, side row]: its resource's total, in days at the peak
    limited: Ints  # [person, side row]: that resource, among the person's own; -1 for none
    random: Ints  # [1]: the state of the generator
