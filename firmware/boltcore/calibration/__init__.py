"""From the converter's counts to torque."""
