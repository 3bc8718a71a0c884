"""The workshop's records: every entry of every wrench's log, and the sessions made from them."""

from evenbolt.database.bolts import BoltResult, Status
from evenbolt.database.file import back_up, database_path
from evenbolt.database.listing import Filter, SessionSummary
from evenbolt.database.records import Database, open_database
from evenbolt.database.session import Result, SessionRecord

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
