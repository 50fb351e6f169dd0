//! Rewriting and the three instantiations.

use serde_json::{Value, json};

use super::notation::{adp_goal, leaves, run, term};
use crate::Strategy::{self, Full, Innermost};
use crate::base::ids::RuleId;
use crate::goals::Goal;
use crate::rejection::{GoalFlaw::*, Missing::*, Rejection, TransformationFlaw::*};
use crate::terms::{Position, Symbol, Term};

type Goals = Result<Vec<Goal>, Rejection>;

/// Rewrites the first branch of the first ADP with the second ADP.
fn rewrite(problem: &str, position: &[usize]) -> Goals {
    rewrite_with(problem, Innermost, position, 1, json!([]))
}

fn rewrite_with(problem: &str, strategy: Strategy, position: &[usize], with: usize, vrf: Value) -> Goals {
    let step = json!({"rule": "rewriting", "adp": 0, "branch": 0, "position": position, "with": with, "vrf": vrf});
    run(&adp_goal(problem, strategy), step)
}

#[test]
fn rewriting_keeps_a_flat_copy_and_multiplies_the_probabilities() {
    let expected = "f(x) -> #f(g(x)) | #h; g(x) -> 1: s(x) | 2: x";
    let expected = format!("{}; f(x) -> 1: #f(s(x)) | 2: #f(x) | 3: #h", expected.replace('#', ""));
    assert_eq!(rewrite("f(x) -> #f(g(x)) | #h; g(x) -> 1: s(x) | 2: x", &[0]), leaves(&expected, Innermost));
}

#[test]
fn rewriting_has_three_cases() {
    assert_eq!(rewrite("f(x) => #f(d(p(x))); d(x) -> c(x,x); p(s(x)) -> #f(x)", &[0]).map(|goals| goals.len()), Ok(1));
    let ground = leaves("f(x) => f(d(a)); d(x) -> c(x,x) | 0; f(x) => #f(c(a,a)) | #f(0)", Innermost);
    assert_eq!(rewrite("f(x) => #f(d(a)); d(x) -> c(x,x) | 0", &[0]), ground);
    for problem in [
        "g(eq(x,y)) => #g(eq(die,die)); eq(x,x) -> same(x); die -> a | b | c",
        "f(p(h,h)) => #f(d(coin)); d(x) -> p(x,x); coin -> h | t",
        "f(x) => #f(k(coin)); k(x) -> 0; coin -> h | t",
        "f(x) => #f(d(x)); d(x) -> c(x,x) | x",
        "f(x) => #f(d(a)); d(x) -> c(x,x) | x; a => b",
    ] {
        assert_eq!(rewrite(problem, &[0]), Err(NoRewritingCase(RuleId(1)).into()), "{problem}");
    }
}

#[test]
fn rewriting_is_innermost_with_a_true_adp_and_a_vrf_and_no_annotation_below() {
    let problem = "f(x) => #f(id(x)); id(x) -> x";
    assert_eq!(rewrite_with(problem, Full, &[0], 1, json!([])), Err(NotInnermost.into()));
    assert_eq!(rewrite("f(x) => #f(id(x)); id(x) => x", &[0]), Err(NoSuchRule(RuleId(1)).into()));
    assert_eq!(rewrite("a -> c(id(#a),#a) | 0; id(x) -> x", &[0]), Err(AnnotatedRedex.into()));
    assert_eq!(rewrite("a -> c(#id(a),#a) | 0; id(x) -> x", &[0]), Err(AnnotatedRedex.into()));
    assert_eq!(rewrite(problem, &[0, 0]), Err(NoMatch(RuleId(1), term("x")).into()));
    assert_eq!(rewrite(problem, &[1]), Err(NoSuchPosition(Position(vec![1])).into()));
    let vrf = json!([{"branch": 0, "from": [], "to": []}]);
    assert_eq!(rewrite_with(problem, Innermost, &[0], 1, vrf), Err(NoVrf(Position::default()).into()));
}

