"""The facility-location formulation (Krarup and Bilde, 1977) of classic plans, with nothing else in the model.

With a setup y[p, t] for product p in period t, and the share x[p, t, u] of period u's demand that the run makes:

    sum over p and t <= u of x[p, t, u] = 1,    x[p, t, u] <= y[p, t],    setup and unit times <= capacity

The general model states the same with a quantity, a surplus and a smallest run for each setup, which slows the solver.
"""

import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import numpy as np

from app.planning.lot_sizing.methods import MIP
from app.planning.lot_sizing.methods.instance import Instance, Lot
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch, settings_for
from app.planning.lot_sizing.methods.problem_data import FREE, ProblemData
from app.planning.lot_sizing.schema import SMALLEST_RUN
from app.planning.solvers import mip
from app.planning.solvers.mip_model import Abandoned, Linear, Model, Variable, total, weighted

MOST_SHARES = 15_000
"""Above this, the model rarely gains on annealing and the Lagrangian bound."""


def is_classic(instance: Instance, data: ProblemData) -> bool:
    """Whether it is a small plan with setups, capacities and holding costs, and no other rule."""
    item, bucket, cell, periods = data.item, data.bucket, data.cell, instance.periods
    other_rules = (
        *(item[rule] for rule in ("multiple", "lasting", "lead_time", "max_wait", "perishable")),
        *(bucket[rule] for rule in ("inflow", "target")),
        *(cell[rule] for rule in ("sequenced", "slot_length")),
        item["min_lot"] > SMALLEST_RUN,
        np.isfinite(item["max_lot"]),
        np.isfinite(bucket["cap"]),
        instance.items.may_lose,
        instance.change_cost,
        cell["limit"] > cell["capacity"],
    )
    small = len(data.product) * periods * (periods + 1) / 2 <= MOST_SHARES
    return small and not (instance.fixed or len(data.material) or any(rule.any() for rule in other_rules))


def solve_classic(
    search: LotSearch, instance: Instance, data: ProblemData, seconds: float, *, brief: bool = False
) -> None:
    """Offer its plans and bounds. The solver starts from the best plan so far, and fixes setups by reduced cost.

    `brief` leaves out its own heuristics and restarts, which is quicker from a good plan.
    """
    deadline = time.monotonic() + seconds
    with suppress(Abandoned):
        model, setups, quantities = _formulate(data, search)

        def offer(values: mip.Values) -> None:
            made = ((run, values(quantity)) for run, quantity in quantities.items() if values(setups[run]) > 0.5)
            search.offer(instance.solution(Lot(*run, max(units, SMALLEST_RUN)) for run, units in made if units > 1e-9))

        runs = {lot[:2] for lot in instance.lots(search.best.solution.runs)} if search.best else set()
        mip.solve(
            model,
            replace(settings_for(search, instance, deadline - time.monotonic(), threads=1), brief=brief),
            start={setup: float(run in runs) for run, setup in setups.items()} if runs else None,
            should_stop=search.should_stop,
            on_solution=offer,
            on_bound=lambda bound: search.offer_bound(max(bound, 0.0), MIP),
        )


def _formulate(
    data: ProblemData, search: LotSearch
) -> tuple[Model, dict[tuple[int, int], Variable], dict[tuple[int, int], Linear]]:
    """The model, and its setups and quantities by product and period."""
    model, setups, quantities = Model(search.should_stop), {}, {}
    shares: dict[tuple[int, int], list[Variable]] = defaultdict(list)  # by item and period of demand
    times: dict[tuple[int, int], list[tuple[float, Linear]]] = defaultdict(list)  # by line and period
    for p, t in np.argwhere(data.status == FREE).tolist():
        product, bucket = data.product[p], data.bucket[data.product["item"][p]]
        price, parts = data.cell["time_cost"][product["line"], t], []
        setup = setups[p, t] = model.variable(1, whole=True)
        model.pay(product["setup_cost"] + price * product["setup_time"], setup)
        for u in (t + np.flatnonzero(bucket["demand"][t:])).tolist():
            shares[product["item"], u].append(share := model.variable(1))
            parts.append((bucket["demand"][u], share))
            model.require(share <= setup)
            unit_cost = product["unit_cost"] + price * product["unit_time"] + bucket["holding_cost"][t:u].sum()
            model.pay(bucket["demand"][u] * unit_cost, share)
        quantities[p, t] = weighted(parts)
        times[product["line"], t] += [(product["setup_time"], setup), (product["unit_time"], quantities[p, t])]
    for i, u in np.argwhere(data.bucket["demand"]).tolist():
        model.require(total(shares[i, u]) == 1)
    for cell, terms in times.items():
        model.require(weighted(terms) <= float(data.cell["limit"][cell]))
    return model, setups, quantities
