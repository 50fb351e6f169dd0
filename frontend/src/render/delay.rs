//! A slow scheduler: the start term, the moves, and why they take so many steps.

use num_traits::One;
use surely_kernel::Statement;
use surely_kernel::arithmetic::{Factor, Rational};
use surely_kernel::base::ids::{Counter, PatternId};
use surely_kernel::limits::Work;
use surely_kernel::rules::witnesses::slow_witness::{Delay, Shown, WeighedCase, WeighedPattern};
use surely_kernel::schedulers::{Move, Sum, Tree, Weight};
use surely_kernel::terms::Term;

use super::document::Section;
use super::formulas;
use super::inline::{Span, Text};
use super::notation::Notation;
use super::trees::{self, Calls, MAX_CASES, MAX_PATTERNS};
use super::writer::Writer;

/// The terms in which a slow witness may bring symbols of its own.
pub(super) fn terms(delay: &Delay) -> impl Iterator<Item = &Term> {
    let start = if let Shown::Infinite(tree, _) = &delay.shows { Some(tree) } else { None };
    let cases = delay.patterns.iter().flat_map(|pattern| &pattern.cases);
    (delay.patterns.iter().flat_map(|pattern| [&pattern.term].into_iter().chain(&pattern.result)))
        .chain(delay.contexts.iter().map(|context| &context.term))
        .chain(cases.map(|case| &case.tree).chain(start).flat_map(trees::bound_terms))
        .chain(start.map(|tree| &tree.nodes[0].term))
}

pub(super) fn claim(notation: &Notation, delay: &Delay) -> Text {
    match &delay.shows {
        Shown::Infinite(tree, _) => text![
            "Under the scheduler below, the start term ",
            notation.term(&tree.nodes[0].term, None),
            " takes infinitely many steps on average."
        ],
        Shown::Growth(id) => {
            let WeighedPattern { term, steps, .. } = &delay.patterns[id.0];
            let (term, steps) = (notation.term(term, None), weight(notation, steps));
            text!["Under the scheduler below, each run of ", term, " takes at least ", steps, " steps."]
        }
    }
}

fn weight(notation: &Notation, weight: &Weight) -> Text {
    let counter = |number: usize| notation.counter(Counter(number));
    let product = |counters: &[Factor], bases: &[Rational]| {
        let powers = counters
            .chunk_by(|a, b| a == b)
            .map(|equal| text![counter(equal[0].0), (equal.len() > 1).then(|| Span::Exponent(text![equal.len()]))]);
        let exponentials = bases.iter().enumerate().filter(|(_, base)| !base.is_one()).map(|(number, base)| {
            let base = if base.is_integer() { text![base] } else { text!["$($", base, "$)$"] };
            text![base, Span::Exponent(text![counter(number)])]
        });
        formulas::operands(notation, exponentials.chain(powers), "$·$")
    };
    let mut summands: Vec<_> = weight.summands().collect();
    summands.sort_by_key(|&(_, counters, bases)| std::cmp::Reverse((bases, counters.len())));
    formulas::sum(notation, summands.into_iter().map(|(factor, counters, bases)| (factor, product(counters, bases))))
}

pub(super) fn sections(notation: &Notation, statement: &Statement, delay: &Delay) -> Vec<Section> {
    let scheduler = Scheduler { notation, statement, delay };
    let patterns = (0..).map(PatternId).zip(&delay.patterns).take(MAX_PATTERNS);
    [scheduler.start()].into_iter().chain(patterns.map(|(id, pattern)| scheduler.pattern(id, pattern))).collect()
}

struct Scheduler<'a> {
    notation: &'a Notation,
    statement: &'a Statement,
    delay: &'a Delay,
}

