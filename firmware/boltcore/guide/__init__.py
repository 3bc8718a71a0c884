"""A bolt's state, a job's next step, the approach to a target, and the verdict."""
