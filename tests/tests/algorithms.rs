//! Each method for textbook algorithms and large finite systems, on a system that needs it.

use surely::{Answer, Format, Options, Problem, Scope, Strategy};
use surely_kernel::Verdict;
use surely_tests::root;

const BINOMIAL: &str = "bin(0) -> 0  bin(s(n)) -> 1 : bin(n) || 1 : s(bin(n))";
const EQUAL: &str = "eq(0,0) -> true  eq(0,s(y)) -> false  eq(s(x),0) -> false  eq(s(x),s(y)) -> eq(x,y)";

fn innermost(rules: &str) -> Problem {
    Problem::parse("test.ptrs", format!("(VAR x y n) (RULES {rules})")).unwrap().with_strategy(Strategy::Innermost)
}

fn algorithm(name: &str, strategy: Strategy) -> Problem {
    Problem::read(root().join(format!("benchmarks/algorithms/{name}.ari"))).unwrap().with_strategy(strategy)
}

fn prove(problem: &Problem) -> Answer {
    surely::prove(problem, &Options::default().threads(1))
}

/// The certificate has the `mark`, `--rules verified` accepts it, and `--rules paper` does not.
fn assert_decided_by(problem: &Problem, verdict: Verdict, mark: &str) {
    let answer = prove(problem);
    let (theorem, certificate) = (answer.theorem().expect(mark), answer.certificate().unwrap().to_string());
    assert!(theorem.verdict() == verdict && certificate.contains(mark), "{mark}: {certificate}");
    let is_in = |scope| surely::check(problem, certificate.as_bytes(), scope).is_ok();
    assert!(theorem.is_verified() && is_in(Scope::Verified) && !is_in(Scope::Paper));
    for format in [Format::Text, Format::Json, Format::Html, Format::Latex] {
        assert!(!answer.render(format).contains("The certificate has the details"), "{mark}");
    }
}

#[test]
fn two_calls_of_one_coin_can_be_lucky_in_different_ways() {
    let until_different = "go(n) -> test(eq(bin(s(n)), bin(s(n))), n)  test(true, n) -> go(n)";
    assert_decided_by(&innermost(&format!("{until_different} {BINOMIAL} {EQUAL}")), Verdict::Yes, "\"copies\"");
}

#[test]
fn a_walk_that_multiplies_its_counter_is_proved_for_any_factor() {
    let thirds = "w(s(x)) -> 1 : w(up(s(x))) || 1 : w(down(s(x)))  up(0) -> 0  up(s(x)) -> s(s(s(up(x))))
        down(0) -> 0  down(s(0)) -> 0  down(s(s(0))) -> 0  down(s(s(s(x)))) -> s(down(x))";
    assert_decided_by(&innermost(thirds), Verdict::Yes, "geometric_drift");
    assert_decided_by(&algorithm("double_or_halve_quarter", Strategy::Full), Verdict::Yes, "\"1/2\"");
}

#[test]
fn results_that_decide_the_next_call_are_bounded_on_both_sides_of_the_boundary() {
    let and_or = |inner: u32| {
        innermost(&format!(
            "and -> 1 : true || 1 : false || {inner} : and2(or)  and2(false) -> false  and2(true) -> or
             or -> 1 : true || 1 : false || {inner} : or2(and)  or2(true) -> true  or2(false) -> and"
        ))
    };
    assert_decided_by(&and_or(3), Verdict::Yes, "in_expectation");
    assert_decided_by(&and_or(8), Verdict::No, "\"results\"");
}

#[test]
fn a_walk_is_refuted_through_its_guard() {
    let queue = "q(x,y) -> go(eq(x,y),x,y)  go(false,x,y) -> 2 : q(s(x),y) || 1 : q(x,s(y))";
    assert_decided_by(&innermost(&format!("{queue} {EQUAL}")), Verdict::No, "\"results\"");
}

