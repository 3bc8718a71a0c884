"""Draws the top of the demo's report for the README: `python -m tools.report_picture`."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from evenbolt import cli

_PICTURE = Path(__file__).resolve().parents[1] / "docs/images/report.png"
_WIDTH_PX = 960


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        if status := cli.main(["demo", "--out", folder, "--db", f"{folder}/demo.db"]):
            raise SystemExit(status)
        with sync_playwright() as driver:
            page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.set_viewport_size({"width": _WIDTH_PX, "height": 600})
            page.goto(Path(folder, "report.html").as_uri())
            bottom_px = page.locator(".legend").first.evaluate(
                "legend => legend.getBoundingClientRect().bottom"
            )
            page.set_viewport_size({"width": _WIDTH_PX, "height": round(bottom_px) + 2})
            page.screenshot(path=_PICTURE)


if __name__ == "__main__":
    main()
