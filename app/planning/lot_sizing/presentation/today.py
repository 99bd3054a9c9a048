"""What needs a production planner today: exceptions, late orders, purchases, low stock and the load."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from app.planning.core.panels import Concern, Concerns, HeatMap, HeatRow, PanelLink, Titled, listed, span_of
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.presentation.links import BOARD, Links
from app.planning.lot_sizing.presentation.worklists import EXCEPTIONS
from app.planning.lot_sizing.schema.actions import PlanException, Shortage
from app.planning.lot_sizing.schema.report import ItemGrid, LineGrid, LotSizingReport, MaterialGrid, ResourceGrid
from app.planning.lot_sizing.wording import figure, named

MOST_ORDERS_LINKED = 3
_OVERLOADS: dict[str | None, str] = {"overtime": "Overtime", "peak": "Too many at once"}
"""By their cause. These keep within the limits."""


def today(report: LotSizingReport, links: Links) -> list[Titled]:
    first = exceptions("What needs me today", report, links, report.exceptions, report.exceptions_left_out)
    others = _customer_orders(report, links), _purchases(report, links), _below_safety_stock(report, links)
    return [first, heat_map(report, links), *(each for each in others if each.entries)]


def exceptions(
    title: str, report: LotSizingReport, links: Links, found: Sequence[PlanException], left_out: int = 0
) -> Concerns:
    shortages: dict[str, list[Shortage]] = defaultdict(list)
    for shortage in report.shortages:
        shortages[shortage.item].append(shortage)
    orders = defaultdict(list)
    for order in report.orders:
        if order.message:
            orders[order.item].append(order)

    def related(each: PlanException) -> Iterator[PanelLink]:
        if each.of != "material" and report.lines:
            period = next(iter(_periods_named(each.message, links)), each.period)
            yield links.to_board(BOARD, period, None if each.of == "resource" else each.id)
        if each.of != "item" or each.type not in ("lost", "late"):
            return
        first, last = links.periods[each.period], links.periods[each.until]
        within = [s for s in shortages[each.id] if first <= links.periods[s.period] <= last]
        if cause := next((s for s in within if s.message == each.message), None):
            behind = zip(
                ("line", "resource", "item", "material"),
                (cause.line, cause.resource, cause.component, cause.material),
                strict=True,
            )
            yield from (links.to(sort, id) for sort, id in behind if id is not None)
        hit = (o for o in orders[each.id] if (o.short if each.type == "lost" else o.late) > SLACK)
        hit = (o for o in hit if first <= links.period_of(o.due) <= last)
        yield from [links.to_order(order.id) for order in hit][:MOST_ORDERS_LINKED]

    def concern(each: PlanException) -> Concern:
        what, tone = EXCEPTIONS[each.type]
        what = _OVERLOADS.get(each.cause, what) if each.type == "overload" else what
        why = links.reworded(each.message if each.cost is not None else f"This demand must be served. {each.message}")
        of, when = links.to(each.of, each.id), span_of(each.period, each.until)
        return Concern(what, of, when, each.amount, each.unit, why, tone, each.cost, list(related(each)), each.period)

    remark = "Dearest first." if found else "No demand is lost or late, and nothing is low, wasted or overloaded."
    return listed(title, [concern(each) for each in found], remark, left_out, report.periods)


def _periods_named(message: str, links: Links) -> list[str]:
    """A cause lies in the period that it names, which may be before its trouble begins."""
    return [label for label in re.findall(r'period "([^"]*)"', message) if label in links.periods]


def heat_map(report: LotSizingReport, links: Links) -> HeatMap:
    grids: dict[tuple[str, str], LineGrid | ResourceGrid] = {("line", grid.id): grid for grid in report.lines}
    grids |= {("resource", grid.id): grid for grid in report.resources}
    keys: list[tuple[str, str]] = [(each.type, each.id) for each in report.loads]
    keys = keys or list(grids)  # older results have no loads
    bottleneck = report.bottleneck and len(grids) > 1 and (report.bottleneck.type, report.bottleneck.id)
    rows = [HeatRow(links.to(*key), grids[key].used, grids[key].capacity, key == bottleneck) for key in keys]
    title = "Load of lines and crews" if report.resources else "Load of lines"
    return HeatMap(title, report.periods, rows, links.time_unit, links.to_periods() if report.lines else ())


def _customer_orders(report: LotSizingReport, links: Links) -> Concerns:
    entries = [
        Concern(
            each.status.capitalize(),
            links.to_order(each.id),
            f"Due {each.due}",
            each.short or each.late,
            each.unit,
            (f"{each.customer}. " if each.customer else "") + links.reworded(each.message),
            "bad" if each.short else "warning",
            related=[links.to("item", each.item)],
        )
        for each in report.orders
        if each.message
    ]
    return listed("Late and short customer orders", entries, "By priority, and then by due date.")


def _purchases(report: LotSizingReport, links: Links) -> Concerns:
    """The proposals that cannot wait for the second period, and the open orders that are wanted sooner."""
    entries = [
        Concern(
            "Expedite",
            links.to("material", each.material),
            f"Needed {each.needed_on}",
            each.needed,
            each.unit,
            f"It is on order{_from(each.supplier)} for {each.due}.",
            related=[links.to("item", item) for item in each.items],
        )
        for each in report.expedite
    ]
    for each in report.purchases:
        if each.order_on is None or links.period_of(each.order_on) == 0:
            why = f"Order it{_from(each.supplier)} by {each.order_on}."
            entries.append(
                Concern(
                    "Order" if each.order_on else "Too late to order",
                    links.to("material", each.material),
                    f"Needed {each.needed_on}",
                    each.quantity,
                    each.unit,
                    why if each.order_on else "That is inside the supplier's lead time.",
                    "main" if each.order_on else "bad",
                    each.cost,
                )
            )
    return listed("Purchases to make now", entries, "The table Purchase proposals also has the later ones.")


def _from(supplier: str | None) -> str:
    return f" from {supplier}" if supplier else ""


def _below_safety_stock(report: LotSizingReport, links: Links) -> Concerns:
    """From the grids, since the exceptions leave out the cheapest."""
    causes: dict[tuple[str, str], list[PlanException]] = defaultdict(list)
    for each in report.exceptions:
        if each.type == "below_target":
            causes[each.of, each.id].append(each)
    grids: list[tuple[str, ItemGrid | MaterialGrid]] = [("item", grid) for grid in report.items]
    grids += [("material", grid) for grid in report.materials]
    found = []
    for sort, grid in grids:
        stock, target = grid.closing_stock, grid.target or ()
        if not (low := [t for t, wanted in enumerate(target) if stock[t] < wanted - SLACK]):
            continue
        t = -max((target[t] - stock[t], -t) for t in low)[1]
        why = (
            f"It closes with {figure(round(stock[t], 2))} of {figure(round(target[t], 2))} in period "
            f"{named(report.periods[t])}{f', the worst of {len(low):,} periods' if len(low) > 1 else ''}. "
        ) + next(
            (e.message for e in causes[sort, grid.id] if links.periods[e.period] <= t <= links.periods[e.until]), ""
        )
        when, gap = span_of(report.periods[low[0]], report.periods[low[-1]]), round(target[t] - stock[t], 6)
        of, unit, what = (
            links.to(sort, grid.id),
            links.units[sort, grid.id],
            "Low" if min(stock[k] for k in low) > SLACK else "Runs out",
        )
        entry = Concern(what, of, when, gap, unit, links.reworded(why.strip()), begins=report.periods[low[0]])
        found.append((low[0], stock[t] / target[t], entry))
    found.sort(key=lambda each: each[:2])
    # One line for each item is the whole list, so none is left out.
    return Concerns("Below safety stock", [entry for _, _, entry in found], "Soonest first.", periods=report.periods)
