//! The steps without a measure: `reachable_rules`, `follow_calls`, `orthogonal_switch` and `propagate`.

use super::steps::*;
use super::systems::*;
use crate::Growth::Polynomial;
use crate::Strategy::{Full, Innermost};
use crate::base::ids::RuleId;
use crate::rejection::{CertificateFlaw::GoalsLeft, GoalFlaw::*, Missing::NoSuchRule, RankFlaw::*, RuntimeFlaw::*};

/// `f(g)` fires only before its argument (`overlap-makes-it-critical`).
const OVERLAP: &str = "g -> f(g) | 0; f(g) -> c(g,g)";

/// Full rewriting can copy `a` in each round (`copied-every-round`).
const COPIED: &str = "start -> f(a); f(x) -> f(c(x,x)) | x; a -> b";

#[test]
fn a_rule_that_no_basic_term_reaches_needs_no_bound() {
    let steps = [reachable_rules(&[1]), follow_calls(&[]), propagate(&[1])];
    for strategy in [Innermost, Full] {
        assert_eq!(growth(&from_basic(STUCK_COUNTER, strategy), &steps), Ok(Polynomial(0)));
        assert_eq!(growth(&from_all(STUCK_COUNTER, strategy), &steps), Err(NotBasic.into()));
    }
}

#[test]
fn a_rule_stays_if_it_is_basic_or_called() {
    let question = from_basic(&format!("start -> w(p(b)); {STUCK_COUNTER}"), Innermost);
    assert_eq!(growth(&question, &[reachable_rules(&[0, 2])]), Err(Reachable(RuleId(1)).into()));
    assert_eq!(growth(&question, &[reachable_rules(&[1, 2])]), Err(Reachable(RuleId(0)).into()));
    assert_eq!(growth(&question, &[reachable_rules(&[0, 1, 2, 3])]), Err(NoSuchRule(RuleId(3)).into()));
}

#[test]
fn what_is_reachable_depends_on_the_strategy() {
    let steps = [reachable_rules(&[0]), follow_calls(&[]), count(&[0], multilinear("#g/0 = 2"))];
    assert_eq!(growth(&from_basic(OVERLAP, Innermost), &steps), Ok(Polynomial(0)));
    assert_eq!(growth(&from_basic(OVERLAP, Full), &steps), Err(Reachable(RuleId(1)).into()));
}

#[test]
fn a_dropped_rule_still_defines_its_root() {
    let question = from_basic("f(p(x)) -> a; p(q(x)) -> a; q(a) -> a", Full);
    let steps = [reachable_rules(&[0, 2]), reachable_rules(&[2]), follow_calls(&[]), propagate(&[2])];
    assert_eq!(growth(&question, &steps), Ok(Polynomial(0)));
}

#[test]
fn the_bound_of_a_dropped_rule_does_not_stand_for_a_live_one() {
    let question = from_basic("f(g(x)) -> a; g(x) -> g(x); h -> a", Innermost);
    let before = [follow_calls(&[]), propagate(&[0, 2]), reachable_rules(&[1, 2])];
    assert_eq!(growth(&question, &before), Err(GoalsLeft(1).into()));
    let after = [reachable_rules(&[1, 2]), follow_calls(&[]), propagate(&[0, 2])];
    assert_eq!(growth(&question, &after), Err(NoSuchRule(RuleId(0)).into()));
}

#[test]
fn calls_are_followed_after_the_last_change_of_the_goal() {
    let question = from_basic("a -> b", Full);
    for steps in [
        vec![propagate(&[0])],
        vec![count(&[0], multilinear("#a/0 = 1"))],
        vec![follow_calls(&[]), reachable_rules(&[0]), propagate(&[0])],
        vec![follow_calls(&[]), orthogonal_switch(&[]), propagate(&[0])],
    ] {
        assert_eq!(growth(&question, &steps), Err(CallsNotFollowed.into()));
    }
}

#[test]
fn no_step_applies_to_a_rule_with_an_extra_variable() {
    let question = from_basic("a -> c(x)", Full);
    assert_eq!(growth_by_calls(&question, &[propagate(&[0])]), Err(ExtraVariable(RuleId(0)).into()));
}

#[test]
fn full_rewriting_may_copy_no_call() {
    let counted = [count(&[0, 1, 2], multilinear("#start/0 = 4; #f/1 = 2; #a/0 = 1"))];
    assert_eq!(growth_by_calls(&from_basic(COPIED, Innermost), &counted), Ok(Polynomial(0)));
    let question = from_basic(COPIED, Full);
    for step in [follow_calls, orthogonal_switch] {
        assert_eq!(growth(&question, &[step(&[])]), Err(Duplicating(RuleId(1)).into()));
        assert_eq!(growth(&question, &[step(&[("c/2", 0)])]), Err(CopiedNotListed(RuleId(1), 0).into()));
        assert_eq!(growth(&question, &[step(&[("f/1", 0)])]), Err(RankTooHigh(RuleId(0), symbol("a/0")).into()));
    }
}

