"""Column generation, in which a column is one person's schedule, with diving and large-neighbourhood search."""
