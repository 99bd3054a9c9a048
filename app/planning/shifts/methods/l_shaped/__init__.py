"""Solves the two-stage problem by the L-shaped method."""
