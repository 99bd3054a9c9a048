"""What an adversary found, sealed to the plan and the decisions that it was found for."""

import hashlib
import json
from collections.abc import Sequence
from typing import Self

from app.planning.core.documents import Document, Text


class WorstDemand(Document):
    """The dearest scenario that Planwell found. It is ignored once it, the plan or the decisions have changed."""

    cumulative_demand: list[float]
    """The running sum of demand, one number for each period."""
    bound: float
    """No scenario costs more than this. May be negative."""
    seal: Text
    """A checksum of the above and of what it was found for."""

    @classmethod
    def sealed(cls, subject: object, cumulative_demand: Sequence[float], bound: float) -> Self:
        demand = [float(level) for level in cumulative_demand]
        return cls(cumulative_demand=demand, bound=float(bound), seal=_checksum(subject, demand, float(bound)))

    def is_about(self, subject: object) -> bool:
        return self.seal == _checksum(subject, self.cumulative_demand, self.bound)


def _checksum(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=dict).encode()).hexdigest()[:24]
