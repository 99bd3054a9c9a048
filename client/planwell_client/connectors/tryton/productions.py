"""Tryton's open production orders, and which of them are the connector's own.

A draft's reference is that of its run, a slash, and two checksums: one of the way the item was made, and one of the
order with its moves. A draft is the connector's for as long as the second one holds. So no state is kept outside
Tryton, and a draft that a person has edited is theirs.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterable

from planwell_client.connectors.plant import Order, Plant, note, one_line
from planwell_client.connectors.tryton.catalogue import Catalogue, grouped
from planwell_client.connectors.tryton.flows import OPEN
from planwell_client.connectors.tryton.rpc import Row
from planwell_client.connectors.tryton.site import Site

_STATES = ("request", "draft", "waiting", "assigned", "running")
_SEALED = ("product", "bom", "routing", "work_center", "unit", "planned_start_date", "planned_date")
_SEALED_MOVE = ("product", "unit", "from_location", "to_location")
_MOVE_FIELDS = "product unit quantity internal_quantity state from_location to_location"


def _checksum(facts: object, length: int) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:length].upper()


def seal(order: Row, moves: Iterable[Row]) -> str:
    quantities = sorted((*(move[field] for field in _SEALED_MOVE), f"{move['quantity']:.12g}") for move in moves)
    return _checksum(([str(order[field]) for field in _SEALED], f"{order['quantity'] or 0:.12g}", quantities), 6)


def version(catalogue: Catalogue, product: int) -> str:
    """This changes with the product's bill, routing or recipe."""
    if not (making := catalogue.items[product].making):
        return ""
    route = catalogue.routes[product]
    recipe = sorted((name, f"{each:.9g}") for name, each in making.recipe.items())
    return _checksum((route.bom, route.routing, recipe, making.by_products), 4)


def open_productions(site: Site) -> list[Row]:
    """Each has its `inputs` and `outputs` as rows, and says whether it is the connector's `own`."""
    rows, domain = site.session.rows, [*site.here, ("state", "in", _STATES)]
    fields = "number reference state type quantity effective_start_date works.work_center _timestamp"
    orders = list(rows("production", domain, f"{fields} {' '.join(_SEALED)}"))
    for side, link in (("inputs", "production_input"), ("outputs", "production_output")):
        moves = grouped(rows("stock.move", [(link, "where", domain)], f"{link} {_MOVE_FIELDS}"), link)
        for order in orders:
            order[side] = moves[order["id"]]
    for order in orders:
        # An order gets its number when it is confirmed, and keeps it if it is set back to a draft.
        untouched = order["state"] == "draft" and not order["number"]
        reference = order["reference"] or ""
        order["own"] = (
            untouched
            and reference.startswith("PW-")
            and reference.endswith(seal(order, order["inputs"] + order["outputs"]))
        )
    return orders


def number_of(order: Row) -> str:
    return f"order {one_line(order['number'])[:150]}" if order["number"] else f"draft {order['id']}"


def add_orders(plant: Plant, site: Site, catalogue: Catalogue, productions: list[Row]) -> None:
    requests = [row for row in productions if row["state"] == "request"]
    plant.orders += [_order(site, catalogue, row) for row in productions if row["state"] != "request"]
    if requests:
        plant.notes.append(
            f"Tryton's own production requests ({len(requests):,}) are left out: the plan replaces them."
        )
    drafts = [number_of(row) for row in productions if row["state"] == "draft" and not row["own"]]
    plant.notes += note("Drafts that people made or edited are kept, and count as fixed", drafts)


def _order(site: Site, catalogue: Catalogue, row: Row) -> Order:
    def still_to_move(moves: list[Row], place: str) -> dict[str, float]:
        totals: dict[str, float] = defaultdict(float)
        for move in moves:
            if move["state"] in OPEN and move[place] in site.inside and move["product"] in catalogue.items:
                totals[catalogue.items[move["product"]].id] += move["internal_quantity"]
        return dict(totals)

    inputs, outputs = still_to_move(row["inputs"], "from_location"), still_to_move(row["outputs"], "to_location")
    item = catalogue.items.get(row["product"]) if row["type"] == "assembly" else None
    quantity = outputs.pop(item.id, 0.0) if item else 0.0
    if item and not (row["inputs"] or row["outputs"]) and row["quantity"] and row["unit"]:
        # An order that a program created has no moves until somebody resets it to its bill.
        quantity = catalogue.in_own_unit(row["product"], row["quantity"], row["unit"])
        inputs = {part: each * quantity for part, each in (item.making.recipe if item.making else {}).items()}
    centres = [work["work_center"] for work in row["works."]]
    if row["work_center"]:
        centres = [row["work_center"], *centres, *site.centre_tree.below(row["work_center"])]
    started = row["effective_start_date"] if row["state"] == "running" else None
    start = started or row["planned_start_date"] or row["planned_date"] or site.today
    reference, _, checksums = (row["reference"] or "").partition("/")
    return Order(
        number=number_of(row),
        state="own" if row["own"] else "started" if row["state"] == "running" else "fixed",
        item=item.id if item else None,
        quantity=quantity,
        lines=[site.line_names[key] for key in centres if key in site.line_names],
        start=start,
        end=max(row["planned_date"] or start, start),
        inputs=inputs,
        by_products=outputs,
        reference=reference if row["own"] else "",
        outdated=bool(row["own"] and item) and checksums[:4] != version(catalogue, row["product"]),
    )
