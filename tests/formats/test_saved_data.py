import lzma
from pathlib import Path

from evenbolt.device.deploy.saved_data import read_saved_data
from tools.bench.full_log import data_files

HERE = Path(__file__).parent


def test_version_1_holds_all_of_the_frozen_wrench():
    on_the_wrench = data_files(lzma.decompress((HERE / "flash-v1.img.xz").read_bytes()))
    saved = read_saved_data(HERE / "saved-data-v1.zip")
    assert {f"/data/{name}": content for name, content in saved.items()} == on_the_wrench
