"""Threads as people write them, turned into the core's own names."""

import re
import unicodedata
from fractions import Fraction

from boltcore.bolt.threads import Thread, thread_names
from evenbolt.errors import refusal, worded

# A Cyrillic keyboard gives look-alike letters.
_SPELLING = str.maketrans("мх×*,–—‑⁄", "mxxx.---/", '"″”')
_NUMBER = r"\d{1,3}(?:\.\d{1,4})?"
_METRIC = re.compile(
    # No inch thread has so few turns, so "12x1.25" needs no M.
    r"(?:m ?|(?=\d\d? ?(?:mm ?)?x ?[0-3](?!\d)))"
    rf"(?P<size>{_NUMBER})(?: ?mm)?(?: ?[-x] ?p?(?P<pitch>{_NUMBER}))?(?: ?mm)?(?:[- ]+\d[gh])?",
    re.ASCII,
)
_INCH = re.compile(
    r"(?P<size>(?:\d[- ])?\d{1,2}/[1-9]\d?|\d?\.\d{1,4}|#?\d{1,2})(?: ?in)?"
    rf"(?: ?[-x] ?(?P<tpi>{_NUMBER}))?(?: ?tpi)? ?-?"
    r"(?P<series>un[cfs]?|n[cf]|unef|bs[wfc]|whitworth)?(?:[- ]+[123][ab])?",
    re.ASCII,
)
_NUMBERED_SIZES = {"5": "0.125", "6": "0.138", "8": "0.164", "10": "0.19", "12": "0.216"}
_WHITWORTH = {"bsw": " BSW", "whitworth": " BSW", "bsf": " BSF"}

# Standard ones beyond those that the wrench lists; within a size, the coarse pitch first.
_MORE_METRIC = "M3x0.5 M4x0.7 M33x3.5 M36x4 M39x4 M42x4.5 M48x5 M56x5.5 M64x6"
_MORE_UNIFIED = "0.164-32 0.164-36 0.19-24 0.19-32 0.216-24 0.216-28 1-1/4-7 1-1/4-12"
_BSW = "1/4-20 5/16-18 3/8-16 7/16-14 1/2-12 9/16-12 5/8-11 3/4-10 7/8-9 1-8"
_BSF = "1/4-26 5/16-22 3/8-20 7/16-18 1/2-16 9/16-16 5/8-14 3/4-12 7/8-11 1-10"
_USUAL = [
    *thread_names(),
    *_MORE_METRIC.split(),
    *_MORE_UNIFIED.split(),
    *(f"{name} BSW" for name in _BSW.split()),
    *(f"{name} BSF" for name in _BSF.split()),
]
_COARSE_TURNS = 9  # coarse threads have about so many pitches in a diameter, or fewer


def _size(name: str) -> str:
    return name.rpartition("x" if name.startswith("M") else "-")[0]


def _usual(size: str) -> list[str]:
    return [name for name in _USUAL if _size(name) == size]


def _plain(number: str) -> str:
    return f"{float(number):.10g}"


def _inch_size(written: str) -> str:
    if numbered := _NUMBERED_SIZES.get(written.lstrip("#")):
        return numbered
    if written.startswith("#") or "." in written:
        return _plain(written.replace("#", "-"))
    whole, part = divmod(sum(map(Fraction, re.split("[- ]", written))), 1)
    return "-".join(str(each) for each in (whole, part) if each)


def _candidates(written: str) -> tuple[str, list[str]]:
    """The size, and the names that the text may mean."""
    if metric := _METRIC.fullmatch(written):
        size, pitch = f"M{_plain(metric['size'])}", metric["pitch"]
        return size, [f"{size}x{_plain(pitch)}"] if pitch else _usual(size)[:1]
    inch = _INCH.fullmatch(written)
    if not inch:
        return "", []
    size, series = _inch_size(inch["size"]), inch["series"]
    series = {"nc": "unc", "nf": "unf"}.get(series, series)
    suffix = _WHITWORTH.get(series, "")
    unified = [name for name in _usual(size) if " " not in name]
    standard = {"unc": unified[:1], "unf": unified[1:], "un": unified, None: unified}.get(
        series, [name for name in _usual(size) if suffix and name.endswith(suffix)]
    )
    if not inch["tpi"]:
        return size, standard
    name = f"{size}-{_plain(inch['tpi'])}{suffix}"
    contradicts_series = series in ("unc", "unf") and name in unified and name not in standard
    return size, [] if contradicts_series else [name]


def parse_thread(text: str, place: str = "") -> str:
    """`m12`, `M13 × 1,25` and `3/8 bsf` give `M12x1.75`, `M13x1.25` and `3/8-20 BSF`."""
    spaced = re.sub("[¼-¾⅛-⅞]", lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), text)
    size, names = _candidates(" ".join(spaced.lower().translate(_SPELLING).split()))
    hint = worded("thread_form")
    if len(names) == 1:
        try:
            return Thread(names[0]).name
        except ValueError:
            hint = worded("thread_limits")
    if _usual(size):
        hint = worded("thread_usual", usual=", ".join(_usual(size)))
    raise refusal(place, worded("unknown_thread", text=text[:40], hint=hint))


def is_unusual(thread: str) -> bool:
    """Such a thread exists, but may be a typing slip."""
    return thread not in _USUAL


def usual_pitches(thread: str) -> list[str]:
    """The standard threads of this one's size."""
    return _usual(_size(thread))


def is_coarse(thread: str) -> bool:
    core, usual = Thread(thread), usual_pitches(thread)
    if usual and not thread.endswith("BSW"):
        return core.pitch_nm >= Thread(usual[0]).pitch_nm
    return core.diameter_um <= _COARSE_TURNS * core.pitch_um
