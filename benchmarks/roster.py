"""Measures rosters on the instances of Curtois and Qu, and writes `docs/benchmarks/roster.md`.

    python -m benchmarks.roster FOLDER [--instances 1-19 22] [--methods auto cp-sat] [--seconds S] [--seed N]
    python -m benchmarks.roster --wards [--seconds S]

The page is written after each run, and keeps its other cells. The exit code is 1 if a target is missed.
"""

import argparse
import csv
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from app.files.nrp import read_nrp
from app.planning.roster.kind import ROSTER
from app.runner import Outcome, Runner
from benchmarks.roster_cp_sat import Raw, solve_with_cp_sat
from benchmarks.roster_plans import ward
from benchmarks.tables import PAGE, cell, markdown, write_table

THREADS, MOST_MEMORY = 2, 2 * 10**9
LAST_SHORT, MOST_MEAN_EXCESS = 19, 2.9
SECONDS = {"short": 120.0, "long": 300.0}
WARDS = ((20, 4), (50, 4), (50, 13), (150, 6))
"""People and weeks."""
ABOVE, CP_SAT_ABOVE = "Above best", "CP-SAT above best"
COLUMNS = (
    *("Instance", "People", "Weeks", "Best known"),
    *("Cost", ABOVE, "Bound", "Proved gap", "First roster (s)", "Time (s)", "Memory (MB)"),
    *("CP-SAT cost", CP_SAT_ABOVE, "CP-SAT limit (s)"),
)
Row = dict[str, str]


def disguised(plan: Raw, seed: int) -> Raw:
    """The same problem with other ids, and with every list in another order."""
    rng = random.Random(seed)
    names = {
        field: {
            e["id"]: f"{field[0]}{n}"
            for e, n in zip(plan[field], rng.sample(range(999), len(plan[field])), strict=True)
        }
        for field in ("shifts", "employees")
    }
    shift = names["shifts"].__getitem__

    def changed(entry: Raw, section: str) -> Raw:
        new = dict(entry)
        for field, value in entry.items():
            if field == "id":
                new[field] = names[section][value]
            elif field == "shift":
                new[field] = shift(value)
            elif isinstance(value, list):
                new[field] = [changed(each, field) if isinstance(each, dict) else shift(each) for each in value]
                rng.shuffle(new[field])
        return new

    return changed(plan, "")


def _above(cost: float | None, best: float) -> str:
    return "none" if cost is None else f"{100 * (cost / best - 1):.2f}%"


def _timed(runner: Runner, plan: Raw, options: Raw) -> tuple[Outcome, float | None]:
    """And the seconds to its first roster."""
    found: list[float] = []
    outcome = runner.run(plan, options, lambda news: found.append(news.seconds) if news.objective is not None else None)
    return outcome, min(found, default=None if outcome.result.objective is None else outcome.result.seconds)


def _planwell(runner: Runner, plan: Raw, best: float, seconds: float, seed: int) -> tuple[Row, list[str]]:
    """Its cells, and the targets that it misses."""
    outcome, first = _timed(runner, plan, {"time_limit": seconds, "threads": THREADS, "seed": seed})
    result, misses = outcome.result, []
    allowed = 2 if len(plan["employees"]) <= 50 and plan["days"] <= 28 else 30
    if first is None or first > allowed:
        misses.append(f"no roster within {allowed} s")
    if outcome.peak_memory > MOST_MEMORY:
        misses.append("over 2 GB")
    if result.bound is not None and result.bound > best + 1e-6:
        misses.append("a bound above the best known")
    cells = (
        *(cell(result.objective, ",.0f"), _above(result.objective, best), cell(result.bound, ",.0f")),
        *(cell(result.gap, ".2%"), cell(first, ".1f"), f"{result.seconds:.0f}", f"{outcome.peak_memory / 1e6:,.0f}"),
    )
    return dict(zip(COLUMNS[4:11], cells, strict=True)), misses


def _cp_sat(plan: Raw, best: float, seconds: float) -> Row:
    cost = None
    if (solution := solve_with_cp_sat(plan, seconds, THREADS)) is not None:
        checked = ROSTER.check(ROSTER.parse_plan(plan), ROSTER.parse_solution(solution))
        if checked.violations:
            raise RuntimeError(f"The CP-SAT model broke a rule: {checked.violations[0]}")
        cost = checked.objective
    return dict(zip(COLUMNS[11:], (cell(cost, ",.0f"), _above(cost, best), f"{seconds:.0f}"), strict=True))


