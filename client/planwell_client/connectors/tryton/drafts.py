"""Writes draft production orders. An order and its moves go in one call, so no order is ever left without them."""

from collections.abc import Callable, Iterator, Sequence

from planwell_client.connectors.changes import Change, Draft
from planwell_client.connectors.plant import ConnectorError
from planwell_client.connectors.tryton.catalogue import Catalogue
from planwell_client.connectors.tryton.productions import number_of, open_productions, seal, version
from planwell_client.connectors.tryton.rpc import Refused, Row
from planwell_client.connectors.tryton.site import Site

BATCH = 25


class Writer:
    def __init__(self, site: Site, catalogue: Catalogue, productions: list[Row]) -> None:
        self._site, self._catalogue, self._call = site, catalogue, site.session.call
        self._read = productions
        self._own = {number_of(row): row for row in productions if row["own"]}
        self._products = {item.id: key for key, item in catalogue.items.items()}
        fields = self._call("stock.move", "fields_get", [])
        self._writable = {name for name, field in fields.items() if not field.get("readonly")} - {"id"}

    def write(self, changes: Sequence[Change]) -> Iterator[tuple[Change, str | None]]:
        """What is no longer wanted goes first, so a run that is cut short leaves too few orders and never too many."""
        self._require_same_orders()
        for action, send in (("delete", self._delete), ("update", self._update), ("create", self._create)):
            chosen = [change for change in changes if change.action == action]
            for first in range(0, len(chosen), BATCH):
                yield from _sent(send, chosen[first : first + BATCH])

    def _require_same_orders(self) -> None:
        """A draft that was confirmed during the solve, or written by another run, would otherwise be made again."""
        before = {row["id"]: row for row in self._read}
        now = {row["id"]: row for row in open_productions(self._site) if row["state"] != "request"}
        appeared = any(key not in before or before[key]["state"] == "request" for key in now)
        if appeared or _own_drafts(now) != _own_drafts(before):
            raise ConnectorError(
                "Production orders changed in Tryton while the plan was made, so nothing was written. Run again."
            )

    def _delete(self, changes: Sequence[Change]) -> None:
        rows = self._rows(changes)
        self._call("production", "delete", [row["id"] for row in rows], _timestamp=_timestamps(rows))

    def _update(self, changes: Sequence[Change]) -> None:
        """Tryton leaves an order's moves as they were when its quantity changes, so they are replaced."""
        rows, arguments = self._rows(changes), list[object]()
        for row, values in zip(rows, self._values(changes), strict=True):
            for side in ("inputs", "outputs"):
                values[side].insert(0, ("delete", [move["id"] for move in row[side]]))
            arguments += [[row["id"]], values]
        self._call("production", "write", *arguments, _timestamp=_timestamps(rows))

    def _create(self, changes: Sequence[Change]) -> None:
        self._call("production", "create", self._values(changes))

    def _rows(self, changes: Sequence[Change]) -> list[Row]:
        return [self._own[change.old.number] for change in changes if change.old]

    def _values(self, changes: Sequence[Change]) -> list[Row]:
        return [self._order(change.new) for change in changes if change.new]

    def _order(self, draft: Draft) -> Row:
        site, product = self._site, self._products[draft.item]
        route = self._catalogue.routes[product]
        if (centre := site.centre_for(draft.line, route.categories)) is None:
            raise Refused(f"Neither {draft.line} nor a work centre above it can do every step of the item's routing.")
        order: Row = {
            "type": "assembly",
            "company": site.company,
            "warehouse": site.warehouse["id"],
            "location": site.warehouse["production_location"],
            "product": product,
            "bom": route.bom,
            "routing": route.routing,
            "work_center": centre,
            "unit": self._catalogue.unit_of(product),
            "quantity": draft.quantity,
            "planned_start_date": draft.start,
            "planned_date": draft.end,
        }
        # Tryton's form works out the moves, by the rules of whatever modules are installed. Creating makes none.
        form = self._call("production", "on_change", order | {"id": -1, "inputs": [], "outputs": []}, ["quantity"])
        inputs, outputs = self._moves(form, "inputs"), self._moves(form, "outputs")
        # It rounds an output down in the unit of the bill, which would deliver less than the order says.
        if len(main := [move for move in outputs if move["product"] == product]) == 1:
            main[0] |= {"unit": order["unit"], "quantity": draft.quantity}
        order["reference"] = f"{draft.reference}/{version(self._catalogue, product)}{seal(order, inputs + outputs)}"
        return order | {
            "inputs": [("create", [move | {"planned_date": draft.start} for move in inputs])],
            "outputs": [("create", [move | {"planned_date": draft.end} for move in outputs])],
        }

    def _moves(self, form: Row, side: str) -> list[Row]:
        added = [values for _, values in form.get(side, {}).get("add", [])]
        return [{name: value for name, value in move.items() if name in self._writable} for move in added]


def _sent(send: Callable[[Sequence[Change]], None], batch: Sequence[Change]) -> Iterator[tuple[Change, str | None]]:
    """A batch that is refused is sent again one by one, so that the reason goes to the order that it is about."""
    try:
        send(batch)
    except Refused as refusal:
        if len(batch) == 1:
            yield batch[0], str(refusal)
        else:
            for change in batch:
                yield from _sent(send, [change])
    else:
        yield from ((change, None) for change in batch)


def _own_drafts(rows: dict[int, Row]) -> dict[int, str]:
    return {key: row["reference"] for key, row in rows.items() if row["own"]}


def _timestamps(rows: list[Row]) -> dict[str, str]:
    """With these, Tryton refuses to change an order that somebody has changed since it was read."""
    return {f"production,{row['id']}": row["_timestamp"] for row in rows}