#[test]
fn rewriting_needs_all_usable_rules_of_the_redex_free_of_overlaps() {
    assert_eq!(
        rewrite("f(a,a) => #f(die,pick); pick -> a; pick -> b; die -> a | b", &[1]),
        Err(Overlap(RuleId(1), RuleId(2)).into())
    );
    assert_eq!(rewrite("f(x) => #f(g(g(g(0)))); g(g(x)) -> h(x)", &[0]), Err(Overlap(RuleId(1), RuleId(1)).into()));
    assert_eq!(
        rewrite("f(b) => #f(g(a)); g(a) -> c; a -> d; g(d) -> b", &[0]),
        Err(Overlap(RuleId(1), RuleId(2)).into())
    );
    assert_eq!(
        rewrite("f(x) => #f(g(e)); g(x) -> s(x); e -> a; e -> b", &[0]),
        Err(Overlap(RuleId(2), RuleId(3)).into())
    );
}

#[test]
fn only_a_flat_instance_of_an_earlier_rule_is_no_overlap() {
    let with_third = |third| rewrite(&format!("f(x) => #f(g(x)); g(x) -> 1: s(x) | 2: x; {third}"), &[0]).err();
    assert_eq!(with_third("g(a) -> 1: s(a) | 2: a"), None);
    assert_eq!(with_third("g(x) -> 1: s(x) | 2: x"), None);
    for third in ["g(a) -> 2: s(a) | 1: a", "g(a) -> 1: s(a) | 2: b"] {
        assert_eq!(with_third(third), Some(Overlap(RuleId(1), RuleId(2)).into()));
    }
    let with_the_instance = rewrite_with("f(x) => #f(g(a)); g(x) -> x; g(a) -> a", Innermost, &[0], 2, json!([]));
    assert_eq!(with_the_instance, Err(NoSuchRule(RuleId(2)).into()));
}

fn terms(substitutions: &[&[&str]]) -> Vec<Vec<Term>> {
    substitutions.iter().map(|images| images.iter().map(|text| term(text)).collect()).collect()
}

/// Instantiates the first ADP.
fn instantiate(rule: &str, problem: &str, strategy: Strategy, substitutions: &[&[&str]]) -> Goals {
    run(&adp_goal(problem, strategy), json!({"rule": rule, "adp": 0, "substitutions": terms(substitutions)}))
}

fn is_uncovered(result: Goals) -> bool {
    matches!(result, Err(Rejection::Transformation(NotCovered(_))))
}

#[test]
fn instantiation_covers_every_predecessor_with_one_matcher() {
    let problem = "f(x,y) -> #g(x,y); g(z,z) => #f(z,z) | 0; g(a,b) => 0 | #f(a,b)";
    let step = |substitutions| instantiate("instantiation", problem, Innermost, substitutions);
    let expected =
        "f(x,y) -> g(x,y); g(z,z) => #f(z,z) | 0; g(a,b) => 0 | #f(a,b); f(z,z) -> #g(z,z); f(a,y) -> #g(a,y)";
    assert_eq!(step(&[&["z", "z"], &["a", "y"]]), leaves(expected, Innermost));
    assert_eq!(step(&[&["z", "z"]]), Err(NotCovered(term("f(a,b)")).into()));
    assert!(is_uncovered(step(&[&["a", "b"]])));
    assert_eq!(step(&[&["z"]]), Err(SubstitutionLength(2).into()));
    assert!(is_uncovered(instantiate("instantiation", "f(x) => #f(s(x)); g => #f(0)", Innermost, &[&["0"]])));
}

#[test]
fn instantiation_uses_cap_and_for_full_rewriting_ren() {
    let step = |strategy| instantiate("instantiation", "f(x,y) -> #g(x); g(z) -> #f(z,z)", strategy, &[&["z", "z"]]);
    assert!(step(Innermost).is_ok() && is_uncovered(step(Full)));
    assert!(is_uncovered(instantiate("instantiation", "f(x) => #g; g => #f(s(a)); a -> b", Innermost, &[&["s(a)"]])));
}

