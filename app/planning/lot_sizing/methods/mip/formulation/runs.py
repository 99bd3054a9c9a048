"""Which runs there can be, their lot rules, their family setups and their own costs."""

from collections.abc import Sequence
from enum import Enum, auto

import numpy as np

from app.planning.lot_sizing.methods.instance import Instance, Lot
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, Cell, FamilySetup, Flags, LotModel
from app.planning.lot_sizing.methods.mip.formulation.run_limits import largest_runs
from app.planning.lot_sizing.methods.mip.formulation.sequences import has_changeovers
from app.planning.lot_sizing.schema import TOLERANCE
from app.planning.solvers.mip_model import Linear, total, weighted

MANY_STEPS = 30
"""A lot multiple is small for a run that could make more of them than this."""


class Freedom(Enum):
    """What the model may decide about a run."""

    FIXED = auto()  # nothing: the plan fixes it
    HELD = auto()  # nothing: it lies outside the neighbourhood
    QUANTITY = auto()
    IMPLIED = auto()  # its quantity, which may be none, since it has no setup of its own
    ALL = auto()


def without_own_setup(instance: Instance) -> Flags:
    """By product: starting a run takes nothing and binds nothing, so it needs no yes-or-no variable.

    That allows runs under the smallest of 0.001, so it is kept for the plans where it saves most.
    """
    items, lines, products = instance.items, instance.lines, instance.products
    sequenced = np.array([has_changeovers(instance, line) for line in range(len(lines.limit))], dtype=np.bool_)
    plain_line = ~(sequenced | lines.carry_over.any(axis=1) | (lines.slot_length > 0))
    flags: Flags = (products.setup_time + products.setup_cost == 0) & plain_line[products.line]
    worth_it = len(instance.bill.parent) > 0 or (products.family_time + products.family_cost).any()
    flags &= ~instance.change_cost.any(axis=1)
    return flags & (items.min_lot <= items.min_continued)[products.item] & worth_it


def allow_one_run_per_item_line_and_period(model: LotModel) -> None:
    instance = model.instance
    largest, implied = largest_runs(instance).T.tolist(), without_own_setup(instance).tolist()
    fixed: dict[tuple[int, int], list[Lot]] = {}
    for lot in instance.fixed:
        fixed.setdefault((int(instance.products.line[lot.product]), lot.period), []).append(lot)
    for line in range(len(instance.plan.lines)):
        for period, most in enumerate(largest):
            given = fixed.get((line, period), [])
            freedom, sizes = _freedom_in_cell(model, line, period, given, implied)
            runs = [(Lot(p, period, sizes.get(p, most[p])), how) for p, how in freedom.items() if p in sizes or most[p]]
            if runs:
                _add_cell(model, line, period, runs)


def _freedom_in_cell(
    model: LotModel, line: int, period: int, fixed: list[Lot], implied: list[bool]
) -> tuple[dict[int, Freedom], dict[int, float]]:
    """By product, in the cell's order, and the quantities that cannot change."""
    instance, around = model.instance, model.form.around
    sizes = {lot.product: lot.quantity for lot in fixed}
    if (settled := model.form.settled.get((line, period))) is not None:
        freedom = {lot.product: Freedom.QUANTITY for lot in settled}
    elif around is None:
        products = (*sizes, *instance.products_of(line))
        freedom = {p: Freedom.IMPLIED if implied[p] else Freedom.ALL for p in products}
    else:
        planned = {lot.product: lot.quantity for lot in around.schedule[line, period]}
        free, resized, freedom = around.free[:, period], around.resized[:, period], {}
        for p in around.routes.get((line, period)) or (*planned, *instance.products_of(line)):
            if resized[p] and implied[p]:
                freedom[p] = Freedom.IMPLIED
            elif free[p]:
                freedom[p] = Freedom.ALL
            elif p in planned and resized[p]:
                freedom[p] = Freedom.QUANTITY
            elif p in planned:
                freedom[p] = Freedom.HELD
                sizes.setdefault(p, planned[p])
    return freedom | {lot.product: Freedom.FIXED for lot in fixed if lot.product in freedom}, sizes


