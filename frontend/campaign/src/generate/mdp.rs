//! Finite Markov decision processes: tail calls over finitely many values.
//!
//! The program is drawn first, and the answer comes from listing all its states.
//! `docs/internals/generated-answers.md` shows that these stand for all start terms.

use std::collections::BTreeMap;

use fastrand::Rng;
use num_rational::BigRational;
use num_traits::{One, Zero};
use surely_kernel::Strategy;

use super::decisions::Process;
use super::helpers::{X, Y, stop, truth};
use super::model::{Drawn, Start};
use super::{chains, weights};
use crate::answers::Known;
use crate::sketch::{Sketch, SketchRule, Tree, app, constant};

/// What the arguments of a call may hold besides values and variables.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Data {
    /// Calls have no arguments.
    None,
    /// Functions given by tables, also as guards.
    Tables,
    /// Constants that become a value by chance or by choice, at a time that the strategy limits.
    Coins,
}

#[derive(Default)]
struct Program {
    values: Vec<Tree>,
    coins: Vec<Tree>,
    /// The symbols that calls start with, and their arities.
    callees: Vec<(String, usize)>,
    /// The rules of the callees and of the coins.
    rules: Vec<SketchRule>,
    tables: Vec<SketchRule>,
}

pub(super) fn draw(rng: &mut Rng) -> Drawn {
    let data = [Data::None, Data::Tables, Data::Tables, Data::Coins, Data::Coins][rng.usize(..5)];
    // Drawing the answer first keeps the commonest one from crowding out the others.
    let innermost = rng.usize(..if data == Data::Coins { 3 } else { 2 }) > 0;
    let full = innermost && (data != Data::Coins || rng.bool());
    loop {
        let program = Program::draw(rng, data);
        let moves = program.moves(Strategy::Full);
        if moves.surely_stops() == full
            && moves.has_cycle()
            && program.moves(Strategy::Innermost).surely_stops() == innermost
        {
            // A finite process that surely stops does so in finite expected time.
            let (sketch, known) = (program.written(), Known::exactly(full, innermost));
            return Drawn { sketch, known, finite: known, start: Box::new(move || program.start()) };
        }
    }
}

/// Stands for every argument that no pattern but a variable will ever match.
fn junk() -> Tree {
    stop()
}

/// The terms after a step, with their probabilities.
type Outcomes = Vec<(BigRational, Tree)>;

fn outcomes(rule: &SketchRule, result: impl Fn(&Tree) -> Tree) -> Outcomes {
    let weights: Vec<_> = rule.branches.iter().map(|(weight, _)| weight.clone()).collect();
    chains::probabilities(&weights).into_iter().zip(rule.branches.iter().map(|(_, rhs)| result(rhs))).collect()
}

fn pick(rng: &mut Rng, trees: &[Tree]) -> Tree {
    trees[rng.usize(..trees.len())].clone()
}

impl Program {
    fn draw(rng: &mut Rng, data: Data) -> Self {
        let mut program = Self::default();
        let count = if data == Data::None { rng.usize(2..=8) } else { rng.usize(1..=3) };
        let mut arity = || if data == Data::None { 0 } else { rng.usize(1..=2) };
        program.callees = (0..count).map(|index| (format!("f{index}"), arity())).collect();
        program.values = ["a", "b", "c"][..rng.usize(2..=3)].iter().map(|name| constant(name)).collect();
        match data {
            Data::None => {}
            Data::Tables => program.draw_tables(rng),
            Data::Coins => program.draw_coins(rng),
        }
        let mut tests = Vec::new();
        for (name, arity) in program.callees.clone() {
            if data == Data::Tables && rng.bool() {
                let variables = &[X, Y][..arity];
                let guard = match variables {
                    [x, y] if rng.bool() => app("same", [x.clone(), y.clone()]),
                    _ => app("good", [program.argument(rng, variables)]),
                };
                let test_name = format!("if_{name}");
                let test = |guard| app(&test_name, [guard].into_iter().chain(variables.iter().cloned()));
                program.rules.push(SketchRule::sure(app(&name, variables.to_vec()), test(guard)));
                program.draw_rule(rng, test(truth(true)));
                program.draw_rule(rng, test(truth(false)));
                tests.push((test_name, arity + 1));
            } else {
                for _ in 0..rng.usize(1..=if arity == 0 { 2 } else { 3 }) {
                    let patterns: Vec<Tree> = (0..arity).map(|index| program.pattern(rng, index)).collect();
                    program.draw_rule(rng, app(&name, patterns));
                }
            }
        }
        if !tests.is_empty() {
            program.callees.extend(tests);
            program.values.extend([truth(true), truth(false)]);
        }
        program
    }

