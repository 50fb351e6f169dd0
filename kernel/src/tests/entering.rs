//! The rules on whole systems, and probability removal.

use serde_json::{Value, json};

use super::notation::{adp_goal, dp_goal, interpretation, leaves, run, system_goal, term};
use crate::Strategy::{Full, Innermost};
use crate::base::ids::{AnnotationId, RuleId};
use crate::goals::Goal;
use crate::rejection::{
    CertificateFlaw::*, DecreaseFlaw::*, FunctionFlaw::*, GoalFlaw::*, Missing::*, RankFlaw::*, Rejection,
};
use crate::terms::Symbol;

fn plain(rule: &str, goal: &Goal) -> Result<Vec<Goal>, Rejection> {
    run(goal, json!({"rule": rule}))
}

const COPIED_CALL: &str = "g -> 2: d(g) | 3: 0; d(x) -> c(x,x,x)";

#[test]
fn the_chain_criterion_annotates_each_defined_symbol_and_nothing_else() {
    let goal = system_goal("f(x) -> c(f(F(x)),f#(a)) | f(x,a); F(x) -> x", Full);
    assert_eq!(plain("chain_criterion", &goal), leaves("f(x) -> c(#f(#F(x)),f#(a)) | f(x,a); F(x) -> x", Full));
}

#[test]
fn the_chain_criterion_takes_a_duplicating_system_only_for_innermost_rewriting() {
    assert_eq!(plain("chain_criterion", &system_goal(COPIED_CALL, Full)), Err(Duplicating(RuleId(1)).into()));
    assert_eq!(plain("chain_criterion", &system_goal("d(x) -> x | c(x,x)", Full)), Err(Duplicating(RuleId(0)).into()));
    assert_eq!(plain("chain_criterion", &system_goal("d(x,x) -> c(x,x)", Full)), Ok(vec![]));
    let expected = leaves("g -> 2: #d(#g) | 3: 0; d(x) -> c(x,x,x)", Innermost);
    assert_eq!(plain("chain_criterion", &system_goal(COPIED_CALL, Innermost)), expected);
}

#[test]
fn no_rule_for_a_yes_takes_an_extra_variable() {
    for rule in ["chain_criterion", "dependency_pairs", "switch_to_innermost"] {
        assert_eq!(plain(rule, &system_goal("f(x) -> s(y)", Innermost)), Err(ExtraVariable(RuleId(0)).into()));
    }
}

#[test]
fn the_switch_to_innermost_needs_a_whole_linear_system_without_overlaps() {
    let switch = |system| plain("switch_to_innermost", &system_goal(system, Full));
    assert_eq!(
        switch("f(s(x)) -> f(x) | a; f(0) -> a"),
        Ok(vec![system_goal("f(s(x)) -> f(x) | a; f(0) -> a", Innermost)])
    );
    assert_eq!(switch("same(x,x) -> s(same(coin,coin)); coin -> 2: h | t"), Err(NotLinear(RuleId(0)).into()));
    assert_eq!(switch(COPIED_CALL), Err(NotLinear(RuleId(1)).into()));
    assert_eq!(switch("f(a) -> f(a) | s(f(a)); a -> b"), Err(Overlap(RuleId(0), RuleId(1)).into()));
    assert_eq!(switch("a -> b; a -> c"), Err(Overlap(RuleId(0), RuleId(1)).into()));
    assert_eq!(switch("g(g(x)) -> h(x)"), Err(Overlap(RuleId(0), RuleId(0)).into()));
    assert_eq!(switch("f(g(x),a) -> a; g(s(x)) -> a"), Err(Overlap(RuleId(0), RuleId(1)).into()));
    assert_eq!(plain("switch_to_innermost", &adp_goal("f(x) -> #f(a); a -> a", Full)), Err(WrongGoal.into()));
}

fn monotone(rule: &str, system: &str, functions: &str, strict: &[(usize, usize)]) -> Result<Vec<Goal>, Rejection> {
    let strict: Vec<Value> = strict.iter().map(|(rule, branch)| json!({"rule": rule, "branch": branch})).collect();
    run(
        &system_goal(system, Full),
        json!({"rule": rule, "interpretation": interpretation(functions), "strict": strict}),
    )
}

