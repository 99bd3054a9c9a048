"""Whole production models, as another system exports them: its tables to a plant, and the plant to a plan."""
