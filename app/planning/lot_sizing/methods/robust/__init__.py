"""Items with uncertain demand: the stress test of a production plan, and plans with a lower worst cost."""
