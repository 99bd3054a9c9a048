"""Shift construction under uncertain demand: regular shifts now; breaks, overtime and part-timers on the day."""
