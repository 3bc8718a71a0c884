"""Looking after a wrench: its self-test, its calibration, and the proof against a load washer."""
