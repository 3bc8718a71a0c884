"""The simulator: the unmodified firmware on a real MicroPython, with modelled parts."""
