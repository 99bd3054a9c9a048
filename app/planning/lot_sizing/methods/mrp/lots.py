"""Net requirements, and how many periods' requirements one lot takes in.

For a lot that is first needed in period u and is to last until period w, the net requirement is

    max over u <= v <= w of (all that is short from u to v) + (target of v) - (closing stock of v).

Part-period balancing takes the last w for which holding the lot costs no more than its setup or its order.
"""

import math
from typing import NamedTuple

from app.planning.lot_sizing.arrays import StockArrays, Timeline
from app.planning.lot_sizing.evaluation.balances import Balance

NEGLIGIBLE = 1e-4
"""Units. A tenth of what the check tolerates."""


class LotPolicy(NamedTuple):
    """The planning parameters of a level. A lot ends at whichever limit it meets first."""

    periods_of_supply: float = math.inf
    """Counted in the plan's shortest periods."""
    balances_costs: bool = False
    """Part-period balancing."""
    keeps_to_main_line: bool = False
    """An order for which its cheapest line is full is pulled ahead there, before it goes to another line."""


LOT_FOR_LOT = LotPolicy(1)
PART_PERIOD_BALANCING = LotPolicy(balances_costs=True)
POLICIES = (
    LotPolicy(balances_costs=True, keeps_to_main_line=True),
    PART_PERIOD_BALANCING,
    LOT_FOR_LOT,
    LotPolicy(2),
    LotPolicy(4),
)


def shortage(stock: Balance, period: int) -> float:
    """What runs and customers, with those who are still waiting, find missing in a period."""
    waiting = stock.backlog[period - 1] if period else 0.0
    return stock.missing[period] + waiting + stock.demand[period] - stock.served[period]


def lot_requirement(
    given: StockArrays, stock: Balance, periods: range, last_usable: int, policy: LotPolicy, fixed_cost: float
) -> float:
    """For a lot that may serve `periods`. What is left of it after `last_usable` expires, and so meets no target."""
    short = required = holding = rate = 0.0
    for v in periods:
        short += shortage(stock, v) if v == periods.start else stock.missing[v] + stock.late[v] + stock.lost[v]
        below_target = (given.target[v] if v < last_usable else 0.0) - stock.closing[v]
        more = max(short + below_target - required, 0.0)
        holding += more * rate
        if policy.balances_costs and v > periods.start and holding >= fixed_cost:
            break
        required, rate = required + more, rate + given.holding_cost[v]
    return required


def periods_served(timeline: Timeline, first: int, last_usable: int, policy: LotPolicy) -> range:
    """Those that a lot may serve, by its shelf life and the policy's periods of supply."""
    end = min(last_usable + 1, timeline.count)
    if policy.periods_of_supply < math.inf and timeline.days:
        end = min(end, timeline.holding(timeline.days[first] + policy.periods_of_supply * min(timeline.lengths)))
    else:
        end = int(min(end, first + policy.periods_of_supply))
    return range(first, max(end, first + 1))
