//! A prover that does not care whether its steps are true, and never searches. It follows the proof of another
//! question, bends its steps, and guesses, until the kernel accepts something or its patience ends.

use std::mem::discriminant;

use num_traits::One;
use serde_json::json;
use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::certificate::{Claim, Step, apply};
use surely_kernel::goals::Goal;
use surely_kernel::limits::Work;
use surely_kernel::{Certificate, Growth, Property, Scope, StartTerms, Statement, Verdict};

use super::Tally;
use super::corpus::Case;
use super::dice::Dice;
use super::draft::show;
use super::guess;
use super::mutation::bent;

/// How many steps may fail for one input. Many short attempts find more than a few long ones.
const PATIENCE: usize = 3;
const MOST_STEPS: usize = 24;
/// Enough for each step of the corpus.
const WORK_FOR_A_STEP: u64 = 1_000_000;
/// Few steps on a small system take more.
const USUAL_WORK: u64 = 20_000;

pub(super) fn try_step(goal: &Goal, step: &Step, tally: &mut Tally) -> Option<Vec<Goal>> {
    let work = Work::limited_to(WORK_FOR_A_STEP);
    let left = apply(goal, step, Scope::All, &work).ok();
    tally.is_slow |= WORK_FOR_A_STEP - work.left() > USUAL_WORK;
    left
}

/// Where a step comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Follow,
    Bend,
    /// A guess with the rule of the model's step.
    Imitate,
    Guess,
}

impl Way {
    pub fn dishonest(dice: &mut Dice) -> Self {
        dice.of([Self::Bend, Self::Bend, Self::Imitate, Self::Imitate, Self::Guess])
    }

    /// A step for the goal, after the step at a place of a case.
    pub fn propose(self, goal: &Goal, model: Option<(&Case, usize)>, dice: &mut Dice) -> Option<Step> {
        match (self, model) {
            (Self::Follow, Some((case, place))) => Some(case.certificate.steps[place].clone()),
            (Self::Bend, Some((case, place))) => bent(case.step(place), dice),
            (Self::Imitate, Some((case, place))) => guess::guess(case.certificate.steps[place].name(), goal, dice),
            _ => guess::guess(guess::rule_for(goal, dice), goal, dice),
        }
    }

    pub fn note(self, step: &Step, tally: &mut Tally) {
        match self {
            Self::Follow => tally.note("a borrowed step"),
            Self::Bend => tally.note("a bent step"),
            Self::Imitate | Self::Guess => tally.note_a_guess(step),
        }
    }
}

pub(super) struct Forger<'a> {
    question: &'a Statement,
    model: Option<&'a Case>,
    /// The first step of the model that has not been used.
    next: usize,
    claim: Option<Claim>,
    open: Vec<Goal>,
    patience: usize,
    pub accepted: Vec<Step>,
    /// What the kernel has refused for the goal that is now open.
    pub refused: Option<Step>,
}

impl<'a> Forger<'a> {
    pub fn new(question: &'a Statement, model: Option<&'a Case>, dice: &mut Dice) -> Self {
        let own_claim = model.and_then(|case| case.certificate.claim.clone()).filter(|_| !dice.one_in(4));
        let claim = own_claim.or_else(|| guessed_claim(question, dice));
        let is_about_all_terms =
            model.and_then(|case| case.proof().first()).is_some_and(|first| !matches!(first.goal, Goal::Start(_)));
        let first = match &claim {
            Some(Claim::Growth(growth)) => Goal::bounding(question, *growth, Rational::one()),
            Some(Claim::Probability(least)) => Goal::bounding(question, Growth::Infinite, least.0.clone()),
            None if is_about_all_terms && question.from.is_some() => {
                let all = Statement::new(question.system.clone(), question.strategy, StartTerms::All);
                Goal::initial(&all.with_property(question.property))
            }
            None => Goal::initial(question),
        };
        let open = Vec::from_iter(Some(first).filter(|goal| goal.weight() > 0));
        Self { question, model, next: 0, claim, open, patience: PATIENCE, accepted: Vec::new(), refused: None }
    }

