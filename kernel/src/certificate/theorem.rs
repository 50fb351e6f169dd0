//! Checking a whole certificate.

use std::collections::BTreeSet;

use super::apply::apply;
use super::format::{Certificate, Verdict};
use super::step::{Scope, Step};
use crate::base::limits::Work;
use crate::goals::Goal;
use crate::rejection::{CertificateFlaw, Rejected, Rejection};
use crate::rules::witnesses::witness;
use crate::rules::witnesses::witness::Disproof;
use crate::statement::{Property, Statement};

/// A statement with its checked verdict. Only [`check`] makes one.
#[derive(Clone, Debug)]
pub struct Theorem {
    statement: Statement,
    subject: Statement,
    evidence: Evidence,
    is_verified: bool,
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

    /// Whether each rule that the theorem rests on is proved sound in Lean, so that `surely-verified` has it.
    pub fn is_verified(&self) -> bool {
        self.is_verified
    }

    /// The statement about AST that the evidence speaks of. Its rules are those that the steps number.
    #[doc(hidden)]
    pub fn subject(&self) -> &Statement {
        &self.subject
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
    let subject = subject(statement, certificate)?;
    let evidence = match certificate.verdict {
        Verdict::Yes => Evidence::Proof(check_proof(&subject, &certificate.steps, scope, work)?),
        Verdict::No => Evidence::Disproof(check_disproof(&subject, &certificate.steps, scope, work)?),
    };
    let is_verified = certificate.steps.iter().all(|step| step.is_in(Scope::Verified));
    Ok(Theorem { statement: statement.clone(), subject, evidence, is_verified })
}

/// The statement about AST that the certificate's steps must settle, if that settles the user's statement.
fn subject(statement: &Statement, certificate: &Certificate) -> Result<Statement, Rejection> {
    let (asked, claimed) = (statement.property, certificate.property());
    let carries_over = match (claimed, asked) {
        (Property::Ast, Property::Ast) | (Property::Termination, Property::Termination) => true,
        // A scheduler that may not stop has an infinite run. Without coins, the two properties are one.
        (Property::Ast, Property::Termination) => certificate.verdict == Verdict::No || statement.system.is_sure(),
        (Property::Termination, Property::Ast) => statement.system.is_sure(),
    };
    if !carries_over {
        return Err(CertificateFlaw::OtherProperty(claimed.name(), asked.name()).into());
    }
    Ok(statement.clone().with_property(claimed).as_ast())
}

fn check_disproof(statement: &Statement, steps: &[Step], scope: Scope, work: &Work) -> Result<Disproof, Rejected> {
    let [step @ Step::Witness(witness)] = steps else { return Err(Rejection::from(CertificateFlaw::NoWitness).into()) };
    let blame = |why| Rejected { step: Some((0, step.name())), why };
    step.require_in(scope).map_err(blame)?;
    witness::check(statement, witness, work).map_err(blame)
}

/// Each step applies to the first open goal, and what it leaves comes before the other goals.
fn check_proof(statement: &Statement, steps: &[Step], scope: Scope, work: &Work) -> Result<Vec<Inference>, Rejected> {
    let mut proof: Vec<Inference> = Vec::new();
    let mut open: Vec<(Goal, Option<usize>)> = vec![(Goal::initial(statement), None)];
    open.retain(|(goal, _)| goal.weight() > 0);
    for (index, step) in steps.iter().enumerate() {
        let blame = |why| Rejected { step: Some((index, step.name())), why };
        let (goal, parent) = open.pop().ok_or_else(|| blame(CertificateFlaw::NoGoalLeft.into()))?;
        let left = apply(&goal, step, scope, work).map_err(blame)?;
        open.extend(left.into_iter().rev().map(|goal| (goal, Some(index))));
        if let Some(parent) = parent {
            proof[parent].premises.push(index);
        }
        proof.push(Inference { goal, step: step.clone(), premises: Vec::new() });
    }
    if open.is_empty() { Ok(proof) } else { Err(Rejection::from(CertificateFlaw::GoalsLeft(open.len())).into()) }
}
