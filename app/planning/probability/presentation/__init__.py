"""Lays out plans and results as sheets, tables and charts."""
