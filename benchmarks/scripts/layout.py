"""Where the problem sets and their tables are."""

import csv
import os
from pathlib import Path

BENCHMARKS = Path(__file__).resolve().parent.parent
ROOT = BENCHMARKS.parent
FETCHED = BENCHMARKS / "tpdb"


class Failure(Exception):
    """Ends a command with this message."""


def read_table(path: Path) -> list[dict[str, str]]:
    """The rows of a tab-separated file, each by its headings."""
    try:
        with path.open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    except OSError as error:
        raise Failure(f"cannot read {path}: {error.strerror}") from error


def answer_table(name: str) -> Path | None:
    """The table of a set's known answers. Our own sets have them in their files instead."""
    path = BENCHMARKS / f"{name}-answers.tsv"
    return path if path.is_file() else None


def find_set(name: str) -> Path | None:
    """The folder of a set: ours, the fetched one, or a copy in `SURELY_SHARED/benchmarks`."""
    shared = Path(os.environ.get("SURELY_SHARED", ROOT.parent / "shared")).resolve()
    places = (BENCHMARKS / name, FETCHED / name, shared / "benchmarks" / name)
    return next((place for place in places if place.is_dir()), None)
