"""The parts about one start term."""

import json
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from .lab import Setup, watch
from .layout import BENCHMARKS
from .pages import Row, Table
from .results import Results, count, decided, mebibytes, milliseconds
from .runs import USUAL_SECONDS

STARTS = Table("starts", 1, ("Start terms", "Rows", "YES", "NO", "Open", "Median"))
PROBABILITIES = Table("probabilities", 1, ("Start terms", "Rows", "Exact", "Within 10⁻⁹", "Within 10⁻⁶", "Median"))
LARGE_START = Table("large-start", 1, ("Question", "Terms", "First line", "Time", "Peak memory"))

WIDTHS = (Fraction(0), Fraction(1, 10**9), Fraction(1, 10**6))
#: The Fast Dice Roller for a die with 13 sides.
LARGE = (str(BENCHMARKS / "algorithms/fast_dice_roller.ari"), "--strategy=innermost", "--from=roll(s^13(0))")


def tables(setup: Setup) -> list[tuple[str, str, Path]]:
    """The label, the set and the table of each list of start terms."""
    generated = setup.lab.problems("exact-starts") / "starts.tsv"
    return [("`starts.tsv`", "algorithms", BENCHMARKS / "starts.tsv"), ("generated", "exact-starts", generated)]


def ask_each(setup: Setup, name: str, table: Path, question: str) -> Results:
    return setup.lab.bench_starts(name, table, USUAL_SECONDS, [f"--property={question}"], setup.built_checker)


def width(bounds: str | None) -> Fraction:
    lower, upper = (bounds or "[0, 1]").strip("[]").split(",")
    return Fraction(upper) - Fraction(lower)


def median(results: Results) -> str:
    return milliseconds((result.wall_ms for result in decided(results).values()), 50)


def starts(setup: Setup) -> Iterator[Row]:
    for label, name, table in tables(setup):
        verdicts, intervals = (ask_each(setup, name, table, question) for question in ("ast", "probability"))
        left = len(verdicts) - len(decided(verdicts))
        yield STARTS.row(label, len(verdicts), count(verdicts, "YES"), count(verdicts, "NO"), left, median(verdicts))
        within = (sum(width(result.bounds) <= most for result in intervals.values()) for most in WIDTHS)
        yield PROBABILITIES.row(label, len(intervals), *within, median(intervals))


def large_start(setup: Setup) -> Iterator[Row]:
    lab = setup.lab
    for question in ("ast", "sast", "probability"):
        with tempfile.TemporaryDirectory() as name:
            certificate = Path(name) / "certificate.json"
            options = [f"--property={question}", lab.timeout(USUAL_SECONDS), f"--certificate={certificate}"]
            usage = watch([lab.program, "prove", *LARGE, "--threads=1", *options])
            steps = json.loads(certificate.read_bytes())["steps"] if certificate.exists() else []
        terms = "".join(f"{len(step['expanded']):,}" for step in steps if step["rule"] == "explore")
        figures = (f"`{usage.first_line}`", f"{usage.wall_s:.1f} s", mebibytes(usage.peak_kib))
        yield LARGE_START.row(f"`{question}`", terms, *figures)
