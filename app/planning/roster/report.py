"""The report of a roster."""

from app.planning.core.report import Part, Report


class RosteredPerson(Part):
    """One row of the grid, with its totals."""

    employee: str
    """The person's id."""
    name: str | None
    """Their name."""
    days: list[str | None]
    """The shift on each of `dates`; null for a day without one."""
    shifts: int
    """Shifts worked."""
    hours: float
    """Paid hours of those shifts, without paid absence."""
    nights: int
    """Shifts with the id or tag `night`."""
    weekends: int
    """Weekends with a shift that starts on the Saturday or the Sunday."""
    wishes_refused: int
    """Counted once for each day."""
    fair_shares: dict[str, float]
    """Their share of each of `nights`, `weekends` and `hours` that has a weight in `fairness`."""


class ShiftCover(Part):
    """The places of one shift and skill on one day."""

    date: str
    """The day on which the shift starts."""
    shift: str
    """Its id."""
    skill: str | None
    """What the places ask for."""
    wanted: int
    """People."""
    assigned: int
    """People."""


class Obstacle(Part):
    """Why one person does not fill a place, with the rest of the roster as it is."""

    employee: str
    """The person's id."""
    code: str
    """`absent`, `fixed`, `other_shift`, `succession`, `overlap` or the name of a hard rule; `costs_more` if they could
    at a higher cost; `available` if nothing stands in the way."""
    message: str
    """The same for people, with every hard rule that the shift would break."""
    path: str
    """The first such rule, absence or pin in the plan; empty if there is none."""


class UnfilledPlace(Part):
    """A shift and skill that has too few people on one day."""

    date: str
    """The day on which the shift starts."""
    shift: str
    """Its id."""
    skill: str | None
    """What the places ask for."""
    short: int
    """People missing."""
    people: list[Obstacle] | None
    """Each qualified person who is not in one of these places. Null where there are too many to explain."""


class RefusedWish(Part):
    """A wish that is not granted on one day."""

    employee: str
    """The person's id."""
    date: str
    """The day."""
    message: str
    """What they wanted, and what they have."""
    cost: float
    """Its weight."""
    path: str
    """The wish in the plan."""


class PaidBreach(Part):
    """A rule with a cost that the roster breaks."""

    employee: str
    """The person's id."""
    rule: str
    """Its name."""
    message: str
    """The limit, the days and what the person has."""
    cost: float
    """What that adds to `costs.rules`."""
    path: str
    """The rule in the plan."""


class RosterChange(Part):
    """A day on which a person's shift differs between two rosters."""

    employee: str
    """The person's id."""
    date: str
    """The day."""
    before: str | None
    """The earlier shift; null for a day off."""
    after: str | None
    """The shift now."""


class ConflictingRule(Part):
    """A hard rule, an absence or a pin."""

    message: str
    """What it asks for."""
    path: str
    """Its place in the plan."""


class RuleConflict(Part):
    """A person for whom no schedule exists."""

    employee: str
    """The person's id."""
    message: str
    """The conflict in one sentence."""
    rules: list[ConflictingRule]
    """These cannot all hold, given the shifts and places that the person can work."""
    minimal: bool
    """Whether each of them is proved to be needed for the conflict. False if time ran out first."""


class RosterReport(Report):
    """What follows from a roster."""

    dates: list[str] = []
    """The days of the horizon."""
    people: list[RosteredPerson] = []
    """The grid of people by days."""
    places_wanted: int = 0
    """Over all days, shifts and skills."""
    places_unfilled: int = 0
    """Those of them that nobody fills. A person too many elsewhere does not make up for one."""
    cover: list[ShiftCover] = []
    """Wherever somebody is wanted or assigned."""
    unfilled: list[UnfilledPlace] = []
    """Where people are missing, and why."""
    wishes_refused: list[RefusedWish] = []
    """By person."""
    breaches: list[PaidBreach] = []
    """The rules with a cost that are broken."""
    changes: list[RosterChange] = []
    """The differences from `published_assignments`."""
    shortfalls: list[RuleConflict] = []
    """For an infeasible plan: whose hard rules contradict each other."""