#[test]
fn a_walk_on_terms_that_swap_their_parts_is_refuted_with_families() {
    let swapping = innermost("q(l(x),r(y)) -> 1 : q(y,x) || 3 : q(l(r(y)),r(l(x)))");
    assert_decided_by(&swapping, Verdict::No, "\"families\"");
}

#[test]
fn a_closed_class_may_start_from_a_larger_term_than_any_left_side() {
    let answer = prove(&algorithm("two_sat_unsatisfiable", Strategy::Innermost));
    assert_eq!(answer.theorem().map(|theorem| theorem.verdict()), Some(Verdict::No));
}

#[test]
fn systems_that_copy_are_proved_under_full_rewriting() {
    assert_decided_by(&algorithm("faulty_factorial", Strategy::Full), Verdict::Yes, "forget_probabilities");
    assert_decided_by(&algorithm("walk_reflecting_cap", Strategy::Full), Verdict::Yes, "silent_switch");
}

#[test]
fn a_function_that_grows_exponentially_is_left_open() {
    let sorting = Problem::read(root().join("snapshots/stored/version-1/open-symbols.ptrs")).unwrap();
    // A solver finds other orders for so small a system.
    let others = "forget_probabilities polynomials matrices linear_program piecewise_linear rational_slopes \
        pair_polynomials pair_maxima pair_differences pair_matrices pair_path_order pair_weighted_path_order";
    let options = others.split(' ').fold(Options::default().threads(1), Options::disable);
    assert!(surely::prove(&sorting, &options).certificate().unwrap().to_string().contains("\"open\""));
}

/// States from 1 to `size`, each with the rules that `rules_of` gives it.
fn large(size: usize, rules_of: impl Fn(usize) -> String) -> Problem {
    Problem::parse("large.ptrs", format!("(RULES {})", (1..=size).map(rules_of).collect::<Vec<_>>().join("\n")))
        .unwrap()
}

/// A queue that drifts up to its size, with a second action that may jump to the top.
fn queue(size: usize, state: usize) -> String {
    let (down, up) = (state - 1, size.min(state + 1));
    format!("q{state} -> 1 : q{down} || 2 : q{up}  q{state} -> 1 : q{down} || 5 : q{size}")
}

/// Even phrases have two children, and odd ones have two with the weight `growth`, or else none.
fn grammar(size: usize, growth: usize, phrase: usize) -> String {
    let odd = |step: usize| (2 * phrase * step + 2 * step) % size + 1;
    let even = |step: usize| odd(step) + 1;
    match phrase % 2 {
        0 => format!("n{phrase} -> c(n{}, n{})", odd(1), odd(7)),
        _ => format!("n{phrase} -> {growth} : c(n{}, n{}) || 10 : word", even(3), even(11)),
    }
}

#[test]
fn the_certificate_of_a_large_finite_system_grows_linearly() {
    let assert_linear = |verdict, system: &dyn Fn(usize) -> Problem| {
        let bytes = |size| {
            let answer = prove(&system(size));
            assert_eq!(answer.theorem().map(|theorem| theorem.verdict()), Some(verdict));
            answer.certificate().unwrap().to_string().len()
        };
        assert!(bytes(606) < 9 * bytes(106));
    };
    assert_linear(Verdict::Yes, &|size| large(size, |state| queue(size, state)));
    assert_linear(Verdict::Yes, &|size| large(size, |phrase| grammar(size, 3, phrase)));
    assert_linear(Verdict::No, &|size| large(size, |phrase| grammar(size, 4, phrase)));
}

#[test]
fn one_action_that_traps_a_large_process_refutes_it() {
    let trap = |state| if state == 300 { "q300 -> 1 : q301 || 1 : q300  q301 -> q300" } else { "" };
    let answer = prove(&large(600, |state| format!("{} {}", queue(600, state), trap(state))));
    assert_eq!(answer.theorem().map(|theorem| theorem.verdict()), Some(Verdict::No));
}
