"""Holds the methods that find solutions and prove bounds."""
