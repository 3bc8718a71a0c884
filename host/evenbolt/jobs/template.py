"""A new job file from command-line options, with further keys as comments."""

import re
from typing import Any

from boltcore.formats.job import Job
from evenbolt.jobs.build import build_job
from evenbolt.jobs.schema import JOB_FILE_VERSION, validate
from evenbolt.jobs.write import EXAMPLE_NOTE, toml_lines
from evenbolt.joint.spec import QUANTITIES, option_name

_HINTS = {
    "work_order": ('"A-1024"', "shown in the records"),
    "order": ("[1, 3, 2, 4]", "the manual's; or an example: spiral, cross, circle"),
    "positions": ("[[0, 0], [70, 0]]", "x and y of every bolt in mm; or an example: rows, ring"),
    "stages": ("[30, 70, 100]", '%; or torques, "90°", "back off", "wait 5 min"'),
    "class": ('"10.9"', "for the safety limits, if you know it"),
    "yield_strength": ('"1100 MPa"', "in place of the class"),
    "dry": ("true", "the manual's torque is for dry threads"),
    "procedure": ('"rock"', "or mark, published, none"),
    "tolerance": ('"important"', "+5/-15%; or critical, +5/-5%"),
    "rule": ('"manual"', "or even, strength; preload and external_load choose theirs"),
    "preload": ('"36 kN"', "the designer's clamp force"),
    "max_deviation": ('"50%"', "of a target from the manual's torque"),
    "aged": ("true", "the bolts have sat for years"),
    "left_hand": ("true", "left-hand thread"),
    "extension_factor": ("1.1", "crowfoot: (handle + crowfoot) / handle"),
    "prevailing_torque": ('"3 Nm"', "a lock nut's running torque"),
}


def new_job_file(options: dict[str, Any]) -> tuple[Job, str]:
    """`options` holds job keys, None where not given. An InputError names the option."""
    values: dict[str, Any] = {"version": JOB_FILE_VERSION}
    values |= {key: value for key, value in options.items() if value is not None}
    if re.search(r"\d", values.get("order", "")):
        values["order"] = re.split(r"[\s,;-]+", values["order"].strip())

    def place(key: str, group: int) -> str:
        return option_name(key)

    file = validate(values, place)
    job = build_job(file, place)
    values |= {"name": job.name, "thread": job.joints[0].thread}
    if "class" in values:
        values["class"] = job.joints[0].grade
    for key, quantity in QUANTITIES.items():
        if str(values.get(key, "")).strip()[-1:].isdigit():
            values[key] = f"{values[key]}{quantity.unit}"
    values |= {key: getattr(file, key) for key in ("order", "stages") if key in values}
    lines = toml_lines(values)
    if isinstance(file.order, str):
        lines.insert(0, f"# {EXAMPLE_NOTE}")
    lines += ["", "# Further keys, with sample values:"]
    for key, (sample, meaning) in _HINTS.items():
        if key not in values:
            lines.append(f"# {f'{key} = {sample}':<32}# {meaning}")
    return job, "\n".join(lines) + "\n"
