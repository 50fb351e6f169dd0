//! The steps that keep or forget a start term. Most rejected ones below would prove a start that is not AST.

use num_traits::One;
use serde_json::{Value, json};

use super::notation::{interpretation, run, system, system_goal, term};
use super::questions::{about, assert_refused, from, no, start_goal, yes};
use super::witnesses::{end, step};
use crate::Property::{Ast, Sast, Termination};
use crate::Strategy::{self, Full, Innermost};
use crate::arithmetic::Rational;
use crate::goals::{Goal, RuntimeProblem};
use crate::limits::{Limit, Work};
use crate::rejection::Rejection::{self, Certificate, Start, Witness};
use crate::rejection::{CertificateFlaw::*, GoalFlaw, StartFlaw::*, WitnessFlaw};
use crate::rules::start::explore::Exploration;
use crate::statement::{Branch, Rule};
use crate::{Growth, StartTerms, Statement, System};

fn specialise(patterns: &[&str]) -> Value {
    json!({"rule": "specialise", "patterns": patterns.iter().map(|pattern| term(pattern)).collect::<Vec<_>>()})
}

fn explore(expanded: &[usize]) -> Value {
    json!({"rule": "explore", "expanded": expanded})
}

fn forget() -> Value {
    json!({"rule": "forget_start"})
}

/// The first argument of `f` is copied.
fn switch() -> Value {
    json!({"rule": "orthogonal_switch", "copied": [{"symbol": "f/1", "argument": 0}]})
}

fn leaves(start: &str, rules: &str, strategy: Strategy) -> Result<Vec<Goal>, Rejection> {
    Ok(vec![start_goal(start, rules, strategy)])
}

#[test]
fn specialising_keeps_the_instances_that_the_start_needs() {
    let goal = start_goal("f(a,0)", "f(b,x) -> f(b,x); f(x,y) -> f(x,s(y)) | 0", Innermost);
    let left = leaves("f(a,0)", "f(a,y) -> f(a,s(y)) | 0", Innermost);
    assert_eq!(run(&goal, specialise(&["f(a,x)"])), left);
    assert_eq!(run(&goal, specialise(&["f(a,x)", "f(a,y)"])), left);
}

#[test]
fn a_start_that_meets_no_rule_stops() {
    assert_eq!(yes(&from("f(a)", "f(b) -> f(b)", Full, Ast), &[specialise(&["f(a)"])]), Ok(()));
}

#[test]
fn each_call_of_the_start_needs_a_pattern() {
    let rules = "f(a) -> 0; f(b) -> f(b)";
    for start in ["f(x)", "f(b)", "pair(f(a),f(b))"] {
        assert_refused!(run(&start_goal(start, rules, Innermost), specialise(&["f(a)"])), Start(CallNotCovered(_)));
    }
}

#[test]
fn each_call_of_a_new_rule_needs_a_pattern() {
    let goal = start_goal("f(a)", "f(a) -> 0 | c(f(b)); f(b) -> f(b)", Innermost);
    assert_eq!(run(&goal, specialise(&["f(a)"])), Err(CallNotCovered(term("f(b)")).into()));
}

#[test]
fn a_pattern_covers_what_the_arguments_of_a_call_become() {
    let rules = "main -> f(pick); pick -> a | b; f(a) -> f(a)";
    for start in ["main", "f(pick)"] {
        let found = run(&start_goal(start, rules, Innermost), specialise(&["main", "f(pick)", "pick"]));
        assert_refused!(found, Start(CallNotCovered(_)));
    }
}

#[test]
fn a_pattern_shares_no_variable_with_a_left_side() {
    let rules = "f(s(x)) -> f(s(x)) | f(s(s(x)))";
    assert_eq!(run(&start_goal("f(x)", rules, Full), specialise(&["f(x)"])), leaves("f(x)", rules, Full));
}

