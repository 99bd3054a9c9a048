"""A service-level plan's sheets, the tables of its results, and the edit that they offer."""

from app.planning.core.edits import position, unknown_edit
from app.planning.core.result import Result
from app.planning.core.sheets import Raw, Sheet, Tables
from app.planning.core.views import Cell, Edit, Indicator, Table
from app.planning.probability.presentation.tables import LAW_ALIASES, SHARED_ALIASES, chance_indicators, level_tables
from app.planning.service_level.presentation.summary import load_of, risk_tables, value_name
from app.planning.service_level.report import ServiceLevelReport
from app.planning.service_level.schema import ServiceLevelPlan, ServiceVariable

_TERMS, _TERM_KEYS = "constraints[].terms{}", ("constraint", "variable")
SHEETS = (
    Sheet("Variables", "variables[]", ("variable",), about="Each decision, such as an order, and its worth."),
    Sheet("Constraints", "constraints[]", ("constraint",), about="Each limit, such as hours, and how surely it holds."),
    Sheet(
        "Terms",
        _TERMS,
        _TERM_KEYS,
        value=("coefficient",),
        about="What each variable takes of each limit: a coefficient if it is certain, or else a law.",
    ),
    Sheet("Samples", _TERMS, _TERM_KEYS, series=("values",), any_length=True, about="For terms whose law is samples."),
)
ALIASES = {
    **SHARED_ALIASES,
    **LAW_ALIASES,
    "Variables": ("Decisions", "Orders", "Décisions", "Commandes"),
    "Constraints": ("Limits", "Resources", "Contraintes", "Ressources"),
    "Terms": ("Loads", "Usage", "Termes", "Charges"),
    "variable": ("decision", "order", "décision", "commande"),
    "constraint": ("resource", "contrainte", "ressource"),
    "objective": ("margin", "profit", "cost", "objectif", "marge", "coût"),
    "coefficient": ("amount", "load", "hours", "charge", "heures"),
    "at_most": ("capacity", "available", "au plus", "capacité"),
    "at_least": ("au moins",),
    "equals": ("égal à",),
    "probability": ("service level", "niveau de service"),
    "joint_probability": ("probabilité jointe",),
    "sense": ("sens",),
}


def results(plan: ServiceLevelPlan, result: Result) -> list[Table]:
    values = (result.solution or {})["values"]
    yes_or_no = all(variable.type == "binary" for variable in plan.variables)
    decisions = [_decision(variable, values.get(variable.id, 0.0), yes_or_no) for variable in plan.variables]
    certain = [load_of(row) for row in ServiceLevelReport.of(result).constraints if not row.uncertain]
    return [
        Table("Decisions", ("Variable", "Chosen" if yes_or_no else "Value", "Adds to the objective"), decisions),
        *risk_tables(result),
        Table("Certain constraints", ("Constraint", "Sum", "Must be", "Limit"), certain),
        *level_tables(result, value_name(result)),
    ]


def _decision(variable: ServiceVariable, value: float, yes_or_no: bool) -> tuple[str, Cell, float]:
    shown = bool(value) if yes_or_no and value in (0, 1) else value
    return variable.id, Cell(shown, edit=Edit("value", (variable.id,))), variable.objective * value + 0.0


def indicators(_: ServiceLevelPlan, result: Result) -> list[Indicator]:
    return chance_indicators(result, "All limits hold")


def change(plan: Raw, solution: Raw, edit: Edit, value: float | bool) -> None:
    match edit.what, list(edit.at):
        case "value", [name]:
            position(edit, name, [variable["id"] for variable in plan["variables"]])
            solution["values"][name] = float(value)
        case _:
            raise unknown_edit(edit)


TABLES = Tables(SHEETS, results, indicators, ALIASES, change=change, objective_name="Objective")
