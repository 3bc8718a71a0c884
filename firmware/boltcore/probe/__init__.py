"""From samples to strokes, and from strokes to a ratio and its interval."""