#[test]
fn full_rewriting_may_copy_the_data_of_a_basic_term() {
    let rules = "f(x) -> f(c(x,x)) | x; a -> b";
    let steps = [follow_calls(&[("f/1", 0)]), count(&[0, 1], multilinear("f/1 = x; #f/1 = 2; #a/0 = 1"))];
    assert_eq!(growth(&from_basic(rules, Full), &steps), Ok(Polynomial(0)));
    assert_eq!(growth(&from_all(rules, Full), &steps), Err(Duplicating(RuleId(0)).into()));
    let switch = [orthogonal_switch(&[("f/1", 0)])];
    assert_eq!(growth(&from_all(rules, Full), &switch), Err(Duplicating(RuleId(0)).into()));
}

#[test]
fn the_switch_opens_full_rewriting_to_innermost_measures() {
    let (question, copied) = (from_basic(SQUARE, Full), [("sq/1", 0)]);
    let counted = count_with_degrees(&[0, 1], moments("s/1 = x+1; #lin/1 = x; #sq/1 = x*x", ""), &[1]);
    assert_eq!(growth(&question, &[follow_calls(&copied), counted.clone()]), Err(NotInnermost.into()));
    assert_eq!(growth(&question, &[orthogonal_switch(&copied), follow_calls(&[]), counted]), Ok(Polynomial(2)));
}

#[test]
fn the_switch_needs_linear_left_sides_that_do_not_overlap() {
    let (equal, switch) = ("f(x,x) -> c(f(a,a), f(a,a)) | 0; a -> b | d", [orthogonal_switch(&[])]);
    assert_eq!(growth(&from_basic(equal, Full), &switch), Err(NotLinear(RuleId(0)).into()));
    assert_eq!(growth(&from_basic(OVERLAP, Full), &switch), Err(Overlap(RuleId(1), RuleId(0)).into()));
}

#[test]
fn the_switch_asks_nothing_of_dropped_rules() {
    let question = from_basic("f(s(x)) -> f(x); g(f(x), x) -> a", Full);
    let counted = count_with_degrees(&[0], moments("s/1 = x+1; #f/1 = x", ""), &[1]);
    let steps = [reachable_rules(&[0]), orthogonal_switch(&[]), follow_calls(&[]), counted];
    assert_eq!(growth(&question, &steps), Ok(Polynomial(1)));
    assert_eq!(growth(&question, &steps[1..]), Err(NotLinear(RuleId(1)).into()));
}

#[test]
fn a_rule_inherits_the_bound_of_its_callers() {
    let question = from_basic("f(s(x)) -> c(f(x), g(x)); g(x) -> a", Innermost);
    let counted = count_with_degrees(&[0], multilinear("s/1 = x+1; #f/1 = x"), &[1]);
    assert_eq!(growth_by_calls(&question, &[counted.clone(), propagate(&[1])]), Ok(Polynomial(1)));
    assert_eq!(growth_by_calls(&question, &[propagate(&[1]), counted.clone()]), Err(NotCounted(RuleId(0)).into()));
    assert_eq!(growth_by_calls(&question, &[counted]), Err(GoalsLeft(1).into()));
}

#[test]
fn propagation_may_not_go_round_a_cycle() {
    let question = from_basic(CRITICAL_CYCLE, Innermost);
    assert_eq!(growth_by_calls(&question, &[propagate(&[0, 1, 2])]), Err(NotCounted(RuleId(1)).into()));
    let question = from_basic("a -> a", Innermost);
    assert_eq!(growth_by_calls(&question, &[propagate(&[0, 0])]), Err(NotCounted(RuleId(0)).into()));
}

#[test]
fn a_start_term_that_is_not_basic_has_linearly_many_calls() {
    let (rules, steps) = ("a -> c(b,b); b -> d", [follow_calls(&[]), propagate(&[0, 1])]);
    assert_eq!(growth(&from_basic(rules, Full), &steps), Ok(Polynomial(0)));
    assert_eq!(growth(&from_all(rules, Full), &steps), Ok(Polynomial(1)));
    let refused = prove(&from_all(rules, Full), Polynomial(0), &steps).err();
    assert_eq!(refused, Some(AboveTheClaim("O(n^1)".to_owned(), "O(1)".to_owned()).into()));
}
