"""Finds the broken rules, the costs and the report of a roster, without a solver."""
