//! A ground term is a shape and a vector of counts: each *run*, a context applied several times in a row,
//! becomes one marker in the shape and one count.

use rustc_hash::FxHashMap;
use surely_kernel::base::ids::Counter;
use surely_kernel::schedulers::{Context, Sum};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term, Var};

use super::region::MOST_PERIODS;
use crate::methods::witnesses::counted::CountedContext;

/// A shape with the length of each of its runs, in preorder.
#[derive(Clone)]
pub(super) struct Counted {
    pub(super) shape: Term,
    pub(super) counts: Vec<Sum>,
}

/// Where a subterm is, seen from a step that is about to be taken.
#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    Elsewhere,
    /// At the redex of this left side, or this far above it.
    Above(&'a [usize], &'a Term),
    /// Below the redex's root, at this part of the left side that is no variable.
    InPattern(&'a Term),
}

impl Place<'_> {
    fn argument(self, index: usize) -> Self {
        match self {
            Self::Above([], pattern) | Self::InPattern(pattern) if pattern.args()[index].root().is_some() => {
                Self::InPattern(&pattern.args()[index])
            }
            Self::Above([next, rest @ ..], lhs) if *next == index => Self::Above(rest, lhs),
            _ => Self::Elsewhere,
        }
    }

    fn is_on_the_way(self) -> bool {
        matches!(self, Self::Above(..))
    }
}

/// The contexts met so far. The hole of each is the last argument of its root.
pub(super) struct Shapes<'a> {
    rules: &'a RuleSet,
    contexts: Vec<CountedContext>,
    by_term: FxHashMap<Term, usize>,
    powers: FxHashMap<Symbol, (usize, Counter)>,
}

impl<'a> Shapes<'a> {
    pub(super) fn new(rules: &'a RuleSet) -> Self {
        Self { rules, contexts: Vec::new(), by_term: FxHashMap::default(), powers: FxHashMap::default() }
    }

    /// The contexts, with as many powers as there are counters.
    pub(super) fn into_contexts(self, counters: usize) -> Vec<Context> {
        let mut contexts: Vec<Context> = self.contexts.into_iter().map(|context| context.declared).collect();
        contexts.iter_mut().for_each(|context| context.powers.truncate(counters));
        contexts
    }

    /// `term` is ground, but may hold powers.
    pub(super) fn count(&mut self, term: &Term) -> Counted {
        let mut counts = Vec::new();
        Counted { shape: self.shape(term, &mut counts), counts }
    }

    fn shape(&mut self, mut term: &Term, counts: &mut Vec<Sum>) -> Term {
        let Some((context, _)) = self.layer(term) else {
            return term.with_args(term.args().iter().map(|arg| self.shape(arg, counts)).collect());
        };
        let mut count = Sum::default();
        while let Some((_, counter)) = self.layer(term).filter(|layer| layer.0 == context) {
            count.constant += usize::from(counter.is_none());
            count.counters.extend(counter);
            term = &term.args()[term.args().len() - 1];
        }
        counts.push(count);
        Term::app(self.contexts[context].declared.powers[0].clone(), vec![self.shape(term, counts)])
    }

    /// The context at the top of `term`, with the counter if it is a power. Each unary symbol is a context, and so
    /// is a constructor whose other arguments are small data, as in a list of equal elements.
    fn layer(&mut self, term: &Term) -> Option<(usize, Option<Counter>)> {
        let (root, (_, others)) = (term.root()?, term.args().split_last()?);
        if let Some(&(context, counter)) = self.powers.get(root) {
            return Some((context, Some(counter)));
        }
        let is_constructor = |symbol: &Symbol| !self.rules.defines(symbol) && !self.powers.contains_key(symbol);
        let is_data = |term: &Term| term.size() <= 2 && term.subterms().filter_map(Term::root).all(is_constructor);
        if !(others.is_empty() || is_constructor(root) && others.iter().all(is_data)) {
            return None;
        }
        let context = term.with_args([others, &[Term::var(Var(0))]].concat());
        let index = self.by_term.get(&context).copied();
        Some((index.unwrap_or_else(|| self.add_context(context)), None))
    }

    fn add_context(&mut self, term: Term) -> usize {
        let index = self.contexts.len();
        self.by_term.insert(term.clone(), index);
        let is_taken = |symbol: &Symbol| self.rules.defines(symbol) || self.powers.contains_key(symbol);
        let context = CountedContext::new(term, &format!("C{index}"), MOST_PERIODS, is_taken);
        self.powers.extend(context.declared.powers.iter().cloned().zip((0..).map(|counter| (index, Counter(counter)))));
        self.contexts.push(context);
        index
    }

    /// The term in the kernel's standard form.
    pub(super) fn standard(&self, counted: &Counted) -> Term {
        let written = self.write(&counted.shape, &mut counted.counts.iter(), Place::Elsewhere, &mut Vec::new());
        written.expect("only a pattern leaves no room for a power")
    }

    /// Writes each run with its powers as deep as they can be without standing in the pattern of the step, and
    /// extends `position` to the redex. If the pattern spans a whole run, the error is a counter to split on.
    pub(super) fn write(
        &self,
        shape: &Term,
        counts: &mut std::slice::Iter<Sum>,
        place: Place,
        position: &mut Vec<usize>,
    ) -> Result<Term, Counter> {
        let Some(&(context, _)) = shape.root().and_then(|root| self.powers.get(root)) else {
            let mut args = Vec::new();
            for (index, arg) in shape.args().iter().enumerate() {
                position.extend(place.argument(index).is_on_the_way().then_some(index));
                args.push(self.write(arg, counts, place.argument(index), position)?);
            }
            return Ok(shape.with_args(args));
        };
        let context = &self.contexts[context];
        let Sum { constant, counters } = counts.next().expect("each run has a count");
        let hole = context.hole()[0];
        let mut places = vec![place];
        (0..*constant).for_each(|above| places.push(places[above].argument(hole)));
        let room = places.iter().rposition(|place| !matches!(place, Place::InPattern(_)));
        if let (None, Some(&counter)) = (room, counters.first()) {
            return Err(counter);
        }
        for (depth, _) in places.iter().enumerate().filter(|(_, place)| place.is_on_the_way()) {
            position.extend((depth > 0).then_some(hole));
            position.extend(counters.iter().filter(|_| room == Some(depth)).map(|_| 0));
        }
        let mut counters = counters.clone();
        counters.sort_unstable();
        let mut term = self.write(&shape.args()[0], counts, places[*constant], position)?;
        for depth in (0..=*constant).rev() {
            for counter in counters.iter().rev().filter(|_| room == Some(depth)) {
                term = Term::app(context.declared.powers[counter.0].clone(), vec![term]);
            }
            if depth > 0 {
                term = context.copies(1, term);
            }
        }
        Ok(term)
    }
}
