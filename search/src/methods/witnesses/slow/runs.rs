//! Symbolic runs, leftmost innermost, from a guess. Each call on the way that depends on a counter gets a pattern of its
//! own, with a result if one can be guessed.

use rustc_hash::FxHashSet;
use surely_kernel::base::ids::{Counter, PatternId, ResultId};
use surely_kernel::limits::Work;
use surely_kernel::schedulers::{Case, Move, NormalForms, Powers, SlowPattern, Sum};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Position, Substitution, Symbol, Term, Var, matches};

use super::Draft;
use super::guesses::Guess;
use super::pruning::shortened;
use crate::analyses::calls::{first_innermost, matching_rules};
use crate::egraph::{EGRAPH, Evaluator, guess_result};
use crate::engine::Budget;
use crate::methods::witnesses::counted::{any_values, shifted};
use crate::methods::witnesses::instances::{Counting, counters_of};

/// The most steps and coins on one branch.
const MAX_STEPS: usize = 30;
const MAX_COINS: usize = 4;
const MAX_PATTERNS: usize = 12;
/// No counter is split beyond this value.
const MAX_SPLIT: usize = 3;
const FUEL: usize = 10_000;

/// How a run chooses where it has a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    FirstRule,
    LastRule,
    /// A sure call of the first pattern becomes a pattern before it takes a step. So each instance of that pattern
    /// takes one, as an exponential weight needs.
    EarlyPatterns,
}

/// The moves of a guess, and the other styles that would have made other moves.
pub(super) fn draft(
    rules: &RuleSet,
    guess: &Guess,
    style: Style,
    work: &Work,
    budget: &Budget,
) -> (Option<Draft>, Vec<Style>) {
    let (Ok(powers), Ok(random)) = (Powers::new(rules, &guess.contexts, work), rules.random_symbols(work)) else {
        return (None, Vec::new());
    };
    let mut runner = Runner {
        rules,
        powers: &powers,
        counting: Counting { contexts: &guess.contexts, counters: guess.counters, has_families: false },
        random: random.into_iter().collect(),
        evaluator: budget.is_enabled(EGRAPH).then(|| Evaluator::new(rules, FUEL)),
        style,
        other_styles: Vec::new(),
        patterns: Vec::new(),
        hopeless: FxHashSet::default(),
        work,
    };
    let first =
        powers.standard_form(&guess.term, &[]).ok().and_then(|term| runner.add_pattern(term, guess.result.clone()));
    (first.map(|_| Draft { contexts: guess.contexts.clone(), patterns: runner.patterns }), runner.other_styles)
}

/// Why a run cannot go on.
enum Halt {
    /// It depends on whether this counter is 0.
    Depends(Counter),
    Fails,
}

/// The case that is being played.
struct Frame {
    pattern: PatternId,
    sums: Vec<Sum>,
    result: Option<Term>,
    /// No variable below this is fresh.
    reserved: u32,
}

#[derive(Clone, Copy, Default)]
struct Progress {
    steps: usize,
    coins: usize,
}

struct Runner<'a> {
    rules: &'a RuleSet,
    powers: &'a Powers<'a>,
    counting: Counting<'a>,
    random: FxHashSet<&'a Symbol>,
    evaluator: Option<Evaluator<'a>>,
    style: Style,
    other_styles: Vec<Style>,
    patterns: Vec<SlowPattern>,
    /// The calls for which no result has been proved.
    hopeless: FxHashSet<Term>,
    work: &'a Work,
}

