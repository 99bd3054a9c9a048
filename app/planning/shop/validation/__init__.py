"""Finds the faults and warnings of a plan."""
