"""The parts that measure the checker in Lean."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from . import starts
from .lab import Setup, Unavailable, watch
from .layout import Failure
from .pages import Row, Table
from .results import Result, decided, milliseconds
from .runs import USUAL_SECONDS, ask, strategies
from .sizes import write_shapes, write_system

PROPERTIES = ("ast", "termination", "sast", "complexity", "probability")
CONFIRMED = Table("confirmed", 1, ("Problems", *(f"`{name}`" for name in PROPERTIES), "Median check", "Slowest check"))
SCALING = Table("verified-scaling", 1, ("Shape", "500", "5,000", "Time grows", "Certificate grows"))

SIZES = (500, 5000)
#: The shapes of `large-system` that have about as many rules as their size says.
EXPORTED = ("ruin", "queue", "chain", "mdp", "grammar")
REPEATS = 3


def checker(setup: Setup) -> Path:
    if not setup.checker.is_file():
        raise Unavailable(f"{setup.checker} is not there; run `verified/lake build`")
    return setup.checker


def confirmed(label: str, answers: dict[str, list[Result]]) -> Row:
    """For each property that was asked, how many of the answers the checker has confirmed."""
    counts = {name: f"{sum(result.is_confirmed for result in own)} of {len(own)}" for name, own in answers.items()}
    times = [result.checker_ms for own in answers.values() for result in own if result.checker_ms is not None]
    cells = (counts.get(name, "") for name in PROPERTIES)
    return CONFIRMED.row(label, *cells, milliseconds(times, 50), milliseconds(times, 100))


def one_set(setup: Setup, name: str) -> Iterator[Row]:
    """A probability needs a start term, which the problems of a set do not have."""
    checker(setup)
    answers: dict[str, list[Result]] = {question: [] for question in PROPERTIES if question != "probability"}
    for question, own in answers.items():
        for strategy in strategies(name):
            own += decided(ask(setup, name, strategy, question)).values()
    yield confirmed(f"`{name}`", answers)


def start_terms(setup: Setup) -> Iterator[Row]:
    checker(setup)
    for label, name, table in starts.tables(setup):
        runs = {question: starts.ask_each(setup, name, table, question) for question in ("ast", "probability")}
        yield confirmed(f"{label} start terms", {question: [*decided(own).values()] for question, own in runs.items()})


def check_once_proved(setup: Setup, system: Path) -> tuple[float, int] | None:
    """The checker's least processor time and the certificate's size, if the search decides the system."""
    lab, ari, certificate = setup.lab, system.with_suffix(".ari"), system.with_suffix(".json")
    print(f"  {system.stem}", file=sys.stderr)
    lab.require(["convert", str(system), "--to=ari", f"--out={ari}"], system.parent)
    options = ["--threads=1", lab.timeout(USUAL_SECONDS), f"--certificate={certificate}"]
    verdict = watch([lab.program, "prove", ari, *options]).first_line
    if verdict not in ("YES", "NO"):
        return None
    checks = [watch([checker(setup), ari, certificate]) for _ in range(REPEATS)]
    if any(check.status != 0 or check.first_line != verdict for check in checks):
        raise Failure(f"the second checker does not confirm {verdict} for {system.stem}")
    return min(check.cpu_s for check in checks), certificate.stat().st_size


def scaling(setup: Setup) -> Iterator[Row]:
    """The checker's time on each shape that the search decides at both sizes."""
    checker(setup)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_shapes(folder)
        for shape in EXPORTED:
            for size in SIZES:
                write_system(shape, size, folder / f"exported-{shape}-{size}.ptrs")
        ending = f"-{SIZES[0]}.ptrs"
        for shape in sorted(file.name.removesuffix(ending) for file in folder.glob(f"*{ending}")):
            small, large = (check_once_proved(setup, folder / f"{shape}-{size}.ptrs") for size in SIZES)
            if small and large:
                times = (f"{seconds * 1000:,.0f} ms" for seconds, _ in (small, large))
                yield SCALING.row(f"`{shape}`", *times, f"{large[0] / small[0]:.0f}×", f"{large[1] / small[1]:.0f}×")
