//! Checking a whole certificate.

use num_traits::{One, Signed, Zero};

use super::apply::apply;
use super::format::{Certificate, Claim, Verdict};
use super::step::{Scope, Step};
use super::theorem::{Evidence, Inference, Theorem};
use crate::arithmetic::Rational;
use crate::base::limits::Work;
use crate::goals::Goal;
use crate::rejection::{CertificateFlaw, Rejected, Rejection, require};
use crate::rules::witnesses::{slow_witness, witness};
use crate::statement::{Bounds, Growth, Probability, Property, Statement};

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
    let claimed = claimed(statement, certificate)?;
    let subject = claimed.as_ast();
    let checker = Checker { claimed: &claimed, subject: &subject, scope, work };
    if !statement.is_in(scope) {
        return Err(Rejection::from(CertificateFlaw::QuestionOutOfScope).into());
    }
    let (evidence, bounds) = match (claimed.property.asks_for_bounds(), certificate.verdict, &certificate.claim) {
        (false, Verdict::Yes, None) => {
            (checker.proof(checker.first_goal(&certificate.steps), &certificate.steps)?, None)
        }
        (false, Verdict::No, None) => (checker.disproof(&certificate.steps)?, None),
        (true, Verdict::Yes, claim) => checker.bounds(claim.as_ref(), &certificate.steps)?,
        _ => return Err(Rejection::from(CertificateFlaw::WrongClaim).into()),
    };
    let is_verified = certificate.steps.iter().all(|step| step.is_in(Scope::Verified));
    Ok(Theorem { statement: statement.clone(), subject, evidence, bounds, is_verified })
}

/// The statement that the certificate's steps must settle, if that settles the user's statement.
fn claimed(statement: &Statement, certificate: &Certificate) -> Result<Statement, Rejection> {
    let (asked, claimed) = (statement.property, certificate.property());
    let carries_over = match (claimed, asked) {
        // A scheduler that may not stop has an infinite run. Without coins, the two properties are one.
        (Property::Ast, Property::Termination) => certificate.verdict == Verdict::No || statement.system.is_sure(),
        (Property::Termination, Property::Ast) => statement.system.is_sure(),
        _ => claimed == asked,
    };
    require(carries_over, CertificateFlaw::OtherProperty(claimed.name(), asked.name()))?;
    require(statement.is_well_posed(), CertificateFlaw::IllPosed)?;
    Ok(statement.clone().with_property(claimed))
}

impl Statement {
    /// The paper does not have the questions about runtime, probabilities and one start term.
    #[doc(hidden)]
    pub fn is_in(&self, scope: Scope) -> bool {
        scope != Scope::Paper || (matches!(self.property, Property::Ast | Property::Termination) && self.from.is_none())
    }
}

struct Checker<'a> {
    claimed: &'a Statement,
    subject: &'a Statement,
    scope: Scope,
    work: &'a Work,
}

type Sides = (Evidence, Option<(Bounds, Option<Evidence>)>);

