"""Turns a plan's dates, clock times, names and contracts into numbers by day, for the evaluation and the methods."""