#[test]
fn copies_stay_equal_only_under_innermost_rewriting() {
    let rules = "f(x) -> g(x,x,x); g(a,b,x) -> c(f(x),f(x),f(x),f(x),f(x)); coin -> a | b";
    let run = |strategy| run(&start_goal("f(coin)", rules, strategy), specialise(&["f(x)", "g(x,x,x)", "coin"]));
    assert_eq!(run(Innermost), leaves("f(coin)", "f(x) -> g(x,x,x); coin -> a | b", Innermost));
    assert_refused!(run(Full), Start(CallNotCovered(_)));
}

#[test]
fn the_capped_calls_are_paid_for_as_they_are_kept() {
    let wide = format!("c({})", ["x"; 4_000].join(","));
    let rules = format!("g(x) -> {}{wide}{}; f(0) -> 0", "f(".repeat(40), ")".repeat(40));
    let found = run(&start_goal("g(0)", &rules, Full), specialise(&["g(x)", "f(x)"]));
    assert_eq!(found, Err(Limit::Work.into()));
}

#[test]
fn the_names_that_an_instance_copies_are_paid_for() {
    let branches = vec![Branch { probability: Rational::one(), rhs: term("x") }];
    let rule = Rule::new(term("f(x)"), branches, vec!["n".repeat(100_000)]).unwrap();
    let statement = Statement::new(System::new(vec![rule]).unwrap(), Full, StartTerms::All);
    let goal = Goal::initial(&statement.with_start_term(Some(term("f(0)"))));
    assert!(run(&goal, specialise(&["f(x)"])).is_ok());
    assert_eq!(run(&goal, specialise(&["f(x)"; 100])), Err(Limit::Work.into()));
}

#[test]
fn exploring_forms_every_step_and_loops_where_it_does_not_look() {
    let goal = start_goal("f(pick,coin)", "pick -> a; pick -> b; coin -> a | 2: b", Innermost);
    let rules = "t0 -> t1; t0 -> t2; t0 -> t3 | 2: t4; t1 -> t5 | 2: t6; t2 -> t2; t3 -> t3; t4 -> t4";
    assert_eq!(run(&goal, explore(&[0, 1])), leaves("t0", rules, Innermost));
    assert_eq!(run(&goal, explore(&[])), leaves("t0", "t0 -> t0", Innermost));
}

#[test]
fn exploring_follows_the_strategy() {
    let run = |strategy| run(&start_goal("f(a)", "f(a) -> f(a); a -> b", strategy), explore(&[0]));
    assert_eq!(run(Innermost), leaves("t0", "t0 -> t1", Innermost));
    assert_eq!(run(Full), leaves("t0", "t0 -> t1; t0 -> t0", Innermost));
}

#[test]
fn the_new_constants_are_not_the_users() {
    let goal = start_goal("t1", "t1 -> t0; t0 -> t0", Full);
    assert_eq!(run(&goal, explore(&[0, 1])), leaves("t0", "t0 -> t1; t1 -> t1", Innermost));
}

#[test]
fn only_a_ground_start_is_explored() {
    assert_eq!(run(&start_goal("f(x)", "f(a) -> f(a)", Full), explore(&[0])), Err(NotGround.into()));
}

#[test]
fn a_term_is_expanded_once_and_after_it_is_met() {
    let goal = start_goal("a", "a -> b; b -> c", Full);
    assert_eq!(run(&goal, explore(&[1, 0])), Err(NoSuchTerm(1).into()));
    assert_eq!(run(&goal, explore(&[0, 0])), Err(NoSuchTerm(0).into()));
    assert_eq!(run(&goal, explore(&[usize::MAX])), Err(NoSuchTerm(usize::MAX).into()));
}

#[test]
fn terms_that_double_meet_a_limit() {
    let found = run(&start_goal("f(a)", "f(x) -> f(c(x,x))", Innermost), explore(&Vec::from_iter(0..64)));
    assert!(found.unwrap_err().limit().is_some());
}

