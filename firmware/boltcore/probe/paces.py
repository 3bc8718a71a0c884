"""The hand's speed wanders along a slide, which shows how this bolt's friction depends on speed."""

from array import array

from boltcore.compat import const
from boltcore.fixed import PPM
from boltcore.probe import limits
from boltcore.probe.landmarks import TRAVEL_MDEG, Landmarks
from boltcore.probe.line import Line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.probe.stroke import Side

_FASTEST = const(256)


class Paces:
    """A pace is nearly the speed's logarithm: from -256 at rest, through 0 at the usual speed."""

    def __init__(self, marks: Landmarks, level: int) -> None:
        """`level` is the stroke's sliding torque."""
        self._marks, self._level = marks, level
        x, back = marks.x, marks.samples(limits.SPEED_MS)
        usual = limits.USUAL_MDEG_PER_S * back // TRAVEL_MDEG * marks.period_us // PPM + 1
        self._paces = array("h", range(marks.end + 1))
        for at in range(marks.end + 1):
            run = max(0, x[at] - x[max(0, at - back)])
            self._paces[at] = (run - usual) * _FASTEST // (run + usual)

    def along(self, line: Line, origin: int, near: int, far: int) -> "tuple[Side, tuple[int, int]]":
        """The side and the sums of a line from sample `near` to `far`. It ends at `origin`."""
        x, y, first, last = self._marks.x, self._marks.y, min(near, far), max(near, far)
        pace, squares, products = Line(x, self._paces, first, last), 0, 0
        for at in range(first, last + 1):
            off = self._paces[at] - pace.at(x[at])
            weighted = off * max(0, x[at] - x[at - 1])
            squares += weighted * off
            products += weighted * (y[at] - line.at(x[at]))
        near_mdeg, far_mdeg = (abs(x[at] - origin) * TRAVEL_MDEG + 1 for at in (near, far))
        side = near_mdeg, far_mdeg, self._marks.per_unit_mnm(line), pace.at(origin), pace.at(x[far])
        return side, (squares, products * PPM // self._level)
