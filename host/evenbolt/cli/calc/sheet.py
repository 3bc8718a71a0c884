"""What the calculations share: their options, and a sheet that shows inputs and defaults."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from evenbolt.cli.common import plain, print_json, print_table
from evenbolt.cli.joint_options import text_option
from evenbolt.errors import InputError

if TYPE_CHECKING:
    from evenbolt.joint import Bolt, Friction

FrictionOption = Annotated[
    str | None, text_option("--friction", "X", "In the thread and under the head, such as 0.14.")
]
ThreadFrictionOption = Annotated[
    str | None, text_option("--thread-friction", "X", "In the thread alone.")
]
HeadFrictionOption = Annotated[
    str | None, text_option("--head-friction", "X", "Under the head alone.")
]
CoatingOption = Annotated[
    str | None,
    text_option("--coating", "NAME", "bare (default), phosphate, zinc, cadmium or oxide."),
]
LubricantOption = Annotated[
    str | None,
    text_option("--lubricant", "NAME", "dry, grease, oil (default) or mos2 (oil with MoS2)."),
]
OuterDiameterOption = Annotated[
    str | None, text_option("--outer-diameter", "LENGTH", "Of the bearing ring, with the hole's.")
]
HoleDiameterOption = Annotated[
    str | None, text_option("--hole-diameter", "LENGTH", "Inside the bearing ring.")
]
PlotOption = Annotated[Path | None, text_option("--plot", "FILE", "Draw the result as SVG.")]

_UNITS = {"_mm_per_n": "mm/N", "_nm": "N·m", "_n": "N", "_mm": "mm", "_mpa": "MPa"}


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return float(f"{value:.7g}") if isinstance(value, float) else value


def parse(key: str, text: str | None, flag: str = "") -> float | None:
    """An option's value, in the unit that ends `key`."""
    from evenbolt.quantities import FACTOR, FORCE, LENGTH, MODULUS, TORQUE

    kinds = {"N·m": TORQUE, "N": FORCE, "mm": LENGTH, "MPa": MODULUS}
    name, unit = _name_and_unit(key)
    flag = flag or "--" + name.replace(" ", "-")
    return None if text is None else kinds.get(unit, FACTOR).parse(text, flag)


def _name_and_unit(key: str) -> tuple[str, str]:
    suffix = next((suffix for suffix in _UNITS if key.endswith(suffix)), "")
    return key.removesuffix(suffix).replace("_", " "), _UNITS.get(suffix, "")


class Sheet:
    """Collects one calculation, then prints it for people or as JSON."""

    def __init__(self) -> None:
        self.inputs: dict[str, Any] = {}
        self.defaults: list[str] = []
        self.results: dict[str, Any] = {}
        self.notes: list[str] = []
        self._tables: list[tuple[Sequence[str], list[Sequence[object]]]] = []

    def show(self, key: str, value: object, stated: object) -> None:
        """List an input, as a default if nothing was `stated` for it."""
        self.inputs[key] = value
        if stated is None:
            self.defaults.append(key)

    def number(self, key: str, text: str | None, default: float) -> float:
        value = parse(key, text)
        self.show(key, default if value is None else value, text)
        return default if value is None else value

    def table(self, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        self._tables.append((headers, list(rows)))

    def bolt(
        self,
        thread: str | None,
        grade: str | None,
        bearing: str | None = None,
        ring: tuple[str | None, str | None] = (None, None),
        need_class: bool = False,
        yield_strength: str | None = None,
    ) -> "Bolt":
        from evenbolt.joint import Bolt
        from evenbolt.joint.spec import build_joint

        joint = build_joint(
            {"thread": thread, "class": grade, "yield_strength": yield_strength}, need_class=False
        )
        if need_class and not (joint.grade or joint.yield_mpa):
            raise InputError("--class: missing; give one such as 10.9")
        outer, hole = parse("outer_diameter_mm", ring[0]), parse("hole_diameter_mm", ring[1])
        face: float | tuple[float, float] | None = parse("bearing_diameter_mm", bearing)
        if outer is not None and hole is not None and face is None:
            face = (outer, hole)
        elif ring != (None, None):
            raise InputError(
                "give either --bearing-diameter, or both --outer-diameter and --hole-diameter"
            )
        bolt = Bolt(
            joint.thread, joint.grade or None, bearing_mm=face, yield_mpa=joint.yield_mpa or None
        )
        self.show("thread", bolt.thread, thread)
        if grade:
            self.show("class", bolt.grade, grade)
        if isinstance(face, tuple):
            self.inputs |= {"outer_diameter_mm": outer, "hole_diameter_mm": hole}
        self.show("bearing_diameter_mm", bolt.bearing_mm, face)
        return bolt

    def friction(
        self,
        both: str | None,
        thread: str | None,
        head: str | None,
        coating: str | None,
        lubricant: str | None,
    ) -> tuple["Friction", "Friction", "Friction"]:
        """The least, the middle and the most; all the same for a stated friction."""
        from evenbolt.joint import Friction, table_friction

        if (both, thread, head) == (None, None, None):
            low, high = table_friction(coating or "bare", lubricant or "oil")
            self.show("coating", (coating or "bare").lower(), coating)
            self.show("lubricant", (lubricant or "oil").lower(), lubricant)
            self.inputs["thread_friction"] = [low.thread, high.thread]
            self.inputs["head_friction"] = [low.head, high.head]
            return low, Friction((low.thread + high.thread) / 2, (low.head + high.head) / 2), high
        if coating or lubricant:
            raise InputError("give either a friction, or --coating and --lubricant; not both")
        shared = parse("friction", both)
        in_thread = shared if thread is None else parse("thread_friction", thread)
        under_head = shared if head is None else parse("head_friction", head)
        if in_thread is None or under_head is None:
            raise InputError("--thread-friction and --head-friction go together, or use --friction")
        self.inputs["thread_friction"] = [in_thread, in_thread]
        self.inputs["head_friction"] = [under_head, under_head]
        return (Friction(in_thread, under_head),) * 3

    def steel(self, text: str | None) -> str:
        from evenbolt.joint.names import STEELS, parse_choice

        steel = parse_choice(text or "alloy", STEELS, "--steel")
        self.show("steel", steel, text)
        return steel

    def preload_n(self, bolt: "Bolt", preload: str | None, steel: str | None) -> float:
        """As stated, else by the strength rule."""
        from evenbolt.joint.spec import quantity_value

        if preload is None:
            force_n = bolt.target_preload_n(steel=self.steel(steel))
        else:
            force_n = quantity_value("preload", preload, "--preload")
        bolt.check_preload(force_n)
        self.show("preload_n", force_n, preload)
        return force_n

    def print(self, as_json: bool) -> None:
        if as_json:
            head = {"inputs": self.inputs, "defaults": self.defaults}
            print_json(_rounded(head | self.results | {"notes": self.notes}))
            return
        rows = []
        for key, value in self.inputs.items():
            name, unit = _name_and_unit(key)
            values = dict.fromkeys(value if isinstance(value, list) else [value])
            shown = " to ".join(f"{v:.6g}" if isinstance(v, float) else str(v) for v in values)
            rows.append((name, f"{shown} {unit}".strip(), "default" * (key in self.defaults)))
        print_table(("Input", "Value", ""), rows, left=(0, 1, 2))
        for headers, body in self._tables:
            print()
            print_table(headers, body)
        if self.notes:
            print("", *map(plain, self.notes), sep="\n")
