"""What a reader wants from a table: the roles that its columns can play."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from app.files.sheets.grid import Raw

RoleType = Literal["text", "number", "date", "period", "day", "moment", "time", "interval", "seconds", "flag", "cell"]


@dataclass(frozen=True, eq=False)
class Role:
    """An empty cell is None. Otherwise the type decides:

    | Type | Value |
    |---|---|
    | `text`, `number`, `flag` | A `str`, an `int` or `float`, a `bool` |
    | `date` | ISO text, without any time of day |
    | `period` | One of the target's `labels`, a date, a range such as `2027-03-01/2027-03-07`, or else the text |
    | `moment` | ISO text, with the time of day unless that is midnight, and any offset from UTC |
    | `time` | `HH:MM`, or `HH:MM-HH:MM` for a range |
    | `day` | A weekday as it is written, or else a date |
    | `interval` | A time or a moment, and after a slash the time of its end if it is a range |
    | `seconds` | A number, from a number of seconds or from a length such as `0:03:20` |
    | `cell` | The cell as it is |
    """

    name: str
    type: RoleType = "text"
    headers: Sequence[str] = ()
    """Beside its name and before it, in any language, the likeliest first. A unit in brackets may follow."""
    required: bool = False
    about: str = ""
    ids: Mapping[str, str] = field(default_factory=dict)
    """The only values allowed, each with its name or the empty text. A column full of them plays this role."""
    by_content: bool = False
    """If no header names it, the only free column whose cells are of its type plays it, with a warning."""
    adds_up: bool = False
    """A reading shows its total."""
    may_be_empty: bool = False
    """Only its column is required, not a value in each row."""
    names_totals: bool = False
    """A value such as `Week total` marks its row as a total. Otherwise it may be a name, as of a customer."""
    unknown_code: str = "unknown_reference"
    """Of the fault for a value that is not among `ids`."""


@dataclass(frozen=True)
class Across:
    """A table may have a column for each period. Each filled cell under such a header is then a record."""

    label: str
    """The role of the headers."""
    figure: str
    """The role of the cells."""
    is_label: Callable[[Raw], bool]


@dataclass(frozen=True, eq=False)
class Target:
    """A table that an export can be read as."""

    name: str
    roles: Sequence[Role]
    about: str = ""
    titles: Sequence[str] = ()
    """What its sheet or file is often called."""
    across: Across | None = None
    horizon: tuple[str, str] | None = None
    """The first day and the day after the last. Dates that fit in one reading only are read that way."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """The plan's periods, by their labels without case or spaces."""

    def role(self, name: str) -> Role:
        return next(role for role in self.roles if role.name == name)
