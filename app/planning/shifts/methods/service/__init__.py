"""Finds the cheapest shifts that reach a service level over all arrivals of all scenarios."""
