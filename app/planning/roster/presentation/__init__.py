"""Shows a plan as sheets, and a roster as tables, charts and diaries."""
