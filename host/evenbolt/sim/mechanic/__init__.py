"""A simulated mechanic, and the eyes that he reads the display with."""
