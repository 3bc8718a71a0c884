"""Runs every cut, or those of the named parts."""

import argparse
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from tools.soak.link import CONDITIONS, cut_link
from tools.soak.power import STRETCHES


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
    options = parser.parse_args(arguments)
    names, jobs = options.parts, options.jobs
    if not set(names) <= set(known) or (jobs is not None and jobs < 1):
        parser.error(f"name any of {', '.join(known)}, and 1 job or more")
    count = failed = 0
    cases: list[tuple[Any, ...]]
    for name in names or known:
        if name == "link":
            cases = [(n, *each) for each in CONDITIONS for n in range(cut_link(None, *each))]
            failed += _run("Link cut at every message of a sync", cut_link, cases, jobs)
        else:
            operations = STRETCHES[name](0, False)
            cases = [(n + 1, torn) for n in range(operations) for torn in (False, True)]
            failed += _run(f"Power cut in a {name}, clean and torn", STRETCHES[name], cases, jobs)
        count += len(cases)
    print(f"Simulated: {count} cuts in all, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
