"""Lot-sizing: what to make, on which line, in which period and in what order."""
