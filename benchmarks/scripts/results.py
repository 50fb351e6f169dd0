"""The rows that `surely bench` writes, and the figures that are taken from them."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Result:
    """What `surely` did on one problem."""

    answer: str
    known: str | None
    #: The first line, and the table's, where the answer is `BOUNDS`.
    bounds: str | None
    known_bounds: str | None
    wall_ms: float
    cpu_ms: float
    memory_kib: int
    check_ms: float
    #: Whether the second checker has confirmed the certificate, and its time.
    is_confirmed: bool
    checker_ms: float | None

    @property
    def is_decided(self) -> bool:
        return self.answer in ("YES", "NO", "BOUNDS")


#: By the name of the problem.
Results = dict[str, Result]


def read_results(path: Path) -> Results:
    """Of two rows for one problem, the later counts."""
    results = {}
    for line in path.read_bytes().splitlines()[1:]:
        row = json.loads(line)
        run = row["runs"][0]
        second = run.get("second_check", {})
        results[row["problem"]] = Result(
            answer=run["answer"],
            known=row.get("known"),
            bounds=run.get("bounds"),
            known_bounds=row.get("known_bounds"),
            wall_ms=run["wall_ms"],
            cpu_ms=run["cpu_ms"],
            memory_kib=run["memory_kib"],
            check_ms=run.get("check_ms", 0.0),
            is_confirmed=second.get("outcome") == "confirmed",
            checker_ms=second.get("wall_ms"),
        )
    return results


def decided(results: Results) -> Results:
    return {name: result for name, result in results.items() if result.is_decided}


def count(results: Results, answer: str) -> int:
    return sum(result.answer == answer for result in results.values())


def quantile(values: Iterable[float], percent: int) -> float | None:
    """The least value that `percent` of the values do not exceed, as in the tables of `bench`."""
    ordered = sorted(values)
    return ordered[math.ceil(len(ordered) * percent / 100) - 1] if ordered else None


def milliseconds(values: Iterable[float], percent: int) -> str:
    """A quantile of times, for a cell of a table."""
    time = quantile(values, percent)
    if time is None:
        return ""
    return f"{time:.1f} ms" if time < 10 else f"{time:,.0f} ms"


def mebibytes(kibibytes: float | None) -> str:
    return "" if kibibytes is None else f"{kibibytes / 1024:,.0f} MiB"
