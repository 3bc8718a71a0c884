"""Whether the virtual clock is honest: what it charges, beside what callgrind counts."""

from evenbolt.sim.profile import Pass, profiled
from evenbolt.sim.tightening import job_files
from tools.bench import rig
from tools.bench.figures import Figure, report

_HEAVY_INSTRUCTIONS = 1_000_000  # fitting, loading code, drawing a page
# Published benchmarks put an ESP32 at 13 ns an instruction or less, and the clock charges 15.
_LEAST_SHARE = 13 / 15


def _passes() -> list[Pass]:
    job = rig.head_job(1)
    job.stages_pct = [100]
    with profiled(files=job_files(job), rate_hz=rig.FASTEST_RATE_HZ) as profile:
        rig.start_job(profile.wrench, job, "Bolt 1").work()
        rig.check_sound(profile.wrench)
        return profile.passes()


def main() -> int:
    passes = _passes()
    started = 1 + next(at for at, each in enumerate(passes) if each.read_sample)
    loaded = [each for each in passes[started:] if each.loaded]
    at_rest = [each for each in passes[started:] if not each.loaded]
    kinds = {
        "Up to the first sample": passes[:started],
        "Under load, with a sample": [each for each in loaded if each.read_sample],
        "Under load, others": [each for each in loaded if not each.read_sample],
        "At rest, heavy": [each for each in at_rest if each.instructions >= _HEAVY_INSTRUCTIONS],
        "At rest, others": [each for each in at_rest if each.instructions < _HEAVY_INSTRUCTIONS],
    }
    figures = []
    for title, kind in kinds.items():
        charged = sum(each.charged_instructions for each in kind)
        counted = sum(each.instructions for each in kind)
        figures.append(Figure(title, charged / counted, at_least=_LEAST_SHARE))
    return report("Charged over counted, by kind of pass", figures, "")
