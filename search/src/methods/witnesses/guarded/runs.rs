//! Symbolic runs, leftmost innermost, from a pattern back to it or to its result.

use rustc_hash::FxHashSet;
use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::base::ids::{Counter, PatternId, ResultId};
use surely_kernel::limits::Work;
use surely_kernel::schedulers::{Case, Move, NormalForms, Pattern, Powers, Promise, Sum, Summand};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Position, Symbol, Term, Var, matches};

use crate::analyses::calls::{first_innermost, matching_rules};
use crate::egraph::{Evaluator, guess_result};
use crate::methods::witnesses::arguments::Guess;
use crate::methods::witnesses::instances::{Counting, counters_of};

/// The most steps on one branch.
const MAX_STEPS: usize = 40;
const MAX_PATTERNS: usize = 16;
/// No counter is split beyond this value.
const MAX_SPLIT: usize = 3;
const FUEL: usize = 10_000;

/// The counter that is to grow. Below the floor, the scheduler gives up.
#[derive(Clone, Copy)]
pub(super) struct Drift {
    pub counter: Counter,
    pub floor: usize,
}

/// Why a run cannot go on.
enum Halt {
    /// It depends on whether one of these counters is 0.
    Depends(Vec<Counter>),
    Fails,
}

/// Where a branch is.
#[derive(Clone, Copy)]
struct Progress {
    pattern: PatternId,
    steps: usize,
    has_called_the_walk: bool,
}

pub(super) struct Runner<'a> {
    rules: &'a RuleSet,
    guess: &'a Guess,
    powers: &'a Powers<'a>,
    random: FxHashSet<&'a Symbol>,
    evaluator: Option<Evaluator<'a>>,
    /// The walk, and then the helper calls.
    patterns: Vec<Pattern>,
    work: &'a Work,
}

impl<'a> Runner<'a> {
    pub(super) fn new(
        rules: &'a RuleSet,
        guess: &'a Guess,
        powers: &'a Powers<'a>,
        may_evaluate: bool,
        work: &'a Work,
    ) -> Option<Self> {
        let random = rules.random_symbols(work).ok()?.into_iter().collect();
        let evaluator = may_evaluate.then(|| Evaluator::new(rules, FUEL));
        Some(Self { rules, guess, powers, random, evaluator, patterns: Vec::new(), work })
    }

    /// The patterns of a witness. The first is the walk, which still lacks its bound.
    pub(super) fn patterns(mut self, drift: Option<Drift>) -> Option<Vec<Pattern>> {
        let mut sums = self.any_values();
        let mut cases = Vec::new();
        if let Some(Drift { counter, floor }) = drift {
            cases = (0..floor).flat_map(|_| [Case::Split(counter), Case::Tree(vec![Move::End {}])]).collect();
            sums[counter.0].constant = floor;
        }
        let walk = self.add_pattern(self.powers.standard_form(&self.guess.term, &[]).ok()?, None);
        self.add_cases(walk, sums, &mut cases)?;
        self.patterns[walk.0].cases = cases;
        Some(self.patterns)
    }

    fn any_values(&self) -> Vec<Sum> {
        (0..self.guess.counters).map(|counter| Sum { constant: 0, counters: vec![Counter(counter)] }).collect()
    }

    fn add_pattern(&mut self, term: Term, result: Option<Term>) -> PatternId {
        let (one, counters) = (Exact(Rational::from_integer(1.into())), self.guess.counters);
        let certain = vec![Summand { factor: one.clone(), bases: vec![one; counters] }];
        let results = result.into_iter().map(|term| Promise { term, bound: certain.clone() }).collect();
        self.patterns.push(Pattern { term, counters, bound: Vec::new(), results, cases: Vec::new() });
        PatternId(self.patterns.len() - 1)
    }

    /// Adds the cases that cover a box of the pattern's counters.
    fn add_cases(&mut self, id: PatternId, sums: Vec<Sum>, cases: &mut Vec<Case>) -> Option<()> {
        let at = |term: &Term| self.powers.standard_form(term, &sums).ok();
        let root = at(&self.patterns[id.0].term)?;
        let result = self.patterns[id.0].results.first().map(|result| at(&result.term));
        let (known, mut moves) = (self.patterns.len(), Vec::new());
        let progress = Progress { pattern: id, steps: 0, has_called_the_walk: false };
        let counters = match self.play(&root, result.flatten().as_ref(), progress, &mut moves) {
            Ok(()) => {
                cases.push(Case::Tree(moves));
                return Some(());
            }
            Err(Halt::Depends(counters)) => counters,
            Err(Halt::Fails) => return None,
        };
        self.patterns.truncate(known);
        let mut splittable = counters.into_iter().filter(|counter| sums[counter.0].constant < MAX_SPLIT);
        splittable.find_map(|counter| {
            let (mut least, mut greater, mut own) = (sums.clone(), sums.clone(), vec![Case::Split(counter)]);
            least[counter.0].counters.clear();
            greater[counter.0].constant += 1;
            let covered = self.add_cases(id, least, &mut own).and_then(|()| self.add_cases(id, greater, &mut own));
            match covered {
                Some(()) => cases.append(&mut own),
                None => self.patterns.truncate(known),
            }
            covered
        })
    }

