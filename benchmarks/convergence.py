"""Draws how each method's cost falls towards the bound."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from benchmarks.traces import Trace

COLUMNS = 4


def draw(panels: Mapping[str, tuple[Mapping[str, Trace], float]], file: Path) -> None:
    """One panel for each plan, from its traces by method and its best bound."""
    rows = -(-len(panels) // COLUMNS)
    figure = Figure(figsize=(3 * COLUMNS, 2.6 * rows + 0.6), layout="constrained")
    grid = figure.subplots(rows, COLUMNS, sharey=True, squeeze=False)
    for axes, (name, (traces, bound)) in zip(grid.flat, panels.items(), strict=False):
        end = max(found.seconds for found in traces.values())
        for method, found in traces.items():
            steps = [(seconds, 100 * (cost / bound - 1)) for seconds, cost, _ in found.points if cost is not None]
            if steps:
                seconds, above = zip(*steps, (end, steps[-1][1]), strict=True)
                axes.step(seconds, above, where="post", label=method, linewidth=2.2 if method == "auto" else 1.1)
        axes.set(title=name, xscale="log", yscale="log", xlim=(0.1, end))
        axes.title.set_fontsize(10)
        axes.grid(alpha=0.3)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    figure.supxlabel("Seconds", fontsize=10)
    figure.supylabel("Cost above the bound, %", fontsize=10)
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(file, dpi=90)
