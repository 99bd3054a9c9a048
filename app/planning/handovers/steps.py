"""The hand-overs that a plan offers, and what each asks for."""

from app.planning.core.documents import Plan
from app.planning.core.result import Output
from app.planning.handovers.chain import HAND_OVERS
from app.planning.lot_sizing.arrays.timeline import Timeline
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.shop.schema import ShopPlan

_ABOUT = {
    "shop": ("Machine schedule", "Times each run by the clock, after its components and within the crew's count."),
    "shifts": ("Shifts", "Chooses the shifts that cover the people whom this work needs in each hour."),
    "roster": ("Roster", "Puts named people on these shifts, within their skills, contracts and leave."),
}


class Step(Output):
    """One hand-over."""

    to: str
    """The kind of the new plan."""
    title: str
    """What people call that plan."""
    about: str
    """What it decides."""
    periods: list[str]
    """The choices for `first` and `last`. Empty if it takes neither."""
    usual_last: str | None
    """The last period that starts in the first week or, without dates, the last of all."""
    resources: dict[str, str]
    """The choices for `resource`: each id with its name."""
    needs_employees: bool
    """Whether a new plan needs employees."""
    obstacle: str | None
    """Why it cannot be taken, if the plan alone shows that."""


def steps_from(plan: Plan) -> list[Step]:
    periods, last, resources = list[str](), None, dict[str, str]()
    if isinstance(plan, LotSizingPlan):
        timeline = Timeline(plan.periods, plan.end, plan.horizon)
        periods = timeline.labels
        last = periods[min(timeline.holding(timeline.days[0] + 6), timeline.count - 1) if timeline.days else -1]
    if isinstance(plan, LotSizingPlan | ShopPlan):
        resources = {each.id: each.name or each.id for each in plan.resources}
    no_crew = "The plan has no crew, so it does not say who is needed. Add one to its resources."
    return [
        Step(
            to=to,
            title=_ABOUT[to][0],
            about=_ABOUT[to][1],
            periods=periods,
            usual_last=last,
            resources=resources if "resources" in step.options else {},
            needs_employees="staff" in step.options,
            obstacle=no_crew if "resources" in step.options and not resources else None,
        )
        for (source, to), step in HAND_OVERS.items()
        if source == plan.kind
    ]
