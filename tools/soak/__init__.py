"""Power cuts at every flash operation, and link cuts at every message: `python -m tools.soak`."""