impl Checker<'_> {
    /// A proof about all terms serves for one start term too.
    fn first_goal(&self, steps: &[Step]) -> Goal {
        if self.claimed.from.is_none() || steps.first().is_none_or(Step::is_about_the_start) {
            return Goal::initial(self.claimed);
        }
        Goal::initial(
            &Statement::new(self.claimed.system.clone(), self.claimed.strategy, crate::StartTerms::All)
                .with_property(self.claimed.property),
        )
    }

    /// Each step applies to the first open goal, and what it leaves comes before the other goals.
    fn proof(&self, first: Goal, steps: &[Step]) -> Result<Evidence, Rejected> {
        let mut proof: Vec<Inference> = Vec::new();
        let mut open: Vec<(Goal, Option<usize>)> = vec![(first, None)];
        open.retain(|(goal, _)| goal.weight() > 0);
        for (index, step) in steps.iter().enumerate() {
            let blame = |why| Rejected { step: Some((index, step.name())), why };
            let (goal, parent) = open.pop().ok_or_else(|| blame(CertificateFlaw::NoGoalLeft.into()))?;
            let left = apply(&goal, step, self.scope, self.work).map_err(blame)?;
            open.extend(left.into_iter().rev().map(|goal| (goal, Some(index))));
            if let Some(parent) = parent {
                proof[parent].premises.push(index);
            }
            proof.push(Inference { goal, step: step.clone(), premises: Vec::new() });
        }
        require(open.is_empty(), CertificateFlaw::GoalsLeft(open.len()))?;
        Ok(Evidence::Proof(proof))
    }

    fn disproof(&self, steps: &[Step]) -> Result<Evidence, Rejected> {
        let [step] = steps else { return Err(Rejection::from(CertificateFlaw::NoWitness).into()) };
        let evidence = self.witness(0, step)?;
        require(lower_growth(&evidence) == Growth::Infinite, CertificateFlaw::OnlyALowerBound)?;
        Ok(evidence)
    }

    /// A slow witness says nothing against stopping.
    fn witness(&self, index: usize, step: &Step) -> Result<Evidence, Rejected> {
        let blame = |why| Rejected { step: Some((index, step.name())), why };
        let in_scope = || step.require_in(self.scope);
        let checked = match (step, self.claimed.property) {
            (Step::Witness(own), _) => {
                in_scope().and_then(|()| witness::check(self.subject, own, self.work)).map(Evidence::Disproof)
            }
            (Step::SlowWitness(own), Property::Sast | Property::Complexity) => {
                in_scope().and_then(|()| slow_witness::check(self.subject, own, self.work)).map(Evidence::Delay)
            }
            _ => return Err(Rejection::from(CertificateFlaw::NoWitness).into()),
        };
        checked.map_err(blame)
    }

    /// The steps prove the claim, which is one bound. A witness after them gives the other.
    fn bounds(&self, claim: Option<&Claim>, steps: &[Step]) -> Result<Sides, Rejected> {
        let (proof, witness) = match steps.split_last() {
            Some((last @ (Step::Witness(_) | Step::SlowWitness(_)), proof)) => {
                (proof, Some(self.witness(proof.len(), last)?))
            }
            _ => (steps, None),
        };
        let (growth, least) = match (self.claimed.property, claim) {
            (_, None) => (Growth::Infinite, Rational::zero()),
            (Property::Complexity, Some(Claim::Growth(growth))) => (*growth, Rational::zero()),
            (Property::Probability, Some(Claim::Probability(least)))
                if !least.0.is_negative() && least.0 <= Rational::one() =>
            {
                (Growth::Infinite, least.0.clone())
            }
            _ => return Err(Rejection::from(CertificateFlaw::WrongClaim).into()),
        };
        let evidence = self.proof(Goal::bounding(self.claimed, growth, least.clone()), proof)?;
        let bounds = if self.claimed.property == Property::Complexity {
            Bounds::Growth { lower: witness.as_ref().map_or(Growth::Polynomial(0), lower_growth), upper: growth }
        } else {
            let mut most = Rational::one();
            if let Some(Evidence::Disproof(disproof)) = &witness {
                most -= &disproof.survival;
            }
            Bounds::Probability { lower: Probability(least), upper: Probability(most) }
        };
        // Sound rules cannot fail this. If one is not sound, a refusal is better than an answer.
        require(bounds.are_ordered(), CertificateFlaw::BoundsCross)?;
        Ok((evidence, Some((bounds, witness))))
    }
}

/// A scheduler that may not stop has an infinite expected runtime.
fn lower_growth(witness: &Evidence) -> Growth {
    match witness {
        Evidence::Proof(_) => Growth::Polynomial(0),
        Evidence::Disproof(_) => Growth::Infinite,
        Evidence::Delay(delay) => delay.growth(),
    }
}
