"""Rows that hold with a probability: the laws, the probability of a plan, and the search for the best plan."""
