import html
import re
from string import Formatter

import pytest

from boltcore import VERSION
from boltcore.bolt import reasons
from boltcore.formats import records
from boltcore.formats.job import Joint
from boltcore.formats.records import ClockSet, Event, Probed
from evenbolt.jobs import job_warnings
from evenbolt.records.database import open_database
from evenbolt.records.report import boltmap, charts, history, statistics
from evenbolt.records.report.model import Bolt, Trace
from evenbolt.records.report.wording import LANGUAGES, Wording, texts
from tests.workshop import LOG, NOON, WRENCH, busy_day, store, stretch_job
from tools.bench.made_up_log import MadeUpLog, head_job


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def sections(path):
    page = path.read_text(encoding="utf-8").partition("<body>")[2]
    found = re.findall(r'<section id="(\w+)"[^>]*>(.*?)</section>', page, re.DOTALL)
    return {name: words(markup) for name, markup in found} | {"all": words(page)}


@pytest.fixture
def report(evenbolt, tmp_path):
    def run(*args):
        outcome = evenbolt("report", *args, "--out", tmp_path / "r.html")
        assert outcome.status == 0, outcome.err
        return sections(tmp_path / "r.html")

    return run


def test_a_troubled_job_tells_everything_with_the_verdict_first(report):
    store(busy_day(traced=True))
    page = report(2)
    assert next(iter(page)) == "verdict"
    for part in (
        "Not passed",
        "14 of 17",
        "Below tolerance: no. 5.",
        "past the limit: no. 4",
        "overload",
    ):
        assert part in page["verdict"]
    for part in ("Evenbolt-a1b2", f"{VERSION}, esp32-s3", "error up to 0.31%", "WO-118"):
        assert part in page["all"]
    assert "Replace: no. 4 " in page["care"] and "Clean and oil: no. 2 " in page["care"]
    for part in (
        "Bolt 2 No target: tension",
        "Bolt 2 The mechanic chose the manual's torque",
        "Bolt 3 Pulled past the target. Torque reached: 99.1 N·m; target: 82.6 N·m",
        "Wrench The wrench was overloaded, to 262 N·m",
        "Bolt 3 This step was done again",
        "Bolt 6 No target: the repeats disagree",
    ):
        assert part in page["history"]
    assert "0.750 (0.795) 0.142 82.6 82.6 36.1 ± 1.3 0.0% in tolerance" in page["measurements"]
    assert " 3 36.1 " in page["map"] and " 3 35.0 " in page["map"]  # 80 N·m at 2.288 per kN
    assert "Bolt 6, earlier probe" in page["traces"] and "on record: no. 5." in page["traces"]
    assert "Simulated" not in page["all"]


@pytest.mark.parametrize(
    ("session", "verdict", "shown", "absent"),
    [
        (1, "Passed", "Cpk", "comparison"),
        (3, "Passed", "one bolt to a clamp force", "map"),
        (4, "Passed", "45.0 45.2 tightened", "spread"),
        (5, "Passed", "98.0 91°", "care"),
        (6, "Measured", "Residual torque", "comparison"),
        (7, "Not finished", "undated; not later than", "comparison"),
    ],
)
def test_each_mode_shows_what_it_has(report, session, verdict, shown, absent):
    store(busy_day(), simulated=True)
    page = report(session)
    assert verdict in page["verdict"] and shown in page["all"] and absent not in page
    assert "No real bolt was tightened" in page["all"]
    ukrainian = report(session, "--language", "uk")["all"]
    names = {
        "Cylinder",
        "head",
        "One",
        "bolt",
        "Torque",
        "Angle",
        "Audit",
        "Evenbolt",
        "esp",
        "Cpk",
    }
    assert set(re.findall("[A-Za-z]{3,}", ukrainian)) <= names


def test_gaps_in_the_record_are_part_of_the_verdict(report):
    log = MadeUpLog()
    log.whole_job(head_job(5))
    store(log.entries[3:5] + log.entries[6:])
    with open_database() as db:
        db.note_damaged(WRENCH, LOG, 6)
    verdict = report()["verdict"]
    assert "with remarks" in verdict and "start of this session" in verdict
    assert "could not be read: 1" in verdict


def test_records_from_newer_or_faulty_firmware_still_give_a_report(report):
    log, job = MadeUpLog(), head_job(3)
    job.order, job.joint_of_bolt, job.procedure = [9], [0, 0, 5], 77
    log.start(job)
    log.trace(0, [b"\xff"])
    log.probe(0, 0.75, reason=999)
    log.add(Event(55))
    log.pull(1, 66)
    log.start(head_job(0), 9)
    store(log)
    assert all(f" {code}, which" in report(1)["history"] for code in (999, 55, 66))
    assert "Not finished" in report(2)["verdict"]


