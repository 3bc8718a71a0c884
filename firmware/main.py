"""Starts the wrench."""

import sys

# An update moves /app to /app.old and then puts the new one in place. If power fails between
# those two renames, the old firmware starts.
sys.path.insert(0, "/app.old")
sys.path.insert(0, "/app")

from wrench.start import start

start()
