"""Fixtures that every test may use."""

import json
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from evenbolt.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture
def shared_data():
    if not SHARED_DATA.is_dir():
        pytest.skip("../shared/data is absent: its files are not part of the project")
    return SHARED_DATA


@pytest.fixture(autouse=True)
def own_environment(tmp_path, monkeypatch):
    """No test touches the user's database, or finds the user's virtual wrench."""
    monkeypatch.setenv("EVENBOLT_DB", str(tmp_path / "evenbolt.db"))
    for name in ("XDG_DATA_HOME", "XDG_STATE_HOME", "XDG_CONFIG_HOME", "XDG_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / "home"))


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def evenbolt(capsys):
    """Run the command in this process: `evenbolt("calc", "table", "--json").json`."""

    def run(*args):
        capsys.readouterr()
        status = main([str(arg) for arg in args])
        return Outcome(status, *capsys.readouterr())

    return run
