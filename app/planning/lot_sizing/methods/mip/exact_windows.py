"""Improves the best plan by solving the exact model over a few periods at a time, with the other runs kept."""

import time

from app.planning.lot_sizing.methods import FIX_AND_OPTIMISE
from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation import MOST_VARIABLES, estimated_size
from app.planning.lot_sizing.methods.mip.formulation.model import Form
from app.planning.lot_sizing.methods.mip.formulation.schedules import schedule_of
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch, run_model

FIRST_WIDTH, WIDENING = 4, 2
"""Periods."""

WINDOW_SHARE = 0.15
"""The most of the time that one window may take."""


def improve_by_windows(search: LotSearch, instance: Instance, seconds: float) -> None:
    """Sweeps half-overlapping windows, wider each time. Ends early once a window would be most of the horizon."""
    deadline, count = time.monotonic() + seconds, instance.periods
    if estimated_size(instance) > MOST_VARIABLES or not search.can_run(FIX_AND_OPTIMISE):
        return
    for width in range(FIRST_WIDTH, 2 * count // 3 + 1, WIDENING):
        for first in range(instance.frozen, count - width // 2, width // 2):
            left = deadline - time.monotonic()
            if search.best is None or left <= 0 or search.should_stop():
                return
            settled = schedule_of(instance, instance.lots(search.best.solution.runs))
            start = {key: settled.pop(key) for key in list(settled) if first <= key[1] < first + width}
            form = Form(settled=settled)
            run_model(
                search,
                instance,
                form,
                min(left, WINDOW_SHARE * seconds),
                start=start,
                offer=True,
                threads=1,
                brief=True,
            )
