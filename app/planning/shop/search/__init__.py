"""Compiled local searches."""
