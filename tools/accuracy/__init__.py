"""Accuracy tables from simulated bolts: `python -m tools.accuracy`."""