impl Scheduler<'_> {
    fn start(&self) -> Section {
        let Delay { contexts, patterns, shows } = self.delay;
        let mut out = Writer::new(self.notation);
        let has_variables = patterns.iter().any(|pattern| pattern.term.variable_bound() > 0);
        out.say(text![
            "The scheduler steers towards the patterns below. Each claims a least number of steps for all its runs. \
             That holds by induction, since each branch of its moves takes as many steps, with those of the patterns \
             that it leads to.",
            trees::legend(has_variables, self.statement.strategy, contexts)
        ]);
        let heading = match shows {
            Shown::Infinite(tree, mass) => {
                self.divergence(&mut out, tree, mass);
                text!["Why the mean is infinite"]
            }
            Shown::Growth(id) => {
                out.say(text![
                    "The instances of pattern ",
                    id.0,
                    " are start terms, of a size linear in its counters."
                ]);
                text!["Why the runtime grows at least so fast"]
            }
        };
        if patterns.len() > MAX_PATTERNS {
            out.say(text!["Only the first ", MAX_PATTERNS, " of the ", patterns.len(), " patterns are shown."]);
        }
        Section { depth: 0, heading, blocks: out.blocks }
    }

    fn divergence(&self, out: &mut Writer, tree: &Tree, mass: &Weight) {
        out.say(text![
            "A part of these steps is the mass of the pattern. On average, the moves of a pattern hand on at least its \
             mass to the patterns that they lead to."
        ]);
        trees::show(out, self.statement.system.rules(), tree, self);
        out.say(text![
            "So the start term leads to the mass ",
            weight(self.notation, mass),
            ". However many rounds have been played, on average at least that much mass is left, and so at least that \
             many steps are still to come. If the expected number of steps were finite, the steps still to come would \
             tend to $0$."
        ]);
    }

    fn pattern(&self, id: PatternId, pattern: &WeighedPattern) -> Section {
        let (notation, mut out) = (self.notation, Writer::new(self.notation));
        let mass = has_mass(pattern).then(|| text![" Its mass is ", weight(notation, &pattern.mass), "."]);
        out.say(text!["The least number of steps of a run is ", weight(notation, &pattern.steps), ".", mass]);
        if let Some(term) = &pattern.result {
            out.say(text!["A run that ends returns ", notation.term(term, None), "."]);
        }
        for case in pattern.cases.iter().take(MAX_CASES) {
            self.case(&mut out, pattern, case);
        }
        if pattern.cases.len() > MAX_CASES {
            out.say(text!["… and ", pattern.cases.len() - MAX_CASES, " more cases, not shown."]);
        }
        Section {
            depth: 0,
            heading: text!["Pattern ", id.0, ": ", notation.term(&pattern.term, None)],
            blocks: out.blocks,
        }
    }

    fn case(
        &self,
        out: &mut Writer,
        pattern: &WeighedPattern,
        WeighedCase { counters, tree, passed_on }: &WeighedCase,
    ) {
        let case = (pattern.cases.len() > 1).then(|| trees::case(self.notation, counters));
        if let ([only], Some(case)) = (tree.nodes.as_slice(), &case)
            && matches!(only.action, Move::End {})
        {
            return out.say(text![case.clone(), " no step is claimed, so there is nothing to show."]);
        }
        if let Some(case) = case {
            out.say(text![case, ":"]);
        }
        trees::show(out, self.statement.system.rules(), tree, self);
        if let Some(own) = self.at(&pattern.mass, counters).filter(|_| has_mass(pattern)) {
            let passed_on = weight(self.notation, passed_on);
            out.say(text!["On average these moves hand on the mass ", passed_on, ", which is at least ", own, "."]);
        }
    }

    fn at(&self, general: &Weight, sums: &[Sum]) -> Option<Text> {
        let counters = sums.iter().flat_map(|sum| &sum.counters).map(|counter| counter.0 + 1).max().unwrap_or(0);
        Some(weight(self.notation, &general.at(sums, counters, &Work::default()).ok()?))
    }
}

impl Calls for Scheduler<'_> {
    fn remark(&self, pattern: PatternId, counters: &[Sum], goes_on: bool) -> Text {
        let pattern = &self.delay.patterns[pattern.0];
        let steps = self.at(&pattern.steps, counters).map(|steps| text![", steps $≥$ ", steps]);
        let mass = self.at(&pattern.mass, counters).filter(|_| has_mass(pattern)).map(|mass| text![", mass ", mass]);
        text![steps, mass, goes_on.then_some("; if it ends:")]
    }

    /// A call of a slow pattern has one outcome.
    fn outcomes(&self, _: PatternId, _: &[Sum]) -> Vec<Text> {
        Vec::new()
    }
}

fn has_mass(pattern: &WeighedPattern) -> bool {
    pattern.mass.summands().next().is_some()
}
