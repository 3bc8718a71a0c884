"""A bolt's thread, friction, wanted force, target and limits."""
