"""The part that measures a usual run beside a process that does nothing."""

import os
import shutil
import statistics
from collections.abc import Iterator

from .lab import Setup, Unavailable
from .pages import Row, Table
from .results import decided
from .runs import ask

START_UP = Table("start-up", 1, ("Process", "Median processor time", "Times that of `true`"))

ROUNDS = 5
#: A slower problem is far above the median, so it runs only once.
SLOW_MS = 50


def processor_ms(command: list[str]) -> float:
    """Spawns the process, since a copy of this one would take longer to leave than a proof takes."""
    silence = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    _, _, usage = os.wait4(os.posix_spawn(command[0], command, os.environ, file_actions=silence), 0)
    return 1000 * (usage.ru_utime + usage.ru_stime)


def start_up(setup: Setup) -> Iterator[Row]:
    """The three processes take turns, so that they meet the same machine."""
    nothing, program, folder = shutil.which("true"), str(setup.lab.program), setup.lab.problems("ptrs")
    problems = decided(ask(setup, "ptrs", "innermost", "ast"))
    if not nothing or not problems:
        raise Unavailable("it needs the program `true`, and a problem that is decided")
    idle, version, proofs = [], [], []
    for problem, result in problems.items():
        times = []
        for _ in range(ROUNDS if result.cpu_ms < SLOW_MS else 1):
            idle.append(processor_ms([nothing]))
            version.append(processor_ms([program, "--version"]))
            times.append(processor_ms([program, "prove", str(folder / problem), "--strategy=innermost", "--threads=1"]))
        proofs.append(statistics.median(times))
    for label, samples in (("`true`", idle), ("`surely --version`", version), ("`surely prove`", proofs)):
        median = statistics.median(samples)
        yield START_UP.row(label, f"{median:.2f} ms", f"{median / statistics.median(idle):.1f}")
