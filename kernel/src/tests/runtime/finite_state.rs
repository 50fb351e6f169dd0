//! `finite_state`, and the steps on its goal about reducts.

use serde_json::{Value, json};

use super::steps::*;
use super::systems::*;
use crate::Growth::{Exponential, Finite};
use crate::Strategy::{self, Full, Innermost};
use crate::base::ids::{PairId, RuleId};
use crate::goals::Goal;
use crate::rejection::{CertificateFlaw::*, DecreaseFlaw::*, GoalFlaw::*, LuckFlaw::Unbounded};
use crate::rejection::{Rejection, RuntimeFlaw::*};
use crate::tests::notation::{adp_problem, interpretation, run, system_goal};

fn order(functions: &str, branch: usize) -> Value {
    let strict = json!([{"rule": 0, "branch": branch}]);
    json!({"rule": "monotone_order", "interpretation": interpretation(functions), "strict": strict})
}

fn level(functions: &[(&str, Value)]) -> Value {
    json!({"rule": "level", "functions": trees(functions)})
}

fn component(pairs: &[usize]) -> Value {
    json!({"rule": "pair_graph", "components": [pairs]})
}

/// How many goals the steps leave of the one about reducts.
fn on_reducts(rules: &str, strategy: Strategy, steps: &[Value]) -> Result<usize, Rejection> {
    let mut goals = run(&Goal::initial(&from_all(rules, strategy)), finite_state("levels"))?;
    goals.truncate(1);
    for step in steps {
        goals = run(&goals[0], step.clone())?;
    }
    Ok(goals.len())
}

#[test]
fn the_branches_that_change_a_term_must_terminate_and_the_rules_be_ast() {
    let (rules, functions) = ("f(s(x)) -> f(s(x)) | f(x)", "f/1 = x; s/1 = x+1");
    for strategy in [Innermost, Full] {
        let question = from_all(rules, strategy);
        let goals = vec![system_goal(COUNTDOWN, strategy), system_goal(rules, strategy)];
        assert_eq!(run(&Goal::initial(&question), finite_state("termination")), Ok(goals));
        let steps = [finite_state("termination"), order(functions, 0), order(functions, 1)];
        assert_eq!(growth(&question, &steps), Ok(Finite));
    }
}

#[test]
fn one_reduct_is_not_enough_without_ast() {
    for by in ["termination", "levels"] {
        assert_eq!(growth(&from_all("a -> a", Full), &[finite_state(by)]), Err(GoalsLeft(1).into()));
    }
}

#[test]
fn finitely_many_reducts_give_no_class() {
    let refused = prove(&from_all(COUNTDOWN, Full), Exponential, &[finite_state("termination")]).err();
    assert_eq!(refused, Some(AboveTheClaim("FINITE".to_owned(), "EXP".to_owned()).into()));
}

#[test]
fn only_the_live_rules_are_left_and_under_the_strategy_of_the_goal() {
    let mut goals = vec![Goal::initial(&from_basic("f(s(x)) -> f(x); g(f(x)) -> g(f(x))", Full))];
    for step in [reachable_rules(&[0]), orthogonal_switch(&[]), finite_state("termination")] {
        goals = run(&goals[0], step).unwrap();
    }
    assert_eq!(goals, vec![system_goal(COUNTDOWN, Innermost); 2]);
}

#[test]
fn a_loop_that_swaps_its_arguments_has_a_finite_runtime() {
    let functions = [("#f/2", linear("0 1 1")), ("f/2", linear("1 1 1"))];
    let steps = [finite_state("levels"), level(&functions), order("f/2 = x+y+1", 1)];
    for strategy in [Innermost, Full] {
        assert_eq!(growth(&from_all("f(x,y) -> f(y,x) | a", strategy), &steps), Ok(Finite));
    }
}

#[test]
fn a_fair_walk_between_walls_is_level() {
    let rules = "w(s(x),s(y)) -> w(x,s(s(y))) | w(s(s(x)),y)";
    assert_eq!(on_reducts(rules, Innermost, &[level(&[("#w/2", linear("0 1 1")), ("s/1", linear("1 1"))])]), Ok(0));
}

#[test]
fn each_call_of_a_level_component_is_a_whole_branch() {
    let steps = [component(&[1, 2, 3, 4]), level(&[])];
    assert_eq!(on_reducts(CRITICAL_CYCLE, Innermost, &steps), Err(Nested(PairId(1)).into()));
    assert_eq!(on_reducts("a -> a | c(a,a) | b", Innermost, &[level(&[])]), Err(Nested(PairId(0)).into()));
}

#[test]
fn an_unbounded_walk_is_not_level() {
    for (cost, successor, flaw) in [
        ("0 1", "1 1", Rejection::from(PairIncreases(PairId(1)))),
        ("0 0", "1 1", Unbounded(symbol("w/1"), 0).into()),
        ("0 1", "0 1", Unbounded(symbol("s/1"), 0).into()),
    ] {
        let steps = [level(&[("#w/1", linear(cost)), ("s/1", linear(successor))])];
        assert_eq!(on_reducts(FAIR_WALK, Innermost, &steps), Err(flaw));
    }
}