    fn draw_tables(&mut self, rng: &mut Rng) {
        for value in &self.values {
            self.tables.push(SketchRule::sure(app("next", [value.clone()]), pick(rng, &self.values)));
            self.tables.push(SketchRule::sure(app("good", [value.clone()]), truth(rng.bool())));
            for other in &self.values {
                self.tables.push(SketchRule::sure(app("same", [value.clone(), other.clone()]), truth(value == other)));
            }
        }
    }

    fn draw_coins(&mut self, rng: &mut Rng) {
        let mut outcomes = self.values.clone();
        let (by_chance, by_choice) = [(true, false), (false, true), (true, true)][rng.usize(..3)];
        if by_chance {
            let branches = outcomes.iter().map(|value| (weights::any(rng), value.clone())).collect();
            self.rules.push(SketchRule { lhs: constant("flip"), branches });
            self.coins.push(constant("flip"));
        }
        if by_choice {
            rng.shuffle(&mut outcomes);
            outcomes.truncate(rng.usize(1..=outcomes.len()));
            self.rules.extend(outcomes.into_iter().map(|value| SketchRule::sure(constant("any"), value)));
            self.coins.push(constant("any"));
        }
    }

    fn pattern(&self, rng: &mut Rng, index: usize) -> Tree {
        match rng.usize(..12) {
            0..5 => Tree::Var(index as u32),
            5 if !self.coins.is_empty() => pick(rng, &self.coins),
            _ => pick(rng, &self.values),
        }
    }

    fn argument(&self, rng: &mut Rng, variables: &[Tree]) -> Tree {
        match rng.usize(..6) {
            0..3 if !variables.is_empty() => pick(rng, variables),
            0..5 if !self.coins.is_empty() => pick(rng, &self.coins),
            3..5 if !self.tables.is_empty() => app("next", [self.argument(rng, variables)]),
            _ => pick(rng, &self.values),
        }
    }

    fn draw_rule(&mut self, rng: &mut Rng, lhs: Tree) {
        let variables: Vec<Tree> = lhs.variables().into_iter().map(Tree::Var).collect();
        let side = |rng: &mut Rng| {
            if rng.usize(..6) == 0 {
                return stop();
            }
            let (name, arity) = &self.callees[rng.usize(..self.callees.len())];
            app(name, (0..*arity).map(|_| self.argument(rng, &variables)))
        };
        let branches = (0..rng.usize(1..=3)).map(|_| (weights::any(rng), side(rng))).collect();
        self.rules.push(SketchRule { lhs, branches });
    }

    fn written(&self) -> Sketch {
        let mut sketch = Sketch { rules: self.rules.clone() };
        let symbols = sketch.symbols();
        let is_used = |rule: &SketchRule| symbols.iter().any(|(name, _)| rule.lhs.name() == Some(name));
        sketch.rules.extend(self.tables.iter().filter(|&table| is_used(table)).cloned());
        sketch
    }

    /// Every call whose arguments are values, coins or junk.
    fn states(&self) -> Vec<Tree> {
        let atoms: Vec<Tree> = self.values.iter().chain(&self.coins).cloned().chain([junk()]).collect();
        let calls = |(name, arity): &(String, usize)| {
            let choices = vec![atoms.clone(); *arity];
            let calls = chains::policies(&choices).into_iter().map(|atoms| app(name, atoms.into_iter().cloned()));
            calls.collect::<Vec<Tree>>()
        };
        self.callees.iter().flat_map(calls).collect()
    }

    /// The first state that may or may not stop, or else the first that has a step.
    fn start(&self) -> Option<Start> {
        let (states, process) = (self.states(), self.moves(Strategy::Innermost));
        let values = process.least_probabilities();
        let is_open = |&state: &usize| !values[state].is_zero() && !values[state].is_one();
        let state = (0..states.len()).find(is_open).or(process.0.iter().position(|steps| !steps.is_empty()))?;
        Some(Start::new(&states[state], values[state].clone(), true))
    }

