"""The hub-sizing plan and its solution."""

from typing import Annotated, Literal

from pydantic import Field

from app.planning.core.documents import Amount, Document, Id, Metadata, Plan, Positive, Whole
from app.planning.core.options import Probability
from app.planning.probability.laws import Volume

LOWEST_LEVEL = 0.5
"""Below this a wider spread would need fewer cards, which the bounds do not allow for."""


class HubSite(Document):
    """A place that sends and receives traffic. It is attached to one hub; a hub is attached to itself."""

    id: Id
    """A name that no other site has."""
    can_be_hub: bool = True
    """Whether it is a candidate hub."""
    hub_cost: Amount = 0
    """Money for being a hub, besides its cards."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class HubLink(Document):
    """A way to attach a site to another. Only the listed links can be used."""

    site: Id
    """The id of the site that is attached."""
    hub: Id
    """The id of a candidate hub."""
    cost: Amount
    """Money for using the link."""


class HubTraffic(Document):
    """What one site sends to another, in that direction only."""

    origin: Id
    """The id of the site that sends."""
    destination: Id
    """The id of the site that receives."""
    volume: Volume
    """A number or a `normal` law, in the unit of `port_capacity`."""


class HubTransport(Document):
    """The price of carrying traffic from one hub to another, in that direction only."""

    origin: Id
    """The id of a candidate hub."""
    destination: Id
    """The id of another."""
    cost: Amount
    """Money for each unit of mean traffic."""


class HubCard(Document):
    """A block of capacity."""

    ports: Annotated[int, Field(ge=1, le=10_000), Whole]
    """How many ports it has."""
    port_capacity: Positive
    """The traffic that one port carries in each direction."""
    cost: Amount
    """Money for each card."""


class HubSizingPlan(Plan):
    """Sites, their traffic, and the cards with which hubs are equipped."""

    kind: Literal["hub_sizing"]
    """Always `hub_sizing`."""
    probability: Probability | None = None
    """How surely each hub must have enough access ports, and enough core ports in each direction: from 0.5 to below 1.
    It is needed if any traffic is uncertain."""
    access_card: HubCard
    """Connects a hub's own sites, each on whole ports of its own."""
    core_card: HubCard
    """Carries the traffic between a hub's sites and those of other hubs."""
    sites: list[HubSite] = Field(min_length=1)
    """The sites."""
    links: list[HubLink]
    """The ways to attach them."""
    traffic: list[HubTraffic]
    """The traffic. A pair that is not listed has none."""
    transport: list[HubTransport] = Field(default_factory=list)
    """Prices between hubs. A pair that is not listed is free."""


class HubSizingSolution(Document):
    """The decisions. The cards follow from them."""

    hubs: dict[Id, Id]
    """For the id of each site, that of its hub."""
