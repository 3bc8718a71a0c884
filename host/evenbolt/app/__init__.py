"""The workshop app: local pages on the same functions as the commands."""
