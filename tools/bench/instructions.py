"""What callgrind counts on the 32-bit build, beside what the virtual clock charges for it."""

import json
from collections.abc import Callable, Sequence
from statistics import mean

from boltcore.formats.job import PROCEDURE_ROCK
from evenbolt.cli.common import print_table
from evenbolt.device.deploy.build import build, firmware_sources, installed_module
from evenbolt.sim.device.costs import NS_PER_INSTRUCTION
from evenbolt.sim.mechanic.screen_reader import read_screen
from evenbolt.sim.profile import Pass, profiled
from evenbolt.sim.tightening import job_files
from evenbolt.sim.wrench import VirtualWrench
from tools.accuracy.probing import probe_bolt
from tools.bench import rig
from tools.bench.figures import Figure, report

_CORE_FEED = "tools.device.core_feed"
_LOOK_S = 0.01
_PULLING_NM = 2  # the firmware's own threshold, 1% of the rated torque


class _Answer:
    """When the last pull ended, and when the answer to it was on the glass."""

    def __init__(self, is_shown: Callable[[bytes], bool]) -> None:
        self._is_shown = is_shown
        self.pulled_s = self.shown_s = 0.0

    def __call__(self, wrench: VirtualWrench) -> None:
        if self.shown_s:
            return
        if abs(wrench.handle.torque_nm) > _PULLING_NM:
            self.pulled_s = wrench.now_s
        elif self.pulled_s and self._is_shown(wrench.frame()):
            self.shown_s = wrench.now_s

    def delay_ms(self, passes: Sequence[Pass]) -> float:
        """Virtual time, with what was counted in place of what was charged."""
        between = [each for each in passes if self.pulled_s < each.end_s <= self.shown_s]
        uncharged = sum(each.instructions - each.charged_instructions for each in between)
        return (self.shown_s - self.pulled_s) * 1000 + uncharged * NS_PER_INSTRUCTION / 1e6


def _shows_target(frame: bytes) -> bool:
    page = read_screen(frame)
    return page.shows("Target") and page.shows("N·m")


def _slowest_stop_ms(wrench: VirtualWrench, passes: Sequence[Pass]) -> float:
    """With what was counted for the cue's own pass in place of what was charged."""
    delays_ms = []
    for tone, delay_us in zip(wrench.tones, wrench.stats.tone_delays_us, strict=True):
        own = next((each for each in passes if each.end_s >= tone.time_s), None)
        if own and tone.hz == rig.STOP_HZ:
            uncharged = own.instructions - own.charged_instructions
            delays_ms.append(delay_us / 1000 + uncharged * NS_PER_INSTRUCTION / 1e6)
    return max(delays_ms)


def profile_job() -> tuple[list[Pass], float, float]:
    """One bolt from power-on on, the wait for its target, and its slowest stop cue."""
    job, answer = rig.head_job(1), _Answer(_shows_target)
    job.stages_pct = [100]
    with profiled(files=job_files(job), rate_hz=rig.FASTEST_RATE_HZ) as profile:
        wrench = profile.wrench
        mechanic = rig.start_job(wrench, job, "Probe")
        with rig.watched(wrench, answer, _LOOK_S):
            mechanic.work(until=lambda page: page.shows("Final"))
        mechanic.work()
        rig.check_sound(wrench)
        passes = profile.passes()
    assert answer.shown_s, "no target was shown"
    return passes, answer.delay_ms(passes), _slowest_stop_ms(wrench, passes)


def profile_plain() -> tuple[list[Pass], float]:
    answer = _Answer(lambda frame: frame[-1] > 0)
    with profiled(rate_hz=rig.FASTEST_RATE_HZ, **rig.plain_options()) as profile:
        rig.start_plain(profile.wrench)
        with rig.watched(profile.wrench, answer, _LOOK_S):
            rig.plain_pulls(profile.wrench, 1)
        passes = profile.passes()
    assert answer.shown_s, "no result was shown"
    return passes, answer.delay_ms(passes)


def _linked_core() -> dict[str, bytes]:
    """Linked as the firmware is, since that changes what a name costs to look up."""
    paths = {name: path for name, path in firmware_sources().items() if name.startswith("boltcore")}
    for name in ("core_feed.py", "plain_wrench.py"):
        paths[f"tools/device/{name}"] = rig.DEVICE_SCRIPTS / name
    parts = build({name: path.read_bytes() for name, path in paths.items()}, _CORE_FEED)
    main = f"from {installed_module(_CORE_FEED)} import start\nstart()"
    return {f"/{name}": content for name, content in parts.items()} | {"/main.py": main.encode()}


def core_per_sample() -> tuple[float, float, float]:
    """Scale and probe, scale and approach, and the baseline, over one probe's loaded samples."""
    trial = probe_bolt(1, "sound", "steady", PROCEDURE_ROCK, True)
    manual_mnm = trial.joint.manual_torque_mnm
    strokes: list[list[tuple[int, int, int]]] = [[]]
    from_mdeg = 0
    for dt_us, torque_mnm, angle_mdeg in trial.samples:
        if abs(torque_mnm) > _PULLING_NM * 1000:
            strokes[-1].append((dt_us, torque_mnm, angle_mdeg - from_mdeg))
        else:
            from_mdeg = angle_mdeg
            strokes += [[]] * bool(strokes[-1])
    strokes = [each for each in strokes if len(each) > 30][:4]
    files = _linked_core() | {"/samples": json.dumps([manual_mnm, strokes]).encode()}
    with profiled(firmware=False, files=files) as profile:
        profile.wrench.run_until(lambda: profile.wrench.console, timeout_s=120)
        rig.check_sound(profile.wrench)
        passes = profile.passes()[: 6 * len(strokes)]
    count = sum(map(len, strokes))
    loop, scale, probe, approach, plain = (
        sum(each.instructions for each in passes[run::6]) / count for run in range(1, 6)
    )
    return scale + probe - 2 * loop, scale + approach - 2 * loop, plain - loop


def _longest_loaded(passes: Sequence[Pass]) -> int:
    return max(each.instructions for each in passes if each.loaded)


def _print_charges(passes: Sequence[Pass]) -> None:
    started = 1 + next(at for at, each in enumerate(passes) if each.read_sample)
    later = passes[started:]
    kinds = {
        "Under load, with a sample": [each for each in later if each.loaded and each.read_sample],
        "Under load, others": [each for each in later if each.loaded and not each.read_sample],
        "At rest": [each for each in later if not each.loaded],
        "Up to the first sample": passes[:started],
    }
    rows = []
    for title, kind in kinds.items():
        if not kind:
            continue
        counted = mean(each.instructions for each in kind)
        charged = mean(each.charged_instructions for each in kind)
        rows.append((title, f"{counted:,.0f}", f"{charged:,.0f}", f"{charged / counted:.2f}"))
    print_table(("Mean instructions a pass", "Counted", "Charged", "Ratio"), rows)


def main() -> int:
    probe, approach, plain_core = core_per_sample()
    passes, target_ms, stop_ms = profile_job()
    plain_passes, plain_target_ms = profile_plain()
    longest, plain_longest = _longest_loaded(passes), _longest_loaded(plain_passes)
    missed = report(
        "Instructions",
        [
            Figure("Core per sample, probing", probe, plain_core, 40_000),
            Figure("Core per sample, tightening", approach, plain_core, 40_000),
            Figure("Longest pass under load", longest, plain_longest, 250_000),
            Figure("Stop cue as counted, worst, ms", stop_ms, at_most=5),
            Figure("Last probe stroke to target, ms", target_ms, plain_target_ms, 300),
        ],
    )
    print()
    _print_charges(passes)
    return missed
