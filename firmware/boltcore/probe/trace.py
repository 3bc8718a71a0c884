"""A stroke's curve as it is logged. The PC decodes it; see docs/reference/log-format.md."""

from boltcore.compat import const
from boltcore.formats.packing import pack, put_varint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.probe.stroke import Curve

TRACE_VERSION = const(1)


def encode(curve: "Curve", settings: "list[int]") -> bytes:
    columns = []
    for values in (curve.levels, curve.turns):
        out = bytearray()
        last = 0
        for value in values:
            put_varint(out, value - last << 1 if value >= last else (last - value << 1) - 1)
            last = value
        columns.append(out)
    head = [TRACE_VERSION, settings, curve.direction, curve.period_us, curve.exponent]
    return pack(head + columns)
