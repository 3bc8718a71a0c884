"""Runs seeded jobs with mishaps, and clean ones, on the real firmware."""

import argparse
import functools
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor

from evenbolt.sim.world.roughness import DEFAULT_WORLD, WORLDS
from tools.mishaps.job import Outcome, run_job
from tools.mishaps.judge import RULES
from tools.mishaps.plan import draw_plan

_MOST_FALSE_ALARMS = 0.01  # a bolt


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError("give a whole number")
    return int(text)


def _options(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m tools.mishaps", description=__doc__)
    add = parser.add_argument
    add("--runs", type=_count, default=300, help="jobs with mishaps; default: %(default)s")
    add("--clean", type=_count, default=50, help="jobs without any; default: %(default)s")
    add("--first", type=_count, default=0, help="the first seed; default: %(default)s")
    add("--replay", type=_count, metavar="SEED", help="run this job alone, and tell its story")
    add("--replay-clean", type=_count, metavar="SEED", help="likewise, without its mishaps")
    add("--no-guard", action="store_true", help="switch the guard off: the check must then fail")
    add("--world", choices=WORLDS, default=DEFAULT_WORLD, help="default: %(default)s")
    add("--jobs", type=_count, help="how many cores to use; default: all")
    return parser.parse_args(arguments)


def _run(options: argparse.Namespace, count: int, clean: bool) -> Iterator[Outcome]:
    run = functools.partial(run_job, guard=not options.no_guard)
    seeds = range(options.first, options.first + count)
    with ProcessPoolExecutor(options.jobs or None) as pool:
        for outcome in pool.map(run, (draw_plan(seed, clean, options.world) for seed in seeds)):
            _print_faults(outcome, clean)
            yield outcome


def _print_faults(outcome: Outcome, clean: bool) -> None:
    name = f"--replay{'-clean' if clean else ''} {outcome.seed}"
    for rule, detail in outcome.breaches:
        print(f"{name}: {rule}: {detail[:300]} [{', '.join(outcome.mishaps)}]", flush=True)
    for bolt in outcome.false_alarms:
        print(f"{name}: a false alarm on bolt {bolt}", flush=True)


def _replay(options: argparse.Namespace) -> int:
    clean = options.replay is None
    seed = options.replay_clean if clean else options.replay
    outcome = run_job(draw_plan(seed, clean, options.world), not options.no_guard)
    print(*outcome.story, sep="\n")
    _print_faults(outcome, clean)
    return int(bool(outcome.breaches))


def main(arguments: Sequence[str] = ()) -> int:
    options = _options(arguments)
    if options.replay is not None or options.replay_clean is not None:
        return _replay(options)
    started_s = time.monotonic()
    troubled, clean = (
        list(_run(options, options.runs, False)),
        list(_run(options, options.clean, True)),
    )
    every = troubled + clean
    mishaps = Counter(kind for outcome in troubled for kind in outcome.mishaps)
    broken = Counter(rule for outcome in every for rule in {b.rule for b in outcome.breaches})
    clean_bolts = sum(outcome.bolts for outcome in clean)
    false_alarms = sum(len(outcome.false_alarms) for outcome in clean)
    print(
        f"\nSimulated, in the {options.world} world: {len(troubled)} jobs with mishaps and"
        f" {len(clean)} clean, {sum(o.seconds for o in every) / 3600:.1f} hours of work"
        f" in {(time.monotonic() - started_s) / 60:.1f} minutes",
        "Mishaps: " + ", ".join(f"{kind} {count}" for kind, count in sorted(mishaps.items())),
        f"Bolts called good after mishaps: {sum(o.good_bolts for o in troubled)}"
        f" of {sum(o.bolts for o in troubled)}",
        *(f"Jobs in which {rule}: {broken[rule]} (limit 0)" for rule in RULES),
        f"False alarms: {false_alarms} of {clean_bolts} clean bolts (limit 1 in 100)",
        f"Clean bolts refused a target at some time: {sum(o.refused_bolts for o in clean)}",
        sep="\n",
    )
    return int(bool(broken) or false_alarms > clean_bolts * _MOST_FALSE_ALARMS)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
