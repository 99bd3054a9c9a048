"""A shop plan's sheets, and the tables of its results."""

from app.planning.core.result import Result
from app.planning.core.sheets import CALENDAR_SHEETS, Sheet, Tables
from app.planning.core.views import Cell, Edit, Indicator, Table, Value
from app.planning.shop.clock import plain
from app.planning.shop.dates import for_people
from app.planning.shop.presentation.panels import panels, remedies
from app.planning.shop.presentation.summary import job_dates, resource_table, risk_tables, when
from app.planning.shop.presentation.what_if import change
from app.planning.shop.report import ShopReport
from app.planning.shop.schema import ShopPlan
from app.planning.shop.times import times_of

SHEETS = (
    Sheet("Machines", "machines[]", ("machine",), about="Machines or people, each doing one operation at a time."),
    Sheet("Jobs", "jobs[]", ("job",), about="Orders, with their dates."),
    Sheet(
        "Operations",
        "jobs[].operations[].options[]",
        ("job", "operation"),
        about="A row for each machine that can do an operation. Number the operations of each job from 1.",
    ),
    Sheet("Downtime", "machines[].unavailable[]", ("machine",), ("from", "to"), about="When a machine cannot work."),
    Sheet(
        "Setups",
        "machines[].setups{}{}",
        ("machine", "from", "to"),
        ("time",),
        matrix=("from", "to"),
        about="The time to change a machine from one family to another.",
    ),
    Sheet("Crews and tools", "resources[]", ("resource",), about="What operations share, whatever their machines."),
    Sheet(
        "Uses",
        "jobs[].operations[].uses{}",
        ("job", "operation", "resource"),
        ("how many",),
        about="What an operation holds while it runs.",
    ),
    *CALENDAR_SHEETS,
)
ALIASES = {
    "Machines": ("Resources", "Ressources", "Work centres", "Postes de charge"),
    "Jobs": ("Orders", "Ordres", "Commandes", "Ordres de fabrication"),
    "Operations": ("Routings", "Routing", "Gammes", "Tâches"),
    "Downtime": ("Unavailable", "Indisponibilités", "Arrêts"),
    "Setups": ("Changeovers", "Réglages", "Changements de série"),
    "machine": ("resource", "ressource", "work centre", "work center", "poste de charge"),
    "job": ("order", "ordre", "commande", "OF"),
    "operation": ("step", "étape", "phase"),
    "duration": ("processing time", "durée"),
    "deviation": ("delay", "retard possible", "écart"),
    "release": ("release date", "disponibilité", "début au plus tôt"),
    "due": ("due date", "échéance"),
    "weight": ("poids",),
    "family": ("famille",),
    "from": ("de", "début", "from family"),
    "to": ("à", "vers", "fin", "to family"),
    "time": ("setup time", "temps", "durée"),
    "minimize": ("minimise", "minimiser", "objective", "objectif"),
    "preemptive": ("préemptif",),
    "Crews and tools": ("Crews", "Tools", "Équipes", "Outillages"),
    "Uses": ("Besoins en ressources", "Utilisations"),
    "Calendars": ("Calendriers", "Horaires", "Working hours"),
    "Closed days": ("Fermetures", "Jours fériés", "Holidays"),
    "Special days": ("Horaires exceptionnels",),
    "resource": ("crew", "tool", "ressource", "équipe", "outillage"),
    "how many": ("count", "quantity", "nombre", "quantité"),
    "count": ("how many", "nombre", "effectif"),
    "after": ("predecessors", "après", "prédécesseurs"),
    "min_wait": ("minimum wait", "attente minimale"),
    "max_wait": ("maximum wait", "attente maximale"),
    "now": ("maintenant",),
    "time_unit": ("unité de temps",),
    "timezone": ("fuseau horaire",),
    "calendar": ("calendrier",),
    "weekday": ("day", "days", "jour", "jours"),
    "start time": ("start", "from", "début", "de"),
    "end time": ("end", "to", "fin", "à"),
}
DATES = ("start", "now", "release", "due", "from", "to", "date", "closed")


