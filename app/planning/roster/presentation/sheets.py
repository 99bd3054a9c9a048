"""A roster plan's sheets, and all else that the files and the page need to know of it."""

from app.planning.core.sheets import Sheet, Tables
from app.planning.roster.presentation.diaries import diaries
from app.planning.roster.presentation.panels import panels, remedies
from app.planning.roster.presentation.tables import indicators, results
from app.planning.roster.presentation.what_if import change
from app.planning.roster.schema import RosterPlan

SHEETS = (
    Sheet("Shifts", "shifts[]", ("shift",), about="The shifts that can be worked."),
    Sheet("Cover", "cover[]", about="The people wanted on each shift, by weekday or date, and by skill."),
    Sheet("Contracts", "contracts[]", ("contract",), about="Each has its rules on the next sheet."),
    Sheet("Contract rules", "contracts[].rules[]", ("contract",), about="A rule without a cost is never broken."),
    Sheet("Employees", "employees[]", ("employee",), about="The people to roster."),
    Sheet("Employee rules", "employees[].rules[]", ("employee",), about="Where a person differs from their contract."),
    Sheet("Absences", "employees[].absences[]", ("employee",), about="Leave, sickness and standing commitments."),
    Sheet("Wishes", "employees[].wishes[]", ("employee",), about="Days and shifts that people want, or want off."),
    Sheet("Previous shifts", "employees[].previous_shifts[]", ("employee",), about="Worked just before the start."),
    Sheet("Fixed assignments", "fixed_assignments[]", about="Shifts and days off that are already decided."),
    Sheet("Published assignments", "published_assignments[]", about="The roster that people know, when replanning."),
)
ALIASES = {
    "Shifts": ("Postes", "Vacations"),
    "Cover": ("Besoins", "Couverture"),
    "Contracts": ("Contrats",),
    "Contract rules": ("Règles des contrats",),
    "Employees": ("Staff", "Salariés", "Personnel"),
    "Employee rules": ("Règles des salariés",),
    "Absences": ("Leave", "Congés"),
    "Wishes": ("Requests", "Souhaits"),
    "Previous shifts": ("Postes précédents",),
    "Fixed assignments": ("Affectations fermes",),
    "Published assignments": ("Affectations publiées",),
    "shift": ("poste",),
    "employee": ("salarié", "matricule"),
    "contract": ("contrat",),
    "name": ("nom",),
    "start": ("début",),
    "days": ("jours",),
    "timezone": ("fuseau horaire",),
    "starts_at": ("heure de début",),
    "ends_at": ("heure de fin",),
    "people": ("effectif",),
    "skill": ("compétence",),
    "skills": ("compétences",),
    "rule": ("règle",),
    "cost": ("coût",),
    "hourly_cost": ("coût horaire",),
    "first_day": ("premier jour",),
    "last_day": ("dernier jour",),
    "reason": ("motif",),
    "weight": ("poids",),
}

TABLES = Tables[RosterPlan](
    SHEETS,
    results,
    indicators,
    ALIASES,
    dates=("start", "date", "first_day", "last_day", "replan_from"),
    clock_times=("starts_at", "ends_at"),
    change=change,
    panels=panels,
    remedies=remedies,
    diaries=diaries,
    people=lambda plan: [person.id for person in plan.employees],
)
