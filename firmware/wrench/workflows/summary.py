"""How a job went, by the same verdict as on the PC."""

from boltcore.formats.job import TOLERANCE_CRITICAL
from boltcore.guide import verdict
from wrench.measure import cues
from wrench.ui import layout
from wrench.ui.ui import decimal_text
from wrench.ui.widgets import Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.workflows.work import Work

_CRITICAL_PPM = 50_000


def summary(work: "Work") -> Message:
    ui, sequence = work.ui, work.sequence
    statuses, forces_n, unsure, worst_ppm = [], [], [], 0
    for index in range(len(sequence.bolts)):
        bolt = sequence.bolt(index)
        statuses.append(verdict.bolt_status(bolt, sequence.job.tolerance))
        if statuses[-1] in (verdict.OK, verdict.LOW, verdict.HIGH):
            forces_n.append(bolt.preload_n)
            worst_ppm = max(worst_ppm, bolt.uncertainty_ppm)
            if (
                sequence.job.tolerance == TOLERANCE_CRITICAL
                and bolt.uncertainty_ppm > _CRITICAL_PPM
            ):
                unsure.append(index)
    whole = "log" not in work.wrench.store.damaged
    result = verdict.session_result(statuses, sequence.mode, sequence.completed, whole)
    good = sum(status <= verdict.AUDITED for status in statuses)
    lines = [ui.text("summary_count", good, len(statuses)), ui.text(f"result_{result}")]
    for status in range(verdict.DAMAGED, verdict.AUDITED, -1):
        named = [index for index, its in enumerate(statuses) if its == status]
        if named:
            lines.append(ui.text(f"status_{status}", _numbers(named)))
    if forces_n:
        least, most = (decimal_text((n + 50) // 100, 1) for n in (min(forces_n), max(forces_n)))
        span = least if least == most else least + "–" + most
        if len(layout.wrap(ui.canvas, "\n".join(lines))) % 4 == 3:
            lines.append("")  # keeps the figure on one sheet with its name
        lines.append(ui.text("summary_force", span, (worst_ppm + 9999) // 10_000))
    if unsure:
        lines.append(ui.text("summary_unsure", _numbers(unsure)))
    for edge in set(sequence.edges) - {0}:
        lines.append(ui.text("edge_rough_text" if edge > 0 else "edge_slick_text"))
    ui.sounds.play(cues.DONE if result == verdict.PASSED else cues.FAULT)
    return Message(ui, "summary_done" if sequence.completed else "summary_ended", "\n".join(lines))


def _numbers(bolts: "list[int]") -> str:
    """Bolts 0, 1, 2 and 6 are "1–3, 7"."""
    firsts = [bolt + 1 for bolt in bolts if bolt - 1 not in bolts]
    lasts = [bolt + 1 for bolt in bolts if bolt + 1 not in bolts]
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts))
