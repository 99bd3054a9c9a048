"""Simulated annealing inside a large-neighbourhood search, which finds the plans of the method `auto`."""
