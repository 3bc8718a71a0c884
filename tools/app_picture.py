"""Draws the app for the README: `python -m tools.app_picture`. It shows the demo's session."""

import logging
import shutil
import tempfile
import threading
from pathlib import Path

from playwright.sync_api import sync_playwright
from werkzeug.serving import make_server

from evenbolt import cli
from evenbolt.app.context import Workplace
from evenbolt.app.site import create_site
from evenbolt.records.database import open_database
from evenbolt.sim.loopback import LOOPBACK

_PICTURE = Path(__file__).resolve().parents[1] / "docs/images/app.png"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        database = Path(folder, "demo.db")
        if status := cli.main(["demo", "--out", folder, "--db", str(database)]):
            raise SystemExit(status)
        with open_database(database) as db:
            db.annotate(1, customer="Depot 4", engine="ZIL-4471", note="New gasket.")
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        # The pages alone, so that no wrench near this PC is synced into the picture.
        server = make_server(LOOPBACK, 0, create_site(Workplace(database)), threaded=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with sync_playwright() as driver:
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 768}, locale="en")
            page.goto(f"http://{LOOPBACK}:{server.port}/sessions/1")
            page.screenshot(path=_PICTURE)
        server.shutdown()


if __name__ == "__main__":
    main()
