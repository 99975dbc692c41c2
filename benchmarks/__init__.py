"""Measurements of speed and load. Run each from the top folder: `python -m benchmarks.NAME`."""
