"""The connector for Tryton. It speaks to the server over HTTP, and imports nothing of it."""

from collections.abc import Iterator, Sequence

from planwell_client.connectors.changes import Change
from planwell_client.connectors.plant import Plant, note, one_line
from planwell_client.connectors.tryton.catalogue import Catalogue
from planwell_client.connectors.tryton.drafts import Writer
from planwell_client.connectors.tryton.flows import add_flows
from planwell_client.connectors.tryton.productions import add_orders, open_productions
from planwell_client.connectors.tryton.rpc import Session
from planwell_client.connectors.tryton.site import Site

_READINGS = 3


class Tryton:
    name = "Tryton"

    def __init__(self, session: Session, warehouse: str | None = None) -> None:
        self.site = Site(session, warehouse)

    def pull(self) -> Plant:
        """Each call to Tryton is a transaction of its own. A move that is done between two of them would count twice
        or never, so the open moves are read again if the stock after them is not the stock before them.
        """
        site = self.site
        self._catalogue = catalogue = Catalogue(site)
        stock = catalogue.stock()
        for _ in range(_READINGS):
            plant = Plant(
                name=one_line(site.warehouse["name"]),
                today=site.today,
                timezone=site.timezone,
                items={item.id: item for item in catalogue.items.values()},
                lines=site.hourly_costs(),
                notes=list(catalogue.notes),
            )
            add_flows(plant, site, catalogue)
            self._productions = open_productions(site)
            before, stock = stock, catalogue.stock()
            moved = [item.id for key, item in catalogue.items.items() if before.get(key) != stock.get(key)]
            if not moved:
                break
        plant.notes += note("Stock kept moving while it was read, so a move may count twice or not at all", moved)
        for key, item in catalogue.items.items():
            item.stock = stock.get(key, 0.0)
        add_orders(plant, site, catalogue, self._productions)
        return plant

    def write(self, changes: Sequence[Change]) -> Iterator[tuple[Change, str | None]]:
        return Writer(self.site, self._catalogue, self._productions).write(changes)
