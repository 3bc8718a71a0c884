"""The virtual wrench in a browser: the simulated board in real time, and a page to work it."""
