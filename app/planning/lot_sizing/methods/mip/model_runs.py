"""Building and solving one form of the model within a job's options."""

import math
import time
from dataclasses import dataclass, replace

from app.planning.core.search import Search
from app.planning.lot_sizing.methods.instance import Floats, Instance, Lot
from app.planning.lot_sizing.methods.mip.formulation import build_model
from app.planning.lot_sizing.methods.mip.formulation.model import Form, Schedule
from app.planning.lot_sizing.methods.mip.formulation.schedules import read_lots, read_orders, read_solution, start_from
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution
from app.planning.solvers import mip
from app.planning.solvers.choice import solver_for
from app.planning.solvers.mip_model import Abandoned, Status

LotSearch = Search[LotSizingPlan, LotSizingSolution]

MOST_RUNS_FOR_CBC = 40
"""Products times periods. Larger models take long enough to matter, and CBC reports nothing until it ends."""

GAP_SHARE = 0.9
"""Solvers get this share of the job's gap, so that round-off cannot leave a finished search just outside it."""


@dataclass(frozen=True)
class Found:
    """What a form of the model gave. The figures are that form's own."""

    status: Status
    bound: float | None = None
    cost: float = math.inf
    lots: list[Lot] | None = None
    orders: Floats | None = None


def settings_for(search: LotSearch, instance: Instance, seconds: float, *, threads: int | None = None) -> mip.Settings:
    """Also records the choice of solver in the search."""
    options = search.options
    automatic = "cbc" if len(instance.products.item) * instance.periods <= MOST_RUNS_FOR_CBC else "highs"
    solver, seconds = solver_for(search, automatic), min(seconds, search.remaining)
    return mip.Settings(
        solver, seconds, GAP_SHARE * options.gap, threads or search.threads, options.seed, warn=search.warn
    )


def run_model(
    search: LotSearch,
    instance: Instance,
    form: Form,
    seconds: float,
    *,
    gap: float | None = None,
    start: Schedule | None = None,
    offer: bool = False,
    threads: int | None = None,
    brief: bool = False,
) -> Found:
    """Build and solve within `seconds`. With `offer`, each solution goes to the search as it comes."""
    deadline = time.monotonic() + seconds
    try:
        model = build_model(instance, form, lambda: search.should_stop() or time.monotonic() > deadline)
    except Abandoned:
        return Found("unknown")
    settings = settings_for(search, instance, deadline - time.monotonic(), threads=threads)
    outcome = mip.solve(
        model,
        replace(settings, gap=settings.gap if gap is None else gap, brief=brief),
        start=start_from(model, start or {}),
        should_stop=search.should_stop,
        on_solution=lambda values: offer and search.offer(read_solution(model, values)),
    )
    if (values := outcome.values) is None or outcome.objective is None:
        return Found(outcome.status, outcome.bound)
    return Found(outcome.status, outcome.bound, outcome.objective, read_lots(model, values), read_orders(model, values))