    /// Adds the moves from a term in standard form. A helper must come to its `result`.
    fn play(
        &mut self,
        term: &Term,
        result: Option<&Term>,
        progress: Progress,
        moves: &mut Vec<Move>,
    ) -> Result<(), Halt> {
        self.work.spend(8 * term.size()).map_err(|_| Halt::Fails)?;
        let normal = NormalForms { rules: self.rules, powers: self.powers, work: self.work };
        let is_open = |term: &Term| self.rules.is_call(term) && normal.require_no_redex_at_root(term).is_err();
        let Some((position, call)) = first_innermost(term, &is_open) else {
            // A branch of the walk that ends without a call has a weight that no falling bound covers.
            let is_done = result.map_or(progress.has_called_the_walk, |result| result == term);
            moves.push(if result.is_some() { Move::Return { result: ResultId(0) } } else { Move::End {} });
            return if is_done { Ok(()) } else { Err(Halt::Fails) };
        };
        let unknown = Term::var(Var(term.variable_bound()));
        let mut after = progress;
        let successors = if let Some((pattern, counters)) = self.known(call).filter(|_| progress.steps > 0) {
            after.has_called_the_walk |= pattern.0 == 0;
            vec![self.call(pattern, counters, &position, moves)?.unwrap_or(unknown)]
        } else if let Some(&(id, rule)) = matching_rules(self.rules, call, self.work).ok_or(Halt::Fails)?.first() {
            after.steps += 1;
            if after.steps > MAX_STEPS {
                return Err(Halt::Fails);
            }
            moves.push(Move::Rewrite { position: position.clone(), rule: id, bindings: Vec::new() });
            let matcher = matches(rule.lhs(), call).ok_or(Halt::Fails)?;
            rule.branches_under(&matcher).into_iter().map(|branch| branch.rhs).collect()
        } else if call.variable_bound() > 0 && progress.pattern.0 == 0 && progress.steps > 0 {
            moves.push(Move::Evaluate { position: position.clone() });
            vec![unknown]
        } else {
            let helper = if progress.steps > 0 { self.helper(call) } else { None };
            let pattern = helper.ok_or_else(|| Halt::Depends(self.counters_in(call)))?;
            vec![self.call(pattern, self.any_values(), &position, moves)?.ok_or(Halt::Fails)?]
        };
        for successor in successors {
            let next = term.replace(&position.0, successor).ok_or(Halt::Fails)?;
            let standard = self.powers.standard_form(&next, &[]).map_err(|_| Halt::Fails)?;
            moves.extend((standard != next).then(|| Move::Regroup { term: standard.clone() }));
            self.play(&standard, result, after, moves)?;
        }
        Ok(())
    }

    /// A pattern of which the call is an instance.
    fn known(&self, call: &Term) -> Option<(PatternId, Vec<Sum>)> {
        let Guess { contexts, counters, families, .. } = self.guess;
        let counting = Counting { contexts, counters: *counters, has_families: !families.is_empty() };
        let fits = |(id, pattern): (usize, &Pattern)| {
            Some((PatternId(id), counters_of(&pattern.term, call, counting, self.powers)?))
        };
        self.patterns.iter().enumerate().find_map(fits)
    }

    /// Adds the move, and gives the result if the pattern has one.
    fn call(
        &self,
        pattern: PatternId,
        counters: Vec<Sum>,
        position: &Position,
        moves: &mut Vec<Move>,
    ) -> Result<Option<Term>, Halt> {
        let result =
            self.patterns[pattern.0].results.first().map(|result| self.powers.standard_form(&result.term, &counters));
        moves.push(Move::Call { position: position.clone(), pattern, counters });
        result.transpose().map_err(|_| Halt::Fails)
    }

    /// A new pattern for a sure call, with its result and the proof of that.
    fn helper(&mut self, call: &Term) -> Option<PatternId> {
        let is_sure = !self.random.contains(call.root()?) && call.variable_bound() == 0;
        (is_sure && self.patterns.len() < MAX_PATTERNS).then_some(())?;
        let evaluator = self.evaluator.as_mut()?;
        let fuel = evaluator.fuel_left();
        let result = guess_result(evaluator, (&self.guess.contexts, self.powers), call, self.guess.counters);
        self.work.spend(fuel - evaluator.fuel_left()).ok()?;
        let (id, mut cases) = (self.add_pattern(call.clone(), Some(result?)), Vec::new());
        if self.add_cases(id, self.any_values(), &mut cases).is_none() {
            self.patterns.truncate(id.0);
            return None;
        }
        self.patterns[id.0].cases = cases;
        Some(id)
    }

    /// The counters of a call. First come those of the arguments that its first rule looks into.
    fn counters_in(&self, call: &Term) -> Vec<Counter> {
        let first_rule = call.root().and_then(|root| self.rules.with_root(root).next());
        let patterns = first_rule.map_or(&[][..], |(_, rule)| rule.lhs().args());
        let inspected = call.args().iter().zip(patterns).filter(|(_, pattern)| pattern.root().is_some());
        let mut counters = Vec::new();
        for term in inspected.flat_map(|(argument, _)| argument.subterms()).chain(call.subterms()) {
            let counter = self.powers.view(term).map(|power| power.counter).or_else(|| self.powers.index_of(term));
            counters.extend(counter.filter(|counter| !counters.contains(counter)));
        }
        counters
    }
}
