"""Times `auto` and the aggregated model on CBC to the published optimum of each Trigeiro instance."""

import argparse
import os
import pty
import re
import select
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from statistics import geometric_mean

import pulp

from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.instance import build_instance
from app.planning.lot_sizing.methods.mip.formulation import build_model
from app.planning.lot_sizing.methods.mip.formulation.model import Form
from app.runner import Runner
from benchmarks import trigeiro
from benchmarks.tables import markdown, write_table
from benchmarks.traces import trace

LEAD = 5
_SOLUTION = re.compile(rb"(?:Integer solution of|Solution found of|improved solution from \S+ to) ([\d.e+]+)\s")


def cbc_seconds(instance: trigeiro.Published, limit: float) -> float | None:
    """From CBC's start to its log's first mention of the optimum. On a terminal it logs each line at once."""
    model = build_model(build_instance(LOT_SIZING.parse_plan(instance.plan)), Form(strong=False))
    reading, writing = pty.openpty()
    with tempfile.TemporaryDirectory() as folder, open(reading, "rb", buffering=0) as terminal:
        model.matrix().load().writeModel(f"{folder}/model.mps")
        started, log = time.monotonic(), b""
        command = [pulp.PULP_CBC_CMD.pulp_cbc_path, "model.mps", "-threads", "2", "-solve"]
        process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=writing, stderr=writing)
        os.close(writing)
        try:
            while (left := started + limit - time.monotonic()) > 0 and select.select([terminal], [], [], left)[0]:
                more = b""
                with suppress(OSError):  # how Linux ends a terminal
                    more = terminal.read(1 << 16)
                log = log[-200:] + more
                if any(float(cost) <= instance.ceiling for cost in _SOLUTION.findall(log)):
                    return time.monotonic() - started
                if not more:
                    raise RuntimeError(f"CBC ended without logging the optimum: {log!r}")
            return None
        finally:
            process.kill()
            process.wait()


def main() -> int:
    arguments, instances = trigeiro.parse(argparse.ArgumentParser(description=__doc__))
    limit, rows, leads = arguments.time_limit, [], []
    with Runner() as runner:
        for name, instance in instances.items():
            found = trace(runner, instance.plan, instance.ceiling.__ge__, time_limit=limit, gap=0)
            times = found.reached(instance.ceiling), cbc_seconds(instance, limit)
            leads.append((times[1] or limit) / (times[0] or limit))
            shown = (f"over {limit:g}" if seconds is None else f"{seconds:.2f}" for seconds in times)
            rows.append([name, instance.size, *shown, f"{leads[-1]:.1f}"])
            print(*rows[-1], sep="\t", file=sys.stderr)
    lead = geometric_mean(leads)
    table = markdown(["Instance", "Items x periods", "`auto`, s", "CBC, s", "Times sooner"], rows)
    table += f"\n\nGeometric mean: {lead:.1f} times sooner. The target is {LEAD}{'' if lead >= LEAD else ' (missed)'}."
    print(table)
    if not arguments.only:
        write_table("trigeiro_race", table)
    return 0 if lead >= LEAD else 1


if __name__ == "__main__":
    sys.exit(main())