#[test]
fn the_switch_lets_a_basic_start_copy_its_data() {
    let rules = "f(x) -> c(x,x); g(a) -> g(a)";
    assert_eq!(run(&start_goal("f(x)", rules, Full), switch()), leaves("f(x)", rules, Innermost));
    assert_refused!(run(&start_goal("f(g(b))", rules, Full), switch()), Rejection::Goal(GoalFlaw::Duplicating(_)));
    assert_refused!(run(&start_goal("m", "m -> f(g); f(x) -> c(x,x); g -> a | b", Full), switch()), Rejection::Rank(_));
}

#[test]
fn a_call_that_never_fires_is_data_after_specialising() {
    let goal = start_goal("f(g(b))", "f(x) -> c(x,x); g(a) -> g(a)", Full);
    let specialised = run(&goal, specialise(&["f(x)", "g(b)"])).unwrap();
    assert_eq!(run(&specialised[0], switch()), leaves("f(g(b))", "f(x) -> c(x,x)", Innermost));
}

#[test]
fn the_switch_needs_orthogonal_rules() {
    let run = |start, rules| run(&start_goal(start, rules, Full), json!({"rule": "orthogonal_switch"}));
    assert_refused!(run("f(a)", "f(a) -> f(a); a -> b"), Rejection::Goal(GoalFlaw::Overlap(..)));
    assert_refused!(run("f(a,a)", "f(x,x) -> f(a,a); a -> b | c"), Rejection::Goal(GoalFlaw::NotLinear(_)));
}

#[test]
fn no_step_about_the_start_takes_an_extra_variable() {
    let goal = start_goal("a", "a -> x", Full);
    for step in [forget(), specialise(&["a"]), explore(&[0]), switch()] {
        assert_refused!(run(&goal, step), Rejection::Goal(GoalFlaw::ExtraVariable(_)));
    }
}

#[test]
fn forgetting_the_start_asks_about_all_terms() {
    assert_eq!(run(&start_goal("a", "a -> a | 0", Full), forget()), Ok(vec![system_goal("a -> a | 0", Full)]));
}

#[test]
fn a_runtime_from_a_start_that_is_not_basic_gets_an_entry() {
    let forgotten = |start, rules| run(&Goal::initial(&from(start, rules, Full, Sast)), forget());
    let basic = |rules| {
        let problem = RuntimeProblem::new(system(rules).rules(), Full, StartTerms::Basic, Growth::Finite);
        Ok(vec![Goal::Runtime(problem)])
    };
    assert_eq!(forgotten("f(s(x))", "f(x) -> x"), basic("f(x) -> x"));
    assert_eq!(forgotten("c(f(x),y)", "f(x) -> x"), basic("f(x) -> x; start(x,y) -> c(f(x),y)"));
    assert_eq!(forgotten("f(f(start'))", "f(x) -> start"), basic("f(x) -> start; start'' -> f(f(start'))"));
}

#[test]
fn a_runtime_is_finite_only_if_each_term_that_goes_on_is_explored() {
    let statement = from("a", "a -> b; b -> b | 0; w -> w", Full, Sast);
    let measure = json!({"kind": "monotone", "interpretation": interpretation("t0/0 = 3; t1/0 = 2")});
    let count = json!({"rule": "count", "rules": [0, 1], "measure": measure});
    assert_eq!(yes(&statement, &[explore(&[0, 1]), forget(), count.clone()]), Ok(()));
    assert_refused!(yes(&statement, &[explore(&[0]), forget(), count]), Rejection::Runtime(_));
}

fn removal() -> Value {
    let strict = json!([{"rule": 0, "branch": 1}]);
    json!({"rule": "rule_removal", "interpretation": interpretation("main/0 = 1"), "strict": strict})
}

#[test]
fn a_proof_about_all_terms_serves_for_one() {
    assert_eq!(yes(&from("pair(main,x)", "main -> main | stop", Full, Ast), &[removal()]), Ok(()));
}

