"""The compact mixed-integer model, and the search for contradictory rules that uses it."""
