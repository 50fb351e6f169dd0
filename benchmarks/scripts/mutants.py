"""The part that runs `cargo mutants` on the kernel."""

import json
import subprocess
import sys
from collections.abc import Iterator

from .fuzzing import PAGE
from .lab import Setup, Unavailable
from .layout import ROOT, Failure
from .pages import Row, Table
from .sources import folder_for

MUTANTS = Table("mutants", 0, ("Mutants", "Do not compile", "Fail a test, or never end", "Survive"), PAGE)

#: The exit statuses of a whole run: no mutant is left, some survive, and some never end.
COMPLETE = (0, 2, 3)


def mutants(setup: Setup) -> Iterator[Row]:
    """The survivors are printed. The page must say of each why it changes nothing."""
    if subprocess.run(["cargo", "mutants", "--version"], capture_output=True, check=False).returncode != 0:
        raise Unavailable("cargo-mutants is missing; run `cargo install --locked cargo-mutants`")
    if setup.lab.longest:
        raise Unavailable("it cannot be cut short for a trial")
    folder = folder_for(setup, "mutants", ["kernel", ".cargo/mutants.toml"])
    record = folder / "counts.json"
    if not record.exists():
        command = ["cargo", "mutants", "-p", "surely-kernel", f"--jobs={setup.lab.jobs}", f"--output={folder}"]
        if subprocess.run(command, cwd=ROOT, stdout=sys.stderr, check=False).returncode not in COMPLETE:
            raise Failure(f"`cargo mutants` has failed; see {folder}")
        outcomes = ("unviable", "caught", "timeout", "missed")
        lists = {name: (folder / f"mutants.out/{name}.txt").read_text().splitlines() for name in outcomes}
        record.write_text(json.dumps(lists))
    unviable, caught, endless, missed = json.loads(record.read_text()).values()
    for survivor in missed:
        print(f"  survives: {survivor}", file=sys.stderr)
    counts = (len(unviable), len(caught) + len(endless), len(missed))
    yield MUTANTS.row(*(f"{count:,}" for count in (sum(counts), *counts)))
