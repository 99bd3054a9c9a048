"""The Trigeiro instances that have a published optimum, as the two benchmarks on them read them."""

import argparse
import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from app.files.trigeiro import read_trigeiro

ROUND_OFF = 1e-6


@dataclass(frozen=True)
class Published:
    plan: dict[str, Any]
    optimum: float

    @property
    def size(self) -> str:
        return f"{len(self.plan['items'])} x {self.plan['periods']}"

    @property
    def ceiling(self) -> float:
        """The highest cost that counts as the optimum."""
        return self.optimum * (1 + ROUND_OFF)


def parse(parser: argparse.ArgumentParser) -> tuple[argparse.Namespace, dict[str, Published]]:
    """Add the arguments that both commands take, and read the instances that they name."""
    parser.add_argument("folder", type=Path, help="holds the .DAT files and published_values.csv")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--only", nargs="+", metavar="INSTANCE", help="run just these, and leave the docs as they are")
    arguments = parser.parse_args()
    with (arguments.folder / "published_values.csv").open(encoding="utf-8-sig") as file:
        optima = {row["instance"]: float(row["optimum"]) for row in csv.DictReader(file)}
    if unknown := set(arguments.only or ()) - set(optima):
        parser.error(f"no published optimum for {', '.join(sorted(unknown))}")
    return arguments, {
        name: Published(read_trigeiro((arguments.folder / f"{name}.DAT").read_bytes(), name), optima[name])
        for name in arguments.only or optima
    }
