"""frePPLe's setup matrices, whose rules name the setups before and after a changeover by patterns."""

import fnmatch
import re
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from app.files.models.frepple.records import Tables
from app.files.models.plant import Changeover
from app.files.models.sheets import Row

_UNREAD = re.compile(r"[\\(){}\[\]+^$]")


class Rule(NamedTuple):
    before: list[str]
    after: list[str]
    changeover: Changeover


def _wildcards(pattern: str | None) -> list[str] | None:
    """A pattern's alternatives. None for a regular expression beyond those, since one could run for ever."""
    text = pattern or "*"
    text = text[1:-1] if text[0] + text[-1] in ("()", "[]") and "|" in text else text
    return None if _UNREAD.search(text) else text.replace(".*", "*").replace(".", "?").split("|")


def _matches(setup: str, wildcards: list[str]) -> bool:
    return any(fnmatch.fnmatchcase(setup, each) for each in wildcards)


class SetupMatrices:
    def __init__(self, tables: Tables) -> None:
        self.notes, self.rules = tables.notes, defaultdict[str, list[Rule]](list)
        for row in sorted(tables.sheets.rows("setup_rules"), key=lambda row: row["priority"] or 0):
            before, after = _wildcards(row["from_setup"]), _wildcards(row["to_setup"])
            if before and after:
                changeover = Changeover(tables.minutes(row, "duration"), row["cost"] or 0)
                self.rules[row["setup_matrix"]].append(Rule(before, after, changeover))
            else:
                name = f"{row['from_setup'] or ''} to {row['to_setup'] or ''}"
                self.notes.leave_out("setup rules with patterns other than *, .* and a|b", name, row.place())

    def changeover(self, resource: Row) -> Callable[[str, str], Changeover] | None:
        if (matrix := resource["setup_matrix"]) in self.rules:
            return cache(partial(self._between, matrix))
        if matrix:
            self.notes.leave_out("setup matrices without rules", matrix, resource.place("setup_matrix"))
        return None

    def _between(self, matrix: str, before: str, after: str) -> Changeover:
        for rule in self.rules[matrix]:
            if _matches(before, rule.before) and _matches(after, rule.after):
                return rule.changeover
        self.notes.assume("A changeover that no rule allows takes the matrix's longest.", f"{before} to {after}")
        return max(rule.changeover for rule in self.rules[matrix])
