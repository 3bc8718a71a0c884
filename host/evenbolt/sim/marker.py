"""How a running virtual wrench is found by this user's other commands."""

from pathlib import Path

from platformdirs import user_state_path


def marker_path() -> Path:
    """Where a virtual wrench says how to reach it. Its PC's pairing keys lie beside it."""
    return user_state_path("evenbolt", appauthor=False) / "virtual-wrench.json"


def keys_path() -> Path:
    return marker_path().with_name("virtual-wrench-keys.json")
