"""The report of a hub-sizing result."""

from app.planning.core.report import Part
from app.planning.probability.report import ChanceReport, StatedProbability


class HubLimit(StatedProbability):
    """How surely one limit of a hub holds."""

    expected_overrun: float
    """By how much it is missed, as a mean over all outcomes: in ports for access, and otherwise in traffic."""


class SizedHub(Part):
    """A hub with its sites and its cards."""

    id: str
    """The id of the site that is the hub."""
    sites: list[str]
    """The ids of the sites attached to it, itself included."""
    access_cards: int
    """Cards for the traffic of those sites."""
    core_cards: int
    """Cards for the traffic with other hubs."""
    mean_core_out: float
    """The mean traffic that it sends to other hubs."""
    mean_core_in: float
    """The mean traffic that it receives from them."""
    access: HubLimit
    """Whether the access ports suffice."""
    core_out: HubLimit
    """Whether the core ports carry what it sends."""
    core_in: HubLimit
    """Whether they carry what it receives."""


class HubSizingReport(ChanceReport):
    """All limits hold together at least as often as its probability."""

    lowest_probability: float | None = None
    """That of the weakest limit."""
    hubs: list[SizedHub] = []
    """Empty for an attachment that breaks a rule."""
