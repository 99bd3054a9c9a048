"""Shop scheduling: which machine does each operation, and in what order."""
