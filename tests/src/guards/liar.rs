//! A search that does not care whether its steps are true. It guesses, borrows steps from nearby problems, and
//! bends honest ones, until the kernel accepts something.

use surely_kernel::certificate::{Step, apply};
use surely_kernel::goals::Goal;
use surely_kernel::limits::{MAX_WORK, Work};
use surely_kernel::{Scope, Statement, Strategy};
use surely_search::probe;

use super::dice::Dice;
use super::draft::{neighbour, show};
use super::guess::{guess, rules_for};
use super::known::Sample;
use super::mutation::mutated;

pub(super) struct Liar {
    statement: Statement,
    /// The level up to which the honest search helps.
    pub level: u8,
    /// The goals that the accepted steps leave of nearby statements.
    twins: Vec<Goal>,
    /// Steps that prove something else.
    borrowed: Vec<Step>,
    accepted: Vec<Step>,
}

fn try_step(goal: &Goal, step: &Step) -> Option<Vec<Goal>> {
    apply(goal, step, Scope::All, &Work::limited_to(MAX_WORK / 100)).ok()
}

impl Liar {
    /// `relatives` are statements near this one, whose certificates may almost fit.
    pub fn new(statement: &Statement, relatives: &[Sample], dice: &mut Dice) -> Self {
        let mut innermost = statement.clone();
        innermost.strategy = Strategy::Innermost;
        let others = relatives.iter().map(|sample| sample.statement.clone());
        let twins = others.chain([innermost, neighbour(statement, dice)]).filter(|twin| twin != statement);
        let certificates = relatives.iter().filter_map(|sample| sample.certificate.as_ref());
        Self {
            statement: statement.clone(),
            level: dice.of([0, 1, 1, 1, 1, 1, 2, 2]),
            twins: twins.map(|twin| Goal::initial(&twin)).collect(),
            borrowed: certificates.flat_map(|certificate| certificate.steps.iter().cloned()).collect(),
            accepted: Vec::new(),
        }
    }

    /// A step that the kernel accepts and that changes the goal, with what it leaves.
    pub fn step(&mut self, goal: &Goal, dice: &mut Dice) -> Option<(Step, Vec<Goal>)> {
        let (step, left) = (0..12).find_map(|_| self.attempt(goal, dice))?;
        let follow = |twin: &Goal| try_step(twin, &step).unwrap_or_default();
        self.twins = self.twins.iter().flat_map(follow).take(4).collect();
        self.accepted.push(step.clone());
        Some((step, left))
    }

    fn attempt(&self, goal: &Goal, dice: &mut Dice) -> Option<(Step, Vec<Goal>)> {
        let progress = |step: Step| try_step(goal, &step).filter(|left| !left.contains(goal)).map(|left| (step, left));
        let (mut models, are_honest) = match dice.below(10) {
            0..=4 => {
                let &(rule, guesses) = dice.pick(rules_for(goal))?;
                return (0..guesses).find_map(|_| progress(guess(rule, goal, dice)?));
            }
            5 | 6 => (probe::proposals(goal, self.level), true),
            7 | 8 => (probe::proposals(dice.pick(&self.twins)?, self.level), false),
            _ => (self.borrowed.clone(), false),
        };
        dice.shuffle(&mut models);
        models.into_iter().take(8).find_map(|model| {
            let bends_first = are_honest && !dice.one_in(3);
            let bent = |dice: &mut Dice| (0..8).find_map(|_| progress(mutated(&model, dice)?));
            if bends_first { bent(dice) } else { None }.or_else(|| progress(model.clone())).or_else(|| bent(dice))
        })
    }

    /// The statement and the accepted steps, for the report of a finding.
    pub fn report(&self) -> String {
        let steps = self.accepted.iter().map(|step| serde_json::to_string(step).expect("a step can be written"));
        format!("{}{}", show(&self.statement), steps.collect::<Vec<_>>().join("\n"))
    }
}
