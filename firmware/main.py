"""Starts the wrench."""

import os
import sys

# An update moves /app to /app.old and then puts the new one in place. If power fails between
# those two renames, the old firmware starts. Every further entry would slow each import.
sys.path[:] = ["/app" if "app" in os.listdir("/") else "/app.old"]

from wrench.start import start  # noqa: E402

start()
