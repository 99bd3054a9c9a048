"""How a plan states an uncertain number."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, model_validator
from pydantic_core import PydanticCustomError

from app.planning.core.documents import LARGEST_NUMBER, LIST_FORM, SINGLE_FORM, Amount, Document, Listed, Single

MOST_SAMPLES = 10_000

Number = Annotated[float, Field(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]

NEEDED = {
    "uniform": ("low", "high"),
    "triangular": ("low", "high"),
    "two_point": ("low", "high", "probability_high"),
    "normal": ("mean", "standard_deviation"),
    "samples": ("values",),
    "bounded": ("low", "high", "mean"),
}


class Law(Document):
    """An uncertain number. Each is drawn independently of every other, except for paired samples."""

    law: Literal["uniform", "triangular", "two_point", "normal", "samples", "bounded"]
    """Its shape. `bounded` says that only the range and the mean are known."""
    low: Number | None = None
    """The least value, for all but `normal` and `samples`."""
    high: Number | None = None
    """The greatest value, for all but `normal` and `samples`."""
    mode: Number | None = None
    """The likeliest value of a `triangular` law. Absent: the middle of the range."""
    probability_high: float | None = Field(default=None, ge=0, le=1)
    """How often a `two_point` law is at `high`. Otherwise it is at `low`."""
    mean: Number | None = None
    """The mean of a `normal` or `bounded` law."""
    standard_deviation: Amount | None = None
    """The standard deviation of a `normal` law."""
    values: list[Number] | None = Field(default=None, min_length=1, max_length=MOST_SAMPLES)
    """The equally likely values of a `samples` law, such as past observations."""

    @model_validator(mode="after")
    def _fields_suit_the_law(self) -> Self:
        needed = NEEDED[self.law]
        allowed = ("law", *needed, *(["mode"] if self.law == "triangular" else []))
        if missing := [field for field in needed if getattr(self, field) is None]:
            where = "; in a workbook they are a row of the sheet Samples" if self.law == "samples" else ""
            raise _error("missing_field", f"A {self.law} law needs {' and '.join(missing)}{where}")
        if extra := [field for field, value in self if value is not None and field not in allowed]:
            takes = ", ".join(allowed[1:])
            raise _error("conflicting_fields", f"A {self.law} law takes {takes}, and not {' or '.join(extra)}")
        if self.low is not None and self.high is not None:
            if self.low > self.high:
                raise _error("out_of_range", f"The low of {self.low:.12g} is above the high of {self.high:.12g}")
            for field, value in (("mode", self.mode), ("mean", self.mean)):
                if value is not None and not self.low <= value <= self.high:
                    message = f"The {field} of {value:.12g} lies outside {self.low:.12g} to {self.high:.12g}"
                    raise _error("out_of_range", message)
        return self


def _error(code: str, message: str) -> PydanticCustomError:
    return PydanticCustomError(code, "{message}", {"message": message})


def _form(value: Any) -> str:
    """The tags are those that a fault's path leaves out."""
    return LIST_FORM if isinstance(value, dict | Law) else SINGLE_FORM


ByForm = Discriminator(_form)
Coefficient = Annotated[Annotated[Number, Single] | Annotated[Law, Listed], ByForm]
Volume = Annotated[Annotated[Amount, Single] | Annotated[Law, Listed], ByForm]
