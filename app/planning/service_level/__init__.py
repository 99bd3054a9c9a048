"""Integer models whose rows are certain, protected by a budget, or hold with a stated probability."""