def test_each_kind_of_bolt_is_named_and_judged_by_its_own_target(report):
    log, job = MadeUpLog(), head_job(4)
    job.joints.append(Joint("M10x1.5", "8.8", 40_000))
    job.joint_of_bolt = [0, 0, 0, 1]
    log.whole_job(job)
    store(log)
    page = report()
    assert "4 of 4" in page["verdict"] and "need at least 10 bolts" in page["spread"]
    assert "36.1 kN (no. 1–3) 17.6 kN (no. 4)" in page["all"]


def test_the_comparison_is_with_the_same_bolts_of_the_same_engine(report, evenbolt):
    log = MadeUpLog()
    for name, count in (("Head", 2), ("Head", 2), ("Sump", 3), ("Head", 2), ("Head", 2)):
        log.whole_job(head_job(count, name))
    store(log)
    for session, engine in enumerate(("Z1", "other", "Z1", "z1", "Z1"), 1):
        evenbolt("sessions", "annotate", session, "--engine", engine)
    with open_database() as db:
        then, now = (db.bolts(session)[0].torque_mnm / 1000 for session in (1, 4))
    comparison = report(4)["comparison"]
    assert "no. 1, “Head”" in comparison and f"{then:.1f} → {now:.1f}" in comparison
    assert "not compared" in report(3)["comparison"]
    assert "comparison" not in report(1)


def test_readings_give_the_report_and_the_sheet_of_targets(evenbolt, tmp_path):
    (tmp_path / "r.csv").write_text("bolt,tighten,loosen\n<b>,80,60\nB,80,85\n")
    files = ("--report", tmp_path / "r.html", "--sheet", tmp_path / "s.html")
    joint = ("--thread", "M12", "--class", "10.9", "--order", "B,<b>")
    assert evenbolt("analyze", tmp_path / "r.csv", *joint, *files).status == 0
    page = sections(tmp_path / "r.html")
    assert "1 of 2. This report does not show that they were tightened" in page["verdict"]
    assert "Bolt B No target: loosening took" in page["history"]
    assert re.search(r"1 B No target.* 2 <b> 24.8 57.8 82.6", sections(tmp_path / "s.html")["all"])


def test_spread_and_capability():
    spread = statistics.spread([-1, 3] * 5 + [None], (-15, 5))
    assert (spread.count, spread.mean_pct, spread.lowest_pct) == (10, 1, -1)
    assert (spread.sd_pct, spread.cp, spread.cpk) == pytest.approx((2.108, 1.581, 0.632), abs=1e-3)
    assert statistics.spread([-1, 3] * 4 + [6], (-15, 5)).cp is None
    assert statistics.spread([-15, 5, 5.1], (-15, 5)).within == 2
    assert statistics.spread([-13, -9] * 5, (-15, 5)).cpk == pytest.approx(0.632, abs=1e-3)
    assert statistics.spread([2] * 10, (-5, 5)).cpk is None


def test_capability_counts_the_estimates_own_uncertainty(report):
    log = MadeUpLog()
    log.start(head_job(10))
    for bolt in range(10):
        log.tighten(bolt, log.probe(bolt, 0.75))  # each within 3.5%, so σ is 1.75%
    store(log)
    assert "As tightened 10 of 10 0.0% 0.0% 0.0% 0.0% 1.90 0.95" in report()["spread"]


def test_a_rough_bolt_is_low_by_torque_alone_and_an_unsound_one_has_no_figure(report, tmp_path):
    log = MadeUpLog()
    log.start(head_job(2))
    log.tighten(0, log.probe(0, 0.8), 1.02)
    log.probe(1, 0.75, reasons.REPEATS_DISAGREE)
    store(log)
    page = report()
    marks = re.findall(r'class="mark ([\w-]+)"', (tmp_path / "r.html").read_text("utf-8"))
    assert marks[:4] == ["within", "none", "low", "none"]
    assert "+2.0%" in page["measurements"] and "0 of 1 −23." in page["spread"]
    assert re.search(r" 1 (7\d\.\d |8\d\.\d ){3}(6\d\.\d ){3}0.800", page["measurements"])


def test_chart_geometry():
    points, top_nm = charts.trace_line(Trace("", [0, 1, 2], [0, 79.5, -40]))
    assert (points, top_nm) == ("0,50.0 130,0.3 260,75.0", 80)
    bolts = [Bolt(0, "", Joint(), "", Probed()) for _ in range(3)]
    for bolt, ratio_ppm in zip(bolts, (740_000, 759_999, 760_000), strict=True):
        bolt.probe.ratio_ppm = ratio_ppm
    assert charts.ratio_histogram(bolts)[1] == {740_000: 2, 760_000: 1}


def test_the_maps_grades():
    grades = [boltmap.grade(pct, (-15, 5)) for pct in (-26, -16, -15, 5, 6, 16, None)]
    assert grades == ["far-low", "low", "within", "within", "high", "far-high", "none"]


