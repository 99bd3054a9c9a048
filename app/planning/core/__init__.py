"""What every kind of plan shares: documents, faults, the result envelope and the running search."""
