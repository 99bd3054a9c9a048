"""The coverage plan and its solution."""

from typing import Literal

from pydantic import Field

from app.planning.core.documents import Amount, Document, Id, Metadata, Plan
from app.planning.core.options import Probability
from app.planning.probability.laws import Volume


class CoveragePoint(Document):
    """A place where a volume can be measured or inspected, such as an interface or a production line."""

    id: Id
    """A name that no other point has."""
    volume: Volume
    """What passes the point in a period. No volume passes two points."""
    cost: Amount = 0
    """Money for choosing the point."""
    group: Id | None = None
    """The id of the group that is paid for if this point is chosen."""
    choice: Literal["free", "always", "never"] = "free"
    """`always` for a point that is already equipped, and `never` for one that cannot be. Both count in the total."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class CoverageGroup(Document):
    """Points that share equipment, such as the interfaces of a router."""

    id: Id
    """A name that no other group has."""
    cost: Amount
    """Money, paid once if any of its points is chosen."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class CoveragePlan(Plan):
    """Points with uncertain volumes, and the share of their total that must be seen."""

    kind: Literal["coverage"]
    """Always `coverage`."""
    share: float = Field(gt=0, lt=1)
    """The chosen points must carry at least this share of the total volume. It is below 1."""
    probability: Probability | None = None
    """How surely they must, up to 1."""
    budget: Amount | None = None
    """In place of `probability`: they must when any this many volumes are at their worst, and the others at their
    best. The worst is low for a chosen point, and high for the others."""
    points: list[CoveragePoint] = Field(min_length=1)
    """The points."""
    groups: list[CoverageGroup] = Field(default_factory=list)
    """The groups that points name."""
    paired_samples: bool = False
    """The first values of all `samples` laws were observed together, and so on. This keeps their correlation."""


class CoverageSolution(Document):
    """The decisions."""

    points: list[Id]
    """The ids of the chosen points."""
