"""The extensive form with a service level: each step of each service curve is a binary variable.

    at work[s, t] >= sum over steps k of people[s, t, k] * taken[s, t, k],    taken[s, t, k] <= taken[s, t, k - 1]
    sum over s, t, k of probability[s] * service[s, t, k] * taken[s, t, k] >= the target

Without recourse, every scenario has the same people at work, and a period has one curve for all of them.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.formulation import Extensive
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.service.curves import curves_of
from app.planning.solvers.mip_model import Variable, weighted

SMALLEST_STEP = 1e-5
"""A step below this share of the service that its curve may lose is credited to the one before. That can only raise
the service, so bounds stay valid, and it spares the solver factors that it could not tell from 0."""

SCALE = 1e4
"""Of the service row, so that the solver's tolerance is far below that of the check."""


class Steps(NamedTuple):
    copy: int
    period: int
    people: Floats
    service: Floats
    """The first entry of each is there from the start; the others are what each step adds."""


def _steps(instance: Instance) -> Iterator[Steps]:
    curves = curves_of(instance.plan)
    chances = instance.probability if instance.has_recourse else np.ones(1)
    for t in range(instance.periods):
        points = curves.ceilings(t) if instance.has_recourse else curves.joint_ceilings(t)
        for copy, (people, service) in enumerate(zip(*points, strict=True)):
            grain = max(SMALLEST_STEP * (1 - curves.target) * service[-1], 1e-300)
            levels = np.floor((service[-1] - service) / grain)
            first = np.flatnonzero(np.diff(levels, prepend=np.inf))
            last = np.append(first[1:], len(people)) - 1
            added = np.diff(people[first], prepend=0), chances[copy] * np.diff(service[last], prepend=0)
            yield Steps(copy, t, *added)


def size(instance: Instance) -> int:
    """About how many variables the model has."""
    curves = curves_of(instance.plan)
    if instance.has_recourse:
        return len(instance.demand) * len(instance.cost) + int((curves.ample - curves.low)[curves.pair].sum())
    return instance.regular + int((curves.ample[curves.pair].max(axis=0) - curves.low[curves.pair].min(axis=0)).sum())


class ServiceModel(Extensive):
    def __init__(self, instance: Instance, should_stop: Callable[[], bool]) -> None:
        super().__init__(instance, should_stop, one_copy=not instance.has_recourse)
        model, gains, wanted = self.model, list[tuple[float, Variable]](), curves_of(instance.plan).target
        for copy, t, people, service in _steps(instance):
            taken = [model.variable(1, whole=True) for _ in people[1:]]
            for earlier, later in pairwise(taken):
                model.require(later <= earlier)
            model.require(self.at_work[copy][t] - weighted(zip(people[1:], taken, strict=True)) >= people[0])
            gains += zip(SCALE * service[1:], taken, strict=True)
            wanted -= service[0]
        model.require(weighted(gains) >= SCALE * float(wanted))
