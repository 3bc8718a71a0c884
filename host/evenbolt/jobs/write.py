"""A `Job` as the text of a job file, without the keys that hold their defaults."""

import json
from collections.abc import Mapping
from typing import Any

from boltcore.formats.job import Job, Joint
from boltcore.formats.jobcheck import needed_version
from evenbolt.jobs.steps import step_texts
from evenbolt.joint.names import PROCEDURES, TOLERANCES, name_of
from evenbolt.joint.spec import CHOICES, FLAGS, QUANTITIES, RULE_OF_KEY, STRENGTH_KEYS

EXAMPLE_NOTE = "The positions and the order are an example, not a manufacturer's."
_WIDTH = 88


def toml_lines(values: Mapping[str, Any]) -> list[str]:
    """JSON's strings, numbers, booleans and lists are TOML's too."""
    lines = []
    for key, value in values.items():
        line = f"{key} = {json.dumps(value, ensure_ascii=False)}"
        if len(line) <= _WIDTH or not isinstance(value, list):
            lines.append(line)
            continue
        lines += [f"{key} = [", "   "]
        for item in (json.dumps(each, ensure_ascii=False) for each in value):
            if len(lines[-1]) + len(item) > _WIDTH:
                lines.append("   ")
            lines[-1] += f" {item},"
        lines.append("]")
    return lines


def _joint_values(joint: Joint) -> dict[str, Any]:
    values: dict[str, Any] = {"thread": joint.thread, "class": joint.grade}
    for key, quantity in QUANTITIES.items():
        number = getattr(joint, quantity.field)
        if key not in RULE_OF_KEY or (number and RULE_OF_KEY[key] == joint.rule):
            values[key] = quantity.show(number) if quantity.unit else number / quantity.scale
    if half_mnm := joint.manual_range_mnm:
        ends_nm = [(joint.manual_torque_mnm + way * half_mnm) / 1000 for way in (-1, 1)]
        values["manual_torque"] = f"{ends_nm[0]:.10g}-{ends_nm[1]:.10g} Nm"
    if not joint.grade:
        del values["class"]
    if not joint.yield_mpa:
        del values["yield_strength"]
    values |= {key: name_of(choices, getattr(joint, key)) for key, choices in CHOICES.items()}
    return values | {key: getattr(joint, key) for key in FLAGS}


def _job_values(job: Job) -> dict[str, Any]:
    return {
        "bolts": job.bolt_count,
        "work_order": job.work_order,
        "procedure": name_of(PROCEDURES, job.procedure),
        "tolerance": name_of(TOLERANCES, job.tolerance),
        "aged": job.aged,
        "stages": step_texts(job) if job.steps else job.stages_pct,
        "order": [bolt + 1 for bolt in job.order],
        "positions": [job.positions[at : at + 2] for at in range(0, len(job.positions), 2)],
        "example_layout": job.example_layout and bool(job.positions),
        "targets": [f"{mnm / 1000:.10g} Nm" for mnm in job.targets_mnm],
    }


def _changed(values: dict[str, Any], base: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value != base.get(key)}


def _group_values(joint: Joint, shared: dict[str, Any]) -> dict[str, Any]:
    """What differs from the top of the file, and what that difference stops being inherited."""
    values = _joint_values(joint)
    restated = set(_changed(values, shared))
    rule_keys = {"rule", *RULE_OF_KEY}
    if "thread" in restated:
        restated |= {"manual_torque", "bearing_diameter"} if joint.bearing_um else {"manual_torque"}
    if "thread" in restated or any(values.get(key) != shared.get(key) for key in rule_keys):
        restated |= rule_keys
    if any(values.get(key) != shared.get(key) for key in STRENGTH_KEYS):
        restated |= set(STRENGTH_KEYS)
    return {key: value for key, value in values.items() if key in restated}


def job_to_toml(job: Job) -> str:
    """In the oldest version of the format that can hold the job."""
    shared, defaults = _joint_values(job.joints[0]), _joint_values(Joint())
    version = needed_version(job)
    if version > 1 or any(joint.dry or joint.manual_range_mnm for joint in job.joints):
        version, defaults["rule"] = 2, None
    lines = [f"# {EXAMPLE_NOTE}"] if job.example_layout else []
    lines += toml_lines(
        {"version": version, "name": job.name}
        | _changed(shared, defaults)
        | _changed(_job_values(job), _job_values(Job()))
    )
    for number, joint in enumerate(job.joints[1:], 1):
        if bolts := [bolt + 1 for bolt, kind in enumerate(job.joint_of_bolt) if kind == number]:
            lines += ["", "[[group]]", *toml_lines({"bolts": bolts} | _group_values(joint, shared))]
    return "\n".join(lines) + "\n"
