"""What a job will do: a summary, and its map for the terminal and as SVG."""

import math
from collections.abc import Container
from html import escape
from itertools import combinations
from typing import Any

from boltcore.bolt.preload import target_preload_n
from boltcore.formats.job import PROCEDURE_NONE, STEP_TORQUE, STEP_WAIT, Job
from boltcore.guide.layouts import job_positions
from evenbolt.jobs.steps import KINDS, step_texts
from evenbolt.jobs.warnings import job_warnings, outlook
from evenbolt.jobs.write import EXAMPLE_NOTE
from evenbolt.joint.names import PROCEDURES, RULES, TOLERANCES, describe_bolt, name_of

_TERMINAL_SIZE = (72, 24)
_GROUP_FILLS = ("#fff", "#cfe3f5", "#fbe0b8", "#cdebdc", "#ecd5e4", "#f6f1b5", "#ddd", "#f5cdbb")


def _points(job: Job) -> list[tuple[int, int]]:
    places = job_positions(job)
    return list(zip(places[::2], places[1::2], strict=True))


def _group(job: Job, bolt: int) -> int:
    return job.joint_of_bolt[bolt] if job.joint_of_bolt else 0


def _step(kind: int, value: int) -> dict[str, Any]:
    key, scale = {STEP_TORQUE: ("torque_pct", 1e4), STEP_WAIT: ("wait_s", 1)}.get(
        kind, ("angle_deg", 1e3)
    )
    amounts = dict.fromkeys(("torque_pct", "angle_deg", "wait_s"))
    return {"kind": KINDS[kind], **amounts, key: value / scale or None}


def summarise(job: Job, rated_mnm: int, letters: Container[str] | None = None) -> dict[str, Any]:
    """`letters` are those that the wrench can draw."""
    probing, groups = job.procedure != PROCEDURE_NONE, []
    shares_ppm = [value for kind, value in job.plan() if kind == STEP_TORQUE]
    for number, joint in enumerate(job.joints):
        bolts = [bolt + 1 for bolt in range(job.bolt_count) if _group(job, bolt) == number]
        if not bolts:
            continue
        likely_mnm = outlook(joint, rated_mnm).targets_mnm if probing else []
        expected_nm = [round(end / 1000, 1) for end in likely_mnm[:1] + likely_mnm[-1:]]
        groups.append(
            {
                "bolts": bolts,
                "thread": joint.thread,
                "class": joint.grade or None,
                "yield_mpa": joint.yield_mpa or None,
                "dry": joint.dry,
                "correction_pct": joint.correction_ppm / 1e4,
                "left_hand": joint.left_hand,
                "extension_factor": joint.extension_ppm / 1e6,
                "prevailing_torque_nm": joint.prevailing_mnm / 1000,
                "manual_torque_nm": joint.manual_torque_mnm / 1000,
                "manual_range_nm": joint.manual_range_mnm / 1000,
                "stages_nm": [round(joint.manual_torque_mnm * ppm / 1e9, 1) for ppm in shares_ppm],
                "steps": step_texts(job, joint),
                "rule": name_of(RULES, joint.rule),
                "target_preload_n": (probing and target_preload_n(joint)) or None,
                "expected_targets_nm": expected_nm or None,
            }
        )
    return {
        "name": job.name,
        "work_order": job.work_order or None,
        "bolt_count": job.bolt_count,
        "procedure": name_of(PROCEDURES, job.procedure),
        "tolerance": name_of(TOLERANCES, job.tolerance),
        "stages_pct": job.stages_pct,
        "steps": [_step(*step) for step in job.plan()],
        "job_version": job.version,
        "order": [job.bolt_at(place) + 1 for place in range(job.bolt_count)],
        "positions_mm": _points(job),
        "example_layout": job.example_layout,
        "targets_nm": [mnm / 1000 or None for mnm in job.targets_mnm] or None,
        "groups": groups,
        "warnings": job_warnings(job, rated_mnm, letters=letters),
    }


