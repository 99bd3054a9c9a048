"""What stands in the way of making more of an item, in words."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from app.planning.lot_sizing.arrays import ItemArrays, MaterialArrays
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report.headroom import Lack
from app.planning.lot_sizing.schema import Item, Material
from app.planning.lot_sizing.wording import duration, figure, named, time_in


class OpenOrder(NamedTuple):
    """An open purchase order, of which `units` would ease a shortage in the period `needed`."""

    material: str
    due: int
    needed: int
    units: float


class Cause(NamedTuple):
    name: str
    message: str
    line: str | None = None
    material: str | None = None
    component: str | None = None
    resource: str | None = None
    open_order: OpenOrder | None = None


def amount(units: float, of: Item | Material | None = None) -> str:
    """To the precision at which a planner reads it, and with its unit."""
    shown = figure(round(units, 0 if units >= 100 else 2 if units >= 1 else 4))
    return f"{shown} {of.unit}" if of is not None and of.unit else shown


def time_of(outcome: Outcome, time: float) -> str:
    """With the plan's unit of time, where it states one."""
    return time_in(outcome.plan.time_unit, time)


def no_time(outcome: Outcome, lack: Lack, t: int) -> Cause:
    free = time_in(outcome.plan.time_unit, lack.free, "of time")
    times = f"has {free} left in period {named(outcome.labels[t])}, and this needs {time_of(outcome, lack.needed)}."
    given = outcome.lines[lack.of].given if isinstance(lack.of, int) else None
    if given is not None and given.calendar is not None and not outcome.arrays.windows[given.calendar][t]:
        times = f"is closed in period {named(outcome.labels[t])}."
    if isinstance(lack.of, str):
        return Cause("resource", f"Resource {named(lack.of)} {times}", resource=lack.of)
    line = outcome.lines[lack.of].id
    return Cause("capacity", f"Line {named(line)} {times}", line)


def _lack(outcome: Outcome, part: Item | Material, t: int, units: float) -> str:
    return f"A run in period {named(outcome.labels[t])} would lack {amount(units, part)} of {named(part.id)}."


def imposed_material(outcome: Outcome, material: MaterialArrays, t: int, units: float) -> Cause:
    return Cause("material", _lack(outcome, material.given, t, units), material=material.id)


def too_late_to_order(outcome: Outcome, material: MaterialArrays) -> str:
    given, first = material.given, material.first_delivery
    supplier = "The supplier" if given.supplier is None else f"The supplier {named(given.supplier)}"
    when = f"before period {named(outcome.labels[first])}" if first < outcome.count else "within the horizon"
    return f"{supplier} has a lead time of {duration(given.lead_time)}, so no new order arrives {when}."


def supplier_lead_time(
    outcome: Outcome, material: MaterialArrays, t: int, units: float, sooner: OpenOrder | None
) -> Cause:
    message = f"{_lack(outcome, material.given, t, units)} {too_late_to_order(outcome, material)}"
    if sooner is not None:
        order = f"{amount(material.receipts[sooner.due], material.given)} due in {named(outcome.labels[sooner.due])}"
        message += f" The open order of {order} would help if it came by {named(outcome.labels[t])}."
    return Cause("supplier_lead_time", message, material=material.id, open_order=sooner)


_SURPLUS = "With the rest, it costs more than it saves."


def purchase_size(material: MaterialArrays, units: float, bought: float, least: float) -> Cause:
    given = material.given
    if least > max(units, given.lot_size or 0.0):
        rule = f"whose minimum order is {amount(least, given)}"
    else:
        rule = f"which comes in lots of {amount(given.lot_size or bought, given)}"
    return Cause(
        "lot_rule", f"It needs {amount(units, given)} of {named(given.id)}, {rule}. {_SURPLUS}", None, given.id
    )


def lot_rule_of(item: ItemArrays, made: float) -> str:
    """The rule that leads to a run of this size."""
    if item.given.lot_multiple and (made > item.lot_for(0.0) or item.given.lot_multiple >= item.min_lot):
        return f"is made in lots of {amount(item.given.lot_multiple, item.given)}"
    return f"has a minimum lot of {amount(item.min_lot, item.given)}"


def run_size(item: ItemArrays, units: float, made: float) -> Cause:
    message = f"It needs {amount(units, item.given)} of {named(item.id)}, which {lot_rule_of(item, made)}. {_SURPLUS}"
    return Cause("lot_rule", message, component=item.id)


def in_a_lot_of(item: ItemArrays, made: float, why: Callable[[], Cause]) -> Cause:
    cause = why()
    return cause._replace(message=f"It {lot_rule_of(item, made)}. {cause.message}")


def lacking(outcome: Outcome, item: ItemArrays, t: int, units: float, why: Callable[[], Cause]) -> Cause:
    """One step down the bill of materials. The cause keeps the name and the component of its lowest step."""
    cause = why()
    message = f"{_lack(outcome, item.given, t, units)} {cause.message}".strip()
    return cause._replace(message=message, component=cause.component or item.id)


def not_followed() -> Cause:
    return Cause("component", "")


def no_run(outcome: Outcome, item: ItemArrays, period: int, t: int) -> Cause:
    """Why no run serves period `t`, for which the last would be in `period`."""
    labels = outcome.labels
    if not outcome.makers[item.id]:
        return Cause("no_line", f"No line makes {named(item.id)}.")
    if 0 <= period < outcome.plan.frozen_periods:
        return Cause("frozen", f"It would have to be made by period {named(labels[period])}, which is frozen.")
    stock = "stock by" if period < 0 else "stock that keeps until"
    lead_time = duration(item.given.lead_time)
    return Cause("lead_time", f"With a lead time of {lead_time}, no run yields {stock} {named(labels[t])}.")


def where(outcome: Outcome, m: int, t: int) -> str:
    return f"line {named(outcome.lines[m].id)} in period {named(outcome.labels[t])}"


def of_the_run(outcome: Outcome, item: ItemArrays, m: int, t: int, lot: float) -> Callable[[], Cause] | None:
    """What forbids a run of this size there, whatever else is free."""
    if outcome.is_fixed(m, t, item):
        message = f"The run on {where(outcome, m, t)} is fixed, and an item runs there only once."
        return partial(Cause, "frozen", message, outcome.lines[m].id)
    if item.max_lot is not None and lot > item.max_lot + 1e-9:
        limit = f"would be above the maximum lot of {figure(item.max_lot)}"
        return partial(
            Cause, "lot_rule", f"A run of {figure(lot)} on {where(outcome, m, t)} {limit}.", outcome.lines[m].id
        )
    return None
