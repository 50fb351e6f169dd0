//! The fuzz targets, from fixed seeds. `SURELY_GUARD_SCALE=10` runs ten times as many.

use surely_tests::guards::{Target, run_seeds};

/// Runs the target, and requires that it got as far as each of the `events`.
fn guard(target: Target, runs: u64, events: &[&str]) {
    let scale = std::env::var("SURELY_GUARD_SCALE").map_or(1, |scale| scale.parse().expect("the scale is a number"));
    let tally = run_seeds(target, 0..runs * scale);
    println!("{target:?}: {:?}", tally.0);
    for event in events {
        assert!(tally.0.contains_key(event), "{target:?} never got to {event}");
    }
}

const ADP_RULES: &[&str] = &[
    "chain_criterion",
    "dependency_graph",
    "usable_terms",
    "usable_rules",
    "reduction_pair",
    "filtered_reduction_pair",
    "subterm_criterion",
    "rewriting",
    "instantiation",
    "forward_instantiation",
    "rule_overlap",
    "single_annotations",
    "chosen_branches",
    "geometric_drift",
    "forget_probabilities",
    "silent_switch",
];

#[test]
fn readers() {
    guard(Target::Readers, 3_000, &["read", "refused", "renamed", "noise ignored"]);
}

#[test]
fn checker() {
    guard(Target::Checker, 2_000, &["accepted", "rejected", "malformed"]);
}

#[test]
fn lying() {
    guard(
        Target::Lying,
        600,
        &["chain_criterion", "rewriting", "rule_overlap", "chosen_branches", "forget_probabilities"],
    );
}

#[test]
fn consistency() {
    guard(Target::Consistency, 200, &["yes"]);
}

#[test]
fn semantics() {
    guard(Target::Semantics, 1_000, ADP_RULES);
}

#[test]
fn bounds() {
    let claims = ["a bound on the steps", "an interval", "an infinite mean", "a least number of steps"];
    let rules = ["count", "propagate", "reachable_rules", "orthogonal_switch", "finite_state", "explore", "returns"];
    guard(Target::Bounds, 150, &[claims.as_slice(), &rules].concat());
}