#[test]
fn forward_instantiation_covers_every_successor() {
    let problem = "f(x) => #g(x) | #h(x); g(a) => #f(q(a)); h(b) => #f(q(b)); q(x) -> x";
    let step = |substitutions| instantiate("forward_instantiation", problem, Innermost, substitutions);
    let expected = "f(x) => g(x) | h(x); g(a) => #f(q(a)); h(b) => #f(q(b)); q(x) -> x; f(a) => #g(a) | #h(a); f(b) => #g(b) | #h(b)";
    assert_eq!(step(&[&["a"], &["b"]]), leaves(expected, Innermost));
    assert_eq!(step(&[&["a"]]), Err(NotCovered(term("f(b)")).into()));
    assert!(is_uncovered(instantiate("forward_instantiation", "f(s(x)) => #f(x)", Innermost, &[&["0"]])));
}

#[test]
fn cap_inverse_looks_at_every_branch_and_renames() {
    let step = |problem, strategy, images| instantiate("forward_instantiation", problem, strategy, &[images]);
    assert!(step("f(x) -> #g(x); g(a) -> #f(b)", Full, &["a"]).is_ok());
    assert!(is_uncovered(step("f(x) -> #g(x); g(a) -> #f(b); k -> b | a", Full, &["a"])));
    assert!(is_uncovered(step("f(x) -> #g(x); g(a) -> #f(b); k(x) -> b | x", Full, &["a"])));
    assert!(is_uncovered(step("f(x) => #g(k(x)); g(a) => #f(b); k(x) -> b | x", Innermost, &["a"])));
    let needs_ren = "f(x,y) => #g(k(x),k(y)); g(z,z) => #f(a,b); k(x) -> c";
    assert!(is_uncovered(step(needs_ren, Innermost, &["z", "z"])));
}

#[test]
fn in_full_rewriting_no_substitution_brings_in_a_defined_symbol() {
    let lost_in_the_pattern =
        "f(x) -> #g(x) | s(x); a -> #f(#h(0)); g(k(h(y))) -> 3: c(#a,#a) | 0; h(y) -> 3: s(#a) | 0";
    let step = |strategy| instantiate("forward_instantiation", lost_in_the_pattern, strategy, &[&["k(h(y))"]]);
    assert_eq!(step(Full), Err(DefinedInSubstitution(Symbol::new("h", 1)).into()));
    assert!(step(Innermost).is_ok());
}

fn overlap(problem: &str, strategy: Strategy, substitutions: &[&[&str]], covered: &[usize]) -> Goals {
    let step = json!({"rule": "rule_overlap", "adp": 0, "substitutions": terms(substitutions), "covered": covered});
    run(&adp_goal(problem, strategy), step)
}

#[test]
fn rule_overlap_keeps_each_uncovered_annotation_of_every_branch() {
    let other_branch = "f(x) => #g(x) | #h(x); g(a) => #f(a); h(b) => #f(b)";
    let expected = "f(x) => g(x) | #h(x); g(a) => #f(a); h(b) => #f(b); f(a) => #g(a) | #h(a)";
    assert_eq!(overlap(other_branch, Innermost, &[&["a"]], &[0]), leaves(expected, Innermost));
    assert_eq!(overlap(other_branch, Innermost, &[&["a"]], &[0, 1]), Err(NotCovered(term("f(b)")).into()));
    assert_eq!(overlap(other_branch, Full, &[&["a"]], &[0]), Err(NotInnermost.into()));
}

#[test]
fn narrowing_substitutions_come_from_every_position_and_either_flag() {
    let problem = "f(x) => #g(x,s(k(x))); g(a,y) => #f(a); k(b) => a; k(c) -> a";
    assert!(overlap(problem, Innermost, &[&["a"], &["b"], &["c"]], &[0]).is_ok());
    for (listed, missing) in [(["b", "c"], "f(a)"), (["a", "c"], "f(b)"), (["a", "b"], "f(c)")] {
        assert_eq!(
            overlap(problem, Innermost, &[&listed[..1], &listed[1..]], &[0]),
            Err(NotCovered(term(missing)).into())
        );
    }
}
