"""The parts that count answers: of each set, and of the paper's rules."""

import sys
from collections.abc import Iterator

from .lab import Setup
from .layout import answer_table, read_table
from .pages import Row, Table
from .results import Results, count, decided, mebibytes, milliseconds, quantile
from .runs import ask, counted_strategies, seconds

SETS = Table(
    "sets",
    2,
    ("Problems", "Strategy", "YES", "NO", "Open", "Known, but open", "Median", "90 %", "Memory", "Slowest check"),
)
OTHERS = Table("others", 2, ("Problems", "Strategy", "surely", "AProVE", "AProVE, certified", "NaTT"))
#: It is printed, but not published.
BASELINE = Table(
    "baseline",
    2,
    ("Problems", "Strategy", "Other build", "Median", "Its median", "Median CPU", "Its median CPU", "Gained", "Lost"),
)
PAPER = Table("paper", 1, ("Strategy", "YES", "Median", "Slowest check", "AProVE at the competition of 2024"))
ADPS_ALONE = Table("adps-alone", 2, ("Problems", "Strategy", "The paper's YES", "Ours"))


def recorded(name: str, strategy: str, column: str) -> str:
    """Another prover's YES and NO in a column of an answer table, without those that are known to be wrong."""
    table = answer_table(name)
    rows = read_table(table) if table else []
    heading = next((heading for heading in (f"{column}_{strategy}", column) if rows and heading in rows[0]), None)
    if not heading:
        return ""
    yes = sum(row[heading] in ("YES", "AST", "SAST") and row[strategy] != "NO" for row in rows)
    no = sum(row[heading] == "NO" and row[strategy] != "YES" for row in rows)
    return f"{yes} and {no}"


def one_set(setup: Setup, name: str) -> Iterator[Row]:
    for strategy in counted_strategies(name, "ast"):
        results = ask(setup, name, strategy, "ast")
        done = decided(results).values()
        yes, no = count(results, "YES"), count(results, "NO")
        missed = sum(result.known in ("YES", "NO") and not result.is_decided for result in results.values())
        times = [result.wall_ms for result in done]
        median = milliseconds(times, 50)
        memory = mebibytes(quantile((result.memory_kib for result in done), 50))
        check = milliseconds((result.check_ms for result in done), 100)
        left = len(results) - len(done)
        yield SETS.row(f"`{name}`", strategy, yes, no, left, missed, median, milliseconds(times, 90), memory, check)

        aprove, certified, natt = (
            recorded(name, strategy, column) for column in ("aprove", "aprove_certified", "natt")
        )
        if aprove:
            yield OTHERS.row(f"`{name}`", strategy, f"{yes} and {no}", aprove, certified, natt)
        yield from beside_the_baseline(setup, name, strategy, results)


def beside_the_baseline(setup: Setup, name: str, strategy: str, results: Results) -> Iterator[Row]:
    """The medians are over the problems that both builds decide."""
    if not setup.baseline:
        return
    ours = decided(results)
    theirs = decided(setup.baseline.bench(name, strategy, seconds(name, strategy, "ast")))
    both = ours.keys() & theirs.keys()
    gained, lost = sorted(ours.keys() - both), sorted(theirs.keys() - both)
    for word, problems in (("gained", gained), ("lost", lost)):
        for problem in problems:
            print(f"  {word} on {name}, {strategy}: {problem}", file=sys.stderr)
    wall = (milliseconds((side[problem].wall_ms for problem in both), 50) for side in (ours, theirs))
    cpu = (milliseconds((side[problem].cpu_ms for problem in both), 50) for side in (ours, theirs))
    yield BASELINE.row(f"`{name}`", strategy, setup.baseline_name or "", *wall, *cpu, len(gained), len(lost))


def paper(setup: Setup) -> Iterator[Row]:
    """The rules of Kassing and Giesl alone, on the problems of their paper."""
    problems = [name for name in setup.lab.names("ptrs") if not name.startswith("AProVE_PPDP25/")]
    for strategy, aprove in (("innermost", 105), ("full", 58)):
        done = decided(setup.lab.bench("ptrs", strategy, 2, ["--rules=paper"], problems)).values()
        median = milliseconds((result.wall_ms for result in done), 50)
        yield PAPER.row(strategy, len(done), median, milliseconds((result.check_ms for result in done), 100), aprove)


def adps_alone(setup: Setup) -> Iterator[Row]:
    """The framework of annotated dependency pairs on systems without probabilities."""
    disabled = "--disable=dependency_pairs,probability_removal,uncurrying,single_annotations,loops,counting"
    for name, strategy, published in (
        ("trs-innermost", "innermost", 91),
        ("trs", "innermost", 400),
        ("trs", "full", 122),
    ):
        results = setup.lab.bench(name, strategy, 1, [disabled])
        yield ADPS_ALONE.row(f"`{name}`", strategy, f"about {published}", count(results, "YES"))
