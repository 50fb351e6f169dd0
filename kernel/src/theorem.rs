//! Checking a whole certificate.

use std::collections::BTreeSet;

use crate::certificate::{Certificate, Verdict};
use crate::disproof::{self, Disproof};
use crate::goal::Goal;
use crate::limits::Work;
use crate::rejection::{Rejected, Rejection, require};
use crate::statement::Statement;
use crate::step::{Scope, Step, apply};

/// A statement with its checked verdict. Only [`check`] makes one.
#[derive(Clone, Debug)]
pub struct Theorem {
    statement: Statement,
    evidence: Evidence,
}

#[derive(Clone, Debug)]
pub enum Evidence {
    /// The steps of the certificate, in its order. The first is the root. A system without rules needs none.
    Proof(Vec<Inference>),
    Disproof(Disproof),
}

/// A step, the goal that it was applied to, and the later inferences that prove what it left.
#[derive(Clone, Debug)]
pub struct Inference {
    pub goal: Goal,
    pub step: Step,
    pub premises: Vec<usize>,
}

impl Theorem {
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    pub fn verdict(&self) -> Verdict {
        match self.evidence {
            Evidence::Proof(_) => Verdict::Yes,
            Evidence::Disproof(_) => Verdict::No,
        }
    }

    /// The names of the rules that the theorem rests on, in alphabetical order.
    pub fn rules_used(&self) -> Vec<&'static str> {
        match &self.evidence {
            Evidence::Disproof(_) => vec!["witness"],
            Evidence::Proof(proof) => {
                proof.iter().map(|inference| inference.step.name()).collect::<BTreeSet<_>>().into_iter().collect()
            }
        }
    }

    #[doc(hidden)]
    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }
}

/// Checks that the certificate settles the statement, with only the rules of `scope`.
pub fn check(statement: &Statement, certificate: &Certificate, scope: Scope) -> Result<Theorem, Rejected> {
    check_within(statement, certificate, scope, &Work::default())
}

pub(crate) fn check_within(
    statement: &Statement,
    certificate: &Certificate,
    scope: Scope,
    work: &Work,
) -> Result<Theorem, Rejected> {
    let evidence = match certificate.verdict {
        Verdict::Yes => Evidence::Proof(check_proof(statement, &certificate.steps, scope, work)?),
        Verdict::No => Evidence::Disproof(check_disproof(statement, &certificate.steps, scope, work)?),
    };
    Ok(Theorem { statement: statement.clone(), evidence })
}

fn check_disproof(statement: &Statement, steps: &[Step], scope: Scope, work: &Work) -> Result<Disproof, Rejected> {
    let [step @ Step::Witness(witness)] = steps else { return Err(Rejection::NoWitness.into()) };
    let blame = |why| Rejected { step: Some((0, step.name())), why };
    require(step.is_in(scope), Rejection::OutOfScope).map_err(blame)?;
    disproof::check(statement, witness, work).map_err(blame)
}

/// Each step applies to the first open goal, and what it leaves comes before the other goals.
fn check_proof(statement: &Statement, steps: &[Step], scope: Scope, work: &Work) -> Result<Vec<Inference>, Rejected> {
    let mut proof: Vec<Inference> = Vec::new();
    let mut open: Vec<(Goal, Option<usize>)> = vec![(Goal::initial(statement), None)];
    open.retain(|(goal, _)| goal.weight() > 0);
    for (index, step) in steps.iter().enumerate() {
        let blame = |why| Rejected { step: Some((index, step.name())), why };
        let (goal, parent) = open.pop().ok_or_else(|| blame(Rejection::NoGoalLeft))?;
        let left = apply(&goal, step, scope, work).map_err(blame)?;
        open.extend(left.into_iter().rev().map(|goal| (goal, Some(index))));
        if let Some(parent) = parent {
            proof[parent].premises.push(index);
        }
        proof.push(Inference { goal, step: step.clone(), premises: Vec::new() });
    }
    if open.is_empty() { Ok(proof) } else { Err(Rejection::GoalsLeft(open.len()).into()) }
}
