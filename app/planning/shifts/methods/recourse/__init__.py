"""Solves the second stage: each scenario's breaks, overtime and part-timers."""
