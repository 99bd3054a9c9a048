"""The tuning of column generation and of the search around it."""

from typing import NamedTuple


class PricingParameters(NamedTuple):
    table_cells: tuple[float, float] = (4e6, 5e4)
    """The most days times nodes times indices, for resources of rank 0 and 1. More prove more, in longer pricing."""
    larger_tables: tuple[float, ...] = (4e6, 3e7)
    """The same for all resources, in turn, while pricing leaves the bound well below the master's cost."""
    widths: tuple[int, ...] = (8, 32, 64)
    """Labels kept each day: the first at first, then any. More find better columns where many resources bind."""
    widest_beam: int = 256
    """Labels a day, in the last attempts at a first schedule and at a bound."""
    attempts: int = 40
    """At a first schedule, each with other multipliers, before the mixed-integer model is asked for one."""


class DivingParameters(NamedTuple):
    columns: int = 56
    """For each person. More keep the master's optimum on longer horizons, and slow each sweep."""
    penalty: float = 0.2
    """Of the augmented Lagrangian, as a share of the usual cost of a person short."""
    penalty_ratio: float = 6.0
    """Where other costs are far smaller than that, penalties lower by this factor and its powers are also tried."""
    first_strength: float = 0.007
    """Of the concave penalty, as a share of the augmented Lagrangian's."""
    growth: tuple[float, float] = (1.04, 1.12)
    """The strength grows by a factor in this range each round. Slower growth gives better rosters."""
    hurry: float = 2.0
    """From this share of the augmented Lagrangian's penalty on, it grows three times as fast."""
    noise: tuple[float, ...] = (0.0, 0.05, 0.2, 0.6, 3.0)
    """Before a dive, costs are disturbed for a few rounds by up to one of these shares of the penalty."""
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
    larger_table_chance: float = 0.15
    """That a part prices with the first of the larger tables."""


class RootParameters(NamedTuple):
    share: float = 0.3
    """The most of the limit that the master of the whole plan takes before its first dive."""
    rounds_between_bounds: int = 12
    """A bound costs about one round of exact pricing."""
    useful_rise: float = 5e-4
    """The master has converged when its bound rises by less than this share twice running."""
    wide_gap: float = 0.03
    """A bound this share below the master's cost calls for a larger table before the first dive."""
    open_gap: float = 5e-4
    """And this share, later on."""
    lagging_factor: float = 4.0
    """The master with the better bound gets this many times the work of the other."""
    later_share: float = 0.2
    """Of one thread's work after the first dive, the most that goes to raising the bound."""
    dive_share: float = 0.5
    """Of what is left of the limit, the most that a dive takes."""
    fewest_dive_rounds: int = 15
    """However little time is left."""
    rounds_for_each_day: float = 2.0
    """The rounds of exact pricing that a master is expected to need. If they do not fit, it is left out."""
    spare_for_wide_beam: float = 4.0
    """If they fit this many times, it begins with the second of the widths."""
    shortest_relaxed: int = 42
    """Days. On shorter horizons there is always a master without side rows, whose dives need no repair."""
    most_side_rows: int = 100_000
    """Of all people together."""
    relaxed_share: float = 0.4
    """Of the root's time, the most for the master with side rows where one without follows."""
    relaxed_penalty: float = 0.35
    """With side rows, the master's penalty is multiplied by this, since its columns differ on many days."""
    repair_weeks: tuple[int, ...] = (8, 20, 105)
    """The stretches, in turn, within which a schedule is mended."""
    repair_attempts: int = 3
    """In each stretch, each with other multipliers."""


PRICING, DIVING = PricingParameters(), DivingParameters()
NEIGHBOURHOODS, ROOT = NeighbourhoodParameters(), RootParameters()
