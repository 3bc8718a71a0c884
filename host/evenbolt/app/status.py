"""What the links are doing, and how the last thing that the user asked for ended."""

import contextlib
import itertools
import time
from collections.abc import Iterator
from dataclasses import dataclass, field

_GOOD_NEWS_S = 30.0
_MOMENT_S = 2.0


@dataclass(eq=False)
class Activity:
    key: str  # in wording.tsv
    name: str
    share: float | None = None  # of the work, where that is known
    shown_from_s: float = 0

    @property
    def shown(self) -> bool:
        return time.monotonic() >= self.shown_from_s


@dataclass(frozen=True)
class Notice:
    name: str
    key: str = ""
    values: dict[str, object] = field(default_factory=dict)
    error: Exception | None = None
    at_s: float = field(default_factory=time.monotonic)


class Status:
    """Any thread may change it. An open page follows `revision`."""

    def __init__(self) -> None:
        self.activities: list[Activity] = []
        self._notice: Notice | None = None
        self._revisions = itertools.count(1)
        self.revision = 0

    def changed(self) -> None:
        self.revision = next(self._revisions)

    @property
    def notice(self) -> Notice | None:
        """A failure stays until it is dismissed or replaced; good news goes by itself."""
        notice = self._notice
        fresh = notice and (notice.error or time.monotonic() < notice.at_s + _GOOD_NEWS_S)
        return notice if fresh else None

    def tell(self, notice: Notice | None) -> None:
        self._notice = notice
        self.changed()

    def begin(self, key: str, name: str, unasked: bool = False) -> Activity:
        """Routine work that is over in a moment is not shown."""
        activity = Activity(key, name, shown_from_s=time.monotonic() + _MOMENT_S * unasked)
        self.activities.append(activity)
        self.changed()
        return activity

    @contextlib.contextmanager
    def finishing(self, activity: Activity) -> Iterator[None]:
        try:
            yield
        finally:
            self.activities.remove(activity)
            self.changed()

    def advance(self, activity: Activity, done: int, total: int) -> None:
        activity.share = min(1.0, done / total) if total else None
        self.changed()
