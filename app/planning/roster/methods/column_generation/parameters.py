"""The tuning of column generation and of the search around it."""

from typing import NamedTuple


class PricingParameters(NamedTuple):
    table_cells: tuple[float, float] = (4e6, 5e4)
    """The most days times nodes times indices, for resources of rank 0 and 1. More prove more, in longer pricing."""
    widest_beam: int = 256
    """Labels a day, in the last attempts at a first schedule and at a bound."""
    attempts: int = 40
    """At a first schedule, each with other multipliers, before the mixed-integer model is asked for one."""


class DivingParameters(NamedTuple):
    columns: int = 48
    """For each person. More keep the master's optimum on longer horizons, and slow each sweep."""
    penalty: float = 0.2
    """Of the augmented Lagrangian, as a share of the usual cost of a person short."""
    penalty_ratio: float = 6.0
    """Where other costs are far smaller than that, penalties lower by this factor and its powers are also tried."""
    first_strength: float = 0.007
    """Of the concave penalty, as a share of the augmented Lagrangian's."""
    growth: tuple[float, float] = (1.04, 1.12)
    """The strength grows by a factor in this range each round. Slower growth gives better rosters."""
    decided: float = 0.95
    """The dive ends when every duty has this weight."""
    settled_gain: float = 0.01
    """The dive begins once new columns gain less than this share of the penalty for each person."""


class NeighbourhoodParameters(NamedTuple):
    weeks: tuple[int, ...] = (1, 2, 4, 8, 16)
    """The lengths of a part, beside the whole horizon."""
    people: tuple[int, ...] = (6, 12, 24, 48)
    """The sizes of a part, beside everybody."""
    longest_step: float = 0.1
    """A shape is left out if one part of it would take more than this share of what is left of the limit."""
    memory: float = 0.7
    """How much of a shape's earlier gains and work still counts after each use of it."""
    root_share: float = 0.3
    """The most of the limit that the master of the whole plan takes before its first dive."""


PRICING, DIVING, NEIGHBOURHOODS = PricingParameters(), DivingParameters(), NeighbourhoodParameters()
