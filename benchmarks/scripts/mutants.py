"""The part that runs `cargo mutants` on the kernel."""

import json
import os
import resource
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from .fuzzing import PAGE
from .lab import Setup, Unavailable
from .layout import ROOT, Failure
from .pages import Row, Table
from .sources import folder_for

MUTANTS = Table("mutants", 0, ("Mutants", "Do not compile", "Fail a test, or never end", "Survive"), PAGE)

#: The exit statuses of a whole run: no mutant is left, some survive, and some never end.
COMPLETE = (0, 2, 3)
#: Some mutants allocate without end, and would take the machine's memory before their time is up.
ADDRESS_SPACE = 4 << 30


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))


def run_all(folder: Path, jobs: int) -> None:
    """A mutant's tests stop at the first failure. That option of the test harness needs `RUSTC_BOOTSTRAP`."""
    environment = {**os.environ, "RUSTC_BOOTSTRAP": "1", "RUST_BACKTRACE": "0", "RUST_TEST_THREADS": "1"}
    command = ["cargo", "mutants", "-p", "surely-kernel", f"--jobs={jobs}", f"--output={folder}"]
    command += ["--", "--", "-Zunstable-options", "--fail-fast"]
    done = subprocess.run(command, cwd=ROOT, env=environment, stdout=sys.stderr, preexec_fn=cap_memory, check=False)
    if done.returncode not in COMPLETE:
        raise Failure(f"`cargo mutants` has failed; see {folder}")


def mutants(setup: Setup) -> Iterator[Row]:
    """The survivors are printed. The page must say of each why it changes nothing."""
    if subprocess.run(["cargo", "mutants", "--version"], capture_output=True, check=False).returncode != 0:
        raise Unavailable("cargo-mutants is missing; run `cargo install --locked cargo-mutants`")
    if setup.lab.longest:
        raise Unavailable("it cannot be cut short for a trial")
    folder = folder_for(setup, "mutants", ["kernel", ".cargo/mutants.toml"])
    record = folder / "counts.json"
    if not record.exists():
        run_all(folder, setup.lab.jobs)
        outcomes = ("unviable", "caught", "timeout", "missed")
        lists = {name: (folder / f"mutants.out/{name}.txt").read_text().splitlines() for name in outcomes}
        record.write_text(json.dumps(lists))
    unviable, caught, endless, missed = json.loads(record.read_text()).values()
    for survivor in missed:
        print(f"  survives: {survivor}", file=sys.stderr)
    counts = (len(unviable), len(caught) + len(endless), len(missed))
    yield MUTANTS.row(*(f"{count:,}" for count in (sum(counts), *counts)))
