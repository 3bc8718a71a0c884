"""The workshop's records: every entry of every wrench's log, and the sessions made from them."""

from evenbolt.records.database.bolts import BoltResult, Status
from evenbolt.records.database.file import back_up, database_path
from evenbolt.records.database.listing import Filter, SessionSummary
from evenbolt.records.database.records import Database, open_database
from evenbolt.records.database.session import Result, SessionRecord

__all__ = [
    "BoltResult",
    "Database",
    "Filter",
    "Result",
    "SessionRecord",
    "SessionSummary",
    "Status",
    "back_up",
    "database_path",
    "open_database",
]
