"""From the ratio of loosening to tightening torque to friction and torque per clamp force.

Torque per force is a length: 1 µN·m per kN is 1 nm.
"""

from boltcore.bolt.threads import thread_of
from boltcore.compat import const
from boltcore.fixed import PI_PPB, PPM, divide
from boltcore.formats.job import MODEL_LINEAR, Joint

_PPB = const(1_000_000_000)
_FIRST_GUESS_PPM = const(140_000)

# A friction angle of 45°. The ratio peaks about here, so it cannot tell higher frictions apart.
MAX_FRICTION_PPM = const(866_000)

_solved: "dict[tuple[str, int, int], int]" = {}  # the latest: a target and its limits share it


class Helix:
    """The exact torque equations of one joint."""

    def __init__(self, joint: Joint) -> None:
        self._joint = joint
        self.thread = thread = thread_of(joint.thread)
        self.bearing_nm = joint.bearing_um * 1000 or thread.diameter_um * 1300
        self.lead_ppb = divide(thread.pitch_nm * _PPB * _PPB, PI_PPB * thread.d2_nm)  # tan ψ

    def _thread_pm(self, friction_ppm: int, direction: int) -> int:
        slope = friction_ppm * 10**12 // self.thread.flank_cos_ppb  # tan ρ
        lead = direction * self.lead_ppb
        return self.thread.d2_nm * 500 * (slope + lead) // (_PPB - slope * lead // _PPB)

    def _total_pm(self, friction_ppm: int, direction: int) -> int:
        return self._thread_pm(friction_ppm, direction) + friction_ppm * self.bearing_nm // 2000

    def thread_unm(self, friction_ppm: int, direction: int = 1) -> int:
        """The part of the torque per kN that twists the shank."""
        return divide(self._thread_pm(friction_ppm, direction), 1000)

    def torque_unm(self, friction_ppm: int, direction: int = 1) -> int:
        """Torque per kN, to tighten (1) or to loosen (-1), with equal friction throughout."""
        return divide(self._total_pm(friction_ppm, direction), 1000)

    def friction_ppm(self, ratio: int) -> int:
        """The friction that gives this ratio (ppm), or 0 if none does."""
        key = (self.thread.name, self.bearing_nm, ratio)
        friction_ppm = _solved.get(key)
        if friction_ppm is None:
            _solved.clear()
            friction_ppm = _solved[key] = self._search_ppm(ratio)
        return friction_ppm

    def _search_ppm(self, ratio: int) -> int:
        low, high, guess = 0, MAX_FRICTION_PPM + 1, _FIRST_GUESS_PPM
        last, last_gap = 0, -self._thread_pm(0, 1) * (PPM + ratio)
        while high - low > 1:
            gap = self._total_pm(guess, -1) * PPM - ratio * self._total_pm(guess, 1)
            low, high = (guess, high) if gap < 0 else (low, guess)
            # The gap is nearly a straight line, so a secant takes a third of a bisection's steps.
            crossing = guess - gap * (guess - last) // (gap - last_gap or 1)
            last, last_gap = guess, gap
            inside = low < crossing <= high
            guess = min(crossing, high - 1) if inside else (low + high) >> 1
        return high if ratio > 0 and high <= MAX_FRICTION_PPM else 0

    def solve(self, ratio: int) -> "tuple[int, int]":
        """The friction, and the running torque per kN by the joint's model and correction.

        Each is 0 if the ratio (ppm) has none.
        """
        friction_ppm = self.friction_ppm(ratio)
        if not 0 < ratio < PPM:
            return friction_ppm, 0
        if self._joint.model == MODEL_LINEAR:
            per_kn_unm = divide(self.thread.pitch_nm * _PPB * PPM, PI_PPB * (PPM - ratio))
        else:
            per_kn_unm = friction_ppm and self.torque_unm(friction_ppm)
        return friction_ppm, divide(per_kn_unm * PPM, PPM + self._joint.correction_ppm)


def torque_per_kn_unm(joint: Joint, ratio: int) -> int:
    return Helix(joint).solve(ratio)[1]
