"""`evenbolt sessions`: find a session, look at it, and say whose it is."""

import os
from dataclasses import replace
from datetime import datetime
from typing import Annotated

import typer

from evenbolt.cli import session_options as pick
from evenbolt.cli.common import (
    DatabaseOption,
    JsonFlag,
    example,
    new_app,
    plain,
    print_json,
    print_table,
)
from evenbolt.cli.joint_options import text_option
from evenbolt.errors import InputError

app = new_app("List the recorded sessions, latest first.")

SessionArgument = Annotated[int, typer.Argument(metavar="SESSION", help="Its number in the list.")]
LimitOption = Annotated[
    int, typer.Option("--limit", min=0, metavar="N", help="Only the latest N; 0 for all.")
]


def _when(moment: datetime | None) -> str:
    return moment.strftime("%Y-%m-%d %H:%M") if moment else "undated"


def _wrench(name: str, simulated: bool) -> str:
    return f"{name} (simulated)" if simulated else name


@app.callback(
    invoke_without_command=True,
    epilog=example("evenbolt sessions --since 2026-03-01 --job head --result passed"),
)
def sessions(
    context: typer.Context,
    since: pick.SinceOption = None,
    until: pick.UntilOption = None,
    undated: pick.UndatedFlag = False,
    wrench: pick.WrenchOption = None,
    job: pick.JobOption = None,
    work_order: pick.WorkOrderOption = None,
    customer: pick.CustomerOption = None,
    engine: pick.EngineOption = None,
    result: pick.ResultOption = None,
    limit: LimitOption = 50,
    db: DatabaseOption = None,
    as_json: JsonFlag = False,
) -> None:
    if name := context.invoked_subcommand:
        if any((since, until, undated, wrench, job, work_order, customer, engine, result)):
            raise InputError(f"filters are for the list; put the options of '{name}' after it")
        context.default_map = {name: {"as_json": as_json}}
        if db:
            os.environ["EVENBOLT_DB"] = str(db)
        return
    from evenbolt.records.database import open_database

    texts = {"wrench": wrench, "job": job, "work_order": work_order, "customer": customer}
    wanted = pick.filter_from_options(since, until, undated, result, None, engine=engine, **texts)
    with open_database(db, writing=False) as database:
        found = list(database.sessions(wanted, limit))
        total = len(found) if len(found) != limit else database.count_sessions(wanted)
        dateless = replace(wanted, since=None, until=None, undated=True)
        left_out = database.count_sessions(dateless) if since or until else 0
        empty = not found and not database.count_sessions()
    if as_json:
        listed = [summary.as_json() for summary in found]
        print_json({"sessions": listed, "total": total, "undated_left_out": left_out})
        return
    if empty:
        print(f"No sessions in {plain(database.path)} yet; 'evenbolt sync' collects them.")
    elif not found:
        print("No session matches.")
    else:
        columns: dict[str, list[object]] = {
            "Session": [s.id for s in found],
            "Started": [_when(s.started) for s in found],
            "Result": [s.result for s in found],
            "Good": [f"{s.bolts_ok}/{s.bolts}" for s in found],
            "Job": [s.job or s.mode for s in found],
            "Work order": [s.work_order for s in found],
            "Customer": [s.customer for s in found],
            "Engine": [s.engine for s in found],
            "Wrench": [_wrench(s.wrench, s.simulated) for s in found],
        }
        columns = {header: cells for header, cells in columns.items() if any(cells)}
        print_table(list(columns), zip(*columns.values(), strict=True), left=(1, 2, *range(4, 9)))
    if total > len(found):
        print(f"The latest {len(found)} of {total}; --limit 0 lists them all.")
    if left_out:
        print(f"Left out for want of a date: {left_out}; --undated lists them.")


@app.command(epilog=example("evenbolt sessions show 1"))
def show(session: SessionArgument, db: DatabaseOption = None, as_json: JsonFlag = False) -> None:
    """Show one session, bolt by bolt."""
    from evenbolt.records.database import open_database
    from evenbolt.records.export.bolts import BOLT_HEADERS, bolt_values
    from evenbolt.records.report.remarks import session_remarks
    from evenbolt.records.report.wording import Wording

    with open_database(db, writing=False) as database:
        summary = database.summary(session)
        record = database.session(summary)
    say = Wording("en")
    warnings = session_remarks(record, say)
    bolts = [dict(zip(BOLT_HEADERS, row, strict=True)) for row in bolt_values(record, True, say)]
    if as_json:
        print_json(summary.as_json() | {"bolt_results": bolts, "warnings": warnings})
        return
    print(plain(f"Session {summary.id}: {summary.job or summary.mode}: {summary.result}"))
    facts = {
        "Started": _when(summary.started),
        "Wrench": _wrench(summary.wrench, summary.simulated),
        "Work order": summary.work_order,
        "Customer": summary.customer,
        "Engine": summary.engine,
        "Note": summary.note,
    }
    print("".join(f"  {label}: {plain(text)}\n" for label, text in facts.items() if text))
    columns = {
        "Bolt": ("bolt", "{}"),
        "Ratio": ("ratio", "{:.3f}"),
        "Target N·m": ("target_nm", "{:.1f}"),
        "Torque N·m": ("torque_nm", "{:.1f}"),
        "Estimated force N": ("estimated_preload_n", "{}"),
        "±%": ("uncertainty_pct", "{:.1f}"),
        "Status": ("status", "{}"),
    }
    rows = (
        [bolt[key] and form.format(bolt[key]) for key, form in columns.values()] for bolt in bolts
    )
    print_table(list(columns), rows, left=(0, 6))
    for bolt in bolts:
        if bolt["reason"]:
            fate = "must be replaced" if bolt["replace"] else "has no target"
            print(f"Bolt {bolt['bolt']} {fate}: {bolt['reason']}.")
    for warning in warnings:
        print(plain(f"Warning: {warning}"))


@app.command(epilog=example('evenbolt sessions annotate 1 --customer "Depot 4" --engine ZIL-4471'))
def annotate(
    session: SessionArgument,
    customer: Annotated[str | None, text_option("--customer", "TEXT", "Whose it is.")] = None,
    engine: Annotated[
        str | None, text_option("--engine", "TEXT", "Its number; reports compare sessions by it.")
    ] = None,
    note: Annotated[str | None, text_option("--note", "TEXT", "Shown in the report.")] = None,
    db: DatabaseOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Add a customer, an engine or a note. An empty text clears one."""
    from evenbolt.records.database import open_database

    if customer is engine is note is None:
        raise InputError("nothing to add; give --customer, --engine or --note")
    with open_database(db, writing=False) as database:
        database.annotate(session, customer, engine, note)
        summary = database.summary(session)
    if as_json:
        print_json(summary.as_json())
    else:
        print(f"Session {session} is annotated.")


@app.command(epilog=example("evenbolt sessions events"))
def events(limit: LimitOption = 50, db: DatabaseOption = None, as_json: JsonFlag = False) -> None:
    """List the wrenches' overloads, restarts and errors."""
    from evenbolt.records.database import open_database

    with open_database(db, writing=False) as database:
        found = database.wrench_events(limit)
    if as_json:
        print_json({"events": [event.as_json() for event in found]})
    elif found:
        rows = ((_when(e.time), _wrench(e.wrench, e.simulated), e.name, e.detail) for e in found)
        print_table(("Time", "Wrench", "Event", "Detail"), rows, left=range(4))
    else:
        print("No wrench has logged an event.")
