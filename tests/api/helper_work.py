"""Work for the tests of helper processes, in a module that is quick to import there."""

import os
import signal
import time
from pathlib import Path

from app.api.workload import ALLOWANCE, choose_lane
from app.planning.kinds import parse_plan


def lane_for(plan: dict) -> float:
    choose_lane(parse_plan(plan)[1])
    return ALLOWANCE.get().lane_cells


def spin_in_the_first_lane(most_cells: float) -> float:
    while ALLOWANCE.get().lane_cells == most_cells:
        pass
    return ALLOWANCE.get().lane_cells


def linger(folder: Path) -> None:
    (folder / str(os.getpid())).touch()
    time.sleep(600)


def wait_for(file: Path) -> str:
    while not file.exists():
        time.sleep(0.01)
    return file.name


def be_killed() -> None:
    os.kill(os.getpid(), signal.SIGKILL)
