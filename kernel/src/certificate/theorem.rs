//! What a checked certificate shows.

use std::collections::BTreeSet;

use super::format::Verdict;
use super::step::Step;
use crate::arithmetic::Polynomial;
use crate::base::limits::Work;
use crate::goals::Goal;
use crate::rules::runtime::constants::Tally;
use crate::rules::start::forget_start;
use crate::rules::witnesses::slow_witness::Delay;
use crate::rules::witnesses::witness::Disproof;
use crate::statement::{Bounds, Statement};
use crate::terms::Term;

/// A statement with its checked verdict. Only [`check`](super::check()) makes one.
#[derive(Clone, Debug)]
pub struct Theorem {
    pub(super) statement: Statement,
    pub(super) subject: Statement,
    pub(super) evidence: Evidence,
    /// For a question about bounds: the bounds, and the witness of the side that the evidence leaves.
    pub(super) bounds: Option<(Bounds, Option<Evidence>)>,
    pub(super) is_verified: bool,
}

#[derive(Clone, Debug)]
pub enum Evidence {
    /// The steps of the certificate, in its order. The first is the root. A system without rules needs none.
    Proof(Vec<Inference>),
    Disproof(Disproof),
    Delay(Delay),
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

    /// For a question about bounds this is [`Verdict::Yes`], and says that the [bounds](Self::bounds) hold.
    pub fn verdict(&self) -> Verdict {
        match self.evidence {
            Evidence::Proof(_) => Verdict::Yes,
            Evidence::Disproof(_) | Evidence::Delay(_) => Verdict::No,
        }
    }

    /// The answer to a question about complexity or probability.
    pub fn bounds(&self) -> Option<&Bounds> {
        self.bounds.as_ref().map(|(bounds, _)| bounds)
    }

    /// The names of the rules that the theorem rests on, in alphabetical order.
    pub fn rules_used(&self) -> Vec<&'static str> {
        let names = |evidence: &Evidence| match evidence {
            Evidence::Proof(proof) => proof.iter().map(|inference| inference.step.name()).collect(),
            Evidence::Disproof(_) => vec!["witness"],
            Evidence::Delay(_) => vec!["slow_witness"],
        };
        self.all_evidence().flat_map(names).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Whether each rule that the theorem rests on is proved sound in Lean, so that `surely-verified` has it.
    pub fn is_verified(&self) -> bool {
        self.is_verified
    }

    /// The statement about AST whose rules the steps number.
    #[doc(hidden)]
    pub fn subject(&self) -> &Statement {
        &self.subject
    }

    #[doc(hidden)]
    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    /// The evidence, and then the witness of the other bound.
    #[doc(hidden)]
    pub fn all_evidence(&self) -> impl Iterator<Item = &Evidence> {
        [&self.evidence].into_iter().chain(self.bounds.iter().flat_map(|(_, witness)| witness))
    }

    /// A bound on the expected number of steps from a basic term, or else from the statement's own start term, if the
    /// proof gives one. Its factors are the sizes of the term's variables.
    #[doc(hidden)]
    pub fn steps_from(&self, start: Option<&Term>, work: &Work) -> Option<Polynomial> {
        let Evidence::Proof(proof) = &self.evidence else { return None };
        let start = match (start, &self.statement.from) {
            (Some(start), None) => self.subject.system.rules().is_basic(start).then(|| start.clone())?,
            (None, Some(_)) => match &proof.iter().rfind(|inference| matches!(inference.goal, Goal::Start(_)))?.goal {
                Goal::Start(problem) => forget_start::entry(problem, work).ok()?,
                _ => return None,
            },
            _ => return None,
        };
        let (mut tally, mut is_about_runtime) = (Tally::new(&start, work), false);
        for Inference { goal, step, .. } in proof {
            match (goal, step) {
                (Goal::Runtime(problem), Step::Count(step)) => tally.count(problem, step)?,
                (Goal::Runtime(problem), Step::Propagate(step)) => {
                    step.rules.iter().try_for_each(|&rule| tally.propagate(problem, rule))?;
                }
                (Goal::Runtime(_), Step::FiniteState(_)) => return None,
                _ => {}
            }
            is_about_runtime |= matches!(goal, Goal::Runtime(_));
        }
        tally.total().filter(|_| is_about_runtime)
    }
}
