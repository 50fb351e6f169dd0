"""The parts that measure `--rules verified` and the checker in Lean."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .answers import SECONDS, STRATEGIES, USUAL_SECONDS, with_all_rules
from .lab import Setup, Unavailable, watch
from .layout import Failure
from .pages import Row, Table
from .results import Results, decided, milliseconds
from .sizes import write_shapes, write_system

VERIFIED = Table(
    "verified",
    1,
    ("Problems", "Runs", "Decided by all rules", "By the verified rules", "Confirmed", "Median check", "Slowest check"),
)
CONFIRMED = Table("confirmed", 2, ("Problems", "Question", "Answers", "Confirmed", "Median check", "Slowest check"))
SCALING = Table("verified-scaling", 1, ("Shape", "500", "5,000", "Time grows", "Certificate grows"))

SIZES = (500, 5000)
#: The shapes of `large-system` that have about as many rules as their size says.
EXPORTED = ("ruin", "queue", "chain", "mdp", "grammar")
REPEATS = 3


def checker(setup: Setup) -> Path:
    if not setup.checker.is_file():
        raise Unavailable(f"{setup.checker} is not there; run `verified/lake build`")
    return setup.checker


def one_set(setup: Setup, name: str, strategies: tuple[str, ...] = STRATEGIES) -> Iterator[Row]:
    """`--rules verified` and the second checker, on the problems that all rules decide."""
    program = checker(setup)
    runs = with_all = 0
    done = []
    for strategy in strategies:
        results = with_all_rules(setup, name, strategy)
        runs += len(results)
        with_all += len(decided(results))
        seconds = SECONDS.get(name, USUAL_SECONDS)
        again = setup.lab.bench(name, strategy, seconds, ["--rules=verified"], decided(results), program)
        done += list(decided(again).values())
    times = [result.checker_ms for result in done if result.checker_ms is not None]
    confirmed = sum(result.is_confirmed for result in done)
    yield VERIFIED.row(
        f"`{name}`", runs, with_all, len(done), confirmed, milliseconds(times, 50), milliseconds(times, 100)
    )


def confirmed(label: str, question: str, results: Results) -> Iterator[Row]:
    """What the second checker has made of the answers, if it was asked."""
    done = decided(results).values()
    if times := [result.checker_ms for result in done if result.checker_ms is not None]:
        agreed = sum(result.is_confirmed for result in done)
        yield CONFIRMED.row(
            label, f"`{question}`", len(done), agreed, milliseconds(times, 50), milliseconds(times, 100)
        )


def check_once_proved(setup: Setup, system: Path) -> tuple[float, int] | None:
    """The checker's least processor time and the certificate's size, if the search decides the system."""
    lab, ari, certificate = setup.lab, system.with_suffix(".ari"), system.with_suffix(".json")
    print(f"  {system.stem}", file=sys.stderr)
    lab.require(["convert", str(system), "--to=ari", f"--out={ari}"], system.parent)
    options = ["--rules=verified", "--threads=1", lab.timeout(USUAL_SECONDS), f"--certificate={certificate}"]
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
