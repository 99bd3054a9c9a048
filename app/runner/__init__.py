"""Runs one solve in a child process, with a deadline and a memory cap enforced from outside.

Three processes take part. The caller supervises (`runner.py`). A warm process holds the imported solvers, forks each
solve, and clears up after it, also when the caller dies (`warm.py`). The fork does the search (`child.py`).
"""

from app.runner.runner import Outcome, Runner, lacks_report, solve, with_report
from app.runner.warm_process import WarmUpFailed

__all__ = ["Outcome", "Runner", "WarmUpFailed", "lacks_report", "solve", "with_report"]