#[test]
fn the_direct_order_needs_every_rule_strict() {
    let system = "g -> 1: f(g) | 3: d; f(x) -> c(x,x)";
    let order = |strict| monotone("monotone_order", system, "g/0 = 1; f/1 = 2*x+1; c/2 = x+y", strict);
    assert_eq!(order(&[(0, 1), (1, 0)]), Ok(vec![]));
    assert_eq!(order(&[(0, 1)]), Err(NotStrict(RuleId(1)).into()));
    assert_eq!(order(&[(0, 0), (1, 0)]), Err(BranchNotStrict(RuleId(0), 0).into()));
    assert_eq!(order(&[(0, 2), (1, 0)]), Err(NoSuchBranch(RuleId(0), 2).into()));
}

#[test]
fn a_monotone_order_ignores_no_argument() {
    let erased_calls = "a -> k(a,a,a) | 0; k(x,y,z) -> 0";
    for rule in ["monotone_order", "rule_removal"] {
        let order = |functions| monotone(rule, erased_calls, functions, &[(0, 1), (1, 0)]);
        assert_eq!(order("a/0 = 1; k/3 = x+1"), Err(NotMonotone(Symbol::new("k", 3), 1).into()));
        assert_eq!(order("a/0 = 1; k/3 = x+y+0*z+1"), Err(NotMonotone(Symbol::new("k", 3), 2).into()));
        assert_eq!(order("a/0 = 1; k/3 = x*y+y+z"), Err(NotMonotone(Symbol::new("k", 3), 0).into()));
        assert_eq!(order("a/0 = 1,0; k/3 = x'+y+z,x"), Err(NotMonotone(Symbol::new("k", 3), 0).into()));
        assert_eq!(order("a/0 = 1; #k/3 = x+y+z"), Err(NotMonotone(Symbol::new("k", 3), 0).into()));
        assert_eq!(order("a/0 = 1; k/3 = x+y+z+1"), Err(ValueIncreases(RuleId(0)).into()));
        assert_eq!(
            monotone(rule, "f(g(x)) -> a", "f/1 = x+1", &[(0, 0)]),
            Err(NotMonotone(Symbol::new("g", 1), 0).into())
        );
    }
}

#[test]
fn rule_removal_leaves_the_weak_rules() {
    let removal =
        |strict| monotone("rule_removal", "f(x) -> c(x,x); g -> f(g) | d", "g/0 = 1; f/1 = 2*x; c/2 = x+y", strict);
    assert_eq!(removal(&[(1, 1)]), Ok(vec![system_goal("f(x) -> c(x,x)", Full)]));
    assert_eq!(removal(&[(0, 0)]), Err(BranchNotStrict(RuleId(0), 0).into()));
}

fn ranked(
    system: &str,
    copied: &[(&str, usize)],
    ranks: Value,
    projection: &[(&str, usize)],
) -> Result<Vec<Goal>, Rejection> {
    let entries =
        |list: &[(&str, usize)]| list.iter().map(|(f, i)| json!({"symbol": f, "argument": i})).collect::<Vec<_>>();
    let step = json!({"rule": "duplicating_chain_criterion", "copied": entries(copied), "ranks": ranks, "projection": entries(projection)});
    run(&system_goal(system, Full), step)
}

#[test]
fn a_ranked_system_may_copy_calls_of_lower_ranks() {
    let system = "h -> d(g) | h; g -> s(g) | 0; d(x) -> c(x,x)";
    let expected = leaves("h -> #d(#g) | #h; g -> s(#g) | 0; d(x) -> c(x,x)", Full);
    assert_eq!(ranked(system, &[("d/1", 0)], json!([["h/0"]]), &[]), expected);
    assert_eq!(ranked(system, &[("d/1", 0)], json!([]), &[]), Err(RankTooHigh(RuleId(0), Symbol::new("g", 0)).into()));
    assert_eq!(
        ranked(system, &[("d/1", 0)], json!([["h/0"], ["d/1"]]), &[]),
        Err(RankTooHigh(RuleId(0), Symbol::new("d", 1)).into())
    );
    assert_eq!(ranked(system, &[], json!([["h/0"]]), &[]), Err(CopiedNotListed(RuleId(2), 0).into()));
}

#[test]
fn copied_positions_are_closed_under_calls_and_reach_all_the_way_down() {
    let later = "g -> 3: k(box(g)) | 0; k(y) -> open(y); open(box(x)) -> c(x,x)";
    assert_eq!(ranked(later, &[("open/1", 0)], json!([]), &[]), Err(CopiedNotListed(RuleId(1), 0).into()));
    assert_eq!(
        ranked(later, &[("open/1", 0), ("k/1", 0)], json!([]), &[]),
        Err(RankTooHigh(RuleId(0), Symbol::new("g", 0)).into())
    );
    assert_eq!(
        ranked("d(y,x) -> y | c(x,x)", &[("d/2", 0)], json!([]), &[]),
        Err(CopiedNotListed(RuleId(0), 1).into())
    );
}

