"""Measures `auto` on seeded factory-size plans, beside the thesis's methods."""

import argparse
import json
import re
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from statistics import mean

from app.runner import Runner
from benchmarks.convergence import draw
from benchmarks.lot_plans import Raw, dry, every_rule, fresh, pallets, short, tanks
from benchmarks.tables import PAGE, cell, markdown, write_table
from benchmarks.traces import Trace, trace

BASELINES = ("mip", "relax_and_fix", "clustered", "three_phase", "genetic")
FIRST_PLAN_SECONDS, MOST_MEMORY = 3, 2e9

Measured = tuple[str, bool]
"""A table, and whether it meets its targets."""


@dataclass(frozen=True)
class Family:
    name: str
    make: Callable[[int], Raw]
    seconds: float
    target: float | None = None


FAMILIES = [
    Family("fresh 20-1-15", partial(fresh, 20, 1, 15), 30, 0.03),
    Family("fresh 20-2-15", partial(fresh, 20, 2, 15), 30, 0.03),
    Family("fresh 50-2-15", partial(fresh, 50, 2, 15), 60, 0.05),
    Family("fresh 40-2-30, load 1.0", partial(fresh, 40, 2, 30, load=1.0), 60, 0.05),
    Family("fresh 60-3-20, stocked, noisy", partial(fresh, 60, 3, 20, stocked=True, noisy=True), 60, 0.15),
    Family("dry 213-10-15", partial(dry, 213, 10, 15), 60, 0.05),
    Family("fresh 100-4-15", partial(fresh, 100, 4, 15), 180, 0.08),
    Family("fresh 125-6-30", partial(fresh, 125, 6, 30), 180, 0.08),
]
GAPS_ONLY = [
    Family("fresh 50-2-15, sooner", partial(fresh, 50, 2, 15), 30, 0.015),
    Family("fresh 100-4-15, sooner", partial(fresh, 100, 4, 15), 60, 0.025),
    Family("fresh 125-6-30, sooner", partial(fresh, 125, 6, 30), 60, 0.04),
    Family("pallets 40-2-15", partial(pallets, 40, 2, 15), 30, 0.04),
    Family("tanks 40-2-15", partial(tanks, 40, 2, 15), 30, 0.05),
    Family("short 40-2-15", partial(short, 40, 2, 15), 30, 0.10),
]
EXTREMES = [
    Family("fresh 1250-60-30", partial(fresh, 1250, 60, 30), 180),
    Family("every rule 100-5-20", partial(every_rule, 100, 5, 20), 180),
]


class Runs:
    """Runs each job once. With a `log`, jobs that it already holds are read from it."""

    def __init__(self, runners: Sequence[Runner], log: Path | None) -> None:
        self._runners, self._log = runners, log
        lines = log.read_text(encoding="utf-8").splitlines() if log and log.exists() else []
        self._traces = {key: Trace(**fields) for key, fields in map(json.loads, lines)}

    def get(self, family: Family, seed: int, method: str = "auto", share: float = 1.0, core: int = 0) -> Trace:
        seconds = share * family.seconds
        key = f"{family.name}, seed {seed}, {method}, {seconds:g} s"
        if key not in self._traces:
            threads = 2 if method == "auto" else 1
            plan = family.make(seed)
            found = trace(self._runners[core], plan, method=method, time_limit=seconds, threads=threads)
            self._traces[key] = found
            print(key, cell(found.cost, ",.0f"), cell(found.gap(), ".2%"), sep="\t", file=sys.stderr)
            if self._log:
                with self._log.open("a", encoding="utf-8") as file:
                    file.write(json.dumps([key, asdict(found)]) + "\n")
        return self._traces[key]

    def baselines(self, family: Family, seed: int) -> dict[str, Trace]:
        """HiGHS searches on one core, so each runner takes a share of the methods."""

        def on_core(core: int) -> None:
            for method in BASELINES[core :: len(self._runners)]:
                self.get(family, seed, method, core=core)

        with ThreadPoolExecutor(len(self._runners)) as pool:
            list(pool.map(on_core, range(len(self._runners))))
        return {method: self.get(family, seed, method) for method in BASELINES}


def _effort(traces: Sequence[Trace]) -> list[str]:
    firsts = [each.reached() for each in traces]
    slowest = None if None in firsts else max(first or 0.0 for first in firsts)
    return [cell(slowest), f"{max(each.memory for each in traces) / 1e6:.0f}"]


