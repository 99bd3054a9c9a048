"""Planwell: production plans with their cost and a proved gap."""
