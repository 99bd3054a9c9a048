"""The anytime search for good plans."""
