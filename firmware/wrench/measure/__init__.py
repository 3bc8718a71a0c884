"""From counts to a torque that can be trusted, and the guard over it."""