def gaps(runs: Runs, families: Sequence[Family], seeds: Sequence[int]) -> Measured:
    rows, verdicts = [], []
    for family in families:
        traces = [runs.get(family, seed) for seed in seeds]
        each = [1.0 if (gap := found.gap()) is None else gap for found in traces]
        prompt = all((found.reached() or family.seconds) <= FIRST_PLAN_SECONDS for found in traces)
        small = all(found.memory < MOST_MEMORY for found in traces)
        verdicts.append(mean(each) <= (family.target or 1) and prompt and small)
        target = f"{100 * (family.target or 1):g}%" + ("" if verdicts[-1] else " (missed)")
        listed = ", ".join(f"{gap:.1%}" for gap in each)
        rows.append([family.name, f"{family.seconds:g}", target, f"{mean(each):.1%}", listed, *_effort(traces)])
    header = ["Plans", "Limit, s", "Target", "Mean gap", "By seed", "First plan, s", "Memory, MB"]
    return markdown(header, rows), all(verdicts)


def methods(runs: Runs, families: Sequence[Family], seeds: Sequence[int]) -> Measured:
    rows, verdicts, panels = [], [], {}
    for family in families:
        auto, brief = runs.get(family, seeds[0]), runs.get(family, seeds[0], share=0.1)
        others = runs.baselines(family, seeds[0])
        verdicts.append(brief.cost is not None and all(each.reached(brief.cost) is None for each in others.values()))
        bound = max(each.bound or 0.0 for each in (auto, *others.values()))
        panels[family.name] = {"auto": auto} | others, bound
        named = {"`auto`": auto, "`auto`, a tenth of the time": brief} | {f"`{m}`": t for m, t in others.items()}
        for n, (name, found) in enumerate(named.items()):
            figures = [cell(found.cost, ",.0f"), cell(found.gap(bound), ".1%"), *_effort([found])]
            rows.append([family.name if n == 0 else "", name, *figures])
    if families == FAMILIES:
        draw(panels, PAGE.with_name("convergence.png"))
    return markdown(["Plan", "Method", "Cost", "Gap", "First plan, s", "Memory, MB"], rows), all(verdicts)


def extremes(runs: Runs, families: Sequence[Family], seeds: Sequence[int]) -> Measured:
    traces = {family.name: runs.get(family, seeds[0]) for family in families}
    rows = [
        [name, cell(found.cost, ",.0f"), cell(found.gap(), ".1%"), f"{found.seconds:.0f}", *_effort([found])]
        for name, found in traces.items()
    ]
    header = ["Plan", "Cost", "Gap", "Seconds", "First plan, s", "Memory, MB"]
    return markdown(header, rows), all(found.gap() is not None for found in traces.values())


def _with_other_rows(table: str, name: str, families: Sequence[Family]) -> str:
    """The measured table, and the page's rows for the families that were not measured."""
    written = PAGE.read_text(encoding="utf-8").partition(f"<!-- table: {name} -->")[2].partition("<!-- end")[0]
    blocks = {
        found[1]: found[0]
        for text in (written, table)
        for found in re.finditer(r"^\| (\w.*?) \|.*(\n\|  \|.*)*", text, re.M)
    }
    return "\n".join(table.splitlines()[:2] + [blocks[each.name] for each in families if each.name in blocks])


def main() -> int:
    tables = {"gaps": (gaps, FAMILIES + GAPS_ONLY), "methods": (methods, FAMILIES), "extremes": (extremes, EXTREMES)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables, action="append", help="the default is every table")
    parser.add_argument("--rows", nargs="+", help="measure just the plans whose names hold one of these texts")
    parser.add_argument("--print", action="store_true", help="leave the docs as they are")
    parser.add_argument("--seeds", type=int, nargs="+", default=[11, 12, 13])
    parser.add_argument("--log", type=Path, help="keeps each job's trace, so that an interrupted run can go on")
    arguments, passed = parser.parse_args(), True
    with Runner() as first, Runner() as second:
        second.wait_ready()
        runs = Runs([first, second], arguments.log)
        for name in arguments.only or tables:
            measure, families = tables[name]
            if not (chosen := [each for each in families if any(text in each.name for text in arguments.rows or [""])]):
                continue
            table, met = measure(runs, chosen, arguments.seeds)
            if not arguments.print:
                write_table(f"lot_sizing_{name}", _with_other_rows(table, f"lot_sizing_{name}", families))
            print(table)
            passed &= met
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
