"""Builds and solves the mixed-integer model, whole or in part."""
