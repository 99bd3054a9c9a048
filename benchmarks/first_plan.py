"""Times the first checked plan of large jobs, and how that time grows with the periods."""

import argparse
import sys

from app.runner import Runner
from benchmarks.lot_plans import fresh, must_serve
from benchmarks.tables import cell, markdown, write_table
from benchmarks.traces import trace

MOST_SECONDS, MOST_GROWTH = 10, 13
"""The targets: for any row, and for the factor on the time when there are ten times the periods."""

ROWS = {
    "must serve 100-1-52": (must_serve, 100, 1, 52),
    "must serve 5-1-10000": (must_serve, 5, 1, 10_000),
    "must serve 1000-10-365": (must_serve, 1000, 10, 365),
    "fresh 1000-10-365": (fresh, 1000, 10, 365),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="+", choices=ROWS, help="run just these, and leave the docs as they are")
    parser.add_argument("--seed", type=int, default=11)
    arguments, rows, passed = parser.parse_args(), [], True
    with Runner() as runner:
        for name in arguments.rows or ROWS:
            family, items, lines, periods = ROWS[name]
            short, long = (
                trace(runner, family(items, lines, count, arguments.seed), lambda cost: True, threads=1).reached()
                for count in (round(periods / 10), periods)
            )
            growth = long / short if long and short else None
            met = long is not None and long <= MOST_SECONDS and (growth or 0) <= MOST_GROWTH
            rows.append([name + ("" if met else " (missed)"), cell(long), cell(short), cell(growth, ".1f")])
            passed &= met
    table = markdown(["Plan", "First plan, s", "With a tenth of the periods, s", "Factor"], rows)
    print(table)
    if not arguments.rows:
        write_table("first_plan", table)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
