"""The one way in for files that people write: bytes → text or workbook → grid → table."""

from evenbolt.inputs.headers import Column
from evenbolt.inputs.readings import BoltReadings, Readings, read_readings
from evenbolt.inputs.table import Row, Table, read_table
from evenbolt.inputs.text import read_text
from evenbolt.inputs.trace import Trace, read_trace
from evenbolt.numbers import ANGLE, FORCE, LENGTH, MASS, NUMBER, TIME, TORQUE

__all__ = [
    "ANGLE",
    "FORCE",
    "LENGTH",
    "MASS",
    "NUMBER",
    "TIME",
    "TORQUE",
    "BoltReadings",
    "Column",
    "Readings",
    "Row",
    "Table",
    "Trace",
    "read_readings",
    "read_table",
    "read_text",
    "read_trace",
]
