"""Titles and headers as people type them."""

import functools
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

T = TypeVar("T")

PLAN_SHEET, GUIDE_SHEET = "Plan", "Read me"
PERIOD, FIELD, QUANTITY, SETTING = "period", "field", "quantity", "setting"

SHARED_ALIASES: Mapping[str, Sequence[str]] = {
    PLAN_SHEET: ("Settings", "Paramètres"),
    PERIOD: ("période", "date", "day", "week", "month", "time", "jour", "semaine", "mois", "heure"),
    FIELD: ("champ", "figure", "donnée", "key figure", "Kennzahl", "indicateur"),
    QUANTITY: ("quantité", "qty", "qté", "units", "value", "valeur"),
    SETTING: ("paramètre", "field", "champ", "key"),
    "id": ("identifiant", "code"),
    "kind": ("type de plan",),
    "name": ("nom", "libellé", "désignation"),
    "periods": ("périodes",),
    "demand": ("demande", "forecast", "prévision", "prévisions"),
    "capacity": ("capacité",),
    "initial_stock": ("stock initial", "opening stock"),
    "holding_cost": ("coût de stockage", "coût de possession"),
    "backlog_cost": ("coût de retard",),
    "setup_cost": ("coût de lancement",),
    "cumulative_deviation": ("écart cumulé",),
    "probability": ("probabilité",),
}

CHOICE_ALIASES: Mapping[str, Sequence[str]] = {
    "second": ("seconds", "s", "sec", "seconde", "secondes"),
    "minute": ("minutes", "min", "mn"),
    "hour": ("hours", "h", "heure", "heures"),
    "mon": ("monday", "lundi", "lun"),
    "tue": ("tuesday", "tues", "mardi", "mar"),
    "wed": ("wednesday", "mercredi", "mer"),
    "thu": ("thursday", "thur", "thurs", "jeudi", "jeu"),
    "fri": ("friday", "vendredi", "ven"),
    "sat": ("saturday", "samedi", "sam"),
    "sun": ("sunday", "dimanche", "dim"),
}
"""Other words for the values of a field that offers a choice."""

_SUM = re.compile(
    r"(grand|sub|sous)?(total|totaux|totals|totale|totaal)(general)?|sum|somme|average|avg|ytd|mean|moyenne"
    r"|(gesamt|zwischen)?summe|gesamt(ergebnis)?|overallresult"
)
FILE_SUFFIX = r"\.(csv|tsv|txt|xlsx|xls|ods)$"
"""Ends the title of a sheet that is known by its file's name."""
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$")


@functools.lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", name.casefold()) if letter.isalnum())


def is_sum(name: str) -> bool:
    return _SUM.fullmatch(fold(name)) is not None


def names_a_sum(name: str) -> bool:
    """Such as `Total Jan`. This suits periods and scenarios, but not ids: a product may be called Total Care."""
    return is_sum(name) or any(map(is_sum, re.findall(r"[^\W\d_]+", name[:200])))


def vocabulary(names: Iterable[tuple[str, T]], aliases: Mapping[str, Sequence[str]]) -> dict[str, T]:
    """What each folded name or alias means. A name beats an alias, and the first beats the later."""
    named, known = list(names), dict[str, T]()
    for name, meaning in named:
        known.setdefault(fold(name), meaning)
    for name, meaning in named:
        for alias in (*aliases.get(name, ()), *SHARED_ALIASES.get(name, ())):
            known.setdefault(fold(alias), meaning)
    return known


def choice_meant(text: str, choices: Sequence[T]) -> T | None:
    names = ((name, choice) for choice in choices for name in (str(choice), *CHOICE_ALIASES.get(str(choice), ())))
    return next((choice for name, choice in names if fold(name) == fold(text)), None)


def without_unit(header: str) -> str:
    return _UNIT.sub("", header)


def meaning_of(header: object, known: Mapping[str, T]) -> T | None:
    """A unit in brackets may follow the name."""
    if not isinstance(header, str) or len(header) > 200:
        return None
    return known.get(fold(header), known.get(fold(without_unit(header))))


def sheet_meant(title: str, known: Mapping[str, T]) -> T | None:
    """Programs that save a workbook as CSV put its name before each sheet's, as in `week 12 - Demand.csv`."""
    stem = re.sub(rf"(?i)( \([0-9]+\))?{FILE_SUFFIX}", "", title)
    words = re.split(r"[\W_]+", unicodedata.normalize("NFC", stem))
    endings = range(len(words) if stem != title else 1)
    return next((known[name] for n in endings if (name := fold("".join(words[n:]))) in known), None)
