"""The parts that measure large inputs: exported models, hostile files, and a long campaign."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from .lab import Lab, Setup, Unavailable, Usage, watch
from .layout import BENCHMARKS, ROOT, Failure
from .pages import Row, Table
from .results import mebibytes

LARGE = Table(
    "large", 1, ("Shape", "Answer", "1,000", "10,000", "Peak memory", "Time grows", "Certificate grows", "50,000")
)
MEMORY = Table("memory", 2, ("Shape", "`--memory`", "Outcome", "Time", "Peak memory", "Of the limit"))
HOSTILE = Table("hostile", 1, ("Inputs", "Count", "Outcomes", "Most processor time", "Most memory"))
LONG_RUN = Table("long-run", 1, ("Problems", "Peak memory of `bench` itself"))

SHAPES = ("ruin", "queue", "chain", "mdp", "grid", "unary", "grammar", "explosion")
STATES = 10_000
#: The sizes of the columns of `LARGE`. A state of `unary` is as long as its number, so that shape is kept smaller.
SIZES = (1_000, 10_000, 50_000)
UNARY_SIZES = (100, 300, 1_500)
REPEATS = 3
#: Without these, the search does not decide most shapes, and takes all the memory that it may.
LINEAR_METHODS = "chosen_branches,expected_calls,ground_states"
LIMITS_KIB = {"500M": 500 << 10, "2G": 2 << 20}

#: The files that `tests/examples/shapes.rs` writes. The first pattern that fits a name gives its row.
HOSTILE_GROUPS = (
    (r".*\.json", "certificates that ask for as much work as they can"),
    (r".*-500\.ptrs", "500 rules: chains, cycles, walks, complete graphs"),
    (r".*-5000\.ptrs", "the same shapes with 5,000 rules"),
    (r"(very-deep|brackets).*\.ptrs", "a term of depth 2,000,000, or 3 MB of opening brackets"),
    (r".*deep-.*\.ptrs", "a term of depth 2,000"),
    (r"heavy-weights\.ptrs", "weights of 5,000 digits"),
    (r".*unifier\.ptrs", "a unifier of 2⁶⁰ symbols, with and without probabilities"),
    (r".*\.ptrs", "other systems"),
)
HOSTILE_ADDRESS_SPACE = 2 << 30


def outcome(usage: Usage, label: str) -> str:
    """A verdict or a refusal. Anything else is a crash."""
    if usage.status == 0 and usage.first_line in ("YES", "NO", "MAYBE"):
        return usage.first_line
    if usage.status in (1, 2):
        return "refused"
    raise Failure(f"surely ended with status {usage.status} and no verdict on {label}")


def write_system(shape: str, size: int, file: Path) -> None:
    with file.open("wb") as out:
        subprocess.run([sys.executable, str(BENCHMARKS / "large-system"), shape, str(size)], stdout=out, check=True)


def prove_large(lab: Lab, shape: str, size: int) -> tuple[Usage, int]:
    """The fastest run, and the bytes of its certificate."""
    with tempfile.TemporaryDirectory() as name:
        system, certificate = Path(name) / "system.ptrs", Path(name) / "certificate.json"
        write_system(shape, size, system)
        options = [lab.timeout(10), "--threads=1", f"--certificate={certificate}"]
        runs = [watch([lab.program, "prove", system, *options])]
        if certificate.exists():
            runs += [watch([lab.program, "prove", system, *options]) for _ in range(REPEATS - 1)]
        return min(runs, key=lambda run: run.wall_s), certificate.stat().st_size if certificate.exists() else 0


def large(setup: Setup) -> Iterator[Row]:
    for shape in SHAPES:
        print(f"  {shape}", file=sys.stderr)
        runs = [prove_large(setup.lab, shape, size) for size in (UNARY_SIZES if shape == "unary" else SIZES)]
        (small, few_bytes), (middle, more_bytes), (largest, _) = runs
        is_decided = outcome(largest, shape) in ("YES", "NO")
        yield LARGE.row(
            f"`{shape}`",
            outcome(middle, shape),
            f"{small.wall_s:.2f} s",
            f"{middle.wall_s:.2f} s",
            mebibytes(middle.peak_kib),
            f"{middle.wall_s / small.wall_s:.1f}×",
            f"{more_bytes / few_bytes:.1f}×" if few_bytes else "",
            f"{largest.wall_s:.1f} s" if is_decided else outcome(largest, shape),
        )


def memory(setup: Setup) -> Iterator[Row]:
    lab = setup.lab
    for shape in SHAPES:
        with tempfile.NamedTemporaryFile(suffix=".ptrs") as file:
            for limit, kibibytes in LIMITS_KIB.items():
                options = [lab.timeout(10), f"--memory={limit}", f"--disable={LINEAR_METHODS}"]
                record = lab.record(f"{shape}-{STATES}-{limit}", options)
                if not record.exists() and Path(file.name).stat().st_size == 0:
                    write_system(shape, STATES, Path(file.name))
                usage = lab.usage(record, ["prove", file.name, *options])
                figures = (f"{usage.wall_s:.1f} s", mebibytes(usage.peak_kib), f"{usage.peak_kib / kibibytes:.2f}")
                yield MEMORY.row(f"`{shape}`", limit, outcome(usage, shape), *figures)


def hostile_usage(lab: Lab, file: Path) -> Usage:
    record = lab.record(file.name, [lab.timeout(10)])
    if file.suffix == ".json":
        return lab.usage(record, ["check", str(file.with_suffix(".system")), str(file)], HOSTILE_ADDRESS_SPACE)
    return lab.usage(record, ["prove", str(file), lab.timeout(10)], HOSTILE_ADDRESS_SPACE)


def write_shapes(folder: Path) -> None:
    if not shutil.which("cargo"):
        raise Unavailable("the inputs are written by a Rust program, and cargo is not there")
    writer = ["cargo", "run", "--quiet", "--locked", "-p", "surely-tests", "--example", "shapes", "--", str(folder)]
    subprocess.run(writer, cwd=ROOT, check=True)


def hostile(setup: Setup) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as inputs:
        write_shapes(Path(inputs))
        left = sorted(Path(inputs).iterdir())
        for pattern, label in HOSTILE_GROUPS:
            usages = {file: hostile_usage(setup.lab, file) for file in left if re.fullmatch(pattern, file.name)}
            left = [file for file in left if file not in usages]
            if usages:
                outcomes = ", ".join(sorted({outcome(usage, file.name) for file, usage in usages.items()}))
                slowest = max(usage.cpu_s for usage in usages.values())
                largest = max(usage.peak_kib for usage in usages.values())
                yield HOSTILE.row(label, len(usages), outcomes, f"{slowest:.2f} s", mebibytes(largest))


def own_peak_kib(command: list[str]) -> int:
    """The peak memory of a process without that of its children, which only Linux's `/proc` tells."""
    peak = 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
        while child.poll() is None:
            if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text()):
                peak = int(found[1])
            time.sleep(0.05)
    if child.returncode != 0:
        raise Failure(f"`surely {command[1]}` ended with status {child.returncode}")
    return peak


def long_run(setup: Setup) -> Iterator[Row]:
    if sys.platform != "linux":
        raise Unavailable("this needs Linux")
    lab = setup.lab
    options = [lab.timeout(0.2), "--threads=1", f"--jobs={lab.jobs}"]
    record = lab.record("long-run", options)
    if not record.exists():
        record.write_text(json.dumps(own_peak_kib([str(lab.program), "bench", str(lab.problems("many")), *options])))
    yield LONG_RUN.row(f"{len(lab.names('many')):,} generated", mebibytes(json.loads(record.read_text())))
