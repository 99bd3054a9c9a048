"""Finds the faults and the likely mistakes of a plan."""
