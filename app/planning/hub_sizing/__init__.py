"""Attach sites to hubs whose capacity is bought in cards, under uncertain traffic."""
