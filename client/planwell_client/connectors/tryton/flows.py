"""Sales, purchases, transfers and forecasts: all that will enter or leave the warehouse, other than by production.

Only a move that crosses the warehouse's boundary counts. So a sale counts once, although Tryton moves its goods twice.
"""

import datetime as dt
from collections.abc import Iterator

from planwell_client.connectors.plant import Flow, Forecast, Plant, note, one_line
from planwell_client.connectors.tryton.catalogue import Catalogue, grouped
from planwell_client.connectors.tryton.rpc import Row
from planwell_client.connectors.tryton.site import Site

OPEN = ("staging", "draft", "assigned")
_LINE_FIELDS = "product quantity unit moves moves_recreated"


def add_flows(plant: Plant, site: Site, catalogue: Catalogue) -> None:
    sale_lines = _sale_lines(site)
    leaving = [*_moves(site, "from_location", "to_location", OPEN), *_unshipped(site, catalogue, sale_lines)]
    sold = []
    for move in leaving:
        if not (item := catalogue.items.get(move["product"])) or move["internal_quantity"] <= 0:
            continue
        line = sale_lines.get(move["origin"])
        move["due"] = _due(move, line, site.today)
        flow = Flow(item=item.id, day=move["due"], quantity=move["internal_quantity"])
        if move["to_location"] in site.customers:
            flow.number = one_line(f"sale {line['sale.']['number'] or ''}")[:150] if line else f"move {move['id']}"
            flow.customer = (one_line(line["sale."]["party."]["name"] or "")[:200] or None) if line else None
            plant.sales.append(flow)
            sold.append(move)
        else:
            plant.issues.append(flow)

    # A staged move waits for a decision. It is a need where it leaves, but no promise where it arrives.
    for move in (*_moves(site, "to_location", "from_location", OPEN[1:]), *_undelivered(site, catalogue)):
        if (item := catalogue.items.get(move["product"])) and move["internal_quantity"] > 0:
            plant.receipts.append(Flow(item=item.id, day=move["planned_date"], quantity=move["internal_quantity"]))
    if "stock.forecast.line" in site.models:
        _add_forecasts(plant, site, catalogue, sold)


def _moves(site: Site, inner: str, outer: str, states: tuple[str, ...], *more: object) -> Iterator[Row]:
    """Tryton's supply wizard turns forecasts into moves for a while. Those are no orders."""
    domain = [
        ("company", "=", site.company),
        ("state", "in", states),
        (inner, "child_of", site.roots, "parent"),
        (outer, "not child_of", site.roots, "parent"),
        ("production_input", "=", None),
        ("production_output", "=", None),
        *more,
    ]
    fields = "product internal_quantity planned_date effective_date to_location origin"
    rows = site.session.rows("stock.move", domain, fields, active_test=False)
    return (row for row in rows if not (row["origin"] or "").startswith("stock.forecast.line,"))


def _confirmed(site: Site, document: str, done: str) -> list[object]:
    """The domain of the lines of sales or purchases that are confirmed and not yet shipped in full."""
    here = [(f"{document}.{field}", operator, value) for field, operator, value in site.here]
    states = [(f"{document}.state", "in", ["confirmed", "processing"]), (f"{document}.shipment_state", "!=", done)]
    return [*here, *states, ("type", "=", "line"), ("quantity", ">", 0)]


def _sale_lines(site: Site) -> dict[str, Row]:
    """By the text with which a move names its origin."""
    if "sale.line" not in site.models:
        return {}
    sale = "sale.number sale.party.name sale.shipping_date sale.shipment_method product.template.lead_time"
    rows = site.session.rows("sale.line", _confirmed(site, "sale", "sent"), f"{_LINE_FIELDS} {sale}")
    usual = site.session.call("product.configuration", "read", [1], ["default_lead_time"])[0]["default_lead_time"]
    return {
        f"sale.line,{row['id']}": row | {"undated": usual is None and row["product."]["template."]["lead_time"] is None}
        for row in rows
        if row["product"]
    }