def _rows_on(page: Path, table: str) -> dict[int, Row]:
    text = page.read_text(encoding="utf-8") if page.exists() else ""
    lines = text.partition(f"<!-- table: {table} -->")[2].partition("<!-- end")[0].splitlines()
    rows = ([part.strip() for part in line.split("|")[1:-1]] for line in lines)
    return {int(row[0]): dict(zip(COLUMNS, row, strict=True)) for row in rows if row and row[0].isdigit()}


def _mean_excess(rows: dict[int, Row], column: str) -> tuple[float | None, int]:
    """Over the instances that have a roster, and their number."""
    figures = [float(row[column][:-1]) for row in rows.values() if row.get(column, "").endswith("%")]
    return mean(figures) if figures else None, len(figures)


def _merge(page: Path, table: str, number: int, cells: Row) -> None:
    rows = _rows_on(page, table)
    rows[number] = rows.get(number, {}) | cells
    means = {"Instance": "Mean"}
    for column in (ABOVE, CP_SAT_ABOVE):
        excess, count = _mean_excess(rows, column)
        means[column] = "" if excess is None else f"{excess:.2f}%" + (f" over {count}" if count < len(rows) else "")
    lines = ([row.get(column, "") for column in COLUMNS] for row in (*(rows[n] for n in sorted(rows)), means))
    write_table(table, markdown(COLUMNS, lines), page)


def _wards(seconds: float, seed: int) -> str:
    rows = []
    with Runner() as runner:
        for people, weeks in WARDS:
            row = [f"{people} people, {weeks} weeks"]
            for method in ("auto", "mip"):
                options = {"time_limit": seconds, "threads": THREADS, "seed": seed, "method": method}
                outcome, first = _timed(runner, ward(people, weeks, seed), options)
                row += cell(outcome.result.objective, ",.0f"), cell(outcome.result.bound, ",.0f"), cell(first, ".1f")
            print(" | ".join(row), flush=True)
            rows.append(row)
    header = (f"`{method}`: {what}" for method in ("auto", "mip") for what in ("cost", "bound", "first roster (s)"))
    return f"{markdown(('Ward', *header), rows)}\n\nEach run had {seconds:g} s."


def _numbers(ranges: list[str]) -> Iterator[int]:
    for first, _, last in (each.partition("-") for each in ranges):
        yield from range(int(first), int(last or first) + 1)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--wards", action="store_true", help="Measure made-up wards instead, for 60 s each.")
    parser.add_argument("--instances", nargs="+", default=["1-24"], help="Numbers, or ranges such as 1-19.")
    parser.add_argument("--methods", nargs="+", choices=["auto", "cp-sat"], default=["auto", "cp-sat"])
    parser.add_argument(
        "--seconds", type=float, help="For each run: 120 up to instance 19 and 300 beyond, unless given."
    )
    parser.add_argument("--seed", type=int, default=1, help="Of the shuffling and of the search.")
    parser.add_argument("--page", type=Path, default=PAGE.with_name("roster.md"))
    given, misses = parser.parse_args(), list[str]()
    if given.wards:
        write_table("wards", _wards(given.seconds or 60, given.seed), given.page)
        return 0
    if given.folder is None:
        parser.error("Give the folder of the instances, or --wards.")
    with (given.folder / "best-known.csv").open(encoding="utf-8") as file:
        known = {row["instance"]: float(row["best"]) for row in csv.DictReader(file)}
    with Runner() as runner:
        for number in _numbers(given.instances):
            name, table = f"Instance{number}", "short" if number <= LAST_SHORT else "long"
            plan = disguised(read_nrp((given.folder / f"{name}.txt").read_bytes(), "Roster"), given.seed)
            best, seconds = known[name], given.seconds or SECONDS[table]
            facts = str(number), str(len(plan["employees"])), str(plan["days"] // 7), f"{best:,.0f}"
            row = dict(zip(COLUMNS, facts, strict=False))
            if "auto" in given.methods:
                cells, missed = _planwell(runner, plan, best, seconds, given.seed)
                row |= cells
                misses += (f"{name}: {each}" for each in missed)
            if "cp-sat" in given.methods:
                row |= _cp_sat(plan, best, seconds)
            _merge(given.page, table, number, row)
            print(" | ".join(row.values()), flush=True)
    excess, _ = _mean_excess(_rows_on(given.page, "short"), ABOVE)
    if excess is not None and excess > MOST_MEAN_EXCESS:
        misses.append(f"The mean is {excess:.2f}% above the best known")
    for miss in misses:
        print(f"Missed: {miss}", file=sys.stderr)
    return int(bool(misses))


if __name__ == "__main__":
    sys.exit(main())
