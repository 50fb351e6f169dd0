//! Large inputs get their answer, and hostile ones an answer or a refusal. `benchmarks/measure` measures them.

use std::time::Duration;

use surely::{Options, Problem, Scope, Verdict};
use surely_tests::shapes;

#[test]
fn large_and_deep_systems_are_proved() {
    let options = Options::default().threads(1).timeout(Duration::from_secs(600));
    for (name, text) in shapes::many_rules(500).into_iter().chain(shapes::deep(2_000)) {
        assert_eq!(surely::prove(&Problem::parse(name, text).unwrap(), &options).verdict(), Verdict::Yes, "{name}");
    }
}

#[test]
fn a_hostile_system_is_refused_or_searched_without_a_fault() {
    let options = Options::default().threads(1).timeout(Duration::from_secs(1));
    for (name, text) in shapes::hostile_systems() {
        match Problem::parse(name, text) {
            Ok(problem) => assert_eq!(surely::prove(&problem, &options).bug(), None, "{name}"),
            Err(error) => assert!(error.place().is_some(), "{name}: {error}"),
        }
    }
}

#[test]
fn a_hostile_certificate_meets_a_limit() {
    // The others of `benchmarks/measure` run for seconds each before they meet a limit, or fail for another reason.
    let quick = ["very-deep", "brackets-in-a-step", "huge-counter", "permutations", "many-arcs", "large-tables"];
    let quick = [&quick[..], &["heavy-coefficient", "heavy-pieces", "many-overlaps", "many-terms"]].concat();
    for (name, system, certificate) in shapes::hostile_certificates() {
        if quick.contains(&name) {
            let error = surely::check(&Problem::parse(name, system).unwrap(), certificate, Scope::All).unwrap_err();
            assert!(error.to_string().contains("limit"), "{name}: {error}");
        }
    }
}
