"""Seeded jobs with mishaps on the firmware, judged by the truth: docs/developer/scenarios.md."""
