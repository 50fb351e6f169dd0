//! Which certificate settles which property.

use serde_json::{Value, from_value, json};

use super::notation::{interpretation, run, statement, system, system_goal, term};
use crate::Property::{Ast, Termination};
use crate::Strategy::{Full, Innermost};
use crate::rejection::{CertificateFlaw::*, Rejection};
use crate::{Property, Scope, StartTerms, Statement, Verdict, check};

/// It is AST, but one run is infinite.
const COIN: &str = "g -> g | a";

fn outcome(statement: &Statement, claimed: Property, verdict: &str, step: Value) -> Result<Verdict, Rejection> {
    let certificate =
        json!({"format": "surely-certificate", "version": 1, "property": claimed, "verdict": verdict, "steps": [step]});
    let theorem = check(statement, &from_value(certificate).unwrap(), Scope::All).map_err(|no| no.why().clone())?;
    assert_eq!(theorem.statement(), statement);
    Ok(theorem.verdict())
}

fn ask(system: &str, property: Property) -> Statement {
    statement(system, Full).with_property(property)
}

fn order(strict: &[(usize, usize)]) -> Value {
    let strict: Vec<Value> = strict.iter().map(|(rule, branch)| json!({"rule": rule, "branch": branch})).collect();
    json!({"rule": "monotone_order", "interpretation": interpretation("g/0 = 1"), "strict": strict})
}

/// The term rewrites with the rule, and is found again at the position in each of the branches.
fn loop_of(start: &str, rule: usize, branches: &[&[usize]]) -> Value {
    let call =
        |position: &[usize]| [json!({"move": "call", "position": position, "pattern": 0}), json!({"move": "end"})];
    let mut moves = vec![json!({"move": "rewrite", "position": [], "rule": rule})];
    moves.extend(branches.iter().flat_map(|position| call(position)));
    let pattern = json!({"term": term(start), "bound": [], "cases": [{"tree": moves}]});
    json!({"rule": "witness", "patterns": [pattern], "start": term(start), "tree": call(&[])})
}

#[test]
fn termination_is_ast_with_one_rule_for_each_branch() {
    let asked = Statement::new(system("f(x,y) -> y | 2: f(y,x); g -> a; h -> a | a"), Innermost, StartTerms::Basic);
    let rules = system("f(x,y) -> y; f(x,y) -> f(y,x); g -> a; h -> a; h -> a");
    assert_eq!(asked.as_ast(), asked);
    assert_eq!(asked.with_property(Termination).as_ast(), Statement::new(rules, Innermost, StartTerms::Basic));
}

#[test]
fn a_proof_of_ast_is_none_of_termination() {
    let proof = order(&[(0, 1)]);
    assert_eq!(outcome(&ask(COIN, Ast), Ast, "yes", proof.clone()), Ok(Verdict::Yes));
    let asked = ask(COIN, Termination);
    assert_eq!(outcome(&asked, Ast, "yes", proof.clone()), Err(OtherProperty("ast", "termination").into()));
    for relabelled in [proof, order(&[(1, 0)]), order(&[(0, 0), (1, 0)])] {
        assert!(outcome(&asked, Termination, "yes", relabelled).is_err());
    }
}

#[test]
fn an_infinite_run_does_not_refute_ast() {
    let run = loop_of("g", 0, &[&[]]);
    assert_eq!(outcome(&ask(COIN, Termination), Termination, "no", run.clone()), Ok(Verdict::No));
    let asked = ask(COIN, Ast);
    assert_eq!(outcome(&asked, Termination, "no", run.clone()), Err(OtherProperty("termination", "ast").into()));
    assert!(outcome(&asked, Ast, "no", run).is_err());
}

#[test]
fn a_proof_of_termination_numbers_the_branches() {
    let (system, proof) = ("g -> a | b", order(&[(0, 0), (1, 0)]));
    assert_eq!(outcome(&ask(system, Termination), Termination, "yes", proof.clone()), Ok(Verdict::Yes));
    assert_eq!(outcome(&ask(system, Ast), Termination, "yes", proof), Err(OtherProperty("termination", "ast").into()));
}

#[test]
fn a_disproof_of_ast_refutes_termination_with_the_rules_as_given() {
    let witness = loop_of("g", 1, &[&[], &[0]]);
    assert_eq!(outcome(&ask("h -> a | b; g -> g | c(g)", Termination), Ast, "no", witness), Ok(Verdict::No));
}

#[test]
fn without_probabilities_the_properties_are_one() {
    for (asked, claimed) in [(Ast, Termination), (Termination, Ast)] {
        assert_eq!(outcome(&ask("g -> a", asked), claimed, "yes", order(&[(0, 0)])), Ok(Verdict::Yes));
        assert_eq!(outcome(&ask("g -> g", asked), claimed, "no", loop_of("g", 0, &[&[]])), Ok(Verdict::No));
    }
}

#[test]
fn an_infinite_run_must_start_at_a_start_term() {
    let (rules, run) = (system("f(g) -> f(g) | a; g -> a"), loop_of("f(g)", 0, &[&[]]));
    let from = |start| Statement::new(rules.clone(), Full, start).with_property(Termination);
    assert_eq!(outcome(&from(StartTerms::All), Termination, "no", run.clone()), Ok(Verdict::No));
    let refused = outcome(&from(StartTerms::Basic), Termination, "no", run).unwrap_err();
    assert!(refused.to_string().ends_with("is not basic"), "{refused}");
}

#[test]
fn full_rewriting_covers_innermost_rewriting() {
    for strategy in [Innermost, Full] {
        let left = run(&system_goal(COIN, strategy), json!({"rule": "switch_to_full"}));
        assert_eq!(left, Ok(vec![system_goal(COIN, Full)]));
    }
}
