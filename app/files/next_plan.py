"""A plan, its solution and a file of actuals to the document of the next plan, for the command and the route."""

from typing import Any, NamedTuple

from app.files.exports.actuals import actuals_grids
from app.files.exports.export import Export
from app.files.json_reader import JsonDocument
from app.files.sheets.actuals import actuals_book, read_actuals
from app.files.sheets.conclusion import Imported, InvalidSheets
from app.files.sheets.draft import Draft
from app.planning.core.faults import Fault, InvalidInput, faults_under, parse
from app.planning.kinds import kind_of, parse_plan

LARGEST_WHOLE = 2**53


class Roll(NamedTuple):
    """What is asked for."""

    to: str
    extend: bool | None
    actuals: JsonDocument | Export | None
    complete: bool = False
    """Sets that flag of the actuals, for which a spreadsheet has no place."""


def drafted_actuals(export: Export, plan: dict[str, Any]) -> Draft:
    book = actuals_book(kind := kind_of(plan))
    grids = actuals_grids(export, book, plan)
    return read_actuals(grids, export.reading, book, kind.tables.period_starts(plan), export.warnings)


def next_plan(raw: dict[str, Any], solution: object, asked: Roll) -> Imported:
    """Faults and warnings of the actuals have paths under `actuals` and, in a spreadsheet, their cells."""
    kind, plan = parse_plan(raw)
    if (rolling := kind.rolling) is None:
        raise InvalidInput([Fault(code="not_applicable", message=f"A {kind.name} plan cannot be rolled forward.")])
    with faults_under("solution"):
        decisions = kind.parse_solution(solution)
    draft = drafted_actuals(asked.actuals, raw) if isinstance(asked.actuals, Export) else None

    def placed(faults: list[Fault]) -> list[Fault]:
        if draft is None:
            return faults
        own = [f.model_copy(update={"path": f.path.removeprefix("actuals.")}) for f in faults if _is_of_actuals(f)]
        return [*(f for f in faults if not _is_of_actuals(f)), *(f.under("actuals") for f in draft.placed(own))]

    unread, noted = (draft.faults, draft.warnings) if draft else ([], [])
    try:
        with faults_under("actuals"):
            if isinstance(asked.actuals, JsonDocument):
                actuals = asked.actuals.parse(lambda data: parse(rolling.actuals_model, data))
            else:
                actuals = parse(rolling.actuals_model, draft.plan if draft else {})
        if unread:
            raise InvalidInput([])
        actuals = actuals.model_copy(update={"complete": True} if asked.complete else {})
        rolled, warnings = rolling.roll(plan, decisions, asked.to, actuals, asked.extend)
    except InvalidInput as error:
        raise InvalidSheets([*unread, *placed(error.faults)], noted) from None
    document = _as_written(rolled.model_dump(mode="json", exclude_unset=True), raw)
    return Imported(document, rolled, [*noted, *placed(warnings)], kind.warnings(rolled))


def _is_of_actuals(fault: Fault) -> bool:
    return fault.path.startswith("actuals.")


def _as_written(value: Any, old: Any = None) -> Any:
    """What did not change stays as it was written, fields keep their order, and 3.0 is written 3."""
    if value == old and isinstance(value, dict):
        return old
    if isinstance(value, dict):
        old = old if isinstance(old, dict) else {}
        return {key: _as_written(value[key], old.get(key)) for key in old | value if key in value}
    if isinstance(value, list):
        olds = old if isinstance(old, list) and len(old) == len(value) else [None] * len(value)
        return list(map(_as_written, value, olds))
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < LARGEST_WHOLE else value
