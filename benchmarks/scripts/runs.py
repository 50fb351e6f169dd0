"""The runs of the default search, which several parts share."""

from pathlib import Path

from .lab import Setup
from .layout import BENCHMARKS, answer_table
from .results import Results

STRATEGIES = ("innermost", "full")
#: The sets without probabilities. Each is meant for one strategy.
ONE_STRATEGY = {"trs": "full", "trs-innermost": "innermost", "trs-runtime": "innermost"}
#: The time limit for each set, in seconds.
SECONDS = {"exact": 1.0, "traps": 2.0, "traps-runtime": 2.0}
USUAL_SECONDS = 10.0
#: The limit of a run that only feeds the second checker.
SHORT_SECONDS = 0.5

#: For each property, the sets and strategies whose answers are counted in a table.
COUNTED = {
    "ast": {
        *(
            (name, strategy)
            for name in ("ptrs", "ptrs-2026", "algorithms", "traps", "exact")
            for strategy in STRATEGIES
        ),
        ("trs", "full"),
        ("trs-innermost", "innermost"),
    },
    "sast": {
        *((name, strategy) for name in ("ptrs", "ptrs-2026", "exact") for strategy in STRATEGIES),
        ("algorithms", "innermost"),
    },
    "complexity": {("ptrs", "innermost"), ("trs-runtime", "innermost")},
}


def strategies(name: str) -> tuple[str, ...]:
    return (ONE_STRATEGY[name],) if name in ONE_STRATEGY else STRATEGIES


def counted_strategies(name: str, question: str) -> list[str]:
    return [strategy for strategy in strategies(name) if (name, strategy) in COUNTED[question]]


def seconds(name: str, strategy: str, question: str) -> float:
    return SECONDS.get(name, USUAL_SECONDS) if (name, strategy) in COUNTED.get(question, ()) else SHORT_SECONDS


def known_answers(name: str, question: str) -> Path | None:
    if name == "ptrs" and question in ("sast", "complexity"):
        return BENCHMARKS / "ptrs-runtime.tsv"
    return answer_table(name)


def is_in_the_table(name: str, question: str) -> bool:
    """That of `trs-runtime` has only bounds. The others say what is AST, and with coins that is not termination."""
    if name == "trs-runtime":
        return question == "complexity"
    return question != "termination" or name in ONE_STRATEGY


def ask(setup: Setup, name: str, strategy: str, question: str) -> Results:
    """Each answer goes to the second checker too, if that is built."""
    limit, options = seconds(name, strategy, question), [f"--property={question}"]
    table, has_table = known_answers(name, question), is_in_the_table(name, question)
    return setup.lab.bench(name, strategy, limit, options, None, setup.built_checker, table, has_table)
