"""The tables and every query. The database owns the jobs; the broker only carries their ids."""
