"""The mathematics. Nothing here imports the web, the database or the queue."""
