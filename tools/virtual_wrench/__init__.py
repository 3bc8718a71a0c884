"""A scripted visitor to the virtual wrench: its trial figures, and its picture for the docs."""
