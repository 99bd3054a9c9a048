"""The time that a line uses in a period: its limit, its slots and its price."""

import math
from collections.abc import Iterable

from app.planning.lot_sizing.methods.instance import Instance, Lot
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, Cell, LotModel
from app.planning.lot_sizing.schema import TOLERANCE
from app.planning.solvers.mip_model import Linear, total, weighted


def limit_and_pay_line_time(model: LotModel) -> None:
    lines = model.instance.lines
    for cell in model.cells:
        key = cell.line, cell.period
        changeovers = model.sequencing[key].time
        used = _booked_time(model, cell) if lines.slot_length[cell.line] else _work(model, cell.runs) + changeovers
        capacity, limit = float(lines.capacity[key]), float(lines.limit[key])
        overtime = model.variable(limit - capacity) if limit > capacity else 0.0
        model.require(used <= capacity + overtime)
        model.pay(lines.time_cost[key], used)
        model.pay(lines.overtime_cost[key], overtime)
        model.pay(lines.changeover_cost[cell.line], changeovers)


def _work(model: LotModel, runs: list[Candidate]) -> Linear:
    products = model.instance.products
    making = weighted((products.unit_time[run.product], run.quantity) for run in runs)
    return making + weighted((products.setup_time[run.product], run.started) for run in runs)


def _booked_time(model: LotModel, cell: Cell) -> Linear:
    """Each family books whole slots for its runs."""
    instance, key = model.instance, (cell.line, cell.period)
    length = float(instance.lines.slot_length[cell.line])
    families: dict[int, list[Candidate]] = {}
    for run in cell.runs:
        families.setdefault(int(instance.items.family[run.item]), []).append(run)
    fixed = work_by_family(instance, (Lot(run.product, run.period, run.most) for run in cell.runs if run.fixed))
    settled = work_by_family(instance, model.form.settled.get(key, ()))
    booked: list[Linear] = []
    for family, runs in families.items():
        if family in settled:
            slots = total([slots_for(settled[family], length)])
        else:
            most = instance.lines.limit[key] / length + 1e-9
            slots = model.slots[*key, family] = model.count(cell.period, math.floor(most) if most < 1e9 else math.inf)
        given = settled.get(family, fixed.get(family, 0.0))
        round_off = max(0.0, given - length * slots_for(given, length))
        model.require(_work(model, runs) <= length * slots + round_off)
        if model.form.strong:
            _open_a_slot_for_any_run(model, runs, slots, round_off)
        booked.append(slots)
    return length * total(booked)


def _open_a_slot_for_any_run(model: LotModel, runs: list[Candidate], slots: Linear, round_off: float) -> None:
    products = model.instance.products
    for run in runs:
        if not (run.certain or round_off) and products.unit_time[run.product] + products.setup_time[run.product] > 0:
            model.require(slots >= run.started)


def work_by_family(instance: Instance, lots: Iterable[Lot]) -> dict[int, float]:
    products = instance.products
    work: dict[int, float] = {}
    for product, _, quantity in lots:
        family = int(instance.items.family[products.item[product]])
        time = products.setup_time[product] + products.unit_time[product] * quantity
        work[family] = work.get(family, 0.0) + float(time)
    return work


def slots_for(work: float, length: float) -> int:
    return math.ceil(max(work - TOLERANCE, 0.0) / length)
