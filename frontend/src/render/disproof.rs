//! A NO: the start term, the scheduler's moves, and how likely they are to go on forever.

use num_traits::{One, Zero};
use surely_kernel::Statement;
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::ids::{Counter, PatternId, ResultId};
use surely_kernel::rules::witnesses::witness::{CheckedCase, CheckedPattern, CheckedResult, Disproof};
use surely_kernel::schedulers::{Bound, Family, Move, Sum, Tree};
use surely_kernel::terms::Term;

use super::document::Section;
use super::formulas;
use super::inline::{Span, Text};
use super::notation::Notation;
use super::trees::{self, Calls, MAX_CASES, MAX_NODES, MAX_PATTERNS};
use super::writer::Writer;

/// The terms in which a witness may bring symbols of its own.
pub(super) fn terms(disproof: &Disproof) -> impl Iterator<Item = &Term> {
    let cases = disproof.patterns.iter().flat_map(|pattern| &pattern.cases);
    (disproof.patterns.iter().map(|pattern| &pattern.term))
        .chain(disproof.contexts.iter().map(|context| &context.term))
        .chain(disproof.patterns.iter().flat_map(|pattern| &pattern.results).map(|result| &result.term))
        .chain(disproof.families.iter().flat_map(|family| [&family.first, &family.next]))
        .chain(cases.map(|case| &case.tree).chain([&disproof.tree]).flat_map(trees::bound_terms))
        .chain([&disproof.start])
}

pub(super) fn claim(notation: &Notation, disproof: &Disproof, is_classical: bool) -> Text {
    let chance = match disproof.survival.is_one() {
        true if is_classical => Text::default(),
        true => text![" with probability ", 1],
        false => text![" with probability at least ", &disproof.survival, approximately(&disproof.survival)],
    };
    text![
        "Under the scheduler below, the start term ",
        notation.term(&disproof.start, None),
        " runs forever",
        chance,
        "."
    ]
}

/// A round number below a probability whose fraction is hard to read.
fn approximately(probability: &Rational) -> Option<Text> {
    const READABLE_BITS: u64 = 10;
    if probability.denom().bits() <= READABLE_BITS || probability.numer().is_one() {
        return None;
    }
    let per_mille = (probability * Rational::from_integer(1000.into())).to_integer();
    if !per_mille.is_zero() {
        return Some(text![" (about ", Span::Integer(format!("0.{per_mille:03}")), ")"]);
    }
    let digits = probability.recip().to_integer().to_string().len();
    Some(text![" (more than ", 10, Span::Exponent(text!["$−$", digits]), ")"])
}

pub(super) fn sections(notation: &Notation, statement: &Statement, disproof: &Disproof) -> Vec<Section> {
    let is_loop = disproof.patterns.iter().all(|pattern| is_zero(&pattern.bound) && pattern.results.is_empty());
    let scheduler = Scheduler { notation, statement, disproof, is_loop };
    let mut sections = vec![scheduler.start()];
    for (id, pattern) in (0..).map(PatternId).zip(&disproof.patterns).take(MAX_PATTERNS) {
        sections.push(scheduler.pattern(id, pattern));
    }
    sections
}

struct Scheduler<'a> {
    notation: &'a Notation,
    statement: &'a Statement,
    disproof: &'a Disproof,
    /// Whether no pattern ever stops, so that no arithmetic is needed.
    is_loop: bool,
}

