"""A lower bound for a plan with any rules, from ever tighter relaxations of the exact model.

1. The variable cost of what must be made or lost.
2. The linear relaxation, with the least changeovers in place of the order of runs.
3. Rounds of cutting planes, which add the echelon (l,S) inequalities that its solution breaks.
"""

import time
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from app.planning.lot_sizing.methods import RELAXATION
from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation import MOST_VARIABLES, build_model, estimated_size
from app.planning.lot_sizing.methods.mip.formulation.least_changeovers import least_changeovers
from app.planning.lot_sizing.methods.mip.formulation.model import Form
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.mip.variable_cost import variable_cost_bound
from app.planning.solvers.cutting_planes import rising_bounds
from app.planning.solvers.mip_model import Abandoned

FORM = Form(defer_cuts=True, serve_first=False, relaxed_from=0, sequencer=least_changeovers)


@dataclass(frozen=True)
class RelaxationParameters:
    most_with_carry_over: int = 10_000
    """Variables. A larger model refunds one setup a period instead, which makes it a third of the size."""
    reach: float = 8_000
    """Variables of a linear programme that is solved in a second. Its time grows with their square, and one that could
    not end in time is left out."""
    least_gain: float = 1e-3
    """Cutting planes end once a round raises the bound by less than this share."""


def bound_by_relaxation(
    search: LotSearch, instance: Instance, seconds: float, parameters: RelaxationParameters = RelaxationParameters()
) -> None:
    """Offer bounds as they rise, for at most `seconds`. The first needs no solver, and is offered in any case."""
    deadline = time.monotonic() + seconds

    def remaining() -> float:
        return 0.0 if search.should_stop() else min(max(deadline - time.monotonic(), 0.0), search.remaining)

    search.offer_bound(variable_cost_bound(instance), RELAXATION)
    size = estimated_size(instance, sequenced=False)
    lighter, refund = (instance, 0.0) if size <= parameters.most_with_carry_over else without_carry_over(instance)
    most = min(MOST_VARIABLES, parameters.reach * remaining() ** 0.5)
    if estimated_size(lighter, sequenced=False) >= most:
        return
    with suppress(Abandoned):
        model = build_model(lighter, FORM, lambda: remaining() <= 0)
        for bound in rising_bounds(model, model.deferred, remaining, parameters.least_gain):
            search.offer_bound(bound - refund, RELAXATION)


def without_carry_over(instance: Instance) -> tuple[Instance, float]:
    """A plan whose optimum exceeds that of `instance` by no more than the refund that comes with it.

    Every run is set up. In return, a period with carry-over gets the time and the cost of its line's longest and
    dearest setup, since at most one of its runs goes on.
    """
    items, lines, products, resources = instance.items, instance.lines, instance.products, instance.resources
    carried = lines.carry_over.max(axis=1)[products.line]
    setup_time = np.where(carried & (lines.slot_length > 0)[products.line], 0.0, products.setup_time)
    line_time, crew_time, refund = np.zeros_like(lines.limit), np.zeros_like(resources.limit), 0.0
    for line in np.unique(products.line[carried]).tolist():
        made = instance.products_of(line)
        may_go_on = lines.carry_over[line] & ((lines.limit[line] > 0) | (products.unit_time[made].min() == 0))
        line_time[line] = may_go_on * setup_time[made].max()
        crew_time += np.outer((resources.uses[made] * setup_time[made, None]).max(axis=0), may_go_on)
        refund += may_go_on.sum() * products.setup_cost[made].max()
    min_lot = items.min_lot.copy()
    min_lot[products.item[carried]] = items.min_continued[products.item[carried]]
    lighter = replace(
        instance,
        items=items._replace(min_lot=min_lot),
        products=products._replace(setup_time=setup_time),
        lines=lines._replace(
            capacity=lines.capacity + line_time, limit=lines.limit + line_time, carry_over=lines.carry_over & False
        ),
        resources=resources._replace(capacity=resources.capacity + crew_time, limit=resources.limit + crew_time),
    )
    return lighter, float(refund + (line_time * lines.time_cost).sum() + (crew_time * resources.time_cost).sum())
