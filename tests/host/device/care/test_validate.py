import math

import pytest

from boltcore.bolt import reasons
from boltcore.formats.job import PROCEDURE_PUBLISHED
from boltcore.formats.records import Probed
from evenbolt.records.database import open_database
from evenbolt.sim.logbook import read_log
from evenbolt.sim.radio import pair_and_sync
from evenbolt.sim.tightening import job_files, tighten
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import VirtualWrench
from tests.workshop import store
from tools.bench.made_up_log import MadeUpLog, head_job

# For M12x1.75, a ratio of 0.75 means 2.288 N·m per kN. The made-up plain ratio is 0.795.
TARGET_N = 36_100
TORQUE_NM = 2.288 * TARGET_N / 1000
LINEAR_N = math.pi * TORQUE_NM * (1 - 0.795) / 1.75e-3


@pytest.fixture
def validate(evenbolt, tmp_path):
    """Session 1 is rocked: bolts 1 to 3 are done, 4 is refused, 5 only probed, 6 untouched."""
    log = MadeUpLog()
    log.start(head_job(6))
    for bolt in range(3):
        log.tighten(bolt, log.probe(bolt, 0.75))
    log.probe(3, 0.75, reasons.REPEATS_DISAGREE)
    log.probe(4, 0.75)
    log.end()
    job = head_job(1)
    job.procedure = PROCEDURE_PUBLISHED
    log.start(job)
    log.tighten(0, log.probe(0, 0.75))
    store(log)

    def run(text, *flags):
        (tmp_path / "washer.csv").write_text(text, "utf-8")
        return evenbolt("validate", tmp_path / "washer.csv", *flags)

    return run


def test_each_procedure_gets_its_errors(validate):
    forces = [TARGET_N / (1 + error) for error in (0.02, -0.05, 0.0)]
    rows = [f"1,{bolt + 1},{force / 1000:.3f}" for bolt, force in enumerate(forces)]
    text = "\n".join(["session,bolt,force_kn", *rows, "1,4,30", "1,5,30", "1,6,30", "2,1,33"])
    result = validate(text, "--json").json
    rock, published = result["procedures"]
    assert (rock["procedure"], rock["bolts"], rock["within_interval"]) == ("rock", 3, 2)
    expected = {"bolts": 3, "mean_pct": -1, "deviation_pct": 3.61, "rms_pct": 3.11, "worst_pct": -5}
    assert rock["wrench"] == rock["paired_ratio"] == pytest.approx(expected, abs=0.06)
    assert rock["result"]["worst_pct"] == pytest.approx(5.26, abs=0.06)
    assert published["procedure"] == "published"
    linear_pct = 100 * (LINEAR_N / 33_000 - 1)
    assert published["breakaway_ratio"]["mean_pct"] == pytest.approx(linear_pct, abs=0.1)
    alone_pct = 100 * (33_000 * 80 / TORQUE_NM / TARGET_N - 1)
    assert published["torque_only"]["mean_pct"] == pytest.approx(alone_pct, abs=0.1)
    left_out = [bolt["reason"] for bolt in result["bolts"][3:6]]
    assert [reason.split(":")[0] for reason in left_out] == [
        "it got no target",
        "it was not tightened to its target",
        "it was not probed",
    ]
    assert not result["simulated"]
    table = validate(text).out
    assert all(
        words in table for words in ("-5.0%", "Bolt 6 of session 1", "2 of 3", "only a hint")
    )


@pytest.mark.parametrize(("force_kn", "within"), [(34.7, 0), (34.9, 1), (37.3, 1), (37.5, 0)])
def test_the_interval_has_two_ends(validate, force_kn, within):
    (group,) = validate(f"bolt,force_kn\n1,{force_kn}", "--json").json["procedures"]
    assert group["within_interval"] == within


def test_a_lock_nuts_own_torque_makes_no_force(validate):
    log, job = MadeUpLog(), head_job(1)
    job.joints[0].prevailing_nut, job.joints[0].prevailing_mnm = True, 10_000
    log.start(job)
    probed = log.probe(0, 0.75)
    log.pull(0, target_mnm=probed.target_mnm, torque_mnm=110_000, preload_n=43_700)
    store(log, log_id=8)
    (bolt,) = validate("session,bolt,force_kn\n3,1,40", "--json").json["bolts"]
    assert bolt["paired_ratio_n"] == pytest.approx(100_000 / 2.288, rel=0.001)
    assert bolt["torque_only_n"] == 28_000


