"""`evenbolt export`: bolt records or one trace, for a spreadsheet or a program."""

from pathlib import Path
from typing import Annotated

import typer

from evenbolt.cli import session_options as pick
from evenbolt.cli.common import (
    DatabaseOption,
    ForceFlag,
    JsonFlag,
    example,
    new_app,
    plain,
    print_json,
)
from evenbolt.cli.joint_options import text_option
from evenbolt.errors import InputError
from evenbolt.outputs import check_replaceable

app = new_app()


@app.command(
    epilog=example(
        "evenbolt export --since 2026-03-01 --out bolts.xlsx",
        "evenbolt export 1 --trace 5 --out bolt-5.csv",
    )
)
def export(
    session: Annotated[
        int | None, typer.Argument(help="Only this session. Default: all that match.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: standard output.")
    ] = None,
    format_name: Annotated[
        str | None, text_option("--format", "csv|xlsx|json", "Default: by the file's name.")
    ] = None,
    trace: Annotated[
        int | None, typer.Option(metavar="BOLT", help="This bolt's probe trace, for 'replay'.")
    ] = None,
    since: pick.SinceOption = None,
    until: pick.UntilOption = None,
    undated: pick.UndatedFlag = False,
    wrench: pick.WrenchOption = None,
    job: pick.JobOption = None,
    work_order: pick.WorkOrderOption = None,
    customer: pick.CustomerOption = None,
    engine: pick.EngineOption = None,
    result: pick.ResultOption = None,
    language: pick.LanguageOption = "en",
    db: DatabaseOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Export a row for each bolt, or one bolt's trace, as CSV, XLSX or JSON."""
    from evenbolt.records.database import open_database
    from evenbolt.records.export.bolts import HEADERS, bolt_rows
    from evenbolt.records.export.formats import choose_format, write_rows
    from evenbolt.records.report.wording import Wording

    kind = choose_format(out, format_name, "json" if as_json else "csv")
    if as_json and out is None and kind != "json":
        raise InputError(f"--json and {kind} cannot share standard output; add --out FILE")
    check_replaceable(out, force)
    texts = {"wrench": wrench, "job": job, "work_order": work_order, "customer": customer}
    wanted = pick.filter_from_options(
        since, until, undated, result, session, engine=engine, **texts
    )
    with open_database(db, writing=False) as database:
        if session is not None or not database.path.exists():
            database.summary(session)
        if trace is None:
            bolts = bolt_rows(database, wanted, kind == "json", Wording(language))
            rows = write_rows(out, kind, HEADERS, bolts)
        elif session is None:
            raise InputError("--trace needs a session, as in 'evenbolt export 1 --trace 5'")
        else:
            from evenbolt.records.export.trace import stored_trace, write_trace

            rows = write_trace(out, kind, stored_trace(database, database.summary(session), trace))
    if out and as_json:
        print_json({"export": str(out), "format": kind, "rows": rows})
    elif out:
        print(plain(f"Wrote {out}; rows: {rows}."))