def _add_cell(model: LotModel, line: int, period: int, lots: list[tuple[Lot, Freedom]]) -> None:
    instance = model.instance
    families = _family_setups(model, line, period, lots)
    runs = []
    for lot, freedom in lots:
        setup = families.get(int(instance.items.family[instance.products.item[lot.product]])) if families else None
        if freedom is not Freedom.IMPLIED or setup is None or setup.done is not None:
            runs.append(run := _candidate(model, line, lot, freedom, setup))
            model.runs_of[run.item].append(run)
    settled = all(run.fixed for run in runs) or (line, period) in model.form.settled
    settled |= model.form.around is not None and all(run.certain for run in runs)
    if runs:
        done = {family: setup for family, setup in families.items() if setup.done is not None}
        model.cells.append(Cell(line, period, runs, done, settled))


def _family_setups(
    model: LotModel, line: int, period: int, lots: Sequence[tuple[Lot, Freedom]]
) -> dict[int, FamilySetup]:
    """`done` is None for a family that a neighbourhood keeps idle."""
    products, family_of, around = model.instance.products, model.instance.items.family, model.form.around
    members: dict[int, dict[int, Freedom]] = {}
    for (product, _, _), freedom in lots:
        if products.family_time[product] or products.family_cost[product]:
            members.setdefault(int(family_of[products.item[product]]), {})[product] = freedom
    setups = {}
    for family, freedoms in members.items():
        done: Linear
        if set(freedoms.values()) - {Freedom.IMPLIED, Freedom.ALL}:
            done = total([1.0])
        elif around is None or around.free[list(freedoms), period].any():
            done = model.choice(period)
        else:
            done = total([1.0]) if any(lot.product in freedoms for lot in around.schedule[line, period]) else None
        product = next(iter(freedoms))
        setups[family] = FamilySetup(done, float(products.family_time[product]), float(products.family_cost[product]))
    return setups


def _candidate(model: LotModel, line: int, lot: Lot, freedom: Freedom, family: FamilySetup | None) -> Candidate:
    """The quantity of `lot` is the most that the run may make."""
    (product, period, most), instance, form = lot, model.instance, model.form
    item, held = int(instance.products.item[product]), freedom in (Freedom.FIXED, Freedom.HELD)
    step = float(instance.items.multiple[item])
    if held:
        quantity = total([most])
    elif step and (form.whole_lots or most <= MANY_STEPS * step):
        quantity = step * model.count(period, round(most / step))
    else:
        quantity = model.variable(most)
    if freedom is Freedom.ALL:
        started = model.choice(period) if form.whole_starts else model.variable(1)
    else:
        started = family.done if family and freedom is Freedom.IMPLIED else total([1.0])
    return Candidate(
        product,
        item,
        period,
        started,
        quantity,
        most,
        goes_on=model.choice(period) if instance.lines.carry_over[line, period] else 0.0,
        fixed=freedom is Freedom.FIXED,
        held=held,
        certain=held or freedom is Freedom.QUANTITY,
        implied=freedom is Freedom.IMPLIED,
    )


def keep_runs_within_lot_sizes(model: LotModel) -> None:
    """A run that is set up makes at least its item's minimum lot, and one that does not start makes nothing."""
    items = model.instance.items
    for least, continued, runs in zip(items.min_lot.tolist(), items.min_continued.tolist(), model.runs_of, strict=True):
        for run in runs:
            exempt = run.fixed or run.implied or (run.held and run.most >= least - TOLERANCE)
            if not exempt and run.period < model.form.relaxed_from:  # a fraction of a start meets any minimum
                terms = (1.0, run.quantity), (least - continued, run.goes_on), (-least, run.started)
                model.require(weighted(terms) >= 0)
            if run.undecided:
                model.require(weighted([(1.0, run.quantity), (-run.most, run.started)]) <= 0)


def set_up_families(model: LotModel) -> None:
    """A family's setup is spent once in a line and period in which any of its items runs."""
    family = model.instance.items.family
    for cell in model.cells:
        for setup in cell.families.values():
            model.pay(setup.cost, setup.done)
        for run in cell.runs if cell.families else ():
            if not (run.certain or run.implied) and (own := cell.families.get(int(family[run.item]))):
                model.require(run.started <= own.done)


def pay_for_runs(model: LotModel) -> None:
    products = model.instance.products
    for cell in model.cells:
        for run in cell.runs:
            model.pay(products.unit_cost[run.product], run.quantity)
            model.pay(products.setup_cost[run.product], run.set_up)


def pay_for_changes(model: LotModel) -> None:
    """Every published run is paid for as if it were dropped, and one that starts earns that back."""
    model.pay(model.instance.cost_of_dropping_all, total([1.0]))
    for cell in model.cells:
        for run in cell.runs:
            model.pay(model.instance.change_cost[run.product, run.period], run.started)
