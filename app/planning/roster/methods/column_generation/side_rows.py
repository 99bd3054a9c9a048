"""A master that holds the limits on totals itself.

Each hard limit and each hinge of a resource becomes a row like one of cover, with a cost for too little or too much.
Pricing is then a plain shortest path, many times quicker, and on a long horizon the bound is almost as high. The rows'
prices are the best multipliers for the resources, which the steps of `resources.py` only come near. A dive gives
schedules that may pass a limit by a little, and need repair.
"""

import numpy as np

from app.planning.roster.methods.column_generation.parameters import ROOT
from app.planning.roster.methods.column_generation.records import UNLIMITED, Master, Network, Small
from app.planning.roster.methods.column_generation.resources import tally_schedules


def without_limits(net: Network) -> Network:
    resources = net.resources.copy()
    resources["least"], resources["most"], resources["after_hinge"] = 0, UNLIMITED, resources["first_hinge"]
    return net._replace(resources=resources)


def needs_side_rows(net: Network) -> bool:
    """Whether the table leaves a limit that can bind to a multiplier, and there are not too many limits."""
    resources = net.resources
    hinges = resources["after_hinge"] - resources["first_hinge"]
    reach = resources["peak"] * (resources["after"] - resources["first"])
    binds = (hinges > 0) | (resources["least"] > 0) | (resources["most"] < reach)
    most = np.diff(np.cumsum([0, *(2 + hinges)])[net.first_resource]).max()
    return bool((binds & (resources["stride"] == 0)).any() and most * len(net.start) <= ROOT.most_side_rows)


def with_side_rows(master: Master, net: Network, roster: Small, scale: float) -> Master:
    """`master` has the roster's schedules as its only columns, costed on the network without its limits.

    A hard limit costs many times the `scale` of the prices, which keeps the master's cost finite.
    """
    people, columns = master.weight.shape
    rows = [_rows(net, person) for person in range(people)]
    sides = max(1, *map(len, rows))
    limited, peak, wanted, under, over = np.array(
        [own + [(-1, 1, 0, 0, 0)] * (sides - len(own)) for own in rows]
    ).transpose(2, 0, 1)
    totals = np.zeros((people, 1 + np.diff(net.first_resource).max()), np.int64)
    tally_schedules(net, roster, totals)
    usage = np.zeros((people, columns, sides))
    usage[:, 0] = np.take_along_axis(totals, limited.astype(np.int64), axis=1) / peak
    return master._replace(
        wanted=np.append(master.wanted, wanted / peak),
        under_cost=np.append(master.under_cost, np.minimum(under * peak, 100 * scale)),
        over_cost=np.append(master.over_cost, np.minimum(over * peak, 100 * scale)),
        cover=np.append(master.cover, usage[:, 0]),
        centre=np.append(master.centre, np.zeros(limited.size)),
        prices=np.append(master.prices, np.zeros(limited.size)),
        usage=usage,
        limited=np.ascontiguousarray(limited, np.int64),
    )


def _rows(net: Network, person: int) -> list[tuple[float, ...]]:
    """Each has the resource, its peak, the limit, and the costs of each unit below and above that."""
    rows: list[tuple[float, ...]] = []
    for k, resource in enumerate(net.resources[net.first_resource[person] : net.first_resource[person + 1]]):
        limits = net.hinges[resource["first_hinge"] : resource["after_hinge"]].tolist()
        limits += [(resource["least"], -np.inf)] if resource["least"] > 0 else []
        limits += [(resource["most"], np.inf)] if resource["most"] < UNLIMITED else []
        rows += ((k, max(resource["peak"], 1), limit, max(-slope, 0), max(slope, 0)) for limit, slope in limits)
    return rows
