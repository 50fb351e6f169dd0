//! Witnesses with results and families. Most rejected ones below would refute a system that is AST.

use serde_json::{Value, json};

use super::notation::term;
use super::witnesses::{call_at, end, rejection, step, survival, with};
use crate::Strategy::{Full, Innermost};
use crate::rejection::{Rejection, WitnessFlaw};

macro_rules! assert_flaw {
    ($rules:expr, $witness:expr, $flaw:pat) => {
        let found = rejection($rules, Innermost, $witness);
        assert!(matches!(found, Rejection::Witness($flaw)), "{found}");
    };
}

fn call(position: &[usize], pattern: usize) -> Value {
    json!({"move": "call", "position": position, "pattern": pattern})
}

fn give(result: usize) -> Value {
    json!({"move": "return", "result": result})
}

fn constant(factor: &str) -> Value {
    json!([{"factor": factor, "bases": []}])
}

/// After `no` the run goes on for ever.
const TEST: &str = "a -> k(t); t -> yes | no; k(no) -> k(no)";

fn tested() -> Value {
    let half = |result: &str| json!({"term": term(result), "bound": constant("1/2")});
    json!({
        "patterns": [
            {"term": term("t"), "bound": [], "results": [half("yes"), half("no")], "cases": [{"tree": [step(&[], 1), give(0), give(1)]}]},
            {"term": term("k(no)"), "bound": [], "cases": [{"tree": [step(&[], 2), call(&[], 1), end()]}]},
        ],
        "start": term("a"),
        "tree": [step(&[], 0), call(&[0], 0), end(), call(&[], 1), end()],
    })
}

#[test]
fn a_caller_goes_on_with_each_result() {
    assert_eq!(survival(TEST, Innermost, tested()), "1/2");
    assert_eq!(survival(TEST, Full, tested()), "1/2");
    let one_branch = json!([step(&[], 0), call(&[0], 0), end()]);
    assert_flaw!(TEST, with(tested(), "/tree", one_branch), WitnessFlaw::MovesDoNotFit(_));
}

#[test]
fn each_result_has_its_own_bound() {
    assert_flaw!(
        TEST,
        with(tested(), "/patterns/0/results/0/bound", constant("1/3")),
        WitnessFlaw::ResultTooLikely(..)
    );
    assert_flaw!(TEST, with(tested(), "/patterns/0/results/0/bound", constant("-1")), WitnessFlaw::IllFormedBound(_));
}

#[test]
fn a_branch_returns_only_the_result_that_it_names() {
    let second_move = |action| with(tested(), "/patterns/0/cases/0/tree/1", action);
    assert_flaw!(TEST, second_move(give(1)), WitnessFlaw::WrongResult(..));
    assert_flaw!(TEST, second_move(give(2)), WitnessFlaw::NoSuchResult(_));
    assert_flaw!(TEST, with(tested(), "/tree/2", give(0)), WitnessFlaw::NoSuchResult(_));
}

#[test]
fn a_pattern_that_may_also_stop_needs_a_bound_and_one_more_branch() {
    let stops = with(tested(), "/patterns/0/cases/0/tree/1", end());
    assert_flaw!(TEST, stops.clone(), WitnessFlaw::BoundTooLow(..));
    let bounded = with(with(stops, "/patterns/0/bound", constant("1/2")), "/patterns/0/results/0/bound", json!([]));
    assert_flaw!(TEST, bounded.clone(), WitnessFlaw::MovesDoNotFit(_));
    let tree = json!([step(&[], 0), call(&[0], 0), end(), call(&[], 1), end(), end()]);
    assert_eq!(survival(TEST, Innermost, with(bounded, "/tree", tree)), "1/2");
}

/// `id(x)` claims to return `result` after these moves, and the start term loops if that is `0`.
fn identity(result: &str, moves: Value) -> Value {
    json!({
        "patterns": [
            {"term": term("id(x)"), "bound": [], "results": [{"term": term(result), "bound": constant("1")}], "cases": [{"tree": moves}]},
            {"term": term("k(0)"), "bound": [], "cases": [{"tree": [step(&[], 1), call(&[0], 0), call(&[], 1), end()]}]},
        ],
        "start": term("k(0)"),
        "tree": [call(&[], 1), end()],
    })
}

