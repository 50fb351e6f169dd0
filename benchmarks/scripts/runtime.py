"""The parts about the expected runtime: whether it is finite, and how it grows."""

import math
import re
from collections.abc import Iterator

from .lab import Setup
from .layout import read_table
from .pages import Row, Table
from .results import count, decided, milliseconds
from .runs import ask, counted_strategies, known_answers

FINITE = Table(
    "finite",
    2,
    ("Problems", "Strategy", "Finite", "Infinite", "Open", "Known, but open", "Median", "90 %", "AProVE, finite"),
)
GROWTH = Table(
    "growth",
    1,
    (
        "Problems",
        "Polynomial upper bound",
        "As low as the known one",
        "Lower bound",
        "Bounds meet",
        "Known polynomial",
        "AProVE",
    ),
)


def column(name: str, heading: str) -> list[str]:
    table = known_answers(name, "sast")
    return [row[heading] for row in (read_table(table) if table else []) if heading in row]


def finite(setup: Setup, name: str) -> Iterator[Row]:
    for strategy in counted_strategies(name, "sast"):
        results = ask(setup, name, strategy, "sast")
        times = [result.wall_ms for result in decided(results).values()]
        missed = sum(result.known in ("YES", "NO") and not result.is_decided for result in results.values())
        counts = (count(results, "YES"), count(results, "NO"), len(results) - len(times), missed)
        aprove = column(name, f"aprove_2025_{strategy}").count("SAST") or ""
        yield FINITE.row(f"`{name}`", strategy, *counts, milliseconds(times, 50), milliseconds(times, 90), aprove)


def degree(bound: str) -> float:
    """That of `O(n^2)` or `Omega(n)`. Any other word is above all degrees."""
    found = re.fullmatch(r"(?:O|Omega)\((?:(1)|n(?:\^(\d+))?)\)", bound)
    if not found:
        return math.inf
    return 0 if found[1] else int(found[2] or 1)


def sides(bounds: str | None) -> tuple[str, str]:
    lower, upper = (bounds or "WORST_CASE(?,?)").removeprefix("WORST_CASE(").removesuffix(")").split(",")
    return lower, upper


def have_met(lower: str, upper: str) -> bool:
    if degree(upper) < math.inf:
        return degree(upper) == (0 if lower == "?" else degree(lower))
    return lower == "INF" or (upper == "EXP" and lower != "?" and degree(lower) == math.inf)


def growth(setup: Setup, name: str) -> Iterator[Row]:
    """Under innermost rewriting, from basic terms."""
    results = ask(setup, name, "innermost", "complexity").values()
    degrees = [(degree(sides(result.bounds)[1]), degree(sides(result.known_bounds)[1])) for result in results]
    theirs = (column(name, heading) for heading in ("aprove_upper", "aprove_certified_upper"))
    unchecked, certified = (sum(degree(bound) < math.inf for bound in bounds) for bounds in theirs)
    yield GROWTH.row(
        f"`{name}`",
        sum(ours < math.inf for ours, _ in degrees),
        sum(ours < math.inf and ours <= known for ours, known in degrees),
        sum(sides(result.bounds)[0] != "?" for result in results),
        sum(have_met(*sides(result.bounds)) for result in results),
        sum(known < math.inf for _, known in degrees),
        f"{unchecked}; {certified} certified" if unchecked else "",
    )
