"""Stock that is used soonest to expire first, without a variable for each lot."""

from collections.abc import Sequence

from app.planning.lot_sizing.methods.instance import Floats
from app.planning.solvers.mip_model import Linear, total


def can_expire(opening: Floats, shelf_life: int, period: int) -> bool:
    return bool(period >= shelf_life or opening[period] > 0)


def unexpired(
    opening: Floats, shelf_life: int, inflow: Sequence[Linear], stock: Sequence[Linear], period: int
) -> list[Linear]:
    """Ceilings on the closing stock of `period`. If anything expires in it, the stock is at the lowest of them.

    What expires was first in the queue, so then nothing younger has been touched since it came: the recent inflow
    is whole. So is the opening stock that lasts longer, unless stock fell below it before the expiring lot arrived.
    """
    recent = total(inflow[max(0, period - shelf_life + 1) : period + 1])
    lasting = float(opening[period + 1 :].sum())
    earlier = stock[: max(0, period - shelf_life)] if lasting else []
    return [recent + lasting, *(recent + level for level in earlier)]
