"""A result's new runs in the layout in which Odoo or frePPLe imports manufacturing orders."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from typing import Any, Literal, NamedTuple

from app.files.csv_writer import write_csv
from app.files.models.lines import KITS, PURCHASING
from app.files.workbooks import HEADER, Workbook
from app.planning.core.documents import Plan
from app.planning.core.faults import Fault, InvalidInput, fault, quoted
from app.planning.core.result import Evaluation, Result
from app.planning.core.views import Value
from app.planning.lot_sizing.arrays import Timeline
from app.planning.lot_sizing.schema import Item, LotSizingPlan

SystemName = Literal["odoo", "frepple"]
Rows = list[list[Value]]


class NewOrder(NamedTuple):
    key: str
    """The same whenever this run is exported, until the ERP holds one more order for its item."""
    item: Item
    line: str
    quantity: float
    start: str
    """On the local clock, as 2027-03-15 06:00:00."""


class OrderFile(NamedTuple):
    title: str
    """Of its sheet, by which frePPLe knows the table."""
    rows: Rows
    """The header first."""

    def written(self, format: str) -> bytes:
        if format == "csv":
            return write_csv(self.rows)
        book = Workbook()
        with book.sheet(self.title) as sheet:
            for n, row in enumerate(self.rows):
                sheet.put_row(n, row, None if n else book.style(**HEADER))
        return book.finished()


def order_file(plan: Plan, answer: Result | Evaluation, system: SystemName | None, until: date | None) -> OrderFile:
    """`answer` has its report. Without `system`, it is the one that the plan was read from."""
    timeline = Timeline(plan.periods, plan.end, plan.horizon) if isinstance(plan, LotSizingPlan) else None
    if not isinstance(plan, LotSizingPlan) or not (timeline and timeline.days):
        raise _refusal("not_applicable", "Manufacturing orders need a lot_sizing plan whose periods are dates.")
    if answer.violations or "runs" not in (report := answer.report or {}):
        message = "Only a valid solution can be released, and this is none."
        raise InvalidInput([Fault(code="no_solution", message=message), *answer.violations[:5]])
    if (name := system or str((plan.metadata or {}).get("source"))) not in _LAYOUTS:
        message = f"The plan was not read from an ERP's export, so name the system: {' or '.join(_LAYOUTS)}."
        raise InvalidInput([fault("missing_field", message, "system")])
    orders = [order for order in _new_orders(plan, report["runs"]) if order.start[:10] <= str(until or date.max)]
    return _LAYOUTS[name](plan, sorted(orders, key=lambda order: order.start))


def _refusal(code: str, message: str) -> InvalidInput:
    return InvalidInput([Fault(code=code, message=message)])


def _new_orders(plan: LotSizingPlan, runs: list[dict[str, Any]]) -> Iterator[NewOrder]:
    """A fixed run is the ERP's own if it has an id that Planwell did not give it."""
    items, held = {item.id: item for item in plan.items}, defaultdict[str, set[str]](set)
    for fixed in plan.fixed_runs:
        if fixed.id and not fixed.id.startswith("PW-"):
            held[fixed.item].add(fixed.id)
    for run in runs:
        if run["line"] not in (KITS, PURCHASING) and run["reference"] not in held[run["item"]]:
            digest = hashlib.blake2s("\0".join([run["reference"], *sorted(held[run["item"]])]).encode(), digest_size=6)
            start = (run.get("starts_at") or f"{run['period']}T00:00")[:16].replace("T", " ") + ":00"
            yield NewOrder(digest.hexdigest(), items[run["item"]], run["line"], round(run["quantity"], 6), start)


def _for_odoo(plan: LotSizingPlan, orders: list[NewOrder]) -> OrderFile:
    """Odoo takes the bill, the components and the operations from the product. With the external ID, a second import
    of the file changes the same orders."""
    version = (plan.metadata or {}).get("odoo_version")
    start = "date_planned_start" if isinstance(version, int | float) and version < 17 else "date_start"
    rows: Rows = [["id", "product_id", "product_qty", start, "origin"]]
    for key, item, line, quantity, moment in orders:
        product = str((item.metadata or {}).get("reference") or item.id)
        rows.append([f"planwell_{key}", product, quantity, moment, f"Planwell: {line}"])
    return OrderFile("mrp.production", rows)


def _for_frepple(plan: LotSizingPlan, orders: list[NewOrder]) -> OrderFile:
    """frePPLe works out the end. It would drop proposed orders at its next plan, and keeps approved ones."""
    rows: Rows = [["reference", "operation", "start date", "quantity", "status"]]
    for key, item, line, quantity, moment in orders:
        name, output, most = _operation(item, line)
        lots = _split(quantity / output, most, (item.lot_multiple or int(plan.whole_units)) / output)
        for n, lot in enumerate(lots, start=1):
            rows.append([f"Planwell {key}" + f"-{n}" * (len(lots) > 1), name, moment, round(lot, 6), "approved"])
    return OrderFile("manufacturing order", rows)


def _operation(item: Item, line: str) -> tuple[str, float, float]:
    """Its name, the item's units for one of its own, and its largest order."""
    match (item.metadata or {}).get("operations"):
        case dict(by_line) if by_line:
            match {"output": 1, "most": math.inf} | _as_dict(by_line.get(line) or next(iter(by_line.values()))):
                case {"name": str(name), "output": int(output) | float(output), "most": int(most) | float(most)}:
                    if output > 0 and most > 0:
                        return name, output, most
    message = (
        f"frePPLe orders an operation, and the plan knows none for {quoted(item.id)}. Read it from frePPLe's files."
    )
    raise _refusal("missing_field", message)


def _as_dict(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _split(quantity: float, most: float, step: float) -> list[float]:
    """Into the fewest orders of at most `most`, as even as whole steps allow."""
    if quantity <= most:
        return [quantity]
    if not 0 < step <= most:
        return [quantity / math.ceil(quantity / most)] * math.ceil(quantity / most)
    steps = round(quantity / step)
    count = math.ceil(steps / math.floor(most / step + 1e-9))
    return [step * (steps // count + (n < steps % count)) for n in range(count)]


_LAYOUTS: dict[str, Callable[[LotSizingPlan, list[NewOrder]], OrderFile]] = {"odoo": _for_odoo, "frepple": _for_frepple}