impl Scheduler<'_> {
    fn start(&self) -> Section {
        let Disproof { patterns, contexts, families, tree, survival, .. } = self.disproof;
        let mut out = Writer::new(self.notation);
        let mut plan = text![
            "The scheduler steers towards the patterns below. For each, it has moves that take at least one step and \
             lead to patterns again",
            match self.is_loop {
                true => " in every branch, so it never runs out of steps.",
                false => {
                    ", and a bound on the probability of stopping. By induction on the number of rounds, all bounds \
                     hold if each is at least what its moves give."
                }
            }
        ];
        let has_variables = patterns.iter().any(|pattern| pattern.term.variable_bound() > 0);
        plan.push(trees::legend(has_variables, self.statement.strategy, contexts));
        if patterns.iter().any(|pattern| !pattern.results.is_empty()) {
            plan.push(
                " A pattern may also return a result, with a bound of its own. Its caller then goes on with that.",
            );
        }
        out.say(plan);
        for family in families {
            self.family(&mut out, family);
        }
        self.show(&mut out, tree);
        if !survival.is_one() {
            out.say(text![
                "So the start term stops with probability at most ",
                self.bound(&tree.value),
                ", and runs forever with probability at least ",
                survival,
                "."
            ]);
        }
        if patterns.len() > MAX_PATTERNS {
            out.say(text!["Only the first ", MAX_PATTERNS, " of the ", patterns.len(), " patterns are shown."]);
        }
        Section { depth: 0, heading: text!["From the start term"], blocks: out.blocks }
    }

    fn family(&self, out: &mut Writer, Family { members, first, next }: &Family) {
        let Some((own, others)) = members.split_first() else { return };
        let (index, term) = (self.notation.counter(Counter(0)), |term| self.notation.term(term, None));
        let at_other_counters = others.iter().zip((1..).map(Counter)).map(|(member, counter)| {
            text![" ", member, " is the same term for the index ", self.notation.counter(counter), "."]
        });
        out.say(text![
            "The term ",
            own,
            " is ",
            term(first),
            " for ",
            index.clone(),
            "$ = 0$. For ",
            index,
            "$ + 1$ it is ",
            term(next),
            ".",
            Text::joined(at_other_counters, "")
        ]);
    }

    fn pattern(&self, id: PatternId, pattern: &CheckedPattern) -> Section {
        let mut out = Writer::new(self.notation);
        for CheckedResult { term, bound } in pattern.results.iter().take(MAX_CASES) {
            out.say(text![
                "It returns ",
                self.notation.term(term, None),
                " with probability at most ",
                self.bound(bound),
                "."
            ]);
        }
        let otherwise = (!pattern.results.is_empty()).then_some(" in another way");
        out.say(match is_zero(&pattern.bound) {
            true => text!["It never stops", otherwise, "."],
            false => text!["It stops", otherwise, " with probability at most ", self.bound(&pattern.bound), "."],
        });
        for case in pattern.cases.iter().take(MAX_CASES) {
            self.case(&mut out, case, pattern.cases.len() > 1);
        }
        if pattern.cases.len() > MAX_CASES {
            out.say(text!["… and ", pattern.cases.len() - MAX_CASES, " more cases, not shown."]);
        }
        let heading = text!["Pattern ", id.0, ": ", self.notation.term(&pattern.term, None)];
        Section { depth: 0, heading, blocks: out.blocks }
    }

    fn case(&self, out: &mut Writer, CheckedCase { counters, bound, results, tree }: &CheckedCase, is_split: bool) {
        let case = is_split.then(|| trees::case(self.notation, counters));
        if let [only] = tree.nodes.as_slice()
            && matches!(only.action, Move::End {})
        {
            let case = case.unwrap_or_else(|| text!["For ", self.notation.term(&only.term, None)]);
            return out.say(text![case, " the bound is ", self.bound(bound), ", so there is nothing to show."]);
        }
        if let Some(case) = case {
            out.say(text![case, ":"]);
        }
        self.show(out, tree);
        let chance = |last: Move, value: &Bound, bound: &Bound| {
            let within = match value == bound {
                true => text![", which is the bound."],
                false => text![", which is within the bound ", self.bound(bound), "."],
            };
            text![" with probability at most ", self.sum_over_leaves(tree, &last), self.bound(value), within]
        };
        for (id, (result, value)) in results.iter().zip(&tree.returns).enumerate().take(MAX_CASES) {
            // A tree that flips no coin and keeps to one branch needs no sum.
            if tree.nodes.iter().any(|node| node.next.len() > 1) || !is_certain(&result.bound) {
                let chance = chance(Move::Return { result: ResultId(id) }, value, &result.bound);
                out.say(text!["These moves return ", self.notation.term(&result.term, None), chance]);
            }
        }
        if !is_zero(bound) {
            out.say(text!["These moves stop", chance(Move::End {}, &tree.value, bound)]);
        }
    }

    /// What a call may lead to: each result and its bound, and then stopping.
    fn bounds_of(&self, id: PatternId) -> impl Iterator<Item = &Bound> {
        let CheckedPattern { bound, results, .. } = &self.disproof.patterns[id.0];
        results.iter().map(|result| &result.bound).chain([bound])
    }

    /// `p·q + … = `, with a summand for each leaf whose move is `last`, if the tree is small.
    fn sum_over_leaves(&self, tree: &Tree, last: &Move) -> Option<Text> {
        if tree.nodes.len() > MAX_NODES {
            return None;
        }
        let (mut leaves, mut pending) = (Vec::new(), vec![(0, Rational::one(), Vec::new())]);
        while let Some((index, probability, factors)) = pending.pop() {
            let node = &tree.nodes[index];
            if let Move::Call { pattern, counters, .. } = &node.action {
                for (&next, bound) in node.next.iter().zip(self.bounds_of(*pattern).collect::<Vec<_>>()).rev() {
                    let (factor, mut factors) = (self.bound_at(bound, Some(counters)), factors.clone());
                    let factor = if bound.summands().count() > 1 { text!["$($", factor, "$)$"] } else { factor };
                    factors.extend((!is_certain(bound)).then_some(factor));
                    pending.push((next, probability.clone(), factors));
                }
                continue;
            }
            for (&next, share) in node.next.iter().zip(trees::shares(self.statement.system.rules(), &node.action)).rev()
            {
                pending.push((next, &probability * share, factors.clone()));
            }
            if node.action == *last {
                leaves.push((probability, formulas::operands(self.notation, factors, "$·$")));
            }
        }
        let summands = leaves.iter().map(|(probability, product)| (probability, product.clone()));
        Some(text![formulas::sum(self.notation, summands), "$ = $"])
    }

    fn show(&self, out: &mut Writer, tree: &Tree) {
        trees::show(out, self.statement.system.rules(), tree, self);
    }

    fn bound(&self, bound: &Bound) -> Text {
        self.bound_at(bound, None)
    }

    /// The bound with a sum in the place of each counter.
    fn bound_at(&self, bound: &Bound, sums: Option<&[Sum]>) -> Text {
        let power = |(counter, base): (usize, &Rational)| {
            let exponent = match sums.and_then(|sums| sums.get(counter)) {
                Some(sum) => trees::sum(self.notation, sum),
                None => text![self.notation.counter(Counter(counter))],
            };
            let is_one = sums.and_then(|sums| sums.get(counter)) == Some(&Sum { constant: 1, counters: Vec::new() });
            if is_one { text![base] } else { text!["$($", base, "$)$", Span::Exponent(exponent)] }
        };
        let product = |bases: &[Rational]| {
            formulas::operands(
                self.notation,
                bases.iter().enumerate().filter(|(_, base)| !base.is_one()).map(power),
                "$·$",
            )
        };
        formulas::sum(self.notation, bound.summands().map(|(factor, bases)| (factor, product(bases))))
    }
}

impl Calls for Scheduler<'_> {
    fn remark(&self, pattern: PatternId, counters: &[Sum], goes_on: bool) -> Text {
        let CheckedPattern { bound, results, .. } = &self.disproof.patterns[pattern.0];
        if !results.is_empty() {
            return text![goes_on.then_some(", which may give")];
        }
        let chance = (!is_zero(bound)).then(|| text![", bound ", self.bound_at(bound, Some(counters))]);
        text![chance, goes_on.then_some("; if it stops:")]
    }

    fn outcomes(&self, pattern: PatternId, counters: &[Sum]) -> Vec<Text> {
        self.bounds_of(pattern).map(|bound| text!["$≤ $", self.bound_at(bound, Some(counters))]).collect()
    }
}

fn is_zero(bound: &Bound) -> bool {
    bound.summands().all(|(factor, _)| factor.is_zero())
}

fn is_certain(bound: &Bound) -> bool {
    let summands: Vec<_> = bound.summands().collect();
    matches!(summands[..], [(factor, bases)] if factor.is_one() && bases.iter().all(One::is_one))
}