#[test]
fn structural_recursion_loses_its_strict_annotations() {
    let system = "t(s(x),y) -> p(y,t(x,y)); t(x,s(y)) -> t(x,y); p(x,y) -> y";
    let ranks = json!([["t/2"]]);
    let expected = leaves("t(s(x),y) -> #p(y,t(x,y)); t(x,s(y)) -> #t(x,y); p(x,y) -> y", Full);
    assert_eq!(ranked(system, &[("t/2", 1)], ranks, &[("t/2", 0)]), expected);
    let growing = ranked("f(s(x)) -> f(x); f(x) -> f(s(x))", &[], json!([]), &[("f/1", 0)]);
    assert_eq!(growing, Err(NotSubterm(term("f(x)"), term("f(s(x))")).into()));
    let through_a_constant = ranked("a -> f(s(0)); f(s(x)) -> f(x) | a", &[], json!([]), &[("f/1", 0)]);
    assert_eq!(through_a_constant, Err(NotSubterm(term("a"), term("f(s(0))")).into()));
}

#[test]
fn structural_recursion_hands_its_argument_on_whole() {
    let first = AnnotationId { adp: RuleId(0), index: 0 };
    let structural = |system| ranked(system, &[("f/1", 0)], json!([["f/1"]]), &[("f/1", 0)]);
    assert_eq!(structural("f(s(x)) -> a | c(f(x),f(x)); g -> 3: s(g) | 0"), Err(NotHandedOn(first).into()));
    assert_eq!(structural("f(c(x,x)) -> f(x)"), Err(NotHandedOn(first).into()));
    assert_eq!(
        ranked("f(s(g)) -> f(g); g -> s(g) | 0", &[], json!([["f/1"]]), &[("f/1", 0)]),
        Err(NotHandedOn(first).into())
    );
}

#[test]
fn dependency_pairs_are_minimal_and_need_sure_rules() {
    let system = "f(s(g(x))) -> c(f(x),f(x),g(x),g(s(x))); g(0) -> 0";
    for strategy in [Full, Innermost] {
        let expected = dp_goal("f(s(g(x))) -> f(x); f(s(g(x))) -> g(s(x))", system, strategy, true);
        assert_eq!(plain("dependency_pairs", &system_goal(system, strategy)), Ok(vec![expected]));
    }
    assert_eq!(
        plain("dependency_pairs", &system_goal("f(x) -> f(x)", Full)),
        Ok(vec![dp_goal("f(x) -> f(x)", "f(x) -> f(x)", Full, true)])
    );
    assert_eq!(plain("dependency_pairs", &system_goal("g -> g | a", Full)), Err(Probabilistic(RuleId(0)).into()));
}

#[test]
fn probability_removal_looks_at_annotated_and_true_adps() {
    let removal = |problem| plain("probability_removal", &adp_goal(problem, Innermost));
    assert_eq!(removal("f(x) => #f(x) | a"), Err(Probabilistic(RuleId(0)).into()));
    assert_eq!(removal("f(x) => #f(g); g -> a | b"), Err(Probabilistic(RuleId(1)).into()));
    let Ok([Goal::Dp(problem)]) = <[Goal; 1]>::try_from(removal("f(x) => #f(x); g => a | b").unwrap()) else {
        panic!()
    };
    assert!(!problem.is_minimal() && problem.rewriting().rules().is_empty());
    assert_eq!(problem.rewriting().normal().unwrap().len(), 2);
}

#[test]
fn after_probability_removal_nothing_may_rely_on_minimality() {
    let goal = plain("probability_removal", &adp_goal("f(s(x)) -> #f(x); g -> s(g)", Full)).unwrap().remove(0);
    let argument = json!({"kind": "subterm", "projection": [{"symbol": "f/1", "argument": 0}]});
    assert_eq!(
        run(&goal, json!({"rule": "remove_pairs", "strict": [0], "argument": argument})),
        Err(NotMinimal.into())
    );
    assert_eq!(run(&goal, json!({"rule": "pair_usable_rules", "keep": []})), Err(NotInnermost.into()));
    assert_eq!(plain("switch_to_innermost", &goal), Err(WrongGoal.into()));
}
