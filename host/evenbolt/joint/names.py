"""Classes and choices as people write them, turned into the core's own names."""

import difflib
import re
from collections.abc import Collection

from boltcore.bolt.threads import grade_names
from boltcore.formats import job
from evenbolt.errors import refusal, worded

STEELS = {"alloy": job.STEEL_ALLOY, "carbon": job.STEEL_CARBON}
MODELS = {"helix": job.MODEL_HELIX, "linear": job.MODEL_LINEAR}
RULES = {
    "strength": job.RULE_STRENGTH,
    "given": job.RULE_GIVEN,
    "tightness": job.RULE_TIGHTNESS,
    "even": job.RULE_EVEN,
    "manual": job.RULE_MANUAL,
}
PROCEDURES = {
    "rock": job.PROCEDURE_ROCK,
    "mark": job.PROCEDURE_MARK,
    "published": job.PROCEDURE_PUBLISHED,
    "none": job.PROCEDURE_NONE,
}
TOLERANCES = {"critical": job.TOLERANCE_CRITICAL, "important": job.TOLERANCE_IMPORTANT}


def name_of(choices: dict[str, int], value: int) -> str:
    return next(name for name, number in choices.items() if number == value)


def describe_bolt(joint: job.Joint) -> str:
    """Its thread and its strength, as far as that is stated."""
    strength = f"{joint.yield_mpa} MPa" if joint.yield_mpa else joint.grade
    return f"{joint.thread} {strength}".strip()


def nearest(word: str, known: Collection[str]) -> str | None:
    return next(iter(difflib.get_close_matches(word.lower()[:60], list(known), n=1)), None)


def parse_choice(text: str, known: Collection[str], place: str = "") -> str:
    word = text.strip().lower()
    if word in known:
        return word
    guess = nearest(word, known)
    hint = (
        worded("did_you_mean", guess=guess)
        if guess
        else worded("choose_from", known=", ".join(known))
    )
    raise refusal(place, worded("unknown_choice", text=text[:40], hint=hint))


def parse_grade(text: str, place: str = "") -> str:
    """`10,9` gives `10.9`; `grade 8` and `SAE 8` give `SAE8`."""
    written = re.sub(r"[\s-]|^class", "", text.strip().lower()).replace(",", ".")
    name = re.sub(r"^(sae)?(j429)?(grade|gr\.?)|^sae", "SAE", written)
    if name not in grade_names():
        raise refusal(
            place, worded("unknown_class", text=text[:40], known=", ".join(grade_names()))
        )
    return name
