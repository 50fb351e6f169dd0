//! Guesses of schedulers. Their moves are played, so that they fit the terms. Their numbers are guesses.

use surely_kernel::Statement;
use surely_kernel::base::ids::{Counter, PatternId};
use surely_kernel::certificate::Step;
use surely_kernel::limits::Work;
use surely_kernel::schedulers::{
    Case, Context, Move, Pattern, Powers, SlowPattern, SlowWitness, Slowness, Sum, Summand, WeightSummand, Witness,
};
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Position, Symbol, Term, Var, matches};

use super::functions::{exact, fraction};
use crate::guards::dice::Dice;
use crate::guards::draft::{places, redexes};

const MOST_STEPS: usize = 3;

pub(in crate::guards) fn witness(statement: &Statement, dice: &mut Dice) -> Option<Step> {
    let Scheduler { contexts, term, counters, cases, start, tree } = Scheduler::guess(statement, dice)?;
    let factor = fraction(dice.of([(0, 1), (1, 3), (1, 2), (2, 3), (9, 10), (1, 1)]));
    let bases = (0..counters).map(|_| fraction(dice.of([(1, 2), (2, 3), (9, 10), (1, 1)]))).collect();
    let pattern = Pattern { term, counters, bound: vec![Summand { factor, bases }], results: Vec::new(), cases };
    Some(Step::Witness(Witness { contexts, families: Vec::new(), patterns: vec![pattern], start, tree }))
}

pub(in crate::guards) fn slow_witness(statement: &Statement, dice: &mut Dice) -> Option<Step> {
    let Scheduler { contexts, term, counters, cases, start, tree } = Scheduler::guess(statement, dice)?;
    let weight = |dice: &mut Dice| {
        let (power, base) =
            if counters == 0 { (0, None) } else { dice.of([(1, None), (1, None), (2, None), (0, Some(2))]) };
        let factor = fraction(dice.of([(1, 2), (1, 1), (1, 1), (2, 1)]));
        vec![WeightSummand { factor, counters: vec![Counter(0); power], bases: base.map(exact).into_iter().collect() }]
    };
    let (steps, mass, shows) = match dice.one_in(2) {
        true => (weight(dice), Vec::new(), Slowness::Growth(PatternId(0))),
        false => (Vec::new(), weight(dice), Slowness::Infinite { start, tree }),
    };
    let pattern = SlowPattern { term, counters, result: None, steps, mass, cases };
    Some(Step::SlowWitness(SlowWitness { contexts, patterns: vec![pattern], shows }))
}

/// One pattern with at most one counter, and a start term.
struct Scheduler {
    contexts: Vec<Context>,
    term: Term,
    counters: usize,
    cases: Vec<Case>,
    start: Term,
    tree: Vec<Move>,
}

impl Scheduler {
    fn guess(statement: &Statement, dice: &mut Dice) -> Option<Self> {
        let subject = statement.as_ast();
        let rules = subject.system.rules();
        let (_, rule) = rules.iter().nth(dice.below(rules.len()))?;
        let counted = counted(rule, dice).filter(|_| dice.one_in(2));
        let (contexts, term) =
            counted.map_or((Vec::new(), rule.lhs().clone()), |(context, term)| (vec![context], term));
        let work = Work::default();
        let powers = Powers::new(rules, &contexts, &work).ok()?;
        let player = Player { rules, powers: &powers, pattern: &term, counters: contexts.len() };
        let tree = |sums: &[Sum], dice: &mut Dice| {
            let is_open = sums.iter().any(|sum| !sum.counters.is_empty());
            Some(Case::Tree(player.play(&powers.standard_form(&term, sums).ok()?, is_open, false, dice)))
        };
        let cases = match player.counters {
            0 => vec![tree(&[], dice)?],
            _ => vec![Case::Split(Counter(0)), tree(&[sum(0, false)], dice)?, tree(&[sum(1, true)], dice)?],
        };
        let own_start = powers.standard_form(&term, &vec![sum(1, false); player.counters]).ok()?;
        let start = statement.from.clone().unwrap_or(own_start);
        let tree = player.play(&start, false, true, dice);
        Some(Self { counters: player.counters, contexts: contexts.clone(), term: term.clone(), cases, start, tree })
    }
}

/// The left side, with a power of a unary symbol of the rule in the place of one argument.
fn counted(rule: &Rule, dice: &mut Dice) -> Option<(Context, Term)> {
    let unary: Vec<&Term> = rule.sides().flat_map(Term::subterms).filter(|term| term.args().len() == 1).collect();
    let context = dice.pick(&unary)?.with_args(vec![Term::var(Var(0))]);
    let power = Symbol::new("power", 1);
    let base = Term::app(Symbol::new(dice.of(["0", "base"]), 0), Vec::new());
    let term = rule.lhs().replace(&[dice.below(rule.lhs().args().len())], Term::app(power.clone(), vec![base]))?;
    Some((Context { term: context, powers: vec![power] }, term))
}

fn sum(constant: usize, has_counter: bool) -> Sum {
    Sum { constant, counters: Vec::from_iter(has_counter.then_some(Counter(0))) }
}

struct Player<'a> {
    rules: &'a RuleSet,
    powers: &'a Powers<'a>,
    pattern: &'a Term,
    counters: usize,
}

impl Player<'_> {
    /// Calls the pattern where it can, and else takes a step. The root has a counter if it `is_open`.
    fn play(&self, root: &Term, is_open: bool, may_call: bool, dice: &mut Dice) -> Vec<Move> {
        let (mut moves, mut open) = (Vec::new(), vec![(root.clone(), 0)]);
        while let Some((term, steps)) = open.pop() {
            let is_allowed = may_call || steps > 0 || dice.one_in(16);
            if let Some((position, counters)) =
                self.instance_in(&term, is_open).filter(|_| is_allowed && moves.len() < 20)
            {
                let rest = term.replace(&position.0, Term::var(Var(term.variable_bound())));
                open.push((rest.expect("the position is in the term"), steps));
                moves.push(Move::Call { position, pattern: PatternId(0), counters });
            } else if let Some((position, id)) = dice.pick(&redexes(&term, self.rules)).filter(|_| steps < MOST_STEPS) {
                let rule = self.rules.get(*id).expect("the rule of a redex exists");
                let matcher = term.at(&position.0).and_then(|redex| matches(rule.lhs(), redex)).expect("it matches");
                let results = rule.branches_under(&matcher).into_iter().rev();
                open.extend(results.filter_map(|branch| Some((term.replace(&position.0, branch.rhs)?, steps + 1))));
                moves.push(Move::Rewrite { position: position.clone(), rule: *id, bindings: Vec::new() });
            } else {
                moves.push(Move::End {});
            }
        }
        moves
    }

    /// The last subterm that is an instance of the pattern, with the value of its counter.
    fn instance_in(&self, term: &Term, is_open: bool) -> Option<(Position, Vec<Sum>)> {
        let calls = places(term).into_iter().rev().filter(|(_, call)| call.root() == self.pattern.root());
        calls.into_iter().find_map(|(position, call)| {
            let call = self.powers.standard_form(call, &[]).ok()?;
            let fits = |sums: &Vec<Sum>| {
                self.powers.standard_form(self.pattern, sums).is_ok_and(|general| matches(&general, &call).is_some())
            };
            let mut values = (0..1 + 3 * self.counters).map(|constant| vec![sum(constant, is_open); self.counters]);
            Some((position, values.find(fits)?))
        })
    }
}
