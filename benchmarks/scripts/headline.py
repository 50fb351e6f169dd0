"""The table of the README: the 200 public problems, with the points of the Termination Competition."""

from collections import Counter
from collections.abc import Iterator

from .lab import Setup
from .layout import answer_table, read_table
from .pages import Row, Table
from .runs import STRATEGIES, ask

HEADLINE = Table(
    "headline",
    2,
    ("Problems", "Strategy", "AST", "Not AST", "Finite mean", "Infinite mean", "Score", "AProVE's score"),
    "README.md",
)
SETS = ("ptrs", "ptrs-2026")


def points(stops: str, is_finite: str) -> float:
    """For the answers about AST and about the mean. A system that is not AST has an infinite mean."""
    if stops == "NO" or is_finite in ("YES", "NO"):
        return 1.5
    return 1 if stops == "YES" else 0


def figures(setup: Setup, name: str, strategy: str) -> Counter[str]:
    """Counts the problems, each answer, and the half points."""
    stops, is_finite = (ask(setup, name, strategy, question) for question in ("ast", "sast"))
    counts = Counter({"problems": len(stops)})
    for problem, result in stops.items():
        counts.update([f"ast {result.answer}", f"sast {is_finite[problem].answer}"])
        counts["halves"] += round(2 * points(result.answer, is_finite[problem].answer))
    return counts


def aprove_score(name: str, strategy: str) -> str:
    """Its answers that are known to be wrong get no points, and cost none."""
    table, heading = answer_table(name), f"aprove_{strategy}"
    rows = [row for row in (read_table(table) if table else []) if heading in row]
    answers = Counter(row[heading] for row in rows if row[strategy] != "NO")
    return f"{1.5 * answers['SAST'] + answers['AST']:g}"


def row(label: str, strategy: str, counts: Counter[str], aprove: str) -> Row:
    answers = (counts[f"{question} {answer}"] for question in ("ast", "sast") for answer in ("YES", "NO"))
    score = f"**{counts['halves'] / 2:g}** of {1.5 * counts['problems']:g}"
    return HEADLINE.row(label, strategy, *answers, score, aprove)


def headline(setup: Setup) -> Iterator[Row]:
    counts = {(name, strategy): figures(setup, name, strategy) for name in SETS for strategy in STRATEGIES}
    for strategy in STRATEGIES:
        total = sum((counts[name, strategy] for name in SETS), Counter[str]())
        yield row(f"All {total['problems']}", strategy, total, "")
    for strategy in STRATEGIES:
        own = counts["ptrs", strategy]
        yield row(f"The {own['problems']} of the competition 2025", strategy, own, aprove_score("ptrs", strategy))
