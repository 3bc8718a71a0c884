"""The options that pick sessions, for `sessions` and `export`."""

from typing import TYPE_CHECKING, Annotated

import typer

from evenbolt.cli.joint_options import text_option
from evenbolt.errors import InputError

if TYPE_CHECKING:
    from evenbolt.records.database import Filter

SinceOption = Annotated[str | None, text_option("--since", "DATE", "From this day: 2026-03-01.")]
UntilOption = Annotated[str | None, text_option("--until", "DATE", "Up to and with this day.")]
UndatedFlag = Annotated[bool, typer.Option("--undated", help="Only sessions without a date.")]
WrenchOption = Annotated[str | None, text_option("--wrench", "TEXT", "In the wrench's name or id.")]
JobOption = Annotated[str | None, text_option("--job", "TEXT", "In the job's name.")]
WorkOrderOption = Annotated[str | None, text_option("--work-order", "TEXT", "In the work order.")]
CustomerOption = Annotated[str | None, text_option("--customer", "TEXT", "In the customer.")]
EngineOption = Annotated[str | None, text_option("--engine", "TEXT", "In the engine.")]
ResultOption = Annotated[
    str | None,
    text_option("--result", "RESULT", "passed, attention, failed, unfinished or measured."),
]
LanguageOption = Annotated[
    str, typer.Option("--language", metavar="CODE", help="Of the texts, such as en or uk.")
]


def filter_from_options(
    since: str | None,
    until: str | None,
    undated: bool,
    result: str | None,
    session: int | None = None,
    **texts: str | None,
) -> "Filter":
    from evenbolt.joint.names import parse_choice
    from evenbolt.records.database import Filter, Result
    from evenbolt.records.database.listing import parse_day

    first = None if since is None else parse_day(since, "--since")
    last = None if until is None else parse_day(until, "--until")
    if first and last and first > last:
        raise InputError("--since is later than --until")
    if undated and (first or last):
        raise InputError("--undated cannot go with --since or --until")
    wanted = Result(parse_choice(result, list(Result), "--result")) if result else None
    return Filter(session=session, since=first, until=last, undated=undated, result=wanted, **texts)
