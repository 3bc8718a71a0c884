"""Draws docs/images/virtual-wrench.png: `python -m tools.virtual_wrench.picture`."""

import os
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tools.virtual_wrench.newcomer import visit

PICTURE = Path(__file__).parents[2] / "docs" / "images" / "virtual-wrench.png"
_CYLINDER_HEAD = ("ArrowDown", "Enter", "ArrowDown", "ArrowDown", "Enter")


def main() -> None:
    with tempfile.TemporaryDirectory() as state, sync_playwright() as driver:
        os.environ["XDG_STATE_HOME"] = state  # apart from a virtual wrench of the user's
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1248, "height": 810})
        with visit(page, seed=1) as newcomer:
            for key in _CYLINDER_HEAD:
                newcomer.press(key)
            page.keyboard.press("t")
            for stage in ("Stage 2", "Stage 3", "Final.*tighten"):
                newcomer.follow_hints(until=stage)
            with newcomer.sending():
                page.keyboard.down("ArrowRight")
            nearly_nm = 0.93 * newcomer.view["screen"]["wanted"]["torque_nm"]
            newcomer.wait(20, until=lambda view: view["torque_nm"] > nearly_nm)
            page.screenshot(path=PICTURE)
    print(f"Wrote {PICTURE}")


if __name__ == "__main__":
    main()
