//! Whole certificates: their form, the order of steps, and the scope.

use serde_json::{Value, from_value, json};

use super::notation::{interpretation, statement};
use crate::Strategy::{Full, Innermost};
use crate::certificate::{Claim, Evidence, Step, check_within};
use crate::limits::{Limit, Work};
use crate::rejection::{CertificateFlaw::*, Rejection};
use crate::{Certificate, Growth, Property, Scope, Verdict, check};

const TWO_LOOPS: &str = "g -> g | a; h -> h | a";

fn json(steps: &[Value]) -> Value {
    json!({"format": "surely-certificate", "version": 1, "property": "ast", "verdict": "yes", "steps": steps})
}

fn proof() -> Vec<Value> {
    let order = |adp: usize, function| json!({"rule": "reduction_pair", "interpretation": interpretation(function), "strict": [{"rule": adp, "branch": 1}]});
    let graph = json!({"rule": "dependency_graph", "components": [[1], [0]]});
    vec![json!({"rule": "chain_criterion"}), graph, order(1, "#h/0 = 1"), order(0, "#g/0 = 1")]
}

fn why(system: &str, steps: &[Value], scope: Scope) -> Rejection {
    check(&statement(system, Full), &from_value(json(steps)).unwrap(), scope).unwrap_err().why().clone()
}

#[test]
fn a_theorem_has_its_statement_its_rules_and_its_tree() {
    let statement = statement(TWO_LOOPS, Innermost);
    let theorem = check(&statement, &from_value(json(&proof())).unwrap(), Scope::Paper).unwrap();
    assert_eq!((theorem.verdict(), theorem.statement()), (Verdict::Yes, &statement));
    assert_eq!(theorem.rules_used(), ["chain_criterion", "dependency_graph", "reduction_pair"]);
    let Evidence::Proof(tree) = theorem.evidence() else { panic!("a YES has a proof") };
    assert_eq!(
        tree.iter().map(|node| node.premises.clone()).collect::<Vec<_>>(),
        [vec![1], vec![2, 3], vec![], vec![]]
    );
}

#[test]
fn every_goal_needs_its_steps_in_order() {
    let steps = proof();
    assert_eq!(why(TWO_LOOPS, &[], Scope::All), GoalsLeft(1).into());
    assert_eq!(why(TWO_LOOPS, &steps[..3], Scope::All), GoalsLeft(1).into());
    assert_eq!(why(TWO_LOOPS, &steps[1..], Scope::All), WrongGoal.into());
    assert_eq!(why(TWO_LOOPS, &[&steps[..], &steps[3..]].concat(), Scope::All), NoGoalLeft.into());
    assert_eq!(why(TWO_LOOPS, &[&steps[..2], &steps[3..], &steps[2..3]].concat(), Scope::All), GoalsLeft(1).into());
}

#[test]
fn a_system_without_rules_needs_no_step() {
    assert!(check(&statement("", Full), &from_value(json(&[])).unwrap(), Scope::Paper).is_ok());
}

#[test]
fn a_proof_is_no_disproof() {
    let mut certificate = json(&proof());
    certificate["verdict"] = json!("no");
    assert!(check(&statement(TWO_LOOPS, Full), &from_value(certificate).unwrap(), Scope::All).is_err());
}

#[test]
fn a_rejection_names_the_step_the_rule_and_the_condition() {
    let rejected = check(&statement("d(x) -> c(x,x)", Full), &from_value(json(&proof())).unwrap(), Scope::All);
    assert_eq!(rejected.unwrap_err().to_string(), "step 1 (chain_criterion): rule 0 is duplicating");
}

#[test]
fn the_papers_scope_refuses_the_other_rules() {
    for step in [
        json!({"rule": "rule_removal", "interpretation": interpretation(""), "strict": []}),
        json!({"rule": "duplicating_chain_criterion", "copied": [], "ranks": [], "projection": []}),
        json!({"rule": "single_annotations", "drop": [], "argument": null}),
    ] {
        assert_eq!(why(TWO_LOOPS, &[step], Scope::Paper), OutOfScope.into());
    }
}

#[test]
fn unknown_fields_versions_and_properties_are_refused() {
    let changes =
        [("version", json!(2)), ("format", json!("cpf")), ("property", json!("past")), ("strategy", json!("full"))];
    for (field, value) in changes {
        let mut certificate = json(&proof());
        certificate[field] = value;
        assert!(from_value::<Certificate>(certificate).is_err(), "{field}");
    }
    for step in 0..proof().len() {
        let mut certificate = json(&proof());
        certificate["steps"][step]["trust_me"] = json!(true);
        assert!(from_value::<Certificate>(certificate).is_err(), "step {step}");
    }
}

#[test]
fn the_papers_scope_refuses_the_wider_forms_of_its_own_rules() {
    let is_in_the_paper = |step: Value| from_value::<Step>(step).unwrap().is_in(Scope::Paper);
    let order =
        |functions| json!({"rule": "monotone_order", "interpretation": interpretation(functions), "strict": []});
    assert!(is_in_the_paper(order("a/0 = 1")) && !is_in_the_paper(order("a/0 = 1/2")));
    let removal = |open: &[&str]| {
        let order = json!({"natural": 1, "arctic": 0, "path": false, "symbols": []});
        json!({"rule": "remove_pairs", "strict": [], "argument": {"kind": "reduction_pair", "order": order, "open": open}})
    };
    assert!(is_in_the_paper(removal(&[])) && !is_in_the_paper(removal(&["f/1"])));
}

#[test]
fn a_certificate_is_built_with_its_property_and_its_claim() {
    let claim = Some(Claim::Growth(Growth::Exponential));
    let built =
        Certificate::new(Verdict::Yes, Vec::new()).with_property(Property::Complexity).with_claim(claim.clone());
    assert_eq!((built.property(), built.claim), (Property::Complexity, claim));
}

#[test]
fn a_rejection_tells_a_limit_from_a_flaw() {
    let (statement, certificate) = (statement(TWO_LOOPS, Innermost), from_value(json(&proof()[..3])).unwrap());
    let limit = |work| check_within(&statement, &certificate, Scope::All, &work).unwrap_err().limit();
    assert_eq!([limit(Work::limited_to(10)), limit(Work::default())], [Some(Limit::Work), None]);
}