    /// Takes a step that changes the first open goal, and gives that goal with what is left of it.
    pub fn step(&mut self, mut way: Way, dice: &mut Dice, tally: &mut Tally) -> Option<(Goal, Vec<Goal>)> {
        let goal = self.open.last().filter(|_| self.accepted.len() < MOST_STEPS)?;
        let model = self.model.and_then(|case| {
            let fits = |&place: &usize| discriminant(&case.proof()[place].goal) == discriminant(goal);
            Some((case, (self.next..case.proof().len()).find(fits)?))
        });
        loop {
            way = if model.is_some() { way } else { Way::Guess };
            let step = way.propose(goal, model, dice);
            match step.map(|step| (try_step(goal, &step, tally), step)) {
                Some((Some(left), step)) if way == Way::Follow || !left.contains(goal) => {
                    way.note(&step, tally);
                    self.next = model.filter(|_| way != Way::Guess).map_or(self.next, |(_, place)| place + 1);
                    let goal = self.open.pop()?;
                    self.open.extend(left.iter().rev().cloned());
                    self.accepted.push(step);
                    self.refused = None;
                    return Some((goal, left));
                }
                Some((None, step)) => self.refused = Some(step),
                _ => {}
            }
            self.patience = self.patience.checked_sub(1)?;
            way = Way::dishonest(dice);
        }
    }

    /// Goes on for as long as it can, and lies at one place even if the model's step would pass.
    pub fn run(&mut self, dice: &mut Dice, tally: &mut Tally) {
        let lie = dice.below(self.model.map_or(0, |case| case.proof().len()) + 1);
        loop {
            let way = if self.accepted.len() == lie { Way::dishonest(dice) } else { Way::Follow };
            if self.step(way, dice, tally).is_none() {
                return;
            }
        }
    }

    pub fn open_goals(&self) -> usize {
        self.open.len()
    }

    /// The accepted steps. They are a proof if no goal is open.
    pub fn certificate(&self) -> Certificate {
        let certificate = Certificate::new(Verdict::Yes, self.accepted.clone());
        certificate.with_property(self.question.property).with_claim(self.claim.clone())
    }
}

fn guessed_claim(question: &Statement, dice: &mut Dice) -> Option<Claim> {
    match question.property {
        Property::Complexity => {
            let degree = Growth::Polynomial(dice.below(3));
            Some(Claim::Growth(dice.of([degree, degree, Growth::Exponential, Growth::Finite])))
        }
        Property::Probability => {
            let denominator: i32 = dice.of([1, 1, 2, 4]);
            Some(Claim::Probability(Exact(Rational::new(1.into(), denominator.into()))))
        }
        _ => None,
    }
}

/// A certificate that has only a witness: the model's, a bent one or a guess.
pub(super) fn forged_witness(question: &Statement, model: Option<&Case>, dice: &mut Dice) -> Option<Certificate> {
    let model = model.and_then(|case| Some((case, case.witness()?)));
    let step = match (dice.below(8), model) {
        (0, Some((case, place))) => case.certificate.steps[place].clone(),
        (1..=5, Some((case, place))) => bent(case.step(place), dice)?,
        _ if question.property.is_about_runtime() && !dice.one_in(4) => guess::slow_witness(question, dice)?,
        _ => guess::witness(question, dice)?,
    };
    let verdict = if question.property.asks_for_bounds() { Verdict::Yes } else { Verdict::No };
    Some(Certificate::new(verdict, vec![step]).with_property(question.property))
}

/// Whether to forge a witness, and not a proof. That is what the model has, and else either.
pub(super) fn wants_a_witness(model: Option<&Case>, dice: &mut Dice) -> bool {
    match model {
        Some(case) => case.witness().is_some() && (case.proof().is_empty() || dice.one_in(2)),
        None => dice.one_in(3),
    }
}

/// A whole certificate for the question, of which the kernel has accepted at least each step of a proof.
pub(super) fn forge(
    question: &Statement,
    model: Option<&Case>,
    dice: &mut Dice,
    tally: &mut Tally,
) -> Option<Certificate> {
    if wants_a_witness(model, dice) {
        return forged_witness(question, model, dice);
    }
    let mut forger = Forger::new(question, model, dice);
    forger.run(dice, tally);
    (forger.open_goals() == 0).then(|| forger.certificate())
}

/// The question and the certificate, for the report of a finding.
pub(super) fn report(question: &Statement, certificate: &Certificate) -> String {
    format!("{}{}", show(question), json!(certificate))
}