#[test]
fn a_rule_below_a_level_call_rises_in_no_branch() {
    let functions = [("#w/1", linear("0 1")), ("s/1", linear("1 1")), ("g/1", linear("1 1"))];
    let refused =
        on_reducts("w(s(x)) -> w(g(x)); g(x) -> s(s(x)) | x", Innermost, &[component(&[0]), level(&functions)]);
    assert_eq!(refused, Err(DemandNotMet(RuleId(1)).into()));
}

#[test]
fn stuck_calls_that_a_left_side_inspects_are_data() {
    let steps = [component(&[0, 3]), level(&[("#w/1", linear("0 1")), ("p/1", linear("0 1"))])];
    assert_eq!(on_reducts(STUCK_COUNTER, Innermost, &steps), Err(Unbounded(symbol("p/1"), 0).into()));
}

#[test]
fn data_is_hidden_only_from_linear_left_sides_under_innermost_rewriting() {
    let (rules, visible) = ("f(x) -> f(c(x)) | a", Err(Unbounded(symbol("c/1"), 0).into()));
    let steps = [level(&[("#f/1", linear("0 1")), ("f/1", linear("1 1")), ("g/2", linear("1 1 1"))])];
    assert_eq!(on_reducts(rules, Innermost, &steps), Ok(0));
    assert_eq!(on_reducts(rules, Full, &steps), visible);
    assert_eq!(on_reducts(&format!("{rules}; g(x,x) -> a"), Innermost, &steps), visible);
}

#[test]
fn the_chains_are_not_minimal() {
    let argument = json!({"kind": "subterm", "projection": [{"symbol": "f/1", "argument": 0}]});
    let steps = [json!({"rule": "remove_pairs", "strict": [0], "argument": argument})];
    assert_eq!(on_reducts(COUNTDOWN, Innermost, &steps), Ok(0));
    assert_eq!(on_reducts(COUNTDOWN, Full, &steps), Err(NotMinimal.into()));
}

#[test]
fn only_steps_that_keep_a_tail_of_each_chain_apply() {
    let usable = json!({"rule": "pair_usable_rules", "keep": []});
    assert_eq!(on_reducts(COUNTDOWN, Innermost, &[usable]), Ok(1));
    let rewriting = json!({"rule": "pair_rewriting", "pair": 0, "position": [0], "with": 1});
    assert_eq!(on_reducts("f(x) -> f(g(x)); g(x) -> x", Innermost, &[rewriting]), Err(WrongGoal.into()));
}

#[test]
fn a_level_component_does_not_terminate() {
    let steps = [finite_state("termination"), json!({"rule": "dependency_pairs"}), level(&[])];
    assert_eq!(growth(&from_all("a -> b; b -> a", Innermost), &steps), Err(WrongGoal.into()));
}

#[test]
fn pairs_that_need_not_be_level_may_be_transformed() {
    let rules = "f(x) -> c(g(x)); g(s(x)) -> f(x)";
    let instantiation = json!({"rule": "pair_instantiation", "pair": 1, "by": []});
    let forget = json!({"rule": "forget_levels"});
    let goals = run(&Goal::initial(&from_all(rules, Innermost)), finite_state("levels")).unwrap();
    let Goal::Reducts(reducts) = &goals[0] else { panic!("{goals:?}") };
    assert_eq!(run(&goals[0], forget.clone()), Ok(vec![Goal::Dp(reducts.pairs().clone())]));
    assert!(!reducts.pairs().is_minimal());
    assert_eq!(on_reducts(rules, Innermost, &[instantiation]), Err(WrongGoal.into()));
    assert_eq!(run(&goals[1], forget), Err(WrongGoal.into()));
}

#[test]
fn forgotten_levels_do_not_come_back() {
    let steps = [json!({"rule": "forget_levels"}), level(&[])];
    assert_eq!(on_reducts("a -> b; b -> a | stop", Innermost, &steps), Err(WrongGoal.into()));
    assert_eq!(on_reducts("a -> b; b -> a | stop", Innermost, &steps[1..]), Ok(0));
}

#[test]
fn a_goal_about_reducts_shows_the_search_what_is_left() {
    let rules = "f(s(x)) -> c(f(x), g); g -> 0";
    let mut goal = run(&Goal::initial(&from_all(rules, Innermost)), finite_state("levels")).unwrap().remove(0);
    for step in [component(&[0]), json!({"rule": "pair_usable_rules", "keep": []})] {
        goal = run(&goal, step).unwrap().remove(0);
    }
    let Goal::Reducts(problem) = goal else { panic!("{goal:?}") };
    assert_eq!(problem.as_adps(), adp_problem("f(s(x)) => c(#f(x), g); g => 0", Innermost));
    assert_eq!(Vec::from_iter(problem.visible()), [&symbol("s/1")]);
}
