"""Metric (ISO) and unified (UNC, UNF) 60° threads, and the strength of their bolts."""

from boltcore.fixed import PI_PPB, divide

# By size, the coarse pitch first. One string costs far less heap than a table of tuples.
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


def thread_names() -> "list[str]":
    """Metric ones, which start with "M", then unified ones; by size, the coarse pitch first."""
    return _THREADS.split()


def grade_names(thread: str = "") -> "list[str]":
    """From weak to strong: those that go with this thread, or all."""
    return [
        name for name in _GRADES.split() if not thread or (name[0] == "S") != (thread[0] == "M")
    ]


class Thread:
    """Basic dimensions. Raises ValueError for an unknown name; "M12" means the coarse pitch."""

    def __init__(self, name: str) -> None:
        at = _THREADS.find(" " + name + (" " if "x" in name or "-" in name else "x")) + 1
        if not at or " " in name:
            raise ValueError("unknown thread")
        self.name = name = _THREADS[at : _THREADS.find(" ", at)]
        if name[0] == "M":
            size, pitch = name[1:].split("x")
            whole, _, fraction = pitch.partition(".")
            diameter_nm = int(size) * 1_000_000
            pitch_nm = int(whole + (fraction + "000000")[:6])
        else:
            parts = name.split("-")
            pitch_nm = divide(25_400_000, int(parts.pop()))
            diameter_nm = 0
            for part in parts:
                above, _, below = part.partition("/")
                diameter_nm += 25_400_000 * int(above) // int(below or "1")
        self.diameter_um = divide(diameter_nm, 1000)
        self.pitch_um = divide(pitch_nm, 1000)
        self.pitch_nm = pitch_nm
        self.d2_nm = diameter_nm - divide(6495 * pitch_nm, 10_000)  # pitch diameter
        self.d1_nm = diameter_nm - divide(10_825 * pitch_nm, 10_000)  # minor diameter

    def force_n(self, stress_kpa: int) -> int:
        """The tension that puts this stress on the minor diameter's section."""
        return divide(stress_kpa * PI_PPB * self.d1_nm**2, 4 * 10**24)


def yield_mpa(grade: str, diameter_um: int = 0) -> int:
    """Raises ValueError for an unknown grade. SAE grades 2 and 5 are weaker in large sizes."""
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
