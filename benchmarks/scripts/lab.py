"""Runs one build of `surely`, and keeps every result, so that nothing is measured twice."""

import hashlib
import json
import os
import resource
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from .layout import Failure, answer_table, find_set
from .results import Results, read_results

#: The sets that `surely generate` writes, with its arguments.
GENERATED = {
    "exact": ("--seed=7", "--count=300", "--family=mdp,branching,walk"),
    "exact-starts": ("--seed=7", "--count=360", "--family=mdp,branching,walk", "--starts"),
    "generated": ("--seed=1", "--count=200"),
    "many": ("--seed=1", "--count=10000", "--family=mdp"),
}


class Unavailable(Exception):
    """A part needs something that is not there. The other parts still run."""


@dataclass(frozen=True)
class Usage:
    """What one process printed first, and what it took."""

    status: int
    first_line: str
    wall_s: float
    cpu_s: float
    peak_kib: int


def digest(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()[:12]


def watch(command: Sequence[str | Path], address_space: int | None = None) -> Usage:
    """Runs a program to its end."""

    def cap() -> None:
        if address_space:
            resource.setrlimit(resource.RLIMIT_AS, (address_space, address_space))

    with tempfile.TemporaryFile() as output:
        start = time.monotonic()
        child = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, preexec_fn=cap)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        wall = time.monotonic() - start
        output.seek(0)
        first_line = output.readline(200).decode(errors="replace").strip()
    return Usage(child.returncode, first_line, wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)


class Lab:
    """Results are filed under the hash of the program, so a new build starts afresh."""

    def __init__(self, program: Path, results: Path, jobs: int, longest: float | None) -> None:
        self.program = program.resolve()
        self.folder = results.resolve() / digest(self.program.read_bytes())
        self.jobs = jobs
        self.longest = longest
        self.folder.mkdir(parents=True, exist_ok=True)

    def timeout(self, seconds: float) -> str:
        return f"--timeout={min(seconds, self.longest or seconds):g}"

    def problems(self, name: str) -> Path:
        """The folder of a set."""
        if name in GENERATED:
            folder = self.folder / name
            self.require(["generate", *GENERATED[name], f"--out={folder}"], self.folder)
            return folder
        if found := find_set(name):
            return found
        raise Unavailable(f"the set {name} is not there; run benchmarks/fetch")

    def names(self, name: str) -> list[str]:
        folder = self.problems(name)
        return sorted(str(path.relative_to(folder)) for path in folder.rglob("*.ari"))

    def require(self, arguments: list[str], directory: Path) -> None:
        """Runs the program. Figures from a run with a wrong answer or a crash are never published."""
        done = subprocess.run([self.program, *arguments], cwd=directory, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise Failure(f"`surely {arguments[0]}` in {directory} failed:\n{done.stdout}{done.stderr}")

    def bench(
        self,
        name: str,
        strategy: str,
        seconds: float,
        options: Sequence[str] = (),
        only: Iterable[str] | None = None,
        checker: Path | None = None,
        table: Path | None = None,
        has_table: bool = True,
    ) -> Results:
        """Runs `surely bench` on a set, or on `only` some of its problems. A `table` replaces the set's own."""
        folder = self.problems(name)
        wanted = self.names(name) if only is None else sorted(only)
        if not wanted:
            return {}
        table = table or (folder / "answers.tsv" if name in GENERATED else answer_table(name))
        paths = ["."] if only is None else [f"./{problem}" for problem in wanted]
        flags = [f"--strategy={strategy}", self.timeout(seconds), "--threads=1", *options]
        results = self.run_bench(f"{name}-{strategy}", folder, paths, flags, table if has_table else None, checker)
        return {problem: results[problem] for problem in wanted}

    def bench_starts(
        self, name: str, table: Path, seconds: float, options: Sequence[str], checker: Path | None = None
    ) -> Results:
        """Runs `surely bench` on the questions of a table of start terms."""
        flags = [self.timeout(seconds), "--threads=1", *options]
        return self.run_bench(f"{name}-starts", self.problems(name), ["."], flags, table, checker)

    def run_bench(
        self, label: str, folder: Path, paths: list[str], flags: list[str], table: Path | None, checker: Path | None
    ) -> Results:
        shown = " ".join(flags)
        if checker:
            flags = [*flags, f"--checker={shlex.quote(str(checker))}"]
        settings = json.dumps(flags).encode() + (checker.read_bytes() if checker else b"")
        out = self.folder / f"{label}-{digest(settings)}.jsonl"
        print(f"  {label}: {shown} > {out.name}", file=sys.stderr)
        expect = [f"--expect={table}"] if table else []
        self.require(["bench", *flags, *expect, f"--jobs={self.jobs}", f"--out={out}", *paths], folder)
        return read_results(out)

    def record(self, label: str, settings: Sequence[str]) -> Path:
        """The file for a measurement that `bench` does not make."""
        return self.folder / f"{label}-{digest(json.dumps(settings).encode())}.json"

    def usage(self, record: Path, arguments: Sequence[str], address_space: int | None = None) -> Usage:
        """Runs the program once, unless `record` has the outcome already."""
        if not record.exists():
            print(f"  {record.stem}", file=sys.stderr)
            draft = record.with_suffix(".new")
            draft.write_text(json.dumps(asdict(watch([self.program, *arguments], address_space))))
            draft.replace(record)
        return Usage(**json.loads(record.read_text()))


@dataclass(frozen=True)
class Setup:
    """What a part is measured with."""

    lab: Lab
    baseline: Lab | None
    baseline_name: str | None
    checker: Path

    @property
    def built_checker(self) -> Path | None:
        return self.checker if self.checker.is_file() else None
