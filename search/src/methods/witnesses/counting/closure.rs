//! Grows a set of terms, one region of counts per shape, until each of its terms rewrites into the set.

use rustc_hash::FxHashMap;
use surely_kernel::base::ids::{Counter, PatternId};
use surely_kernel::schedulers::{Case, Move, Pattern, Sum, Witness};
use surely_kernel::terms::{Position, Term, matches};

use super::region::{MOST_PERIODS, Region};
use super::runner::Runner;
use super::shapes::{Counted, Place, Shapes};
use crate::methods::witnesses::counted::any_values;

const MOST_PATTERNS: usize = 80;
const MOST_SPLITS: usize = 14;
/// The most steps from one pattern to the next.
const LONGEST_CASE: usize = 30;
const LARGEST_TERM: usize = 200;
/// The effort, in symbols written, after which one start term is given up.
const EFFORT: usize = 400_000;

pub(super) struct Closure<'a, 'r> {
    runner: &'a Runner<'r>,
    shapes: Shapes<'r>,
    regions: Vec<(Term, Region)>,
    by_shape: FxHashMap<Term, usize>,
    /// Whether the current pass has grown the set, which makes its patterns stale.
    grown: bool,
    give_up_at: usize,
}

/// Why not all instances of a term take the same step.
enum Obstacle {
    Split(Counter),
    NormalForm,
}

impl<'a, 'r> Closure<'a, 'r> {
    pub(super) fn witness(runner: &'a Runner<'r>, start: &Term) -> Option<Witness> {
        let mut closure = Self {
            runner,
            shapes: Shapes::new(runner.rules),
            regions: Vec::new(),
            by_shape: FxHashMap::default(),
            grown: false,
            give_up_at: runner.effort.get() + EFFORT,
        };
        let first = closure.shapes.count(start);
        loop {
            closure.grown = false;
            let tree = closure.call(&first)?.to_vec();
            let patterns = closure.pass()?;
            if !closure.grown {
                let counters = patterns.iter().map(|pattern| pattern.counters).max()?;
                let contexts = closure.shapes.into_contexts(counters);
                return Some(Witness { contexts, families: Vec::new(), patterns, start: start.clone(), tree });
            }
        }
    }

    /// One pattern for each base of each region, those that the pass adds included.
    fn pass(&mut self) -> Option<Vec<Pattern>> {
        let mut patterns = Vec::new();
        let mut next = 0;
        while let Some((shape, region)) = self.regions.get(next).cloned() {
            next += 1;
            let counters = any_values(region.periods.len());
            for base in &region.bases {
                let at = |counters: &[Sum]| Counted { shape: shape.clone(), counts: region.counts(base, counters) };
                let mut cases = Vec::new();
                self.add_cases(&at, counters.clone(), MOST_SPLITS, &mut cases)?;
                let term = self.shapes.standard(&at(&counters));
                patterns.push(Pattern {
                    term,
                    counters: counters.len(),
                    bound: Vec::new(),
                    results: Vec::new(),
                    cases,
                });
            }
            (patterns.len() <= MOST_PATTERNS).then_some(())?;
        }
        Some(patterns)
    }

    fn add_cases(
        &mut self,
        at: &impl Fn(&[Sum]) -> Counted,
        counters: Vec<Sum>,
        splits_left: usize,
        cases: &mut Vec<Case>,
    ) -> Option<()> {
        let counted = at(&counters);
        let size: usize = counted.counts.iter().map(|sum| sum.constant + sum.counters.len()).sum();
        (size + counted.shape.size() <= LARGEST_TERM && self.runner.effort.get() < self.give_up_at).then_some(())?;
        let (mut moves, mut term) = (Vec::new(), self.shapes.standard(&counted));
        match self.step(&counted, &mut term, &mut moves) {
            Err(Obstacle::NormalForm) => None,
            Err(Obstacle::Split(counter)) => {
                cases.push(Case::Split(counter));
                let (mut least, mut greater) = (counters.clone(), counters);
                least[counter.0].counters.clear();
                greater[counter.0].constant += 1;
                self.add_cases(at, least, splits_left.checked_sub(1)?, cases)?;
                self.add_cases(at, greater, splits_left - 1, cases)
            }
            Ok(mut reached) => {
                // Going on while no case split is needed keeps the patterns few, and widens less often.
                let mut passed = Vec::new();
                while !self.by_shape.contains_key(&reached.shape)
                    && !passed.contains(&reached.shape)
                    && passed.len() < LONGEST_CASE
                    && term.size() <= LARGEST_TERM
                {
                    let Ok(next) = self.step(&reached, &mut term, &mut moves) else { break };
                    passed.push(std::mem::replace(&mut reached, next).shape);
                }
                moves.extend(self.call(&reached)?);
                cases.push(Case::Tree(moves));
                Some(())
            }
        }
    }

    /// Takes, in all instances, the step that the runner takes in the least one. `term` is how the kernel has
    /// `counted` written; it and `moves` change only on success.
    fn step(&mut self, counted: &Counted, term: &mut Term, moves: &mut Vec<Move>) -> Result<Counted, Obstacle> {
        self.runner.spend(4 * term.size());
        let counts = counted.counts.iter().map(|sum| Sum { constant: sum.constant, counters: Vec::new() }).collect();
        let least = self.shapes.standard(&Counted { shape: counted.shape.clone(), counts });
        let (path, id, rule) = self.runner.choose(&least).ok_or(Obstacle::NormalForm)?;
        let (place, mut position) = (Place::Above(&path, rule.lhs()), Vec::new());
        let written = self.shapes.write(&counted.shape, &mut counted.counts.iter(), place, &mut position);
        let written = written.map_err(Obstacle::Split)?;
        let split = |sum: &Sum| sum.counters.first().copied().map(Obstacle::Split);
        let result = written
            .at(&position)
            .and_then(|redex| matches(rule.lhs(), redex))
            .and_then(|matcher| written.replace(&position, matcher.apply(&rule.branches()[0].rhs)))
            .ok_or_else(|| counted.counts.iter().find_map(split).unwrap_or(Obstacle::NormalForm))?;
        let reached = self.shapes.count(&result);
        // A run that may be empty gives two shapes.
        if let Some(obstacle) = reached.counts.iter().filter(|sum| sum.constant == 0).find_map(split) {
            return Err(obstacle);
        }
        moves.extend((written != *term).then_some(Move::Regroup { term: written }));
        moves.push(Move::Rewrite { position: Position(position), rule: id, bindings: Vec::new() });
        *term = result;
        Ok(reached)
    }

    /// The moves that end a case at `counted`, which joins the set if it is not in it yet.
    fn call(&mut self, counted: &Counted) -> Option<[Move; 2]> {
        let index = *self.by_shape.entry(counted.shape.clone()).or_insert_with(|| {
            self.regions.push((counted.shape.clone(), Region::default()));
            self.regions.len() - 1
        });
        let region = &mut self.regions[index].1;
        self.runner.spend(40 * region.periods.len() * region.bases.len());
        if region.cover(&counted.counts).is_none() {
            region.widen(&counted.counts);
            self.grown = true;
        }
        let (base, counters) = region.cover(&counted.counts).filter(|_| region.periods.len() <= MOST_PERIODS)?;
        let earlier: usize = self.regions[..index].iter().map(|(_, region)| region.bases.len()).sum();
        Some([Move::Call { position: Position::default(), pattern: PatternId(earlier + base), counters }, Move::End {}])
    }
}
