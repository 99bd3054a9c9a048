"""Alembic migrations. They ship in the wheel, and `planwell migrate` applies them."""
