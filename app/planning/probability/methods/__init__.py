"""Holds the methods that find solutions and prove bounds."""

from app.planning.core.method import Method, by_name, fields
from app.planning.probability.laws import Law

LAWS = fields(Law, "law=uniform|triangular|two_point|normal|samples|bounded") | fields(
    Law, "low high mode probability_high mean standard_deviation values"
)
_AUTO = "`fast` for a first plan, then the exact method, which closes the gap."
_FAST = "Adds a margin to every uncertain coefficient until the best plan holds. It proves nothing."


def methods_for(rules: frozenset[str]) -> dict[str, Method]:
    """The methods of a kind that states these features as a chance-constrained programme."""
    outline, known = "app.planning.probability.methods.outline", rules | LAWS
    fast = Method("fast", _FAST, f"{outline}:fast", known, known)
    auto = Method("auto", _AUTO, f"{outline}:auto", known, known, needs=[fast])
    return by_name(auto, fast)
