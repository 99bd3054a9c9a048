"""The company and the warehouse that are planned, with their work centres."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator

from planwell_client.connectors.plant import ConnectorError, one_line
from planwell_client.connectors.tryton.rpc import Row, Session

_OPTIONAL = ["sale.line", "purchase.line", "stock.forecast.line", "stock.order_point"]


def unique_names(names: dict[int, str]) -> dict[int, str]:
    """Tryton lets records share a name. Those that do get their id after it."""
    short = {key: one_line(name)[:150] for key, name in names.items()}
    counts = Counter(short.values())
    return {key: name if name and counts[name] == 1 else f"{name} #{key}".strip() for key, name in short.items()}


class Site:
    def __init__(self, session: Session, warehouse: str | None) -> None:
        self.session = session
        known = session.rows("ir.model", [("name", "in", [*_OPTIONAL, "production.work.center"])], "name")
        self.models = {row["name"] for row in known}
        if "production.work.center" not in self.models:
            raise ConnectorError("Tryton has no work centres: activate its module production_work.")
        if not session.context.get("company"):
            raise ConnectorError("TRYTON_USER has no current company. Choose one in that user's preferences.")
        self.company: int = session.context["company"]
        self.timezone: str | None = session.call("company.company", "read", [self.company], ["timezone"])[0]["timezone"]
        self.today: dt.date = session.call("ir.date", "today")

        fields = "name code type parent input_location output_location production_location"
        locations = {
            row["id"]: row for row in session.rows("stock.location", [], f"{fields} active", active_test=False)
        }
        self.warehouse = _chosen([r for r in locations.values() if r["type"] == "warehouse" and r["active"]], warehouse)
        self.customers = {key for key, row in locations.items() if row["type"] == "customer"}
        self.locations = Tree(locations)
        within = set(self.locations.below(self.warehouse["id"]))
        zones = {self.warehouse["input_location"], self.warehouse["output_location"]} - within
        self.roots = [self.warehouse["id"], *sorted(zones)]
        """The input and output zones need not lie under their warehouse."""
        self.inside = {key for root in self.roots for key in self.locations.below(root)}

        self.here = [("company", "=", self.company), ("warehouse", "=", self.warehouse["id"])]
        fields = "name parent category cost_price cost_method"
        self.centres = {row["id"]: row for row in session.rows("production.work.center", self.here, fields)}
        self.centre_tree = Tree(self.centres)
        self.line_names = unique_names({key: row["name"] for key, row in self.centres.items()})
        self._can_do = {
            key: {self.centres[part]["category"] for part in self.centre_tree.below(key)} for key in self.centres
        }

    def hourly_costs(self) -> dict[str, float]:
        return {
            self.line_names[key]: float(row["cost_price"] or 0) if row["cost_method"] == "hour" else 0.0
            for key, row in self.centres.items()
        }

    def lines_for(self, categories: set[int]) -> list[str]:
        """The lowest work centres that have, in or under them, a centre of each of a routing's categories."""
        able = [key for key, can_do in self._can_do.items() if categories and categories <= can_do]
        parents = {self.centres[key]["parent"] for key in able}
        return [self.line_names[key] for key in able if key not in parents]

    def centre_for(self, line: str, categories: set[int]) -> int | None:
        """The line or the nearest centre above it on which Tryton can place every step of a routing."""
        key = next(key for key, name in self.line_names.items() if name == line)
        while key in self.centres:
            if categories <= self._can_do[key]:
                return key
            key = self.centres[key]["parent"]
        return None


class Tree:
    """Records that name their `parent`."""

    def __init__(self, rows: dict[int, Row]) -> None:
        self._children = defaultdict(list)
        for key, row in rows.items():
            self._children[row["parent"]].append(key)

    def below(self, key: int) -> Iterator[int]:
        """The record itself, and then all under it."""
        yield key
        for child in self._children.get(key, ()):
            yield from self.below(child)


def _chosen(warehouses: list[Row], wanted: str | None) -> Row:
    found = [row for row in warehouses if wanted is None or wanted in (row["code"], row["name"])]
    if len(found) != 1:
        choices = ", ".join(one_line(row["code"] or row["name"]) for row in warehouses)
        raise ConnectorError(f"Name one warehouse with --warehouse. Tryton has: {choices or 'none'}.")
    return found[0]
