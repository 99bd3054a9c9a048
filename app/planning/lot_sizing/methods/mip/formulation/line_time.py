"""The time that a line or a resource uses in a period: its limit, its slots and its price."""

import math
from collections.abc import Iterable

from app.planning.lot_sizing.methods.instance import Instance, Lot
from app.planning.lot_sizing.methods.instance_parts import Lines, Resources
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, Cell, LotModel
from app.planning.lot_sizing.schema import TOLERANCE
from app.planning.solvers.mip_model import Linear, total, weighted


def limit_and_pay_line_time(model: LotModel) -> None:
    lines = model.instance.lines
    for cell in model.cells:
        entry = total(model.entry_times.get(run, 0.0) for run in cell.runs)
        changeovers = entry + model.sequencing[cell.line, cell.period].time
        if lines.slot_length[cell.line]:
            used = _booked_time(model, cell)
        else:
            used = _work(model, cell.runs) + changeovers + _family_time(cell)
        _limit_and_pay(model, lines, (cell.line, cell.period), used)
        model.pay(lines.changeover_cost[cell.line], changeovers)


def limit_and_pay_resources(model: LotModel) -> None:
    """A run holds its resources through its changeover and its setup. A family's setup holds those of the line."""
    resources, lines = model.instance.resources, model.instance.lines
    taken: dict[tuple[int, int], list[tuple[float, Linear]]] = {}
    for cell in model.cells if len(resources.limit) else ():
        uses, sequencing = resources.uses[[run.product for run in cell.runs]], model.sequencing[cell.line, cell.period]
        if not (uses.any() or lines.uses[cell.line].any()):
            continue
        times = [_work(model, [run]) + model.entry_times.get(run, 0.0) for run in cell.runs]
        for resource, counts in enumerate(uses.T.tolist()):
            terms = taken.setdefault((resource, cell.period), [])
            terms += [*zip(counts, times, strict=True), (lines.uses[cell.line, resource], _family_time(cell))]
            if sequencing.time_before is None:
                terms.append((min(counts), sequencing.time))
            else:
                terms += zip(counts, sequencing.time_before, strict=True)
    for key, terms in taken.items():
        _limit_and_pay(model, resources, key, weighted(terms))


def _limit_and_pay(model: LotModel, owners: Lines | Resources, key: tuple[int, int], used: Linear) -> None:
    capacity, limit = float(owners.capacity[key]), float(owners.limit[key])
    overtime = model.variable(limit - capacity) if limit > capacity else 0.0
    model.require(used <= capacity + overtime)
    model.pay(owners.time_cost[key], used)
    model.pay(owners.overtime_cost[key], overtime)


def _work(model: LotModel, runs: list[Candidate]) -> Linear:
    products = model.instance.products
    making = weighted((products.unit_time[run.product], run.quantity) for run in runs)
    return making + weighted((products.setup_time[run.product], run.set_up) for run in runs)


def _family_time(cell: Cell) -> Linear:
    return weighted((setup.time, setup.done) for setup in cell.families.values())


def _booked_time(model: LotModel, cell: Cell) -> Linear:
    """Each family books whole slots for its runs."""
    instance, key = model.instance, (cell.line, cell.period)
    length = float(instance.lines.slot_length[cell.line])
    families: dict[int, list[Candidate]] = {}
    for run in cell.runs:
        families.setdefault(int(instance.items.family[run.item]), []).append(run)
    fixed = work_by_family(instance, (Lot(run.product, run.period, run.most) for run in cell.runs if run.held))
    # Whether a run goes on is not settled with its cell, so under carry-over the slots are not either.
    settled = work_by_family(instance, () if instance.lines.carry_over[key] else model.form.settled.get(key, ()))
    booked: list[Linear] = []
    for family, runs in families.items():
        if family in settled:
            slots = total([slots_for(settled[family], length)])
        else:
            most = instance.lines.limit[key] / length + 1e-9
            slots = model.slots[*key, family] = model.count(cell.period, math.floor(most) if most < 1e9 else math.inf)
        given = settled.get(family, fixed.get(family, 0.0))
        round_off = max(0.0, given - length * slots_for(given, length))
        setup = cell.families.get(family)
        model.require(_work(model, runs) + (setup.time * setup.done if setup else 0.0) <= length * slots + round_off)
        if model.form.strong:
            _open_a_slot_for_any_run(model, runs, slots, round_off)
        booked.append(slots)
    return length * total(booked)


def _open_a_slot_for_any_run(model: LotModel, runs: list[Candidate], slots: Linear, round_off: float) -> None:
    products = model.instance.products
    for run in runs:
        if not (run.certain or round_off) and products.unit_time[run.product] + products.setup_time[run.product] > 0:
            model.require(slots >= (run.started if products.unit_time[run.product] else run.set_up))


def work_by_family(instance: Instance, lots: Iterable[Lot]) -> dict[int, float]:
    products = instance.products
    work: dict[int, float] = {}
    for product, _, quantity in lots:
        family = int(instance.items.family[products.item[product]])
        time = products.setup_time[product] + products.unit_time[product] * quantity
        work[family] = work.get(family, float(products.family_time[product])) + float(time)
    return work


def slots_for(work: float, length: float) -> int:
    return math.ceil(max(work - TOLERANCE, 0.0) / length)