def _fitted(job: Job, gap: float, most_x: float, most_y: float) -> list[tuple[float, float]]:
    """Positions from (0, 0), with the closest two `gap` apart if the size allows."""
    points = _points(job)
    xs, ys = [x for x, _ in points], [y for _, y in points]
    closest = min((math.dist(a, b) for a, b in combinations(points, 2)), default=1)
    scale = min(gap / closest, most_x / (max(xs) - min(xs) or 1), most_y / (max(ys) - min(ys) or 1))
    return [((x - min(xs)) * scale, (y - min(ys)) * scale) for x, y in points]


def map_text(job: Job) -> str:
    """Bolt numbers where the bolts are. A character is about twice as high as wide."""
    columns, rows = _TERMINAL_SIZE
    lines: dict[int, list[tuple[float, int]]] = {}
    for bolt, (x, y) in enumerate(_fitted(job, 6, columns, 2 * rows)):
        lines.setdefault(round(y / 2), []).append((x, bolt))
    text = []
    for row in range(max(lines) + 1):
        line = ""
        for x, bolt in sorted(lines.get(row, [])):
            line = f"{line} ".ljust(round(x) + 2) + f"{bolt + 1:>2}"
        text.append(line)
    return "\n".join(text)


def map_svg(job: Job) -> str:
    """Each bolt shows its number. Where the order differs from that, a badge shows its turn."""
    points = _fitted(job, 84, 1900, 1900)
    captions = [
        f"{'ABCDEFGH'[number] + ': ' if job.joint_of_bolt else ''}{describe_bolt(joint)}"
        f"{', left-hand' if joint.left_hand else ''}, {joint.manual_torque_mnm / 1000:.4g} N·m"
        for number, joint in enumerate(job.joints)
    ]
    if job.steps:
        captions.append(f"Steps, N·m: {' / '.join(step_texts(job, job.joints[0]))}")
    order = [job.bolt_at(place) for place in range(job.bolt_count)]
    badges = order != sorted(order)
    captions.append("Dark badges give the order." if badges else "Tighten in numerical order.")
    captions += [EXAMPLE_NOTE] * job.example_layout
    span_x, span_y = (max(axis) for axis in zip(*points, strict=True))
    width = max(span_x + 120, 520, 13 * len(job.name) + 40, 7 * max(map(len, captions)) + 40)
    height = span_y + 165 + 22 * len(captions)
    points = [(round(x + (width - span_x) / 2, 1), round(y + 95, 1)) for x, y in points]
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" '
        f'width="{width:.0f}" font-family="sans-serif" font-size="14" role="img">',
        f"<title>{escape(job.name)}</title>",
        '<rect width="100%" height="100%" fill="#fff"/>',
        f'<text x="20" y="32" font-size="20" font-weight="bold">{escape(job.name)}</text>',
    ]
    for turn, bolt in enumerate(order, 1):
        (x, y), group = points[bolt], _group(job, bolt)
        parts.append(
            f'<g transform="translate({x} {y})" text-anchor="middle">'
            f'<circle r="22" fill="{_GROUP_FILLS[group]}" stroke="#222" stroke-width="2"/>'
            f'<text y="6" font-size="17">{bolt + 1}</text>'
        )
        if badges:
            parts.append(
                '<circle cx="21" cy="-19" r="11" fill="#1b4f80"/>'
                f'<text x="21" y="-15" font-size="11" fill="#fff">{turn}</text>'
            )
        if job.joint_of_bolt:
            parts.append(f'<text y="38" font-size="12">{"ABCDEFGH"[group]}</text>')
        parts.append("</g>")
    for line, caption in enumerate(captions):
        parts.append(f'<text x="20" y="{span_y + 165 + 22 * line:.0f}">{escape(caption)}</text>')
    return "\n".join([*parts, "</svg>\n"])