impl Runner<'_> {
    fn add_pattern(&mut self, term: Term, result: Option<Term>) -> Option<PatternId> {
        let (id, counters, mut cases) = (PatternId(self.patterns.len()), self.counting.counters, Vec::new());
        (id.0 < MAX_PATTERNS).then_some(())?;
        self.patterns.push(SlowPattern {
            term,
            counters,
            result,
            steps: Vec::new(),
            mass: Vec::new(),
            cases: Vec::new(),
        });
        if self.add_cases(id, any_values(counters), &mut cases).is_none() {
            self.patterns.truncate(id.0);
            return None;
        }
        self.patterns[id.0].cases = cases;
        Some(id)
    }

    /// Adds the cases that cover a box of the pattern's counters.
    fn add_cases(&mut self, id: PatternId, sums: Vec<Sum>, cases: &mut Vec<Case>) -> Option<()> {
        let at = |term: &Term| self.powers.standard_form(term, &sums).ok();
        let (root, result) = (at(&self.patterns[id.0].term)?, self.patterns[id.0].result.as_ref().and_then(at));
        let reserved = if result.is_some() { root.variable_bound() } else { 0 };
        let frame = Frame { pattern: id, sums, reserved, result };
        let (known, mut moves) = (self.patterns.len(), Vec::new());
        match self.play(&root, &frame, Progress::default(), &mut moves) {
            Ok(()) if frame.result.is_some() => cases.push(Case::Tree(moves)),
            Ok(()) => cases.push(Case::Tree(shortened(&moves, self.rules)?)),
            Err(Halt::Fails) => return None,
            Err(Halt::Depends(counter)) => {
                self.patterns.truncate(known);
                let (mut least, mut greater) = (frame.sums.clone(), frame.sums);
                least[counter.0].counters.clear();
                greater[counter.0].constant += 1;
                cases.push(Case::Split(counter));
                self.add_cases(id, least, cases)?;
                self.add_cases(id, greater, cases)?;
            }
        }
        Some(())
    }

    /// Adds the moves from a term in standard form.
    fn play(&mut self, term: &Term, frame: &Frame, progress: Progress, moves: &mut Vec<Move>) -> Result<(), Halt> {
        self.work.spend(8 * term.size()).map_err(|_| Halt::Fails)?;
        if frame.result.as_ref() == Some(term) {
            moves.push(Move::Return { result: ResultId(0) });
            return Ok(());
        }
        let normal = NormalForms { rules: self.rules, powers: self.powers, work: self.work };
        let is_open = |term: &Term| self.rules.is_call(term) && normal.require_no_redex_at_root(term).is_err();
        let Some((position, call)) = first_innermost(term, &is_open) else {
            moves.push(Move::End {});
            return if frame.result.is_none() { Ok(()) } else { Err(Halt::Fails) };
        };
        let unknown = Term::var(Var(term.variable_bound().max(frame.reserved)));
        let mut after = progress;
        let (position, successors) = match self.choose(term, position, call, frame, progress)? {
            Move::Call { position, pattern, counters } => {
                let result = self.result_of(pattern, &counters, term.at(&position.0).ok_or(Halt::Fails)?);
                moves.push(Move::Call { position: position.clone(), pattern, counters });
                (position, vec![result.unwrap_or(unknown)])
            }
            Move::Rewrite { position, rule, bindings } => {
                let own = self.rules.get(rule).map_err(|_| Halt::Fails)?;
                (after.steps, after.coins) = (after.steps + 1, after.coins + usize::from(!own.is_sure()));
                moves.push(Move::Rewrite { position: position.clone(), rule, bindings });
                let matcher = matches(own.lhs(), call).ok_or(Halt::Fails)?;
                (position, own.branches_under(&matcher).into_iter().map(|branch| branch.rhs).collect())
            }
            Move::Evaluate { position } => {
                moves.push(Move::Evaluate { position: position.clone() });
                (position, vec![unknown])
            }
            _ => return Err(Halt::Fails),
        };
        for successor in successors {
            let next = term.replace(&position.0, successor).ok_or(Halt::Fails)?;
            let standard = self.powers.standard_form(&next, &[]).map_err(|_| Halt::Fails)?;
            moves.extend((standard != next).then(|| Move::Regroup { term: standard.clone() }));
            self.play(&standard, frame, after, moves)?;
        }
        Ok(())
    }

    /// What to do with the first open call, which is at the position.
    fn choose(
        &mut self,
        term: &Term,
        position: Position,
        call: &Term,
        frame: &Frame,
        progress: Progress,
    ) -> Result<Move, Halt> {
        let may_call = progress.steps > 0;
        if may_call && let Some(known) = self.known(term, &position, frame)? {
            return Ok(known);
        }
        let rules = matching_rules(self.rules, call, self.work).ok_or(Halt::Fails)?;
        let is_random = call.root().is_some_and(|root| self.random.contains(root));
        let is_tired = progress.steps >= MAX_STEPS || (is_random && progress.coins >= MAX_COINS);
        let counters = self.counters_in(call);
        let has_result =
            |this: &mut Self| (may_call && !is_random && !counters.is_empty()).then(|| this.helper(call)).flatten();
        let is_left_over = progress.coins > 0
            && frame.pattern == PatternId(0)
            && frame.result.is_none()
            && !(is_random || counters.is_empty() || self.is_awaited(term, &position));
        let rule = if rules.len() > 1 && self.plays(Style::LastRule) { rules.last() } else { rules.first() };
        let pattern = match rule {
            _ if is_tired => None,
            Some(_) if is_left_over && self.plays(Style::EarlyPatterns) => {
                self.add_pattern(self.generalised(call), None)
            }
            Some(&(rule, _)) => return Ok(Move::Rewrite { position, rule, bindings: Vec::new() }),
            None => match (has_result(self), self.splittable(&counters, frame)) {
                (Some(helper), _) => Some(helper),
                (None, Some(counter)) if !may_call || self.is_awaited(term, &position) || frame.result.is_some() => {
                    return Err(Halt::Depends(counter));
                }
                (None, _) if may_call && !counters.is_empty() && frame.result.is_none() => {
                    self.add_pattern(self.generalised(call), None)
                }
                (None, _) => None,
            },
        };
        Ok(match pattern {
            Some(pattern) => Move::Call { position, pattern, counters: any_values(self.counting.counters) },
            None => Move::Evaluate { position },
        })
    }

    /// Whether this is the run's style, at a point where it matters.
    fn plays(&mut self, style: Style) -> bool {
        if style != self.style && !self.other_styles.contains(&style) {
            self.other_styles.push(style);
        }
        style == self.style
    }

    /// The call of a pattern at the position or above it. If one fits once the counters are larger, that is a split.
    fn known(&self, term: &Term, position: &Position, frame: &Frame) -> Result<Option<Move>, Halt> {
        let places = || {
            (0..=position.0.len()).filter_map(|length| Some((&position.0[..length], term.at(&position.0[..length])?)))
        };
        let fitting = |part: &Term, is_above: bool| {
            let mut patterns = self.patterns.iter().enumerate().filter(|(id, _)| !is_above || *id == 0);
            patterns.find_map(|(id, pattern)| {
                let sums = counters_of(&pattern.term, part, self.counting, self.powers)?;
                let matcher = self.matcher(PatternId(id), &sums, part)?;
                let normal = NormalForms { rules: self.rules, powers: self.powers, work: self.work };
                matcher
                    .0
                    .values()
                    .all(|value| normal.require_surely_normal(value).is_ok())
                    .then_some((PatternId(id), sums))
            })
        };
        for (path, part) in places() {
            let is_above = path.len() < position.0.len();
            if let Some((pattern, counters)) = fitting(part, is_above) {
                return Ok(Some(Move::Call { position: Position(path.to_vec()), pattern, counters }));
            }
            let is_candidate = self.patterns[0].term.root() == part.root() || !is_above;
            if let Some(counter) = is_candidate.then(|| self.splittable(&self.counters_in(part), frame)).flatten() {
                let larger = self.powers.standard_form(part, &shifted(&vec![MAX_SPLIT; self.counting.counters]));
                if larger.is_ok_and(|larger| fitting(&larger, is_above).is_some()) {
                    return Err(Halt::Depends(counter));
                }
            }
        }
        Ok(None)
    }

    fn matcher(&self, id: PatternId, sums: &[Sum], instance: &Term) -> Option<Substitution> {
        matches(&self.powers.standard_form(&self.patterns[id.0].term, sums).ok()?, instance)
    }

    fn result_of(&self, id: PatternId, sums: &[Sum], instance: &Term) -> Option<Term> {
        let result = self.powers.standard_form(self.patterns[id.0].result.as_ref()?, sums).ok()?;
        Some(self.matcher(id, sums, instance)?.apply(&result))
    }

    /// A new pattern for a sure call, with its result and the proof of that.
    fn helper(&mut self, call: &Term) -> Option<PatternId> {
        (!self.hopeless.contains(call)).then_some(())?;
        let evaluator = self.evaluator.as_mut()?;
        let fuel = evaluator.fuel_left();
        let result = guess_result(evaluator, (self.counting.contexts, self.powers), call, self.counting.counters);
        self.work.spend(fuel - evaluator.fuel_left()).ok()?;
        let helper = result.and_then(|result| self.add_pattern(call.clone(), Some(result)));
        self.hopeless.extend(helper.is_none().then(|| call.clone()));
        helper
    }

    /// Whether the call at the position is an argument that some rule of the call around it looks into.
    fn is_awaited(&self, term: &Term, position: &Position) -> bool {
        let Some((&index, above)) = position.0.split_last() else { return false };
        let outer = term.at(above).and_then(Term::root);
        outer.is_some_and(|root| {
            self.random.contains(root) || self.patterns[0].term.root() == Some(root) || self.is_guard(root, index)
        })
    }

    fn is_guard(&self, symbol: &Symbol, index: usize) -> bool {
        let mut patterns = self.rules.with_root(symbol).map(|(_, rule)| &rule.lhs().args()[index]).peekable();
        patterns.peek().is_some() && patterns.all(|pattern| pattern.root().is_some() && pattern.args().is_empty())
    }

    /// The call with a variable for each argument that no rule looks into and that has no counter.
    fn generalised(&self, call: &Term) -> Term {
        let argument = |(index, argument): (usize, &Term)| {
            let mut rules = call.root().into_iter().flat_map(|root| self.rules.with_root(root));
            let is_free = rules.all(|(_, rule)| rule.lhs().args()[index].root().is_none())
                && self.counters_in(argument).is_empty();
            if is_free { Term::var(Var(call.variable_bound() + index as u32)) } else { argument.clone() }
        };
        call.with_args(call.args().iter().enumerate().map(argument).collect())
    }

    /// Of the counters, the one that has been split least, if it may be split further.
    fn splittable(&self, counters: &[Counter], frame: &Frame) -> Option<Counter> {
        let open = counters.iter().copied().filter(|counter| frame.sums[counter.0].constant < MAX_SPLIT);
        open.min_by_key(|counter| frame.sums[counter.0].constant)
    }

    /// The counters of the arguments that some rule looks into, or else all.
    fn counters_in(&self, call: &Term) -> Vec<Counter> {
        let of = |terms: &mut dyn Iterator<Item = &Term>| {
            let mut counters: Vec<Counter> = Vec::new();
            for power in terms.filter_map(|term| self.powers.view(term)) {
                counters.extend((!counters.contains(&power.counter)).then_some(power.counter));
            }
            counters
        };
        let rules = || call.root().into_iter().flat_map(|root| self.rules.with_root(root));
        let is_inspected = |index: &usize| rules().any(|(_, rule)| rule.lhs().args()[*index].root().is_some());
        let inspected =
            of(&mut (0..call.args().len()).filter(is_inspected).flat_map(|index| call.args()[index].subterms()));
        if inspected.is_empty() { of(&mut call.subterms()) } else { inspected }
    }
}
