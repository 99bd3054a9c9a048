"""From a solver's values to runs and orders, and back."""

from collections.abc import Iterable

import numpy as np

from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.methods.instance import Floats, Instance, Lot
from app.planning.lot_sizing.methods.mip.formulation.carry_over import carried_products, in_carried_order
from app.planning.lot_sizing.methods.mip.formulation.line_time import slots_for, work_by_family
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, LotModel, Schedule
from app.planning.lot_sizing.schema import TOLERANCE, LotSizingSolution
from app.planning.solvers.mip import Values
from app.planning.solvers.mip_model import Variable, is_variable


def schedule_of(instance: Instance, lots: Iterable[Lot]) -> dict[tuple[int, int], list[Lot]]:
    """With an entry for every line and period, so that as `Form.settled` it also keeps the idle ones idle."""
    cells = ((line, period) for line in range(len(instance.plan.lines)) for period in range(instance.periods))
    schedule: dict[tuple[int, int], list[Lot]] = {cell: [] for cell in cells}
    for lot in lots:
        schedule[int(instance.products.line[lot.product]), lot.period].append(lot)
    return schedule


def read_lots(model: LotModel, values: Values) -> list[Lot]:
    """In production order. A relaxed period gives whatever it makes, in no order and whatever the lot rules."""
    lots = []
    for cell in model.cells:
        if cell.period < model.form.relaxed_from:
            runs = in_carried_order(model, cell, model.sequencing[cell.line, cell.period].order(values), values)
            made = [(run, _quantity(model, run, values)) for run in runs]
        else:
            made = [(run, values(run.quantity)) for run in cell.runs if run.fixed or values(run.quantity) > 1e-6]
        lots += [Lot(run.product, run.period, quantity) for run, quantity in made]
    return lots


def _quantity(model: LotModel, run: Candidate, values: Values) -> float:
    if run.held:
        return run.most
    items = model.instance.items
    least = items.min_continued if values(run.goes_on) > 0.5 else items.min_lot
    quantity, step = max(values(run.quantity), least[run.item]), items.multiple[run.item]
    return float(step * round(quantity / step) if step else quantity)


def read_orders(model: LotModel, values: Values) -> Floats:
    orders = np.zeros_like(model.instance.materials.arrivals)
    for key, units in model.orders.items():
        placed = values(model.orders_placed.get(key, 1.0)) > 0.5
        orders[key] = max(values(units), 0.0) if placed else 0.0
    return orders


def read_solution(model: LotModel, values: Values) -> LotSizingSolution:
    return model.instance.solution(read_lots(model, values), read_orders(model, values))


def orders_of(instance: Instance, solution: LotSizingSolution) -> Floats:
    """Units, by material and period."""
    ordered = Outcome(instance.plan, (), solution.deliveries).ordered
    return np.array(list(ordered.values()), dtype=np.float64).reshape(-1, instance.periods)


def start_from(model: LotModel, schedule: Schedule, orders: Floats | None = None) -> dict[Variable, float]:
    """The runs, order and slots of the cells that `schedule` lists, and when to order. The solver finds the rest."""
    instance = model.instance
    carried = carried_products(instance, schedule)
    start = {} if orders is None else {placed: float(orders[key] > 0) for key, placed in model.orders_placed.items()}
    for cell in model.cells:
        if (key := (cell.line, cell.period)) not in schedule or key in model.form.settled:
            continue
        known = {run.product: run for run in cell.runs}
        lots = [lot for lot in schedule[key] if lot.product in known]
        runs = [known[lot.product] for lot in lots]
        families = {int(instance.items.family[run.item]) for run in runs}
        start |= {run.started: float(run in runs) for run in cell.runs if run.undecided and not run.implied}
        start |= {s.done: float(family in families) for family, s in cell.families.items() if is_variable(s.done)}
        start |= model.sequencing[key].start(runs)
        if instance.lines.carry_over[key]:
            start |= {run.goes_on: float([run] == runs[:1] and run.product == carried.get(key)) for run in cell.runs}
        elif length := instance.lines.slot_length[cell.line]:
            slots = {family: slots_for(work, length) for family, work in work_by_family(instance, lots).items()}
            if sum(slots.values()) * length <= instance.lines.limit[key] + TOLERANCE:
                start |= {model.slots[*key, family]: count for family, count in slots.items()}
    return start
