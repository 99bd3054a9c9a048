"""The service under load. `python -m benchmarks.load` runs every measurement, or those named."""
