"""`evenbolt report`: a session as one HTML file."""

from pathlib import Path
from typing import Annotated

import typer

from evenbolt.cli.common import (
    DatabaseOption,
    ForceFlag,
    JsonFlag,
    example,
    new_app,
    plain,
    print_json,
)
from evenbolt.cli.session_options import LanguageOption
from evenbolt.outputs import check_replaceable

app = new_app()


@app.command(epilog=example("evenbolt report", "evenbolt report 1 --language uk --out head.html"))
def report(
    session: Annotated[
        int | None, typer.Argument(help="Its number in 'evenbolt sessions'. Default: the latest.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: report-SESSION.html.")
    ] = None,
    sheet: Annotated[
        bool, typer.Option("--sheet", help="The customer's one-page sheet instead.")
    ] = False,
    language: LanguageOption = "en",
    db: DatabaseOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Write a session's report as one HTML file, for a phone or for printing on A4."""
    from evenbolt.records.database import open_database
    from evenbolt.records.report import write_customer_sheet, write_report

    with open_database(db, writing=False) as database:
        summary = database.summary(session)
        out = out or Path(f"{'sheet' if sheet else 'report'}-{summary.id}.html")
        check_replaceable(out, force)
        (write_customer_sheet if sheet else write_report)(database, summary.id, out, language)
    if as_json:
        print_json({"report": str(out), "session": summary.id, "result": summary.result})
    else:
        print(plain(f"Wrote {out}: session {summary.id}, {summary.job}, {summary.result}."))
