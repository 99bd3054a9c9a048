"""Budgeted uncertainty on cumulative demand, which more than one kind of plan states."""
