"""Faults that lie between the fields of a raw plan, and what a valid plan probably does not mean."""

import math
from collections import defaultdict
from collections.abc import Iterator

from app.planning.core.faults import Fault, fault, quoted
from app.planning.core.raw import Path, Raw, by_id, entries
from app.planning.hub_sizing.schema import LOWEST_LEVEL, HubSizingPlan
from app.planning.probability.validation import duplicates, names_of, number, worst_case_faults

MOST_SITES = 1_000
"""The tables of traffic and links have an entry for every pair."""

MOST_PORTS = 1e6
MOST_PORTS_DEVIATION = 30
"""A site's law of ports is listed count by count."""

ENDS = {"links": ("site", "hub"), "traffic": ("origin", "destination"), "transport": ("origin", "destination")}


def size_faults(plan: Raw) -> Iterator[Fault]:
    if (count := len(entries(plan, "sites"))) > MOST_SITES:
        yield fault("too_large", f"A plan has at most {MOST_SITES:,} sites; this one has {count:,}.", "sites")


def plan_faults(plan: Raw) -> Iterator[Fault]:
    sites = by_id(plan, "sites")
    names = names_of("site", sites)
    yield from duplicates(plan, "sites", "id")
    for section, ends in ENDS.items():
        yield from duplicates(plan, section, *ends)
        hub_fields = {"links": ends[1:], "transport": ends}.get(section, ())
        for k, entry in entries(plan, section):
            for field in ends:
                if not isinstance(name := entry.get(field), str):
                    continue
                if name not in sites:
                    yield from names.faults(name, section, k, field)
                elif field in hub_fields and sites[name].get("can_be_hub") is False:
                    yield fault("not_a_candidate", f"The site {quoted(name)} cannot be a hub.", section, k, field)
            if isinstance(name, str) and entry.get(ends[0]) == name:
                hint = " The cost of being a hub is the site's hub_cost." if section == "links" else ""
                yield fault("conflicting_fields", f"Both ends are {quoted(name)}.{hint}", section, k, ends[1])
    yield from _law_faults(plan)
    yield from _scale_faults(plan)


def _law_faults(plan: Raw) -> Iterator[Fault]:
    volumes = ((k, flow.get("volume")) for k, flow in entries(plan, "traffic"))
    laws: list[tuple[Path, Raw]] = [(("traffic", k, "volume"), law) for k, law in volumes if isinstance(law, dict)]
    for path, law in laws:
        if isinstance(name := law.get("law"), str) and name != "normal":
            message = f"Traffic is a number or a normal law; hubs cannot be sized soundly for a {quoted(name)} law."
            yield fault("unsupported_combination", message, *path, "law")
        elif (number(law.get("mean")) or 0.0) < 0:
            yield fault("out_of_range", "Traffic cannot have a negative mean.", *path, "mean")
    if laws and plan.get("probability") is None:
        yield fault("missing_field", "Uncertain traffic needs a probability.", "probability")
    elif 0 < (level := number(plan.get("probability")) or 1.0) < LOWEST_LEVEL:
        message = f"Hubs are sized for a probability of at least {LOWEST_LEVEL}; got {level:.9g}."
        yield fault("out_of_range", message, "probability")
    yield from worst_case_faults(laws, None, plan.get("probability"))


def _scale_faults(plan: Raw) -> Iterator[Fault]:
    """Ports that are tiny beside the traffic are a mistake of units, and their counts would fill the memory."""
    means, variances = defaultdict[tuple[str, str], float](float), defaultdict[tuple[str, str], float](float)
    for _, flow in entries(plan, "traffic"):
        law = volume if isinstance(volume := flow.get("volume"), dict) else {"mean": volume}
        mean, deviation = (min(abs(number(law.get(field)) or 0.0), 1e100) for field in ("mean", "standard_deviation"))
        for end in ENDS["traffic"]:
            if isinstance(name := flow.get(end), str):
                means[name, end] += mean
                variances[name, end] += deviation**2
    largest, widest = max(means.values(), default=0.0), math.sqrt(max(variances.values(), default=0.0))
    for field in ("access_card", "core_card"):
        capacity = number(card.get("port_capacity")) if isinstance(card := plan.get(field), dict) else None
        if capacity is None or capacity <= 0:
            continue
        if largest + widest > MOST_PORTS * capacity:
            message = f"A site's traffic of {largest:.6g} would take more than {MOST_PORTS:,.0f} ports. Check the unit."
            yield fault("too_large", message, field, "port_capacity")
        elif field == "access_card" and widest > MOST_PORTS_DEVIATION * capacity:
            message = f"A site's traffic has a standard deviation of {widest:.6g}, over {MOST_PORTS_DEVIATION} ports."
            yield fault("too_large", f"{message} Use fewer and larger ports.", field, "port_capacity")


def plan_warnings(plan: HubSizingPlan) -> list[Fault]:
    if plan.traffic:
        return []
    return [fault("no_traffic", "There is no traffic, so no hub needs a card.", "traffic")]
