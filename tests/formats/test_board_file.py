import tomllib
from pathlib import Path

from evenbolt.device.boards import load_board

FROZEN = Path(__file__).with_name("board-v1.toml")


def test_version_1_loads_whole():
    written = tomllib.loads(FROZEN.read_text("utf-8"))
    assert load_board(str(FROZEN)).model_dump(exclude_unset=True) == written