def results(plan: ShopPlan, result: Result) -> list[Table]:
    if not (report := ShopReport.of(result)).operations:
        fields = ("job", "operation", "machine", "start", "end")
        rows = [[entry[field] for field in fields] for entry in (result.solution or {})["operations"]]
        return [Table("Schedule", [field.capitalize() for field in fields], rows, headings=2)]
    return [
        _schedule(plan, report),
        _jobs(report),
        _machines(report),
        *filter(lambda table: table.rows, [resource_table(report)]),
        *risk_tables(report),
    ]


def _schedule(plan: ShopPlan, report: ShopReport) -> Table:
    jobs, rows = {job.id: job for job in plan.jobs}, []
    for entry in report.operations:
        at, operation = (entry.job, str(entry.operation)), jobs[entry.job].operations[entry.operation - 1]
        option = next(option for option in operation.options if option.machine == entry.machine)
        duration = plain(times_of(plan).work(operation, option)[0])
        row: list[Value | Cell] = [entry.job, entry.operation, entry.name, entry.machine]
        row += [for_people(entry.starts_at), for_people(entry.ends_at)] if plan.start else []
        if plan.preemptive:
            pieces = "; ".join(f"{start:.12g} to {end:.12g}" for start, end in entry.work)
            row += [entry.start, entry.end, duration, pieces]
        else:
            note = "Late in the worst case" if entry.late else None
            row += [Cell(entry.start, edit=Edit("start", at)), entry.end]
            row += [Cell(duration, note, "bad" if note else None, Edit("duration", at)), entry.setup_time]
            row += [entry.critical, Cell(entry.fixed, edit=Edit("pin", at))]
        rows.append(row)
    columns = [
        "Job",
        "Operation",
        "Name",
        "Machine",
        *["Starts at", "Ends at"] * bool(plan.start),
        "Start",
        "End",
        "Duration",
    ]
    return Table("Schedule", columns + (["Pieces"] if plan.preemptive else ["Setup", "Critical", "Pinned"]), rows, 2)


def _jobs(report: ShopReport) -> Table:
    rows: list[tuple[Value | Cell, ...]] = [
        (
            job.job,
            *job_dates(job),
            *[for_people(job.due_at)] * bool(report.starts_at),
            Cell(job.due, edit=Edit("due", (job.job,))),
            *(Cell(time, tone="bad" if time else None) for time in (job.tardiness, job.worst_tardiness)),
        )
        for job in report.jobs
    ]
    due = ("Due at", "Due") if report.starts_at else ("Due",)
    return Table("Job dates", ("Job", "Start", "Finish", "Promise", *due, "Tardiness", "Worst tardiness"), rows)


def _machines(report: ShopReport) -> Table:
    rows = [
        (m.machine, m.operations, m.work, m.setup, m.downtime, m.idle, round(100 * m.utilization, 1))
        for m in report.machines
    ]
    return Table("Machine load", ("Machine", "Operations", "Work", "Setup", "Downtime", "Idle", "Busy, %"), rows)


def indicators(_: ShopPlan, result: Result) -> list[Indicator]:
    if not (report := ShopReport.of(result)).jobs:
        return []
    found = [Indicator("Last job ends", when(report.makespan, report.ends_at))]
    if result.worst_case is not None:
        found.append(Indicator("Promised finish", when(report.promised_finish, report.promised_at)))
    if dated := [job for job in report.jobs if job.due is not None]:
        on_time = sum(not (job.tardiness or job.worst_tardiness) for job in dated) / len(dated)
        name = "Jobs sure to be on time" if result.worst_case else "Jobs on time"
        found.append(Indicator(name, on_time, share=True, tone="good" if on_time == 1 else "warning"))
    if setups := sum(machine.setup for machine in report.machines):
        found.append(Indicator("Setup time", round(setups, 6)))
    busiest = max(report.machines, key=lambda each: each.utilization)
    return [*found, Indicator("Busiest machine", f"{busiest.machine}, {busiest.utilization:.0%}")]


TABLES = Tables(
    SHEETS,
    results,
    indicators,
    ALIASES,
    dates=DATES,
    change=change,
    panels=panels,
    remedies=remedies,
    objective_name="Objective",
    clock_times=("start time", "end time"),
)
