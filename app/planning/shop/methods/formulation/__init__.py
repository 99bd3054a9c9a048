"""The shop as a CP-SAT model: a list of rules, each a function of the model."""

from collections.abc import Callable

from app.planning.shop.methods.formulation import downtime, interruptions, machines, resources, work
from app.planning.shop.methods.formulation.model import ShopModel

RULES: tuple[Callable[[ShopModel], None], ...] = (
    work.choose_one_machine,
    work.take_the_duration,
    work.follow_the_route,
    downtime.pause_over_downtime,
    machines.do_one_at_a_time,
    machines.keep_one_order,
    machines.set_up_between_neighbours,
    resources.share_resources,
    interruptions.nest_interruptions,
)


def add_rules(model: ShopModel) -> ShopModel:
    for rule in RULES:
        rule(model)
    return model
