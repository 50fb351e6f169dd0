//! The rounds of a question about bounds. They keep the best certificate, and go on until its bounds meet.

use std::sync::{Arc, Mutex};

use num_traits::{One, Zero};
use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::certificate::{Claim, Step};
use surely_kernel::goals::Goal;
use surely_kernel::rules::start::returns;
use surely_kernel::schedulers::Witness;
use surely_kernel::{Bounds, Certificate, Growth, Probability, Property, Statement, Verdict, check};

use super::agenda::Agenda;
use super::budget::Round;
use super::driver::Search;
use super::listing::Listing;
use super::lock;
use super::memo::{Entry, Memo};
use super::method::{Standing, Task};
use super::pass::Pass;

/// The highest degree that gets a goal of its own. A proof of EXP may still turn out to have a higher one.
const MAX_DEGREE: usize = 5;
/// The highest degree that is tried for a proof that has been found.
const MAX_PROVED_DEGREE: usize = 12;
/// A lower bound on a probability is not worth having below 2 to the minus this.
const LEAST_PROBABILITY_BITS: usize = 4_000;

/// The round up to which a proof of the probability 1 is looked for, though a bound is close enough to it.
const FIRST_CONTENT_ROUND: Round = 2;

pub(super) struct Ladder {
    /// The claims that have a goal, the strongest first.
    rungs: Vec<(Claim, Arc<Entry>)>,
    pub(super) improvements: Mutex<Agenda<()>>,
    best: Mutex<Best>,
    witnesses: Mutex<Vec<Witness>>,
}

/// The parts of a certificate that the kernel has accepted.
#[derive(Clone)]
struct Best {
    property: Property,
    bounds: Bounds,
    claim: Option<Claim>,
    proof: Vec<Step>,
    witness: Option<Step>,
}

impl Best {
    fn certificate(&self) -> Certificate {
        let steps = self.proof.iter().chain(&self.witness).cloned().collect();
        Certificate::new(Verdict::Yes, steps).with_property(self.property).with_claim(self.claim.clone())
    }

    /// Whether a proof of the claim would be news, and could exist.
    fn lacks(&self, claim: &Claim) -> bool {
        match (&self.bounds, claim) {
            (Bounds::Growth { lower, upper }, Claim::Growth(growth)) => (lower..upper).contains(&growth),
            (Bounds::Probability { lower, upper }, Claim::Probability(least)) => {
                lower.0 < least.0 && least.0 <= upper.0
            }
            _ => false,
        }
    }
}

impl Ladder {
    pub(super) fn new(question: &Statement, memo: &Memo, listings: &[Listing]) -> Self {
        let (zero, one) = (Rational::zero(), Rational::one());
        let rung = |claim, growth| (claim, memo.entry(Goal::bounding(question, growth, one.clone()), listings));
        let (bounds, rungs) = if question.property == Property::Complexity {
            let rungs = growths(MAX_DEGREE).map(|growth| rung(Claim::Growth(growth), growth)).collect();
            (Bounds::Growth { lower: Growth::Polynomial(0), upper: Growth::Infinite }, rungs)
        } else {
            let rungs = vec![rung(Claim::Probability(Exact(one.clone())), Growth::Finite)];
            (Bounds::Probability { lower: Probability(zero), upper: Probability(one) }, rungs)
        };
        let standing = Standing { statement: question.as_ast(), bounds: bounds.clone(), witnesses: Vec::new() };
        let best = Best { property: question.property, bounds, claim: None, proof: Vec::new(), witness: None };
        let improvements = Mutex::new(Agenda::new(listings, Task::Improve(&standing)));
        Self { rungs, improvements, best: Mutex::new(best), witnesses: Mutex::default() }
    }

    pub(super) fn certificate(&self) -> Certificate {
        lock(&self.best).certificate()
    }

    pub(super) fn standing(&self, statement: &Statement) -> Standing {
        let bounds = lock(&self.best).bounds.clone();
        Standing { statement: statement.clone(), bounds, witnesses: lock(&self.witnesses).clone() }
    }

    /// One round.
    pub(super) fn climb(&self, search: &Search, pass: &mut Pass, round: Round) {
        pass.improve(self, round);
        let mut open = Vec::new();
        for (claim, goal) in self.rungs.iter().filter(|(claim, _)| lock(&self.best).lacks(claim)) {
            match pass.prove(goal, round, false) {
                Ok(()) => self.offer_proof(search, claim, goal.proof()),
                Err(goals) => open = goals,
            }
        }
        if round >= FIRST_CONTENT_ROUND {
            self.conclude_if_met(search, true);
        }
        let may_run_for_ever = match &lock(&self.best).bounds {
            Bounds::Growth { upper, .. } => *upper == Growth::Infinite,
            _ => true,
        };
        if may_run_for_ever {
            pass.refute(&open, round, |listing, steps| {
                if let [Step::Witness(witness)] = &steps[..] {
                    lock(&self.witnesses).push(witness.clone());
                }
                self.offer(search, listing, steps);
                // The other methods go on, since one of them may find a better witness.
                None
            });
        }
    }