#[test]
fn a_proof_about_basic_terms_does_not() {
    let mut statement = from("w(p(b))", "w(p(x)) -> w(p(x)); p(a) -> b", Full, Sast);
    statement.start = StartTerms::Basic;
    assert_refused!(yes(&statement, &[json!({"rule": "reachable_rules", "keep": [1]})]), Rejection::Runtime(_));
}

#[test]
fn the_start_is_gone_once_a_rule_is_removed() {
    let statement = from("main", "main -> loop | stop; loop -> loop", Full, Ast);
    assert_eq!(yes(&statement, &[removal(), specialise(&[])]), Err(WrongGoal.into()));
    assert_eq!(yes(&statement, &[forget(), removal(), specialise(&[])]), Err(WrongGoal.into()));
    assert_eq!(yes(&statement, &[specialise(&["main", "loop"]), removal()]), Err(WrongGoal.into()));
}

#[test]
fn a_proof_about_one_term_does_not_serve_for_all() {
    for step in [forget(), specialise(&[]), explore(&[])] {
        assert_eq!(yes(&about("a -> a", Full, Ast), &[step]), Err(WrongGoal.into()));
    }
}

#[test]
fn termination_from_a_start_takes_every_branch() {
    let goal = Goal::initial(&from("a", "a -> a | 0", Full, Termination));
    assert_eq!(run(&goal, explore(&[0])), leaves("t0", "t0 -> t0; t0 -> t1", Innermost));
}

/// The subterm at the position loops by rule 0.
fn looping(pattern: &str, start: &str, position: &[usize]) -> Value {
    let call = |position: &[usize]| json!({"move": "call", "position": position, "pattern": 0});
    let pattern = json!({"term": term(pattern), "bound": [], "cases": [{"tree": [step(&[], 0), call(&[]), end()]}]});
    json!({"rule": "witness", "patterns": [pattern], "start": term(start), "tree": [call(position), end()]})
}

#[test]
fn a_witness_starts_at_an_instance_by_ground_data() {
    let refutes = |users, start| no(&from(users, "f(x,y) -> f(x,y); g -> a", Full, Ast), looping("f(x,y)", start, &[]));
    assert_eq!(refutes("f(x,x)", "f(a,a)"), Ok(()));
    assert_eq!(refutes("f(x,g)", "f(foreign,g)"), Ok(()));
    for (users, start) in [("f(x,x)", "f(a,b)"), ("f(x,y)", "f(a,g)"), ("f(x,y)", "f(a,x)"), ("g", "f(a,a)")] {
        assert_refused!(refutes(users, start), Witness(WitnessFlaw::NotFromTheStart(_)));
    }
}

#[test]
fn a_witness_may_use_the_symbols_of_the_start() {
    let witness = looping("a", "pair(0,a)", &[1]);
    assert_eq!(no(&from("pair(x,a)", "a -> a", Innermost, Ast), witness.clone()), Ok(()));
    assert_refused!(no(&about("a -> a", Innermost, Ast), witness), Witness(WitnessFlaw::UnknownSymbol(_)));
}

#[test]
fn a_symbol_of_the_start_is_no_member_of_a_family() {
    let mut witness = looping("a", "a", &[]);
    witness["families"] = json!([{"members": ["T/0"], "first": term("0"), "next": term("T")}]);
    assert_refused!(no(&from("pair(T,a)", "a -> a", Full, Ast), witness), Witness(WitnessFlaw::NoMember(_)));
}

#[test]
fn a_start_goal_without_steps_stays_open() {
    assert_refused!(yes(&from("a", "a -> 0", Full, Ast), &[]), Certificate(GoalsLeft(1)));
}

#[test]
fn an_exploration_numbers_the_terms_as_it_meets_them() {
    let (system, work) = (system("a -> b | a | c"), Work::default());
    let mut exploration = Exploration::new(system.rules(), Full, &term("a"), &work).unwrap();
    exploration.expand(0, &work).unwrap();
    assert_eq!(exploration.terms(), ["a", "b", "c"].map(term));
}