def _due(move: Row, line: Row | None, today: dt.date) -> dt.date:
    """Where a product has no lead time, Tryton ignores the sale's shipping date and dates the move today."""
    day: dt.date = move["planned_date"] or today
    return max(day, line["sale."]["shipping_date"] or day) if line and line["undated"] else day


def _unshipped(site: Site, catalogue: Catalogue, lines: dict[str, Row]) -> Iterator[Row]:
    """The moves that sales will have once they are processed, paid or shipped by hand."""
    waiting = [
        line["id"]
        for line in lines.values()
        if line["product"] in catalogue.items and (not line["moves"] or line["sale."]["shipment_method"] != "order")
    ]
    fields = f"{_LINE_FIELDS} moves.internal_quantity to_location shipping_date sale.shipping_date"
    for line in site.session.rows("sale.line", [("id", "in", waiting)], fields) if waiting else ():
        moved = sum(move["internal_quantity"] for move in line["moves."] if move["id"] not in line["moves_recreated"])
        ordered = catalogue.in_own_unit(line["product"], line["quantity"], line["unit"])
        if ordered - moved >= catalogue.items[line["product"]].step / 2:
            day = max(filter(None, (line["shipping_date"], line["sale."]["shipping_date"])), default=None)
            yield line | {
                "origin": f"sale.line,{line['id']}",
                "internal_quantity": ordered - moved,
                "planned_date": day,
            }


def _undelivered(site: Site, catalogue: Catalogue) -> Iterator[Row]:
    """The moves that confirmed purchases will have once they are processed."""
    if "purchase.line" not in site.models:
        return
    domain = [*_confirmed(site, "purchase", "received"), ("purchase.state", "=", "confirmed")]
    for line in site.session.rows("purchase.line", domain, f"{_LINE_FIELDS} delivery_date"):
        if line["product"] in catalogue.items and not line["moves"]:
            quantity = catalogue.in_own_unit(line["product"], line["quantity"], line["unit"])
            yield line | {"internal_quantity": quantity, "planned_date": line["delivery_date"]}


def _add_forecasts(plant: Plant, site: Site, catalogue: Catalogue, sold: list[Row]) -> None:
    """What was shipped or ordered for a forecast's days consumes it, and the rest falls on the days that are left.

    Tryton's own `quantity_executed` goes by the moves' dates, which need not be the sales' dates.
    """
    domain = [*site.here, ("state", "=", "done"), ("to_date", ">=", site.today)]
    heads = list(site.session.rows("stock.forecast", domain, "rec_name from_date to_date destination"))
    others = [one_line(head["rec_name"]) for head in heads if head["destination"] not in site.customers]
    plant.notes += note("Forecasts of what production uses are left out, since the plan derives that", others)
    forecasts = {head["id"]: head for head in heads if head["destination"] in site.customers}
    if not forecasts:
        return
    since = ("effective_date", ">=", min(head["from_date"] for head in forecasts.values()))
    shipped = _moves(site, "from_location", "to_location", ("done",), since, ("to_location.type", "=", "customer"))
    known = grouped([*sold, *(move | {"due": move["effective_date"]} for move in shipped)], "product")
    places = {key: set(site.locations.below(head["destination"])) for key, head in forecasts.items()}
    fields = "forecast product quantity unit"
    for line in site.session.rows("stock.forecast.line", [("forecast", "in", list(forecasts))], fields):
        if not (item := catalogue.items.get(line["product"])):
            continue
        first, last = forecasts[line["forecast"]]["from_date"], forecasts[line["forecast"]]["to_date"]
        rest = catalogue.in_own_unit(line["product"], line["quantity"], line["unit"]) - sum(
            move["internal_quantity"]
            for move in known[line["product"]]
            if first <= move["due"] <= last and move["to_location"] in places[line["forecast"]]
        )
        if rest >= item.step / 2:
            plant.forecasts.append(Forecast(item=item.id, first=max(first, site.today), last=last, quantity=rest))
