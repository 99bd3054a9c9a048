"""Setups that a line carries from one period into the next.

The state w(p, t) says that the line enters period t set up for product p. Where the order of runs is modelled, the
state flows through it: into the first run at the price of that changeover, out of the last, and past an idle period.
Elsewhere the model is the linked lot sizes of Suerie and Stadtler (2003): a state comes from a setup in the period
before, or lasts through a period without any setup. That form may forget a state, which never makes a plan cheaper
on a line without changeovers.
"""

from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, Cell, Ends, LotModel, Schedule
from app.planning.solvers.mip import Values
from app.planning.solvers.mip_model import Linear, total, weighted

State = dict[int, Linear]
"""By product. The line is clean where nothing is 1."""


def carry_setups(model: LotModel) -> None:
    lines, cells = model.instance.lines, {(cell.line, cell.period): cell for cell in model.cells}
    for line, carries in enumerate(lines.carry_over.tolist()):
        last = int(lines.last_product[line])
        state: State = {last: 1.0} if last >= 0 else {}
        for period, (entered, left) in enumerate(zip(carries, [*carries[1:], False], strict=True)):
            state = state if entered else {}
            model.carried |= {(product, period): value for product, value in state.items()}
            if (cell := cells.get((line, period))) is None or not (entered or left):
                continue
            if (ends := model.sequencing[line, period].ends) is None:
                _let_the_carried_run_go_on(model, cell, state)
                state = _carry_any_setup(model, cell, state) if left else {}
            else:
                state = _carry_the_last_run(cell, ends, _change_over_to_the_first_run(model, cell, ends, state))


def _change_over_to_the_first_run(model: LotModel, cell: Cell, ends: Ends, state: State) -> State:
    """The first run goes on, or pays the changeover from the carried item. Returns the state of an idle period."""
    instance, offset = model.instance, model.instance.lines.first_product[cell.line]
    times, costs = instance.changeovers[cell.line], instance.changeover_costs[cell.line]
    idle = {} if any(run.certain for run in cell.runs) else {product: model.variable(1) for product in state}
    leaving: dict[int, list[Linear]] = {product: [idle.get(product, 0.0)] for product in state}
    for run, first in zip(cell.runs, ends.first, strict=True):
        sources = () if isinstance(first, float) else state
        entries = {product: run.goes_on if product == run.product else model.variable(1) for product in sources}
        if run.product not in entries:
            _forbid_going_on(model, run)
        if entries:
            model.require(total(entries.values()) <= first)
            model.entry_times[run] = weighted((times[p - offset, run.product - offset], e) for p, e in entries.items())
        for product, entry in entries.items():
            model.pay(costs[product - offset, run.product - offset], entry)
            leaving[product].append(entry)
    for product, ways in leaving.items():
        model.require(total(ways) == state[product])
    if idle:
        model.require(total(idle.values()) + total(ends.first) <= 1)
    return idle


def _carry_the_last_run(cell: Cell, ends: Ends, idle: State) -> State:
    lasts = {run.product: last for run, last in zip(cell.runs, ends.last, strict=True) if not isinstance(last, float)}
    return idle | {product: last + idle.get(product, 0.0) for product, last in lasts.items()}


def _let_the_carried_run_go_on(model: LotModel, cell: Cell, state: State) -> None:
    """Of the fixed runs only the first can, since they keep their order."""
    later_fixed = [run for run in cell.runs if run.fixed][1:]
    for run in cell.runs:
        if run.product in state and run not in later_fixed:
            model.require(run.goes_on <= state[run.product])
            model.require(run.goes_on <= run.started)
        else:
            _forbid_going_on(model, run)


def _forbid_going_on(model: LotModel, run: Candidate) -> None:
    if not isinstance(run.goes_on, float):
        model.require(run.goes_on <= 0)


def _carry_any_setup(model: LotModel, cell: Cell, state: State) -> State:
    """A run that was set up in the period may be its last. The state that came in lasts if no run was set up."""
    earlier_fixed = [run for run in cell.runs if run.fixed][:-1]
    kept = {product: model.variable(1) for product in state}
    last = {run.product: model.variable(1) for run in cell.runs if run not in earlier_fixed}
    no_setup = model.variable(1)
    model.require(total(kept.values()) == no_setup)
    model.require(total(last.values()) + no_setup <= 1)
    for product, lasts in kept.items():
        model.require(lasts <= state[product])
    for run in cell.runs:
        model.require(run.set_up + no_setup <= 1)
        if run.product in last:
            model.require(last[run.product] <= run.set_up)
    return kept | {product: value + kept.get(product, 0.0) for product, value in last.items()}


def in_carried_order(model: LotModel, cell: Cell, runs: list[Candidate], values: Values) -> list[Candidate]:
    """Where the order is otherwise free: the run that goes on comes first, and the one that is carried comes last."""
    if not model.carried or model.sequencing[cell.line, cell.period].ends is not None:
        return runs

    def place(run: Candidate) -> int:
        carried_on = values(model.carried.get((run.product, cell.period + 1), 0.0)) > 0.5
        return -1 if values(run.goes_on) > 0.5 else int(carried_on)

    return sorted(runs, key=place)


def carried_products(instance: Instance, schedule: Schedule) -> dict[tuple[int, int], int]:
    """By line and period, what the line is set up for as it enters. Absent where it is clean."""
    carried = {}
    for line, carries in enumerate(instance.lines.carry_over.tolist()):
        last = int(instance.lines.last_product[line])
        for period, entered in enumerate(carries):
            if (last := last if entered else -1) >= 0:
                carried[line, period] = last
            if lots := schedule.get((line, period)):
                last = lots[-1].product
    return carried
