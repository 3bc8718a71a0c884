"""Metric and inch threads of 60°, Whitworth threads of 55°, and the strength of their bolts."""

from boltcore.fixed import PI_PPB, PPM, divide

# The usual ones by size, the coarse pitch first. One string costs less heap than a table.
_THREADS = (
    " M5x0.8 M5x0.5 M6x1 M6x0.75 M7x1 M7x0.75 M8x1.25 M8x1 M8x0.75 M9x1.25 M9x1"
    " M10x1.5 M10x1.25 M10x1 M11x1.5 M11x1.25 M11x1 M12x1.75 M12x1.5 M12x1.25 M12x1"
    " M14x2 M14x1.5 M14x1.25 M14x1 M16x2 M16x1.5 M16x1 M18x2.5 M18x2 M18x1.5 M18x1"
    " M20x2.5 M20x2 M20x1.5 M20x1 M22x2.5 M22x2 M22x1.5 M22x1 M24x3 M24x2 M24x1.5 M24x1"
    " M27x3 M27x2 M27x1.5 M27x1 M30x3.5 M30x3 M30x2 M30x1.5 M30x1"
    " 1/4-20 1/4-28 5/16-18 5/16-24 3/8-16 3/8-24 7/16-14 7/16-20 1/2-13 1/2-20 9/16-12 9/16-18"
    " 5/8-11 5/8-18 3/4-10 3/4-16 7/8-9 7/8-14 1-8 1-12 1-1/8-7 1-1/8-12 "
)
_GRADES = " 3.6 4.6 4.8 5.6 5.8 6.8 8.8 9.8 10.9 12.9 SAE2 SAE5 SAE8 "
_WHITWORTH = (" BSW", " BSF")
_INCH_NM = 25_400_000


def thread_names() -> "list[str]":
    """Metric ones, which start with "M", then unified ones; by size, the coarse pitch first."""
    return _THREADS.split()


def grade_names(thread: str = "") -> "list[str]":
    """From weak to strong: those that go with this thread, or all."""
    return [
        name for name in _GRADES.split() if not thread or (name[0] == "S") != (thread[0] == "M")
    ]


def _millionths(text: str) -> int:
    """Of "1.25" or "7/16"."""
    above, slash, below = text.partition("/")
    whole, _, fraction = above.partition(".")
    parts = int(below) if slash else 1
    return parts and (int(whole) * PPM + int((fraction + "000000")[:6])) // parts


class Thread:
    """Basic dimensions from a name: "M13x1.25", "1-1/8-7", "3/8-20 BSF"; "M12" is the coarse one.

    Raises ValueError unless the diameter is 3 to 64 mm, and from 4 to 64 times the pitch.
    """

    def __init__(self, name: str) -> None:
        at = _THREADS.find(" " + name + "x") + 1
        self.name = name = _THREADS[at : _THREADS.find(" ", at)] if at else name
        whitworth = name[-4:] in _WHITWORTH
        if name[:1] == "M":
            numbers = name[1:]
            diameter_nm, pitch_nm = map(_millionths, numbers.split("x"))
        else:
            numbers = name[:-4] if whitworth else name
            inches = [_millionths(part) for part in numbers.split("-")]
            pitch_nm = divide(_INCH_NM * PPM, inches.pop() or 1)
            diameter_nm = sum(inches) * _INCH_NM // PPM
        if numbers.strip("0123456789./-x") or not (
            3 * PPM <= diameter_nm <= 64 * PPM and 4 * pitch_nm <= diameter_nm <= 64 * pitch_nm
        ):
            raise ValueError("unknown thread")
        self.diameter_um = divide(diameter_nm, 1000)
        self.pitch_um = divide(pitch_nm, 1000)
        self.pitch_nm = pitch_nm
        self.flank_cos_ppb = 887_010_833 if whitworth else 866_025_404
        # The pitch diameter, the minor diameter and the bolt's root lie so far below the diameter.
        depths = (6403, 12_807, 12_807) if whitworth else (6495, 10_825, 12_269)
        self.d2_nm, self.d1_nm, d3_nm = (
            diameter_nm - divide(depth * pitch_nm, 10_000) for depth in depths
        )
        self.d0_nm = (self.d2_nm + d3_nm) // 2  # of the stress area

    def force_n(self, stress_kpa: int, diameter_nm: int = 0) -> int:
        """The tension that puts this stress on a round section; by default the minor diameter's."""
        return divide(stress_kpa * PI_PPB * (diameter_nm or self.d1_nm) ** 2, 4 * 10**24)


_latest: "list[Thread]" = []


def thread_of(name: str) -> Thread:
    """Keeps the latest, since one target asks for it many times. Do not change it."""
    for thread in _latest:
        if thread.name == name:
            return thread
    thread = Thread(name)
    _latest[:] = [thread]
    return thread


def yield_mpa(grade: str, diameter_um: int = 0) -> int:
    """The nominal one. Raises ValueError for an unknown grade. Large SAE 2 and 5 are weaker."""
    if " " in grade or " " + grade + " " not in _GRADES:
        raise ValueError("unknown class")
    if grade == "SAE2":
        return 248 if diameter_um > 19_050 else 393
    if grade == "SAE5":
        return 558 if diameter_um > 25_400 else 634
    if grade == "SAE8":
        return 896
    tensile, share = grade.split(".")
    return 10 * int(tensile) * int(share)


def least_yield_mpa(grade: str, diameter_um: int) -> int:
    """ISO 898-1's minimum for the classes that VDI 2230 covers; for the others, the nominal one."""
    if grade == "8.8" and diameter_um > 16_000:
        return 660
    return {"10.9": 940, "12.9": 1100}.get(grade) or yield_mpa(grade, diameter_um)
