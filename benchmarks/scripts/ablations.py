"""The parts that count the answers which are lost when methods of the search are turned off."""

from collections.abc import Iterator

from .lab import Lab, Setup
from .pages import Row, Table
from .results import decided

SECONDS = 0.5
#: Only problems this far inside the time limit count, so that noise loses none.
QUICK_MS = 150

ON_PTRS = Table("ablations-ptrs", 1, ("Disabled, on `ptrs`", "Lost, innermost", "Lost, full"))
ON_ALGORITHMS = Table("ablations-algorithms", 1, ("Disabled, on `algorithms`", "Lost, innermost", "Lost, full"))
ON_TRS = Table("ablations-trs", 1, ("Disabled, on a third of `trs`", "Lost"))

PTRS_METHODS = (
    "duplicating_chain_criterion",
    "branching_processes",
    "piecewise_linear",
    "rule_removal,monotone_order",
    "counter_walks",
    "polynomials,matrices",
    "egraph,rewriting",
    "single_annotations",
    "finite_models,egraph_models",
    "instantiation,forward_instantiation,rule_overlap",
    "switch_to_innermost",
    "linear_program",
    "argument_filter",
    "probability_removal",
    "subterm_criterion",
    "egraph",
    "forget_probabilities",
    "silent_switch",
    "open_symbols",
    "chosen_branches",
)
ALGORITHM_METHODS = (
    "egraph",
    "chosen_branches",
    "guarded_walks",
    "call_results",
    "geometric_drift",
    "rational_slopes,geometric_drift",
    "returned_constants",
    "silent_switch",
    "forget_probabilities",
)
TRS_METHODS = (
    "loops",
    "counting",
    "pair_differences",
    "pair_rewriting,pair_narrowing,pair_instantiation",
    "innermost_chains",
    "pair_path_order,pair_weighted_path_order",
    "uncurrying",
    "pair_maxima",
    "pair_matrices,pair_arctic_matrices",
    "pair_polynomials",
    "pair_rule_removal",
    "pair_subterm_criterion,size_change",
)


def losses(lab: Lab, name: str, strategy: str, problems: list[str], methods: tuple[str, ...]) -> Iterator[str]:
    usual = decided(lab.bench(name, strategy, SECONDS, only=problems))
    quick = [problem for problem, result in usual.items() if result.wall_ms < QUICK_MS]
    for disabled in methods:
        kept = decided(lab.bench(name, strategy, SECONDS, [f"--disable={disabled}"], quick))
        yield f"{len(quick) - len(kept)} of {len(quick)}"


def under_both_strategies(lab: Lab, name: str, methods: tuple[str, ...], table: Table) -> Iterator[Row]:
    columns = (losses(lab, name, strategy, lab.names(name), methods) for strategy in ("innermost", "full"))
    for disabled, *lost in zip(methods, *columns, strict=True):
        yield table.row(f"`{disabled}`", *lost)


def on_ptrs(setup: Setup) -> Iterator[Row]:
    return under_both_strategies(setup.lab, "ptrs", PTRS_METHODS, ON_PTRS)


def on_algorithms(setup: Setup) -> Iterator[Row]:
    return under_both_strategies(setup.lab, "algorithms", ALGORITHM_METHODS, ON_ALGORITHMS)


def on_trs(setup: Setup) -> Iterator[Row]:
    column = losses(setup.lab, "trs", "full", setup.lab.names("trs")[::3], TRS_METHODS)
    for disabled, lost in zip(TRS_METHODS, column, strict=True):
        yield ON_TRS.row(f"`{disabled}`", lost)