    fn moves(&self, strategy: Strategy) -> Process {
        let states = self.states();
        let numbers: BTreeMap<&Tree, usize> = states.iter().zip(0..).collect();
        let numbered = |step: Outcomes| {
            step.into_iter().map(|(probability, next)| (probability, numbers.get(&next).copied())).collect()
        };
        Process(states.iter().map(|state| self.steps(state, strategy).into_iter().map(numbered).collect()).collect())
    }

    fn steps(&self, call: &Tree, strategy: Strategy) -> Vec<Outcomes> {
        let mut steps = Vec::new();
        for (index, argument) in call.arguments().iter().enumerate() {
            for rule in self.rules.iter().filter(|rule| rule.lhs == *argument) {
                steps.push(outcomes(rule, |value| call.replaced(&[index], value.clone())));
            }
        }
        if strategy == Strategy::Innermost && !steps.is_empty() {
            return steps;
        }
        let matches = |(pattern, atom): (&Tree, &Tree)| matches!(pattern, Tree::Var(_)) || pattern == atom;
        for rule in self.rules.iter().filter(|rule| rule.lhs.name() == call.name()) {
            if rule.lhs.arguments().iter().zip(call.arguments()).all(matches) {
                let next = |rhs: &Tree| rhs.with_arguments(|argument| self.value(argument, &rule.lhs, call));
                steps.push(outcomes(rule, next));
            }
        }
        steps
    }

    /// The normal form of `argument` under the tables, where `lhs` has matched `call`.
    fn value(&self, argument: &Tree, lhs: &Tree, call: &Tree) -> Tree {
        match argument {
            Tree::Var(_) => {
                let index = lhs.arguments().iter().position(|pattern| pattern == argument);
                call.arguments()[index.expect("a right side has only the variables of its left side")].clone()
            }
            Tree::App(_, arguments) if arguments.is_empty() => argument.clone(),
            Tree::App(..) => {
                let entry = argument.with_arguments(|inner| self.value(inner, lhs, call));
                self.tables.iter().find(|rule| rule.lhs == entry).map_or_else(junk, |rule| rule.branches[0].1.clone())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn call(name: &str, arguments: &[&str]) -> Tree {
        app(name, arguments.iter().map(|&name| if name == "x" { X } else { constant(name) }))
    }

    fn rule(lhs: Tree, sides: &[Tree]) -> SketchRule {
        SketchRule { lhs, branches: sides.iter().map(|side| (1u32.into(), side.clone())).collect() }
    }

    /// The answers for full and for innermost rewriting.
    fn answers(rules: Vec<SketchRule>, tables: Vec<SketchRule>) -> (bool, bool) {
        let (a, b) = (constant("a"), constant("b"));
        let coins = [
            rule(constant("flip"), &[a.clone(), b.clone()]),
            SketchRule::sure(constant("any"), a.clone()),
            SketchRule::sure(constant("any"), b.clone()),
        ];
        let program = Program {
            values: vec![a, b],
            coins: vec![constant("flip"), constant("any")],
            callees: vec![("f".into(), 1), ("g".into(), 2)],
            rules: rules.into_iter().chain(coins).collect(),
            tables,
        };
        (program.moves(Strategy::Full).surely_stops(), program.moves(Strategy::Innermost).surely_stops())
    }

    #[test]
    fn the_scheduler_chooses_after_the_flip() {
        let again = |second| [call("g", &["flip", second])];
        let matching =
            |second| vec![rule(call("g", &["a", "a"]), &again(second)), rule(call("g", &["b", "b"]), &again(second))];
        assert_eq!(answers(matching("any"), vec![]), (false, false));
        assert_eq!(answers(matching("flip"), vec![]), (true, true));
    }

    #[test]
    fn only_full_rewriting_copies_a_choice() {
        let rules = vec![
            rule(call("f", &["x"]), &[call("g", &["x", "x"])]),
            rule(call("g", &["a", "b"]), &[call("f", &["any"])]),
        ];
        assert_eq!(answers(rules, vec![]), (false, true));
    }

    #[test]
    fn tables_are_evaluated() {
        let rules = || vec![rule(call("f", &["a"]), &[app("f", [call("next", &["a"])])])];
        let table = |value| vec![rule(call("next", &["a"]), &[constant(value)])];
        assert_eq!(answers(rules(), table("a")), (false, false));
        assert_eq!(answers(rules(), table("b")), (true, true));
    }
}