def test_the_session_is_the_named_one_or_the_latest(validate):
    text = "Болт;Сила, кН\n1;35,5\n2;\n"
    assert validate(text, "--json").json["bolts"][0]["session"] == 2
    outcome = validate(text, "--json", "--session", 1)
    assert [(b["session"], b["measured_n"]) for b in outcome.json["bolts"]] == [(1, 35_500)]
    assert "line 3: skipped" in outcome.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("bolt,force\n1,36.1", "line 2: 36.1 N is nowhere near"),
        ("bolt,force_kn\n1,36100", "nowhere near"),
        ("bolt,force_kn\n1,-36", "more than 0"),
        ("bolt,force_kn\n2,36", "session 2 has no bolt '2'"),
        ("bolt,force_kn\n1,36\n1,35", "already has a force, on line 2"),
        ("bolt,force_kn\n1,", "no forces"),
        ("bolt,force_kn\n,36", "bolt cell is empty"),
        ("bolt,force_kn,thread\n1,36,M10", "as M10, but session 2 says M12x1.75"),
        ("bolt,torque\n1,80", "force"),
        ("session,bolt,force_kn\n9,1,36", "line 2: there is no session 9"),
        ("session,bolt,force_kn\n1.5,1,36", "no session number"),
        ("session,bolt,force_kn\n1,1,36\n,2,36", "session cell is empty"),
    ],
)
def test_bad_input_names_its_place_and_cause(validate, text, cause):
    outcome = validate(text)
    assert outcome.status == 2
    assert cause in outcome.err


def washer_run(validate, runs, *flags):
    """Each run is a session: its job's correction, and its bolts' forces over the raw estimate."""
    log, rows = MadeUpLog(), ["session,bolt,force"]
    for session, (correction_ppm, factors) in enumerate(runs, 3):
        job = head_job(len(factors))
        job.joints[0].correction_ppm = correction_ppm
        log.start(job)
        for bolt, factor in enumerate(factors):
            probed = log.probe(bolt, 0.75)
            log.tighten(bolt, probed)
            rows.append(f"{session},{bolt + 1},{probed.target_mnm / 2.288 * factor:.0f}")
        log.end()
    store(log, log_id=8)
    return validate("\n".join(rows), *flags)


LOW_BY_8 = [0.91, 0.92, 0.93, 0.92, 0.92]


def test_a_shared_error_gets_its_confidence_and_a_correction(validate):
    (found,) = washer_run(validate, [(0, LOW_BY_8)], "--json").json["corrections"]
    assert (found["thread"], found["bolts"], found["correction_pct"]) == ("M12x1.75", 5, -8.0)
    assert found["shared_error_pct"] == pytest.approx(8.7, abs=0.06)
    # Student's 2.776 for five bolts, and the washer's own 1%.
    chance_pct = 2.776 * 0.7071 / 0.92 / math.sqrt(5)
    assert found["confidence_pct"] == pytest.approx(math.hypot(chance_pct, 1), abs=0.02)
    assert 'correction = "-8.0%"' in washer_run(validate, [(0, LOW_BY_8)]).out


@pytest.mark.parametrize("corrections_ppm", [[100_000], [-150_000], [0, -80_000, 50_000]])
def test_a_correction_takes_the_place_of_the_jobs_own(validate, corrections_ppm):
    result = washer_run(validate, [(ppm, LOW_BY_8) for ppm in corrections_ppm], "--json").json
    assert [found["correction_pct"] for found in result["corrections"]] == [-8.0]
    assert result["procedures"][0]["paired_ratio"]["mean_pct"] == pytest.approx(8.7, abs=0.06)


@pytest.mark.parametrize(
    ("run", "flags", "cause"),
    [
        ((-80_000, LOW_BY_8), (), "keep the job as it is"),
        ((0, [0.85, 0.92, 1.02]), (), "may be chance"),
        ((0, LOW_BY_8), ("--accuracy", "10%"), "may be chance"),
        ((0, [0.92]), (), "3 bolts at least"),
        ((0, [0.6, 0.61, 0.6]), (), "too large"),
    ],
)
def test_no_correction_is_offered_on_weak_evidence(validate, run, flags, cause):
    (found,) = washer_run(validate, [run], "--json", *flags).json["corrections"]
    assert found["correction_pct"] is None and cause in found["reason"]


def test_the_bench_experiment_on_a_virtual_wrench(evenbolt, tmp_path):
    job = head_job(1)
    job.stages_pct = [100]
    head = head_for(job, 1)
    with VirtualWrench(seed=1, files=job_files(job)) as wrench, open_database(None) as db:
        (force_n,) = tighten(wrench, job, head, 1).forces_n
        pair_and_sync(wrench, db)
        (probed,) = (one for one in read_log(wrench.flash_image()) if isinstance(one, Probed))
    stated_pct = probed.uncertainty_ppm / 1e4
    (tmp_path / "washer.csv").write_text(f"bolt,force\n1,{force_n:.0f}\n")
    result = evenbolt("validate", tmp_path / "washer.csv", "--json").json
    assert result["simulated"]
    (rock,) = result["procedures"]
    assert abs(rock["wrench"]["mean_pct"]) < stated_pct
    assert rock["breakaway_ratio"]["bolts"] == 1
