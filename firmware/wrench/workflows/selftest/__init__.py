"""The self-test. Nothing is imported here, since over USB the radio has to start first."""