#[test]
fn a_result_speaks_of_the_patterns_own_variables() {
    let rules = "id(x) -> x; k(0) -> k(id(0))";
    assert_eq!(survival(rules, Innermost, identity("x", json!([step(&[], 0), give(0)]))), "1");
    assert_flaw!(rules, identity("y", json!([step(&[], 0), give(0)])), WitnessFlaw::VariableInResult(..));
}

#[test]
fn an_unknown_term_is_not_a_variable_that_a_step_has_erased() {
    let moves = json!([step(&[], 0), {"move": "evaluate", "position": []}, give(0)]);
    assert_flaw!("id(x) -> 1; k(0) -> k(id(0))", identity("x", moves), WitnessFlaw::WrongResult(..));
}

const TREES: &str = "p(c(x,x)) -> p(x) | 3: p(c(c(x,x),c(x,x)))";

/// `p(T)`, where `T` is the full binary tree of a height.
fn trees(base: &str) -> Value {
    json!({
        "families": [{"members": ["T/0"], "first": term("leaf"), "next": term("c(T,T)")}],
        "patterns": [{
            "term": term("p(T)"),
            "counters": 1,
            "bound": [{"factor": "1", "bases": [base]}],
            "cases": [{"split": 0}, {"tree": [end()]}, {"tree": [step(&[], 0), call_at(0, &[0]), end(), call_at(2, &[0]), end()]}],
        }],
        "start": term("p(c(leaf,leaf))"),
        "tree": [call_at(1, &[]), end()],
    })
}

#[test]
fn a_family_counts_what_no_context_can() {
    assert_eq!(survival(TREES, Innermost, trees("1/3")), "2/3");
    assert_flaw!(TREES, trees("1/4"), WitnessFlaw::BoundTooLow(..));
    assert_flaw!(
        TREES,
        with(trees("1/3"), "/patterns/0/cases/2/tree/3", call_at(3, &[0])),
        WitnessFlaw::NoInstance(..)
    );
}

#[test]
fn a_member_is_a_new_constant_that_is_declared_once() {
    for members in [json!(["c/2"]), json!(["T/0", "T/0"]), json!(["T/0", "U/1"])] {
        assert_flaw!(TREES, with(trees("1/3"), "/families/0/members", members), WitnessFlaw::NoMember(_));
    }
    assert_flaw!(&format!("{TREES}; q -> T"), trees("1/3"), WitnessFlaw::NoMember(_));
}

#[test]
fn a_family_is_made_of_constructors() {
    for next in ["c(T,x)", "c(T,p(T))"] {
        assert_flaw!(TREES, with(trees("1/3"), "/families/0/next", json!(term(next))), WitnessFlaw::NoDefinition(_));
    }
    assert_flaw!(TREES, with(trees("1/3"), "/families/0/first", json!(term("T"))), WitnessFlaw::UnknownSymbol(_));
}

#[test]
fn a_member_stands_in_no_start_term_and_no_context() {
    assert_flaw!(TREES, with(trees("1/3"), "/start", json!(term("p(c(T,T))"))), WitnessFlaw::UnknownSymbol(_));
    let mut witness = trees("1/3");
    witness["contexts"] = json!([{"term": term("c(T,x)"), "powers": ["C/1"]}]);
    assert_flaw!(TREES, witness, WitnessFlaw::UnknownSymbol(_));
}

#[test]
fn an_index_has_at_most_one_counter() {
    assert_flaw!(TREES, with(trees("1/3"), "/patterns/0/cases/2/tree/3", call_at(2, &[0, 0])), WitnessFlaw::SumAsIndex);
}

#[test]
fn a_member_may_be_any_term_when_a_redex_is_looked_for() {
    let rules = "g(x) -> g(x); p(c(x,y)) -> 0";
    let witness = |argument: &str| {
        let pattern = json!({
            "term": term(&format!("g({argument})")), "counters": 1, "bound": [],
            "cases": [{"tree": [step(&[], 0), call_at(0, &[0]), end()]}],
        });
        with(
            with(trees("1/3"), "/patterns/0", pattern),
            "/start",
            json!(term(&format!("g({})", argument.replace('T', "c(leaf,leaf)")))),
        )
    };
    assert_eq!(survival(rules, Innermost, witness("T")), "1");
    assert_flaw!(rules, witness("p(T)"), WitnessFlaw::NotSurelyNormal(_));
}
