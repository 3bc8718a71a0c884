"""Building the firmware for a board, and putting it there."""
