"""A bolt's stored trace, in the form that `replay` reads."""

import csv
import sys
from pathlib import Path
from typing import Any

from evenbolt.analysis.replay import Samples, decode_trace, trace_csv
from evenbolt.errors import InputError, OperationError
from evenbolt.outputs import write_text
from evenbolt.records.database import Database, SessionSummary
from evenbolt.records.export.formats import write_rows


def stored_trace(db: Database, summary: SessionSummary, number: int) -> Samples:
    """Of the probe that counts for the bolt with this number, from 1."""
    session = db.session(summary)
    bolt = next((bolt for bolt in session.bolts if bolt.index == number - 1), None)
    if bolt is None:
        raise InputError(f"session {summary.id} has no bolt {number}")
    place = f"session {summary.id}, bolt {number}"
    if bolt.probe is None:
        raise InputError(f"{place}: it was not probed, so it has no trace")
    pieces = db.traces(summary, bolt).get(bolt.probe_seq)
    if not pieces:
        raise OperationError(f"{place}: its trace was no longer whole on the wrench at the sync")
    try:
        return decode_trace(pieces)
    except ValueError as error:
        raise OperationError(f"{place}: {error}") from None


def write_trace(path: Path | None, kind: str, samples: Samples) -> int:
    text = trace_csv(samples)
    if kind != "csv":
        headers, *lines = csv.reader(text.splitlines())
        rows: list[list[Any]] = [
            [(cell or None) if name == "settings" else float(cell) for name, cell in pairs]
            for pairs in (zip(headers, line, strict=True) for line in lines)
        ]
        write_rows(path, kind, headers, rows, key="samples")
    elif path:
        write_text(path, text)
    else:
        sys.stdout.write(text)
    return len(samples.time_s)
