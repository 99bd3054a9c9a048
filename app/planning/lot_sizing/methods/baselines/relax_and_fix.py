"""Relax-and-fix and fix-and-optimise with an arc between every two runs (§4.1 of the VIF thesis)."""

from app.planning.lot_sizing.methods.baselines.windows import Windows
from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation.sequences import Arcs
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch


def solve(search: LotSearch, instance: Instance) -> None:
    Windows(search, instance, Arcs).solve()
