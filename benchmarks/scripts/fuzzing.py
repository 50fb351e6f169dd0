"""The parts that run each fuzz target for a long time, and measure what of the kernel the fuzzers have reached."""

import json
import os
import re
import shutil
import signal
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


@dataclass(frozen=True)
class Effort:
    """What the campaign of one target has done."""

    cpu_s: float
    inputs: int


def home(setup: Setup, target: str) -> Path:
    """The folder of a campaign. No other target uses the code of `agreement`, which follows the checker in Lean."""
    sources = ["kernel/src", ":!kernel/src/tests", "tests/src/guards", "fuzz"]
    if target != "agreement":
        sources.append(":!tests/src/guards/agreement.rs")
    return folder_for(setup, "fuzzing", sources)


def processor_seconds(selection: str, process: int) -> int:
    """Of the processes that `ps` selects with this option."""
    seen = subprocess.run(["ps", "-o", "cputimes=", selection, str(process)], capture_output=True, check=False)
    return sum(map(int, seen.stdout.split()))


def run_for(seconds: float, command: list[str], log: Path, environment: dict[str, str]) -> tuple[int, float]:
    """Asks a fuzzer to stop once it and its children have had this processor time. Gives its exit status and that time.

    A child that outlives the fuzzer is counted as it was last seen.
    """
    with log.open("wb") as output:
        fuzzer = subprocess.Popen(command, stdout=output, stderr=output, env=environment)
    of_children = 0
    while not (ended := os.wait4(fuzzer.pid, os.WNOHANG))[0]:
        of_children = max(of_children, processor_seconds("--ppid", fuzzer.pid))
        if processor_seconds("--pid", fuzzer.pid) + of_children >= seconds:
            os.kill(fuzzer.pid, signal.SIGUSR1)
        time.sleep(2)
    _, status, usage = ended
    fuzzer.returncode = os.waitstatus_to_exitcode(status)
    return fuzzer.returncode, usage.ru_utime + usage.ru_stime + of_children


def fuzz(setup: Setup, programs: Path, target: str) -> Effort:
    """One run, from no input but the solved cases. To go on from an earlier run would spend minutes on its inputs."""
    corpus, record, log = (home(setup, target) / f"{target}{ending}" for ending in ("", ".json", ".log"))
    seconds = min(SECONDS, setup.lab.longest or SECONDS)
    if record.exists() and (effort := Effort(**json.loads(record.read_text()))).cpu_s >= seconds:
        return effort
    print(f"  {target}", file=sys.stderr)
    shutil.rmtree(corpus, ignore_errors=True)
    corpus.mkdir()
    options = [f"-artifact_prefix={corpus}-", "-rss_limit_mb=4096", "-print_final_stats=1"]
    environment = {**os.environ, "SURELY_VERIFIED": str(setup.checker)}
    status, cpu_s = run_for(seconds, [str(programs / target), str(corpus), *options], log, environment)
    inputs = re.search(rb"^stat::number_of_executed_units: (\d+)", log.read_bytes(), re.MULTILINE)
    if status != 0 or not inputs:
        raise Failure(f"the fuzz target {target} has a finding; see {log}")
    effort = Effort(cpu_s, int(inputs[1]))
    record.write_text(json.dumps(asdict(effort)))
    return effort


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
