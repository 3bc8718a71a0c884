"""The joint calculator."""
