"""A backtest: plan, live one period on the demand that really came, roll, and plan again.

The caller does the solving, so nothing here loads a solver.
"""
