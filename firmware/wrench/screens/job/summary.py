"""Closes a job's session, and says how it went."""

from boltcore.formats import records
from boltcore.formats.job import TOLERANCE_CRITICAL
from boltcore.guide.sequence import SKIPPED, UNFINISHED
from wrench import cues
from wrench.screens.widgets import Message
from wrench.ui import decimal_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.guide.sequence import Sequence
    from wrench.ui import Ui
    from wrench.work.job import JobRun


def start(run: "JobRun") -> None:
    sequence, ui = run.sequence, run.ui
    if not sequence.closed:
        end = records.SessionEnd()
        end.session, end.completed = run.session, True
        run.commit(end)
        return
    ui.device.link.running_job_name = None
    ui.cues.play(cues.DONE)
    title = ui.text("summary_done" if sequence.completed else "summary_ended")
    ui.show(Message(ui, title, "\n".join(summary_lines(ui, sequence)), run.leave))


def summary_lines(ui: "Ui", sequence: "Sequence") -> "list[str]":
    outcomes, bolts = sequence.outcomes, range(sequence.job.bolt_count)
    lines = [ui.text("summary_count", outcomes.count(records.OUTCOME_OK), len(bolts))]
    forces_n = [force_n for force_n in sequence.preloads_n if force_n]
    if forces_n:
        least, most = (decimal_text((n + 50) // 100, 1) for n in (min(forces_n), max(forces_n)))
        worst_ppm = max(sequence.uncertainties_ppm[b] for b in bolts if sequence.preloads_n[b])
        span = least if least == most else least + "–" + most
        lines.append(ui.text("summary_force", span, (worst_ppm + 9999) // 10_000))
    critical = sequence.job.tolerance == TOLERANCE_CRITICAL
    skipped = [b for b in bolts if sequence.states[b] == SKIPPED]
    for key, named in (
        ("summary_skipped", skipped),
        (
            "summary_unfinished",
            [b for b in bolts if outcomes[b] == UNFINISHED and b not in skipped],
        ),
        ("summary_kept", [b for b in bolts if outcomes[b] == records.OUTCOME_KEPT]),
        ("summary_manual", [b for b in bolts if outcomes[b] == records.OUTCOME_MANUAL_TORQUE]),
        (
            "summary_unsure",
            [
                b
                for b in bolts
                if critical
                and outcomes[b] == records.OUTCOME_OK
                and sequence.uncertainties_ppm[b] > 50_000
            ],
        ),
    ):
        if named:
            lines.append(ui.text(key, _numbers(named)))
    return lines


def _numbers(bolts: "list[int]") -> str:
    """Bolts 0, 1, 2 and 6 are "1–3, 7"."""
    firsts = [bolt + 1 for bolt in bolts if bolt - 1 not in bolts]
    lasts = [bolt + 1 for bolt in bolts if bolt + 1 not in bolts]
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts))
