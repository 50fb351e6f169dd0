//! Systems, problems and steps in term syntax, for tests.
//!
//! `u`, `v`, `x`, `y` and `z` are the variables 3, 4, 0, 1 and 2. Rules are separated by `;` and branches by
//! `|`. A branch may start with a weight and a colon. In an ADP, `#` before a symbol annotates it, and `=>`
//! in place of `->` gives the flag `false`.

use std::sync::Arc;

use crate::arithmetic::Rational;
use crate::base::ids::{PairId, RuleId};
use crate::certificate::{Step, apply};
use crate::estimates::{Pair, Rewriting};
use crate::goals::{AdpProblem, Annotated, Annotation, DpProblem, Goal};
use crate::limits::Work;
use crate::rejection::Rejection;
use crate::statement::{Branch, Rule};
use crate::terms::{Position, Symbol, Term, Var};
use crate::{Scope, StartTerms, Statement, Strategy, System};

fn parse(text: &mut &str, path: &mut Vec<usize>, marks: &mut Vec<Position>) -> Term {
    if let Some(rest) = text.strip_prefix('#') {
        marks.push(Position(path.clone()));
        *text = rest;
    }
    let (name, rest) = text.split_at(text.find(['(', ')', ',']).unwrap_or(text.len()));
    *text = rest;
    let mut args = Vec::new();
    while text.starts_with(if args.is_empty() { '(' } else { ',' }) {
        *text = &text[1..];
        path.push(args.len());
        args.push(parse(text, path, marks));
        path.pop();
    }
    if !args.is_empty() {
        *text = text.strip_prefix(')').expect("a closing bracket");
    }
    match ["x", "y", "z", "u", "v"].iter().position(|var| *var == name) {
        Some(index) => Term::var(Var(index as u32)),
        None => Term::app(Symbol::new(name, args.len()), args),
    }
}

pub fn annotated(text: &str) -> Annotated {
    let (text, mut marks) = (text.replace([' ', '\n'], ""), Vec::new());
    let mut rest = text.as_str();
    let term = parse(&mut rest, &mut Vec::new(), &mut marks);
    assert_eq!(rest, "", "in {text}");
    Annotated { term, marks: marks.into_iter().collect() }
}

pub fn term(text: &str) -> Term {
    annotated(text).term
}

/// A rule, its flag, and the annotations of each branch.
fn adp(text: &str) -> (Rule, bool, Vec<Annotated>) {
    let (lhs, rhs) = text.split_once("->").or(text.split_once("=>")).expect("an arrow");
    let weighted = rhs.split('|').map(|branch| branch.split_once(':').unwrap_or(("1", branch)));
    let (weights, sides): (Vec<Rational>, Vec<Annotated>) =
        weighted.map(|(weight, rhs)| (weight.trim().parse::<Rational>().unwrap(), annotated(rhs))).unzip();
    let total: Rational = weights.iter().sum();
    let branch =
        |(weight, side): (&Rational, &Annotated)| Branch { probability: weight / &total, rhs: side.term.clone() };
    let rule = Rule::new(term(lhs), weights.iter().zip(&sides).map(branch).collect(), Vec::new()).unwrap();
    (rule, text.contains("->"), sides)
}

fn entries(text: &str) -> impl Iterator<Item = &str> {
    text.split(';').filter(|entry| !entry.trim().is_empty())
}

pub fn system(text: &str) -> System {
    System::new(entries(text).map(|text| adp(text).0).collect()).unwrap()
}

pub fn statement(text: &str, strategy: Strategy) -> Statement {
    Statement::new(system(text), strategy, StartTerms::All)
}

pub fn system_goal(text: &str, strategy: Strategy) -> Goal {
    Goal::initial(&statement(text, strategy))
}

pub fn adp_problem(text: &str, strategy: Strategy) -> AdpProblem {
    let (all, work) = (system(text).rules().clone(), Work::default());
    let (mut flagged, mut annotated) = (Vec::new(), std::collections::BTreeMap::<_, Vec<_>>::new());
    for (id, (rule, flag, sides)) in (0..).map(RuleId).zip(entries(text).map(adp)) {
        flagged.extend(flag.then_some(id));
        for (branch, side) in sides.into_iter().enumerate() {
            for position in side.marks {
                annotated.entry(id).or_default().push(Annotation::new(&rule, branch, position, &work).unwrap());
            }
        }
    }
    AdpProblem { strategy, flagged: Arc::new(all.subset(flagged, &work).unwrap()), all, annotated }
}

pub fn adp_goal(text: &str, strategy: Strategy) -> Goal {
    Goal::Adp(adp_problem(text, strategy))
}

/// A classical problem. For innermost rewriting, `rules` define the normal forms.
pub fn dp_problem(pairs: &str, rules: &str, strategy: Strategy, minimal: bool) -> DpProblem {
    let pair = |(rule, ..): (Rule, _, _)| Pair { lhs: rule.lhs().clone(), rhs: rule.branches()[0].rhs.clone() };
    let rules = system(rules).rules().clone();
    let rewriting = Rewriting { normal: (strategy == Strategy::Innermost).then(|| rules.clone()), rules };
    DpProblem { pairs: (0..).map(PairId).zip(entries(pairs).map(adp).map(pair)).collect(), rewriting, minimal }
}

pub fn dp_goal(pairs: &str, rules: &str, strategy: Strategy, minimal: bool) -> Goal {
    Goal::Dp(dp_problem(pairs, rules, strategy, minimal))
}

/// Applies a step that is given as JSON. Terms and symbols of the crate serialise inside `json!`.
/// The budget is small, so that a test of its end is quick.
pub fn run(goal: &Goal, step: serde_json::Value) -> Result<Vec<Goal>, Rejection> {
    run_within(goal, step, &Work::limited_to(3_000_000))
}

pub fn run_within(goal: &Goal, step: serde_json::Value, work: &Work) -> Result<Vec<Goal>, Rejection> {
    apply(goal, &serde_json::from_value::<Step>(step).expect("a well-formed step"), Scope::All, work)
}

/// A polynomial interpretation, such as `s/1 = x+1; #f/2 = 2*x*y`. `x`, `y` and `z` are the arguments, a prime
/// picks the next component of one, and `,` separates the components of a function.
pub fn interpretation(text: &str) -> serde_json::Value {
    let monomial = |text: &str| {
        let (mut coefficient, mut factors) = ("1", Vec::new());
        for part in text.split('*').map(str::trim) {
            match "xyz".find(&part[..1]) {
                Some(argument) => factors.push([argument, part.len() - 1]),
                None => coefficient = part,
            }
        }
        serde_json::json!({"coefficient": coefficient, "factors": factors})
    };
    let function = |text: &str| {
        let (symbol, value) = text.split_once('=').unwrap();
        let components: Vec<Vec<_>> = value.split(',').map(|sum| sum.split('+').map(monomial).collect()).collect();
        let symbol = symbol.trim();
        serde_json::json!({"symbol": symbol.trim_start_matches('#'), "annotated": symbol.starts_with('#'), "components": components})
    };
    let dimension = entries(text).next().map_or(1, |first| first.split(',').count());
    serde_json::json!({"dimension": dimension, "functions": entries(text).map(function).collect::<Vec<_>>()})
}

/// The result of a step that leaves one ADP problem.
pub fn leaves(text: &str, strategy: Strategy) -> Result<Vec<Goal>, Rejection> {
    Ok(vec![adp_goal(text, strategy)])
}
