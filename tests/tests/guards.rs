//! The fuzz targets, from fixed seeds. `SURELY_GUARD_SCALE=10` runs ten times as many.

use std::collections::BTreeSet;

use surely_tests::guards::{self, Tally, Target};

/// Runs the target, and requires that it got as far as each of the `events`.
fn guard(target: Target, runs: u64, events: &[&str]) -> Tally {
    let scale = std::env::var("SURELY_GUARD_SCALE").map_or(1, |scale| scale.parse().expect("the scale is a number"));
    let tally = target.run_seeds(0..runs * scale);
    println!("{tally:?}");
    for event in events {
        assert!(tally.events.contains_key(event), "the target never got to: {event}");
    }
    tally
}

#[test]
fn readers() {
    guard(guards::READERS, 3_000, &["read", "refused", "renamed", "noise ignored"]);
}

#[test]
fn checker() {
    guard(guards::CHECKER, 3_000, &["accepted", "rejected", "malformed"]);
}

#[test]
fn lying() {
    let steps = ["a borrowed step", "a bent step"];
    let ends = ["a lie that stays unfinished", "a lie that is refused", "a new question with a known answer"];
    guard(guards::LYING, 10_000, &[steps.as_slice(), &ends].concat());
}

#[test]
fn semantics_and_bounds_see_an_accepted_guess_for_every_rule() {
    let claims = ["a bound on the steps", "an interval", "an infinite mean", "a least number of steps"];
    let tallies = [guard(guards::SEMANTICS, 20_000, &["a step is examined"]), guard(guards::BOUNDS, 10_000, &claims)];
    let guessed: BTreeSet<&str> = tallies.iter().flat_map(|tally| tally.guesses.keys().copied()).collect();
    assert_eq!(guessed, guards::rules_in_the_corpus());
}

#[test]
fn the_corpus_has_every_rule_of_the_format() {
    let unknown = serde_json::from_str::<surely_kernel::certificate::Step>(r#"{"rule": "?"}"#).unwrap_err().to_string();
    let listed: BTreeSet<&str> = unknown.split('`').skip(3).step_by(2).collect();
    assert_eq!(guards::rules_in_the_corpus(), listed);
}

#[test]
fn consistency() {
    guard(guards::CONSISTENCY, 600, &["yes", "a lie that the search cannot finish", "a bound on the steps"]);
}

#[test]
#[ignore = "needs Lean"]
fn agreement() {
    let refusals = ["both refuse the text", "both refuse the same step", "both leave as many goals"];
    guard(guards::AGREEMENT, 20_000, &[refusals.as_slice(), &["both accept"]].concat());
}
