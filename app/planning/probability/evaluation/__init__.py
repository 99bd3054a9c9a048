"""Finds the broken rules, the costs and the report of a solution, without a solver."""
