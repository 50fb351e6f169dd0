"""Measures the published figures again, and rewrites their tables in the manual and the README.

The same command goes on where it was stopped. A part rewrites only its own rows.
"""

import argparse
import fnmatch
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from . import ablations, answers, fuzzing, headline, mutants, runtime, sizes, start_up, starts, verified
from .lab import Lab, Setup, Unavailable
from .layout import BENCHMARKS, ROOT, Failure
from .pages import Row, by_table, publish

CHECKED_SETS = (
    "ptrs",
    "ptrs-2026",
    "algorithms",
    "trs",
    "trs-innermost",
    "trs-runtime",
    "traps",
    "traps-runtime",
    "generated",
)
PARTS: dict[str, Callable[[Setup], Iterator[Row]]] = {
    "ptrs": partial(answers.one_set, name="ptrs"),
    "ptrs-2026": partial(answers.one_set, name="ptrs-2026"),
    "algorithms": partial(answers.one_set, name="algorithms"),
    "trs": partial(answers.one_set, name="trs"),
    "trs-innermost": partial(answers.one_set, name="trs-innermost"),
    "traps": partial(answers.one_set, name="traps"),
    "families": partial(answers.one_set, name="exact"),
    "sast-ptrs": partial(runtime.finite, name="ptrs"),
    "sast-ptrs-2026": partial(runtime.finite, name="ptrs-2026"),
    "sast-algorithms": partial(runtime.finite, name="algorithms"),
    "sast-families": partial(runtime.finite, name="exact"),
    "headline": headline.headline,
    "start-up": start_up.start_up,
    "growth-ptrs": partial(runtime.growth, name="ptrs"),
    "growth-trs": partial(runtime.growth, name="trs-runtime"),
    "starts": starts.starts,
    "large-start": starts.large_start,
    "paper": answers.paper,
    "adps-alone": answers.adps_alone,
    "ablations-ptrs": ablations.on_ptrs,
    "ablations-algorithms": ablations.on_algorithms,
    "ablations-trs": ablations.on_trs,
    **{f"verified-{name}": partial(verified.one_set, name=name) for name in CHECKED_SETS},
    "verified-starts": verified.start_terms,
    "verified-scaling": verified.scaling,
    "large": sizes.large,
    "memory": sizes.memory,
    "hostile": sizes.hostile,
    "long-run": sizes.long_run,
    "campaign": fuzzing.campaign,
    "coverage": fuzzing.coverage,
    "mutants": mutants.mutants,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"The parts: {', '.join(PARTS)}.")
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help="a part, or a pattern such as 'verified-*' (default: all)")
    add("--jobs", type=int, default=1, metavar="N", help="how many problems to work on at once")
    add("--program", type=Path, help="the build to measure (default: a fresh release build)")
    add("--baseline", type=Path, metavar="PROGRAM", help="also run this build on the sets, and compare the two")
    add("--baseline-name", metavar="NAME", help="what that comparison calls the other build")
    add("--checker", type=Path, default=ROOT / "verified/.lake/build/bin/surely-verified", metavar="PROGRAM")
    add("--results", type=Path, default=BENCHMARKS / "results", metavar="DIR", help="default: benchmarks/results")
    add("--print-only", action="store_true", help="rewrite no page")
    add("--trial", type=float, metavar="SECONDS", help="cut each time limit to this, and rewrite no page")
    return parser.parse_args()


def chosen(patterns: list[str]) -> list[str]:
    """The parts in the order in which they were asked for."""
    names = []
    for pattern in patterns or ["*"]:
        if not (found := fnmatch.filter(PARTS, pattern)):
            raise Failure(f"there is no part {pattern}; the parts are {', '.join(PARTS)}")
        names += found
    return list(dict.fromkeys(names))


def release_build() -> Path:
    subprocess.run(["cargo", "build", "--release", "--locked", "-p", "surely"], cwd=ROOT, check=True)
    return ROOT / "target/release/surely"


def measure(arguments: argparse.Namespace) -> list[str]:
    """Returns the parts that had to be skipped, each with the reason."""
    parts = chosen(arguments.parts)
    lab = partial(Lab, results=arguments.results, jobs=arguments.jobs, longest=arguments.trial)
    setup = Setup(
        lab=lab(arguments.program or release_build()),
        baseline=lab(arguments.baseline) if arguments.baseline else None,
        baseline_name=arguments.baseline_name,
        checker=arguments.checker.resolve(),
    )
    print(f"results are kept in {setup.lab.folder}", file=sys.stderr)
    skipped = []
    for part in parts:
        print(part, file=sys.stderr)
        start = time.monotonic()
        try:
            rows = list(PARTS[part](setup))
        except Unavailable as reason:
            skipped.append(f"{part}: {reason}")
            continue
        print(f"  took {time.monotonic() - start:.0f} s", file=sys.stderr)
        for table, cells in by_table(rows).items():
            print(table.text(cells), flush=True)
        if not (arguments.print_only or arguments.trial):
            publish(ROOT, [row for row in rows if row.table != answers.BASELINE])
    return skipped


def main() -> int:
    try:
        skipped = measure(parse_arguments())
    except (Failure, OSError, subprocess.CalledProcessError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("stopped; the same command goes on from here", file=sys.stderr)
        return 130
    for line in skipped:
        print(f"skipped {line}", file=sys.stderr)
    return 2 if skipped else 0