    /// The steps of a goal may prove more than it claims.
    fn offer_proof(&self, search: &Search, claim: &Claim, proof: Vec<Step>) {
        let stronger = growths(MAX_PROVED_DEGREE).filter(|growth| matches!(claim, Claim::Growth(own) if growth < own));
        for claim in stronger.map(Claim::Growth).chain([claim.clone()]) {
            let is_news = lock(&self.best).lacks(&claim);
            if is_news && self.try_out(search, None, Some((claim, proof.clone())), None).is_some() {
                return;
            }
        }
    }

    /// Takes what the steps of a method improve, and says if they improve anything.
    pub(super) fn offer(&self, search: &Search, listing: &Listing, mut steps: Vec<Step>) -> Option<()> {
        let witness = steps.pop_if(|step| matches!(step, Step::Witness(_) | Step::SlowWitness(_)));
        let claim = probability(search, &steps).map(|least| Claim::Probability(Exact(least)));
        let proof = claim.filter(|claim| lock(&self.best).lacks(claim)).map(|claim| (claim, steps));
        let both = self.try_out(search, Some(listing), proof.clone(), witness.clone());
        both.or_else(|| self.try_out(search, Some(listing), Some(proof?), witness.and(None)))
    }

    /// Puts the parts in the place of the best ones, if the kernel then gives better bounds.
    fn try_out(
        &self,
        search: &Search,
        listing: Option<&Listing>,
        proof: Option<(Claim, Vec<Step>)>,
        witness: Option<Step>,
    ) -> Option<()> {
        (proof.is_some() || witness.is_some()).then_some(())?;
        let mut best = lock(&self.best);
        let mut new = best.clone();
        if let Some((claim, proof)) = proof {
            (new.claim, new.proof) = (Some(claim), proof);
        }
        new.witness = witness.or(new.witness);
        let certificate = new.certificate();
        let checked = check(&search.question, &certificate, search.context.scope());
        let note = |rejected: surely_kernel::Rejected| listing.map(|own| search.note_rejection(own, rejected.why()));
        let theorem = checked.map_err(note).ok()?;
        new.bounds = theorem.bounds()?.clone();
        is_narrower(&new.bounds, &best.bounds).then_some(())?;
        search.context.listener.takes(&certificate, theorem).then_some(())?;
        tracing::debug!("the bounds are now {}", new.bounds);
        *best = new;
        drop(best);
        self.conclude_if_met(search, false);
        Some(())
    }

    /// An interval that is narrow enough and ends at 1 waits until the rungs have had a try at the exact value.
    fn conclude_if_met(&self, search: &Search, have_tried: bool) {
        let best = lock(&self.best);
        let have_met = match &best.bounds {
            Bounds::Growth { lower, upper } => lower == upper,
            Bounds::Probability { lower, upper } => {
                let is_content = have_tried || lower == upper || !upper.0.is_one();
                is_content && &upper.0 - &lower.0 <= *search.context.precision()
            }
            _ => false,
        };
        if have_met {
            search.conclude(best.certificate());
        }
    }
}

fn growths(degree: usize) -> impl Iterator<Item = Growth> {
    (0..=degree).map(Growth::Polynomial).chain([Growth::Exponential, Growth::Finite])
}

/// The lower bound of a proof that ends with `returns`.
fn probability(search: &Search, proof: &[Step]) -> Option<Rational> {
    let (Step::Returns(last), before) = proof.split_last()? else { return None };
    let least = Rational::new(1.into(), num_bigint::BigInt::one() << LEAST_PROBABILITY_BITS);
    let first = Goal::bounding(&search.question, Growth::Finite, least);
    let goal = before.iter().try_fold(first, |goal, step| search.context.apply(&goal, step).ok()?.pop())?;
    let Goal::Start(problem) = goal else { return None };
    returns::check(&problem, last, &search.context.work()).ok()
}

fn is_narrower(new: &Bounds, old: &Bounds) -> bool {
    let is_within = match (new, old) {
        (Bounds::Growth { lower, upper }, Bounds::Growth { lower: least, upper: most }) => {
            least <= lower && upper <= most
        }
        (Bounds::Probability { lower, upper }, Bounds::Probability { lower: least, upper: most }) => {
            least <= lower && upper <= most
        }
        _ => false,
    };
    is_within && new != old
}
