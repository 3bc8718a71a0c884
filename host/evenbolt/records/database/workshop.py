"""What the workshop itself keeps beside the records: its settings and its library of jobs."""

import sqlite3
from dataclasses import dataclass

from evenbolt.errors import InputError
from evenbolt.records.database.file import transaction


@dataclass(frozen=True)
class Settings:
    name: str = ""
    contact: str = ""
    language: str = ""
    logo: bytes = b""


@dataclass(frozen=True)
class LibraryJob:
    id: int | None  # None until it is saved
    name: str
    text: str  # a job file
    map_width_mm: int = 0
    picture: bytes = b""


class NameTaken(InputError):
    """A wrench keeps one job of each name, and so does the library."""


class Workshop:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def settings(self) -> Settings:
        return Settings(**dict(self._connection.execute("SELECT key, value FROM settings")))

    def change_settings(self, **values: str | bytes) -> None:
        """By the names of the fields of `Settings`."""
        with transaction(self._connection):
            self._connection.executemany("REPLACE INTO settings VALUES (?, ?)", values.items())

    def jobs(self) -> list[LibraryJob]:
        """By name, and without their pictures."""
        rows = self._connection.execute("SELECT id, name, text FROM jobs ORDER BY casefold(name)")
        return [LibraryJob(*row) for row in rows]

    def job(self, job_id: int) -> LibraryJob | None:
        row = self._connection.execute("SELECT * FROM jobs WHERE id = ?", (job_id,)).fetchone()
        return LibraryJob(*row) if row else None

    def save_job(self, job: LibraryJob) -> int:
        with transaction(self._connection):
            others = "SELECT 1 FROM jobs WHERE name = ? AND id IS NOT ?"
            if self._connection.execute(others, (job.name, job.id)).fetchone():
                raise NameTaken(f"the library has a job called '{job.name}' already")
            saved = self._connection.execute(
                "REPLACE INTO jobs VALUES (?, ?, ?, ?, ?) RETURNING id",
                (job.id, job.name, job.text, job.map_width_mm, job.picture),
            )
            return int(saved.fetchall()[0][0])

    def delete_job(self, job_id: int) -> None:
        with transaction(self._connection):
            self._connection.execute("DELETE FROM jobs WHERE id = ?", (job_id,))