def test_numbers_follow_the_language():
    say = Wording("uk")
    assert (say.percent(-1.26), say.percent(-0.01, signed=True)) == ("−1,3%", "0,0%")


def test_a_text_not_yet_translated_shows_in_english(monkeypatch):
    monkeypatch.setitem(texts()["wrench"], "uk", None)
    assert Wording("uk")("wrench") == Wording("en")("wrench")


def test_every_text_has_every_language_with_the_same_blanks():
    for key, row in texts().items():
        blanks = [{name for _, name, _, _ in Formatter().parse(row[lang])} for lang in LANGUAGES]
        assert all(row.values()) and all(b - {None} == blanks[0] - {None} for b in blanks), key


def test_every_outcome_and_event_has_its_words():
    silent = ("OUTCOME_OK", "OUTCOME_REFUSED", "EVENT_JOB_REFUSED")
    for name, code in vars(records).items():
        if name.startswith(("OUTCOME_", "EVENT_")) and name not in silent:
            assert f"{name.partition('_')[0].lower()}_{code}" in texts(), name


@pytest.mark.parametrize("flags", [(), ("--sheet",)])
def test_report_and_sheet_say_what_qualifies_the_verdict(report, flags):
    stretch_job(log := MadeUpLog())
    store(log)
    text = report(*flags)["all"]
    for part in (
        "The group (no. 1–17) is rougher than sound bolts",
        "best estimate: no. 2",
        "corrects the estimated force by +4.0%",
        "60 N·m → wait 10 min → +90° → +90°",
        "Angle not measured, but turned by a paint mark: no. 3",
        "182°",
        "wait of 600 s, of which the wrench saw 240 s",
        "180°, not measured",
        "Pulled past the limit, to 150 N·m: no. 4",
        "past its limit while it was guiding no bolt",
        "Clamp force before the angle 25 kN",
    ):
        assert part in text
    assert "Кут не виміряно" in report(*flags, "--language", "uk")["all"]


def test_the_jobs_own_warnings_are_in_the_report(report):
    job = head_job(2)
    job.joints[0].manual_torque_mnm = 130_000
    (log := MadeUpLog()).whole_job(job)
    store(log)
    for language in LANGUAGES:
        (warning, *_) = job_warnings(job, 200_000, language)
        assert words(warning[1:]) in report("--language", language)["all"]


@pytest.mark.parametrize(("limit_mnm", "refitted"), [(120_000, False), (0, False), (0, True)])
def test_a_bolt_that_was_to_be_replaced_is_listed_until_it_is(report, limit_mnm, refitted):
    """Firmware 1.0 logs no limit."""
    (log := MadeUpLog()).start(head_job(1))
    probed = log.probe(0, 0.75)
    log.tighten(0, probed, 2, outcome=records.OUTCOME_OVERSHOOT, limit_mnm=limit_mnm)
    if refitted:
        log.pull(0, records.OUTCOME_REDO, phase=records.PHASE_PROBE)
        log.sound_bolt(0)
    else:
        log.tighten(0, probed, 2, outcome=records.OUTCOME_KEPT)
    store(log)
    assert ("Replace: no. 1" in report()["care"]) != refitted


def test_an_oiled_bolt_with_unsteady_strokes_is_not_told_to_be_cleaned(report):
    (log := MadeUpLog()).start(head_job(1))
    log.probe(0, 0.72, reasons.REPEATS_DISAGREE)
    store(log)
    page = report()
    assert "None" in page["care"] and "clean" not in page["history"]


def test_both_parts_of_the_interval_are_shown_where_the_wrench_gave_them(report, evenbolt):
    (log := MadeUpLog()).start(head_job(1))
    probed = log.probe(0, 0.75)
    log.add(
        probed, uncertainty_ppm=50_000, own_uncertainty_ppm=30_000, shared_uncertainty_ppm=40_000
    )
    log.tighten(0, probed)
    store(log)
    assert "36.1 ± 1.8 (±1.1 / ±1.4)" in report()["measurements"]
    assert "±3% differs from bolt to bolt, and ±4% moves" in report("--sheet")["all"]
    (bolt,) = evenbolt("export", "--json").json["bolts"]
    assert (bolt["own_uncertainty_pct"], bolt["shared_uncertainty_pct"]) == (3, 4)


def test_a_bolts_history_runs_forward_though_a_sync_sets_the_clock_back():
    log = MadeUpLog()
    log.add(ClockSet(NOON))
    log.start(head_job(1))
    probed = log.probe(0, 0.75)
    log.uptime_s += 600
    log.tighten(0, probed)
    log.add(ClockSet(NOON - 120))
    store(log)
    with open_database() as db:
        first, last = history.bolt_histories(db, db.summary(), Wording("en"))[0]
    assert first.time == last.time
