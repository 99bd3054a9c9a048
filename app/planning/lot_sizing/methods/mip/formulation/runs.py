"""Which runs there can be, their lot rules and their own costs."""

from app.planning.lot_sizing.methods.instance import Lot
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, Cell, LotModel
from app.planning.lot_sizing.methods.mip.formulation.run_limits import largest_runs
from app.planning.solvers.mip_model import total


def allow_one_run_per_item_line_and_period(model: LotModel) -> None:
    instance = model.instance
    largest = largest_runs(instance).tolist()
    fixed: dict[tuple[int, int], dict[int, Lot]] = {}
    for lot in instance.fixed:
        fixed.setdefault((int(instance.products.line[lot.product]), lot.period), {})[lot.product] = lot
    for line in range(len(instance.plan.lines)):
        for period in range(instance.periods):
            given, settled = fixed.get((line, period), {}), model.form.settled.get((line, period))
            if settled is None:
                products = [*given, *(p for p in instance.products_of(line) if p not in given)]
            else:
                products = [lot.product for lot in settled]
            runs = [
                _fixed_run(model, given[p])
                if p in given
                else _free_run(model, p, period, largest[p][period], certain=settled is not None)
                for p in products
                if p in given or largest[p][period]
            ]
            if runs:
                model.cells.append(Cell(line, period, runs))
            for run in runs:
                model.runs_of[run.item].append(run)


def _fixed_run(model: LotModel, lot: Lot) -> Candidate:
    item = int(model.instance.products.item[lot.product])
    started, quantity = total([1.0]), total([lot.quantity])
    return Candidate(lot.product, item, lot.period, started, quantity, lot.quantity, fixed=True, certain=True)


def _free_run(model: LotModel, product: int, period: int, most: float, *, certain: bool) -> Candidate:
    item = int(model.instance.products.item[product])
    step = float(model.instance.items.multiple[item])
    quantity = step * model.count(period, round(most / step)) if step else model.variable(most)
    started = total([1.0]) if certain else model.choice(period) if model.form.whole_starts else model.variable(1)
    return Candidate(product, item, period, started, quantity, most, certain=certain)


def keep_runs_within_lot_sizes(model: LotModel) -> None:
    """A run that starts makes at least its item's minimum lot, and one that does not makes nothing."""
    for least, runs in zip(model.instance.items.min_lot.tolist(), model.runs_of, strict=True):
        for run in runs:
            if not run.fixed:
                model.require(run.quantity >= least * run.started)
            if not run.certain:
                model.require(run.quantity <= run.most * run.started)


def pay_for_runs(model: LotModel) -> None:
    products = model.instance.products
    for cell in model.cells:
        for run in cell.runs:
            model.pay(products.unit_cost[run.product], run.quantity)
            model.pay(products.setup_cost[run.product], run.started)
