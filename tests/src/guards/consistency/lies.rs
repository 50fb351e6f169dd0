//! Lies about a system that is not AST. After each that the kernel accepts, the honest search tries to finish the proof.

use serde_json::json;
use surely_kernel::certificate::Step;
use surely_kernel::goals::Goal;
use surely_kernel::{Scope, Statement, Strategy, Verdict};
use surely_search::probe;

use crate::guards::Tally;
use crate::guards::dice::Dice;
use crate::guards::draft::{neighbour, show};
use crate::guards::forger::try_step;
use crate::guards::guess::{guess, rule_for};
use crate::guards::known::Sample;
use crate::guards::mutation::bent;

const MOST_STEPS: usize = 6;
const GUESSES: usize = 30;

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let sample = Sample::draw(dice);
    let sample = if sample.verdict.is_some() { sample } else { sample.searched(Scope::All, 1) };
    if sample.verdict != Some(Verdict::No) {
        return;
    }
    let statement = &sample.statement;
    let (mut liar, mut open) = (Liar::new(statement, dice), vec![Goal::initial(statement)]);
    for _ in 0..MOST_STEPS {
        let goal = open.swap_remove(dice.below(open.len()));
        let Some(left) = liar.step(&goal, dice) else { return };
        tally.note("a lie that the search cannot finish");
        open.extend(left.into_iter().filter(|goal| probe::prove(statement, goal, liar.level).is_none()));
        let report = || format!("{}{}", show(statement), json!(liar.accepted));
        assert!(!open.is_empty(), "these steps lead to a YES for a system that is not AST\n{}", report());
    }
}

/// The searches take far longer than any step, so its work does not count.
fn apply(goal: &Goal, step: &Step) -> Option<Vec<Goal>> {
    try_step(goal, step, &mut Tally::default())
}

/// It guesses, bends what the search proposes, and borrows what that proposes for nearby goals.
struct Liar {
    /// The level up to which the honest search helps.
    level: u8,
    /// The goals that the accepted steps leave of nearby statements.
    twins: Vec<Goal>,
    accepted: Vec<Step>,
}

impl Liar {
    fn new(statement: &Statement, dice: &mut Dice) -> Self {
        let mut innermost = statement.clone();
        innermost.strategy = Strategy::Innermost;
        let twins = [innermost, neighbour(statement, dice), neighbour(statement, dice)];
        Self {
            level: dice.of([0, 1, 1, 1, 1, 1, 2, 2]),
            twins: twins.iter().filter(|&twin| twin != statement).map(Goal::initial).collect(),
            accepted: Vec::new(),
        }
    }

    /// Takes a step that changes the goal, and gives what it leaves.
    fn step(&mut self, goal: &Goal, dice: &mut Dice) -> Option<Vec<Goal>> {
        let (step, left) = (0..12).find_map(|_| self.attempt(goal, dice))?;
        let follow = |twin: &Goal| apply(twin, &step).unwrap_or_default();
        self.twins = self.twins.iter().flat_map(follow).take(4).collect();
        self.accepted.push(step);
        Some(left)
    }

    fn attempt(&self, goal: &Goal, dice: &mut Dice) -> Option<(Step, Vec<Goal>)> {
        let progress = |step: Step| apply(goal, &step).filter(|left| !left.contains(goal)).map(|left| (step, left));
        let (mut models, are_honest) = match dice.below(4) {
            0 => (probe::proposals(goal, self.level), true),
            1 => (probe::proposals(dice.pick(&self.twins)?, self.level), false),
            _ => {
                let rule = rule_for(goal, dice);
                return (0..GUESSES).find_map(|_| progress(guess(rule, goal, dice)?));
            }
        };
        dice.shuffle(&mut models);
        models.into_iter().take(8).find_map(|model| {
            let (json, bends_first) = (json!(model), are_honest && !dice.one_in(3));
            let bend = |dice: &mut Dice| (0..8).find_map(|_| progress(bent(&json, dice)?));
            if bends_first { bend(dice) } else { None }.or_else(|| progress(model)).or_else(|| bend(dice))
        })
    }
}
