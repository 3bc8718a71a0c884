"""Cuts the store's work at every write, and jobs, syncs and the link at a seeded sample."""

import argparse
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from random import Random
from typing import Any

from tools.soak.link import CONDITIONS, cut_link
from tools.soak.power import cut_job, cut_sync
from tools.soak.store import cut_carry_over, cut_upkeep

STRETCHES = {"upkeep": cut_upkeep, "carry-over": cut_carry_over, "job": cut_job, "sync": cut_sync}
_SAMPLES = {"job": 10, "sync": 8, "link": 12}  # these take seconds a cut


def _attempt(case: tuple[Callable[..., int], tuple[Any, ...]]) -> str:
    function, arguments = case
    try:
        function(*arguments)
    except Exception as error:
        return f"{function.__name__}{arguments}: {type(error).__name__}: {error}"
    return ""


def _run(
    title: str, function: Callable[..., int], cases: Sequence[tuple[Any, ...]], jobs: int | None
) -> int:
    with ProcessPoolExecutor(jobs) as pool:
        failures = [text for text in pool.map(_attempt, [(function, x) for x in cases]) if text]
    print(f"{title}: {len(cases)} cuts, {len(failures)} failed", *failures, sep="\n  ", flush=True)
    return len(failures)


def main(arguments: Sequence[str] = ()) -> int:
    known = [*STRETCHES, "link"]
    parser = argparse.ArgumentParser(prog="python -m tools.soak", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(known)}; default: all")
    parser.add_argument("--jobs", type=int, help="how many cores to use; default: all")
    parser.add_argument("--all", action="store_true", help="every cut, which takes over an hour")
    options = parser.parse_args(arguments)
    names, jobs = options.parts, options.jobs
    if not set(names) <= set(known) or (jobs is not None and jobs < 1):
        parser.error(f"name any of {', '.join(known)}, and 1 job or more")
    count = failed = 0
    cases: list[tuple[Any, ...]]
    for name in names or known:
        function: Callable[..., int] = STRETCHES.get(name, cut_link)
        if name == "link":
            cases = [(n, *each) for each in CONDITIONS for n in range(cut_link(None, *each))]
        else:
            cases = [(n + 1, torn) for n in range(function(0, False)) for torn in (False, True)]
        title = f"{name}, of {len(cases)} possible"
        if name in _SAMPLES and not options.all:
            cases = Random(name).sample(cases, min(len(cases), _SAMPLES[name]))
        failed += _run(title, function, cases, jobs)
        count += len(cases)
    print(f"Simulated: {count} cuts in all, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
