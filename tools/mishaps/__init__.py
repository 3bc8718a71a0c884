"""Seeded jobs with mishaps on the real firmware, judged by the truth: see docs/scenarios.md."""
