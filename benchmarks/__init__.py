"""Benchmarks. Each is a command, `python -m benchmarks.NAME`, that writes its table into the docs."""
