"""The cheapest points to measure or inspect, so as to see a share of an uncertain volume."""
