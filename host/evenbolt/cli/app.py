"""`evenbolt app`: the workshop's window."""

import signal
import sys
import threading

from evenbolt.cli.common import (
    DatabaseOption,
    JsonFlag,
    NoBrowserFlag,
    PagePortOption,
    example,
    new_app,
    print_json,
)

app = new_app()


def _announce(url: str, already_running: bool, as_json: bool) -> None:
    if as_json:
        print_json({"url": url, "already_running": already_running})
    elif already_running:
        print(f"Evenbolt is already running at {url}")
    else:
        print(
            f"Evenbolt is at {url}\nThe address is its key: keep it to yourself. Ctrl-C stops it."
        )
    if sys.stdout:  # a shortcut on Windows starts it with none
        sys.stdout.flush()


@app.command(epilog=example("evenbolt app", "evenbolt app --db evenbolt-demo/demo.db"))
def run(
    port: PagePortOption = 0,
    no_browser: NoBrowserFlag = False,
    db: DatabaseOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Open the workshop app in the browser: wrenches, sessions, jobs and readings."""
    from evenbolt.app.launch import AlreadyRunning, open_app, open_browser
    from evenbolt.records.database.file import check_database, database_path

    database = database_path(db).absolute()
    check_database(database)
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with open_app(database, port) as started:
            _announce(started.url, False, as_json)
            with started.serving():
                ending = started.workplace.ending
                try:
                    if not no_browser:
                        open_browser(started.url, ending)
                    while not ending.wait(0.5):  # on Windows, Ctrl-C cannot end a longer wait
                        pass
                except KeyboardInterrupt:
                    pass
    except AlreadyRunning as other:
        _announce(other.url, True, as_json)
        if not no_browser:
            open_browser(other.url, threading.Event())
    finally:
        signal.signal(signal.SIGTERM, before)
