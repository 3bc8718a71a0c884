"""Pages that draw and read buttons, and decide nothing."""
