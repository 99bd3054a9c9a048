"""The service-level plan and its solution."""

from typing import Annotated, Literal

from pydantic import Field

from app.planning.core.documents import LARGEST_DECISION, Amount, Document, Id, Metadata, Plan
from app.planning.core.options import Probability
from app.planning.probability.laws import Coefficient, Number


class ServiceVariable(Document):
    """A decision, such as whether to accept an order."""

    id: Id
    """A name that no other variable has."""
    type: Literal["binary", "integer", "continuous"] = "binary"
    """Yes or no (1 or 0), a whole number, or any number."""
    objective: Number = 0
    """What each unit adds to the objective."""
    min: Number = 0
    """The least value. It cannot be negative if the variable has an uncertain coefficient."""
    max: Number | None = None
    """The greatest value. Absent: 1 for a binary variable, and otherwise no limit."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class ServiceConstraint(Document):
    """A limit on a weighted sum of the variables. It has one of `at_most`, `at_least` and `equals`."""

    id: Id
    """A name that no other constraint has."""
    terms: dict[Id, Coefficient]
    """The coefficient of each variable, by its id. All units of a variable share one draw of its coefficient."""
    probability: Probability | None = None
    """How surely an uncertain constraint must hold, up to 1."""
    budget: Amount | None = None
    """In place of `probability`: it must hold when any this many of its uncertain numbers are at their worst, and
    the others at their best. A fraction counts that part of one more."""
    at_most: Coefficient | None = None
    """The most that the sum may be."""
    at_least: Coefficient | None = None
    """The least that the sum may be."""
    equals: Number | None = None
    """What the sum must be. The terms are then certain."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class ServiceLevelPlan(Plan):
    """Decisions, and limits on them that may be uncertain."""

    kind: Literal["service_level"]
    """Always `service_level`."""
    sense: Literal["max", "min"]
    """Whether the objective is a value to maximise or a cost to minimise."""
    variables: list[ServiceVariable] = Field(min_length=1)
    """The decisions."""
    constraints: list[ServiceConstraint]
    """The limits."""
    joint_probability: Probability | None = None
    """How surely all uncertain constraints must hold together, up to 1."""
    paired_samples: bool = False
    """The first values of all `samples` laws were observed together, and so on. This keeps their correlation."""


class ServiceLevelSolution(Document):
    """The decisions."""

    values: dict[Id, Annotated[float, Field(ge=-LARGEST_DECISION, le=LARGEST_DECISION)]]
    """The value of each variable, by its id. One that is left out is 0."""
