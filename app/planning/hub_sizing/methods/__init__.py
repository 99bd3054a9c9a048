"""Holds the methods that find solutions and prove bounds."""

from functools import partial

from app.planning.core.method import Method, by_name, fields
from app.planning.hub_sizing.schema import HubCard, HubLink, HubSite, HubSizingPlan, HubTraffic, HubTransport
from app.planning.probability.methods import LAWS

BASIC_RULES = (
    LAWS
    | fields(HubSizingPlan, "probability access_card core_card sites links traffic transport")
    | fields(HubSite, "can_be_hub hub_cost")
    | fields(HubLink, "site hub cost")
    | fields(HubTraffic, "origin destination volume")
    | fields(HubTransport, "origin destination cost")
    | fields(HubCard, "ports port_capacity cost")
)

_HERE = "app.planning.hub_sizing"
_basic = partial(Method, solves=BASIC_RULES, bounds=BASIC_RULES)

PARTITION = _basic("the set partitioning model", "Divides the sites into groups, each with one hub.")
LINEAR_BOUND = Method("the linear bound", "Relaxes the attachment and the numbers of cards.", bounds=BASIC_RULES)

ANNEALING = _basic(
    "annealing",
    "Klopfenstein's annealing schedule, repeated until the time limit. It proves nothing.",
    f"{_HERE}.methods.attachment_search:AttachmentSearch.anneal_as_klopfenstein",
)
AUTO = _basic(
    "auto",
    "Exact for small networks. Otherwise annealing, with its best groups recombined, and a linear bound.",
    f"{_HERE}.methods.attachment_search:AttachmentSearch.improve",
    needs=[ANNEALING],
)
METHODS = by_name(AUTO, ANNEALING)
