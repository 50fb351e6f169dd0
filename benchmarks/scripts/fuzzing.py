"""The parts that run each fuzz target for a long time, and measure what of the kernel the fuzzers have reached."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

from .lab import Setup, Unavailable
from .layout import ROOT, Failure
from .pages import Row, Table
from .sources import folder_for
from .verified import checker

PAGE = "docs/internals/guards.md"
CAMPAIGN = Table("campaign", 1, ("Target", "Processor time", "Inputs", "In a second"), PAGE)
COVERAGE = Table("coverage", 1, ("In `kernel/src`", "Lines", "Reached", "Share"), PAGE)

TARGETS = ("agreement", "lying", "semantics", "checker", "bounds", "consistency", "readers")
#: These make their own steps. What `consistency` reaches is largely the work of the search.
WITHOUT_SEARCH = ("checker", "lying", "semantics", "bounds")
SECONDS = 1200.0
#: A campaign that is stopped loses at most this much.
STRETCH_SECONDS = 620


@dataclass
class Progress:
    """How far the campaign of one target has come."""

    cpu_s: float = 0
    inputs: int = 0


def home(setup: Setup, target: str) -> Path:
    """The folder of a campaign. No other target uses the code of `agreement`, which follows the checker in Lean."""
    sources = ["kernel/src", ":!kernel/src/tests", "tests/src/guards", "fuzz"]
    if target != "agreement":
        sources.append(":!tests/src/guards/agreement.rs")
    return folder_for(setup, "fuzzing", sources)


def run_with_children(command: list[str], log: Path, environment: dict[str, str]) -> tuple[int, float]:
    """The exit status and the processor time. A child that outlives the fuzzer is counted as it was last seen."""
    with log.open("wb") as output:
        fuzzer = subprocess.Popen(command, stdout=output, stderr=output, env=environment)
    of_children = 0
    while not (ended := os.wait4(fuzzer.pid, os.WNOHANG))[0]:
        seen = subprocess.run(["ps", "-o", "cputimes=", "--ppid", str(fuzzer.pid)], capture_output=True, check=False)
        of_children = max(of_children, sum(map(int, seen.stdout.split())))
        time.sleep(2)
    _, status, usage = ended
    fuzzer.returncode = os.waitstatus_to_exitcode(status)
    return fuzzer.returncode, usage.ru_utime + usage.ru_stime + of_children


def fuzz(setup: Setup, programs: Path, target: str) -> Progress:
    """Goes on until the target has had its time. It starts from no input but the solved cases."""
    corpus, record, log = (home(setup, target) / f"{target}{ending}" for ending in ("", ".json", ".log"))
    corpus.mkdir(exist_ok=True)
    progress = Progress(**json.loads(record.read_text())) if record.exists() else Progress()
    environment = {**os.environ, "SURELY_VERIFIED": str(setup.checker)}
    while (left := min(SECONDS, setup.lab.longest or SECONDS) - progress.cpu_s) > 0:
        print(f"  {target}: {left:.0f} s to go", file=sys.stderr)
        limits = [f"-max_total_time={min(int(left * 1.03) + 1, STRETCH_SECONDS)}", "-rss_limit_mb=4096"]
        command = [str(programs / target), str(corpus), f"-artifact_prefix={corpus}-", *limits]
        status, cpu_s = run_with_children(command, log, environment)
        done = re.search(rb"^Done (\d+) runs", log.read_bytes(), re.MULTILINE)
        if status != 0 or not done:
            raise Failure(f"the fuzz target {target} has a finding; see {log}")
        progress = Progress(progress.cpu_s + cpu_s, progress.inputs + int(done[1]))
        record.write_text(json.dumps(asdict(progress)))
    return progress


def campaign(setup: Setup, targets: tuple[str, ...] = TARGETS) -> Iterator[Row]:
    if "agreement" in targets:
        checker(setup)
    built = subprocess.run([ROOT / "fuzz/build"], stdout=subprocess.PIPE, text=True, check=True)
    programs = Path(built.stdout.strip())
    with ThreadPoolExecutor(setup.lab.jobs) as pool:
        for target, own in zip(targets, pool.map(lambda target: fuzz(setup, programs, target), targets), strict=True):
            yield CAMPAIGN.row(
                f"`{target}`", f"{own.cpu_s / 60:.1f} min", f"{own.inputs:,}", f"{own.inputs / own.cpu_s:,.0f}"
            )


def llvm_tool(name: str) -> str:
    """It must be of the compiler's own release of LLVM."""
    about = subprocess.run(["rustc", "-vV"], capture_output=True, text=True, check=True).stdout
    release = "".join(re.findall(r"^LLVM version: (\d+)", about, re.MULTILINE))
    sysroot = subprocess.run(["rustc", "--print=sysroot"], capture_output=True, text=True, check=True).stdout.strip()
    found = next(Path(sysroot).glob(f"lib/rustlib/*/bin/{name}"), None) or shutil.which(f"{name}-{release}")
    if not found:
        raise Unavailable(f"{name} is missing; run `rustup component add llvm-tools`, or install llvm-{release}")
    return str(found)


def lines_reached(folder: Path) -> dict[Path, tuple[int, int]]:
    """For each file of the kernel, its lines of code and those that the kept inputs run."""
    merge, export = llvm_tool("llvm-profdata"), llvm_tool("llvm-cov")
    build = ROOT / "target/coverage"
    with tempfile.TemporaryDirectory() as scratch:
        environment = {**os.environ, "RUSTFLAGS": "-Cinstrument-coverage", "LLVM_PROFILE_FILE": f"{scratch}/build-%p"}
        cargo = ["cargo", "build", "--locked", "--example=replay", f"--target-dir={build}", "--profile=mutants"]
        subprocess.run([*cargo, '--config=profile.dev.package."*".opt-level=0'], cwd=ROOT, env=environment, check=True)
        program, merged = build / "mutants/examples/replay", f"{scratch}/merged"
        for target in WITHOUT_SEARCH:
            environment["LLVM_PROFILE_FILE"] = f"{scratch}/{target}"
            subprocess.run([program, target, folder / target], env=environment, check=True)
        subprocess.run([merge, "merge", *(f"{scratch}/{own}" for own in WITHOUT_SEARCH), "-o", merged], check=True)
        command = [
            export,
            "export",
            "--format=lcov",
            f"--instr-profile={merged}",
            str(program),
            str(ROOT / "kernel/src"),
        ]
        report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    (folder / "kernel.lcov").write_text(report)
    counts = {}
    for record in report.split("SF:")[1:]:
        runs = re.findall(r"^DA:\d+,(\d+)", record, re.MULTILINE)
        counts[Path(record.splitlines()[0]).relative_to(ROOT / "kernel/src")] = (len(runs), len(runs) - runs.count("0"))
    return counts


def coverage(setup: Setup) -> Iterator[Row]:
    list(campaign(setup, WITHOUT_SEARCH))
    counts = lines_reached(home(setup, WITHOUT_SEARCH[0]))
    for label, part in (("`rules`", "rules"), ("all folders", "")):
        lines, reached = map(sum, zip(*(own for file, own in counts.items() if file.is_relative_to(part)), strict=True))
        yield COVERAGE.row(label, f"{lines:,}", f"{reached:,}", f"{100 * reached / lines:.1f} %")
