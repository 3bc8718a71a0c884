"""Decodes the pieces of trace that a wrench logs, one for each stroke."""

from collections.abc import Iterable

from boltcore.formats.packing import get_varint, unpack
from boltcore.probe.stroke import ANGLE_STEP_MDEG, LEVEL_BITS
from boltcore.probe.trace import TRACE_VERSION
from evenbolt.analysis.replay.samples import LEAST_SETTINGS, SETTING_NAMES, Samples

# The wrench keeps nothing of the rests between strokes, so these stand in for them.
_REST_SAMPLES = 10
_REST_STEP_US = 50_000


def _values(deltas: bytes) -> list[int]:
    values, value, at = [], 0, 0
    while at < len(deltas):
        code, at = get_varint(deltas, at)
        value += ~(code >> 1) if code & 1 else code >> 1
        if abs(value) > 0x7FFF:
            raise ValueError("damaged trace")
        values.append(value)
    return values


def _decode_piece(piece: bytes) -> tuple[list[int], int, list[int], list[int]]:
    """Settings, sample period, signed torques, and signed angles from the stroke's start."""
    match unpack(piece):
        case [int(version), *_] if version > TRACE_VERSION:
            raise ValueError(f"trace format {version} needs a newer evenbolt")
        case [
            int(),
            list(settings),
            (1 | -1) as way,
            int(period_us),
            int(exponent),
            bytes(levels),
            bytes(turns),
            *_,
        ] if (
            len(settings) >= LEAST_SETTINGS
            and all(isinstance(value, int) and 0 <= value < 10**9 for value in settings)
            and 0 < period_us < 1 << 40
            and 0 <= exponent < 32
        ):
            torques = [way * (level << exponent >> LEVEL_BITS) for level in _values(levels)]
            angles = [way * turn * ANGLE_STEP_MDEG for turn in _values(turns)]
            if torques and len(angles) in (0, len(torques)):
                return settings, period_us, torques, angles
    raise ValueError("damaged trace")


def decode_trace(pieces: Iterable[bytes]) -> Samples:
    """Raises ValueError for a piece that is damaged, or from a newer wrench."""
    rows = [(0, 0, 0)]  # µs, mN·m, mdeg
    settings: list[int] = []
    has_angle = True

    def rest() -> None:
        time_us, _, angle_mdeg = rows[-1]
        rows.extend((time_us + n * _REST_STEP_US, 0, angle_mdeg) for n in range(1, _REST_SAMPLES))

    for piece in pieces:
        settings, period_us, torques, angles = _decode_piece(piece)
        has_angle = has_angle and bool(angles)
        rest()
        time_us, _, angle_mdeg = rows[-1]
        for torque, angle in zip(torques, angles or [0] * len(torques), strict=True):
            time_us += period_us
            rows.append((time_us, torque, angle_mdeg + angle))
        rows.append((time_us + period_us, 0, rows[-1][2]))
    if not settings:
        raise ValueError("empty trace")
    rest()
    return Samples(
        [row[0] / 1e6 for row in rows],
        [row[1] / 1000 for row in rows],
        [row[2] / 1000 for row in rows] if has_angle else None,
        dict(zip(SETTING_NAMES, settings, strict=False)),
    )
