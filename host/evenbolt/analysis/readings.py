"""From a file of readings to its analysis: which bolts they are of, and in what unit."""

import copy
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from statistics import median

from boltcore.formats.job import Job, Joint
from boltcore.formats.packing import pack
from evenbolt.analysis.described import check_statements, stated_values
from evenbolt.analysis.remarks import assumptions, say
from evenbolt.analysis.result import Analysis
from evenbolt.analysis.scale import NEWTON_METRES, SCALES, Scale, scale_in, scale_of
from evenbolt.analysis.targets import analyse, in_job_order
from evenbolt.errors import InputError, term, worded
from evenbolt.inputs import Readings, read_readings
from evenbolt.inputs.statements import THREAD
from evenbolt.joint.spec import Value, build_joint, option_name
from evenbolt.joint.threads import parse_thread
from evenbolt.quantities import TORQUE

_CARRIED_DOWN = ("thread", "class", "yield_strength", "manual_torque", "preload")
_NEAR_SHARE = 0.12  # readings are taken at the manual's torque, and lie about so near it

Values = dict[str, Value]


def _tidy_statements(readings: Readings) -> None:
    """A torque with no unit is in that of the readings. A bare force may be a measured one."""
    scale = scale_of(readings.unit_nm) or NEWTON_METRES
    forces = [s for bolt in readings.bolts for s in bolt.statements if s.key == "force"]
    if forces:
        readings.notes.append(worded("force_column", place=forces[0].place))
    for bolt in readings.bolts:
        bolt.statements = [
            s._replace(text=f"{s.text} {scale.name}")
            if s.key.endswith("torque") and s.text[-1].isdigit()
            else s
            for s in bolt.statements
            if s.key != "force"
        ]


def _values_by_bolt(readings: Readings, options: Mapping[str, Value]) -> dict[str, Values]:
    """A merged cell states its value once, so an empty one takes that of the bolt above."""
    found: dict[str, Values] = {}
    above: Values = {}
    carried: dict[str, str] = {}
    for bolt in readings.bolts:
        values = {**options, **stated_values(bolt.statements, options)}
        if values.get("thread") in (None, above.get("thread")):
            for key in _CARRIED_DOWN:
                if key in above and key not in values:
                    values[key] = above[key]
                    carried.setdefault(key, bolt.name)
        found[bolt.name] = above = values
    readings.notes += [
        worded("carried_down", name=term(key), bolt=name) for key, name in carried.items()
    ]
    return found


def _job_from_columns(readings: Readings, options: Mapping[str, Value]) -> tuple[Job, list[Values]]:
    """One joint for each kind of bolt, and the values that each was built from."""
    by_bolt, job = _values_by_bolt(readings, options), Job()
    kinds: dict[bytes, int] = {}
    stated: list[Values] = []
    for bolt in in_job_order(readings, job):
        values = by_bolt[bolt.name]
        places = {s.key: s.place for s in bolt.statements if s.key not in options}

        def place(key: str, places: dict[str, str] = places) -> str:
            return places.get(key) or option_name(key)

        joint = build_joint(values, place)
        job.joint_of_bolt.append(kinds.setdefault(pack(joint), len(kinds)))
        if len(kinds) > len(job.joints):
            job.joints.append(joint)
            stated.append(values)
    if len(kinds) == 1:
        job.joint_of_bolt = []
    return job, stated


def _title_notes(readings: Readings, joints: list[Joint]) -> list[str]:
    notes = []
    for written in dict.fromkeys(THREAD.findall("\n".join(readings.titles))):
        with suppress(InputError):
            if (thread := parse_thread(written)) not in {joint.thread for joint in joints}:
                notes.append(worded("title_thread", thread=thread))
    return notes


def _doubted_scale(analysis: Analysis, torques: Mapping[str, Value]) -> Scale | None:
    """The unit that readings with none may be in: the options' own, or one that fits the manual."""
    if written := next(filter(None, (scale_in(str(text)) for text in torques.values())), None):
        return written
    shares = [
        joint.manual_torque_mnm / bolt.tighten_mnm
        for index, bolt in enumerate(analysis.bolts)
        if bolt.tighten_mnm and (joint := analysis.job.joint(index)).manual_torque_mnm
    ]
    fitting = (s for s in SCALES[1:] if shares and abs(median(shares) / s.nm - 1) < _NEAR_SHARE)
    return next(fitting, None)


def _settle_scales(
    analysis: Analysis, readings: Readings, unit: Scale | None, torques: Mapping[str, Value]
) -> None:
    analysis.scale = unit or scale_of(readings.unit_nm) or NEWTON_METRES
    if analysis.scale != NEWTON_METRES:
        analysis.notes += [
            f"{option_name(key)} {text} counts as N·m, though your wrench reads "
            f"{analysis.scale.name}; write the unit after it"
            for key, text in torques.items()
            if str(text).strip()[-1:].isdigit()
        ]
    elif readings.unit_assumed and not unit:
        analysis.unit_assumed = True
        if doubted := _doubted_scale(analysis, torques):
            analysis.notes.append(say("doubt", analysis.language, unit=doubted.typed))


def analyse_file(
    path: Path,
    bolts: Job | Mapping[str, Value],
    *,
    unit: Scale | None = None,
    rated_torque: str | None = None,
    language: str = "en",
) -> Analysis:
    """`bolts` is a job, or the keys of a joint, to which the file's columns may add.

    `unit` is that of the wrench's scale, and of readings that state none.
    """
    rated_nm = TORQUE.positive(rated_torque, "--rated-torque") if rated_torque else 0
    readings = read_readings(path, (unit or NEWTON_METRES).nm)
    _tidy_statements(readings)
    if isinstance(bolts, Job):
        job, options = copy.deepcopy(bolts), {}
        stated: list[Values] = [{} for _ in job.joints]
        for index, bolt in enumerate(in_job_order(readings, job)):
            check_statements(bolt.statements, job.joint(index), worded("the_job"))
    else:
        options = {key: value for key, value in bolts.items() if value is not None}
        job, stated = _job_from_columns(readings, options)
    readings.notes += _title_notes(readings, job.joints)
    analysis = analyse(path.name, readings, job, round(rated_nm * 1000), language)
    for group in analysis.groups:
        values = stated[analysis.job.joints.index(group.joint)]
        group.assumptions = assumptions(group.joint, values, language)
    given = {**options, "rated_torque": rated_torque}
    torques = {key: text for key, text in given.items() if text and key.endswith("torque")}
    _settle_scales(analysis, readings, unit, torques)
    return analysis
