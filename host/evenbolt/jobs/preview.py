"""What a job will do: a summary, and its map for the terminal and as SVG."""

import math
from html import escape
from itertools import combinations
from typing import Any

from boltcore.bolt.preload import preload_n, target_preload_n
from boltcore.bolt.ratio import Helix, ratio_ppm
from boltcore.bolt.target import range_mnm, set_target
from boltcore.formats.job import PROCEDURE_NONE, Job, Joint
from boltcore.formats.records import Probed
from boltcore.guide.layouts import job_positions
from evenbolt.device.deploy.assets import fonts
from evenbolt.jobs.write import EXAMPLE_NOTE
from evenbolt.joint.names import PROCEDURES, RULES, TOLERANCES, name_of
from evenbolt.joint.reasons import explain

SOUND_FRICTION = (0.10, 0.21)
_USUAL_UNCERTAINTY_PPM = 40_000
_TERMINAL_SIZE = (72, 24)
_GROUP_FILLS = ("#fff", "#cfe3f5", "#fbe0b8", "#cdebdc", "#ecd5e4", "#f6f1b5", "#ddd", "#f5cdbb")


def _outlook(joint: Joint, rated_mnm: int) -> tuple[list[float] | None, list[str]]:
    """The targets that sound bolts would get, and the refusals that they would meet."""
    helix = Helix(joint)
    force_n = target_preload_n(joint) or preload_n(
        joint.manual_torque_mnm,
        helix.torque_unm(round(sum(SOUND_FRICTION) / 2 * 1e6)),
        joint.prevailing_mnm,
    )
    targets_nm: list[float] = []
    refused: dict[int, list[float]] = {}
    for percent in range(round(SOUND_FRICTION[0] * 100), round(SOUND_FRICTION[1] * 100) + 1):
        probed = Probed()
        probed.ratio_ppm = ratio_ppm(*(helix.torque_unm(percent * 10_000, way) for way in (-1, 1)))
        probed.uncertainty_ppm = min(_USUAL_UNCERTAINTY_PPM, joint.max_uncertainty_ppm)
        set_target(probed, joint, range_mnm(joint, rated_mnm), force_n)
        if probed.reason:
            refused.setdefault(probed.reason, []).append(percent / 100)
        else:
            targets_nm.append(round(probed.target_mnm / 1000, 1))
    warnings = [
        f"{joint.thread} {joint.grade} bolts with friction {frictions[0]:.2f}"
        + (f" to {frictions[-1]:.2f}" if len(frictions) > 1 else "")
        + f" will get no target: {explain(reason).cause}"
        for reason, frictions in refused.items()
    ]
    return ([targets_nm[0], targets_nm[-1]] if targets_nm else None), warnings


def _points(job: Job) -> list[tuple[int, int]]:
    places = job_positions(job)
    return list(zip(places[::2], places[1::2], strict=True))


def _group(job: Job, bolt: int) -> int:
    return job.joint_of_bolt[bolt] if job.joint_of_bolt else 0


def summarise(job: Job, rated_mnm: int) -> dict[str, Any]:
    probing = job.procedure != PROCEDURE_NONE
    groups, warnings = [], []
    if missing := sorted(set(job.name) - set(fonts()["small"])):
        warnings.append(f"the wrench shows these letters of the name as boxes: {''.join(missing)}")
    for number, joint in enumerate(job.joints):
        bolts = [bolt + 1 for bolt in range(job.bolt_count) if _group(job, bolt) == number]
        if not bolts:
            continue
        expected_nm, refusals = _outlook(joint, rated_mnm) if probing else (None, [])
        warnings += refusals
        groups.append(
            {
                "bolts": bolts,
                "thread": joint.thread,
                "class": joint.grade,
                "left_hand": joint.left_hand,
                "extension_factor": joint.extension_ppm / 1e6,
                "prevailing_torque_nm": joint.prevailing_mnm / 1000,
                "manual_torque_nm": joint.manual_torque_mnm / 1000,
                "stages_nm": [round(joint.manual_torque_mnm * p / 1e5, 1) for p in job.stages_pct],
                "rule": name_of(RULES, joint.rule),
                "target_preload_n": (probing and target_preload_n(joint)) or None,
                "expected_targets_nm": expected_nm,
            }
        )
    return {
        "name": job.name,
        "work_order": job.work_order or None,
        "bolt_count": job.bolt_count,
        "procedure": name_of(PROCEDURES, job.procedure),
        "tolerance": name_of(TOLERANCES, job.tolerance),
        "stages_pct": job.stages_pct,
        "order": [job.bolt_at(place) + 1 for place in range(job.bolt_count)],
        "positions_mm": _points(job),
        "example_layout": job.example_layout,
        "targets_nm": [mnm / 1000 or None for mnm in job.targets_mnm] or None,
        "groups": groups,
        "warnings": warnings,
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
        f"{'ABCDEFGH'[number] + ': ' if job.joint_of_bolt else ''}{joint.thread} {joint.grade}"
        f"{', left-hand' if joint.left_hand else ''}, {joint.manual_torque_mnm / 1000:.4g} N·m"
        for number, joint in enumerate(job.joints)
    ]
    order = [job.bolt_at(place) for place in range(job.bolt_count)]
    badges = order != sorted(order)
    captions.append("Dark badges give the order." if badges else "Tighten in numerical order.")
    captions += [EXAMPLE_NOTE] * job.example_layout
    span_x, span_y = (max(axis) for axis in zip(*points, strict=True))
    width = max(span_x + 120, 520, 13 * len(job.name) + 40)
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
