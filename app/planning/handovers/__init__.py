"""Turns the solution of one kind of plan into the next plan: production to machines, to shifts, to people.

Each hand-over is a pure function of a plan, its solution and what is asked for.
"""
