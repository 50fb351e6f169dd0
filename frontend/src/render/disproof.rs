//! A NO: the start term, the scheduler's moves, and how likely they are to go on forever.

use num_traits::{One, Zero};
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::ids::{Counter, PatternId, ResultId};
use surely_kernel::rules::witnesses::witness::{CheckedCase, CheckedPattern, CheckedResult, Disproof};
use surely_kernel::schedulers::{Bound, Family, Move, Sum, Tree};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Position, Term};
use surely_kernel::{Statement, Strategy};

use super::document::{Block, Fork, Node, Section};
use super::formulas;
use super::inline::{Span, Text};
use super::notation::{Marks, Notation};
use super::writer::Writer;

const MAX_PATTERNS: usize = 100;
const MAX_CASES: usize = 30;
/// The most terms that are shown of one tree.
const MAX_NODES: usize = 200;

/// A witness may bring constants of its own, and powers.
pub(super) fn notation(rules: &RuleSet, disproof: &Disproof) -> Notation {
    let cases = disproof.patterns.iter().flat_map(|pattern| &pattern.cases);
    let nodes = cases.map(|case| &case.tree).chain([&disproof.tree]).flat_map(|tree| &tree.nodes);
    let bound_terms = nodes.flat_map(|node| match &node.action {
        Move::Rewrite { bindings, .. } => bindings.as_slice(),
        _ => &[],
    });
    let terms = (disproof.patterns.iter().map(|pattern| &pattern.term))
        .chain(disproof.contexts.iter().map(|context| &context.term))
        .chain(disproof.patterns.iter().flat_map(|pattern| &pattern.results).map(|result| &result.term))
        .chain(disproof.families.iter().flat_map(|family| [&family.first, &family.next]))
        .chain(bound_terms.map(|(_, term)| term))
        .chain([&disproof.start]);
    let mut notation = Notation::new(rules, terms.flat_map(Term::subterms).filter_map(Term::root));
    for context in &disproof.contexts {
        let powers = context.powers.iter().zip((0..).map(Counter));
        notation.powers.extend(powers.map(|(symbol, counter)| (symbol.clone(), (context.term.clone(), counter))));
    }
    notation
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
        if patterns.iter().any(|pattern| pattern.term.variable_bound() > 0) {
            plan.push(match self.statement.strategy {
                Strategy::Innermost => " A variable stands for any normal form.",
                _ => " A variable stands for any term.",
            });
        }
        if contexts.iter().any(|context| context.term.size() > 2) {
            plan.push(" A context in square brackets has the hole $□$, and is applied as often as its exponent says.");
        } else if !contexts.is_empty() {
            plan.push(" A symbol is applied as often as its exponent says.");
        }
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
        let condition = |(counter, sum): (usize, &Sum)| {
            let name = self.notation.counter(Counter(counter));
            match (sum.counters.is_empty(), sum.constant) {
                (true, value) => Some(text![name, "$ = $", value]),
                (false, 0) => None,
                (false, _) => Some(text![self.sum(sum), " in place of ", name]),
            }
        };
        let case = is_split.then(|| text!["For ", Text::list(counters.iter().enumerate().filter_map(condition))]);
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
    fn outcomes(&self, id: PatternId) -> impl Iterator<Item = &Bound> {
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
                for (&next, bound) in node.next.iter().zip(self.outcomes(*pattern).collect::<Vec<_>>()).rev() {
                    let (factor, mut factors) = (self.bound_at(bound, Some(counters)), factors.clone());
                    let factor = if bound.summands().count() > 1 { text!["$($", factor, "$)$"] } else { factor };
                    factors.extend((!is_certain(bound)).then_some(factor));
                    pending.push((next, probability.clone(), factors));
                }
                continue;
            }
            for (&next, share) in node.next.iter().zip(self.shares(&node.action)).rev() {
                pending.push((next, &probability * share, factors.clone()));
            }
            if node.action == *last {
                leaves.push((probability, formulas::operands(self.notation, factors, "$·$")));
            }
        }
        let summands = leaves.iter().map(|(probability, product)| (probability, product.clone()));
        Some(text![formulas::sum(self.notation, summands), "$ = $"])
    }

    /// The probability of each node that follows a move.
    fn shares(&self, action: &Move) -> Vec<Rational> {
        let rule = match action {
            Move::Rewrite { rule, .. } => self.statement.system.rules().get(*rule).ok(),
            _ => None,
        };
        rule.map_or(vec![Rational::one()], |rule| {
            rule.branches().iter().map(|branch| branch.probability.clone()).collect()
        })
    }

    /// The probability of each branch of a step, or the bound of each outcome of a call.
    fn weights(&self, action: &Move) -> Vec<Text> {
        match action {
            Move::Call { pattern, counters, .. } => {
                self.outcomes(*pattern).map(|bound| text!["$≤ $", self.bound_at(bound, Some(counters))]).collect()
            }
            _ => self.shares(action).iter().map(|share| text![share]).collect(),
        }
    }

    fn show(&self, out: &mut Writer, tree: &Tree) {
        let (mut nodes, mut pending) = (Vec::new(), vec![(0, 0, None)]);
        while nodes.len() < MAX_NODES
            && let Some((index, depth, branch)) = pending.pop()
        {
            let node = &tree.nodes[index];
            let goes_on = node.next.iter().any(|&next| !matches!(tree.nodes[next].action, Move::End {}));
            if node.next.len() > 1 {
                for (place, (&next, probability)) in node.next.iter().zip(self.weights(&node.action)).enumerate().rev()
                {
                    let fork = Fork { probability, is_last: place + 1 == node.next.len() };
                    pending.push((next, depth + 1, Some(fork)));
                }
            } else if goes_on || !matches!(node.action, Move::Call { .. }) {
                pending.extend(node.next.iter().map(|&next| (next, depth, None)));
            }
            let (focus, action) = self.action(&node.action, goes_on);
            let focus = focus.map(|position| position.0.as_slice()).filter(|position| !position.is_empty());
            let term = self.notation.marked(&node.term, None, Marks { annotated: &[], focus });
            nodes.push(Node { depth, branch, term, action });
        }
        out.blocks.push(Block::Tree(nodes));
        if !pending.is_empty() {
            out.say(text!["The tree has ", tree.nodes.len(), " nodes. The rest are not shown."]);
        }
    }

    /// The subterm that a move is about, and the move in words.
    fn action<'m>(&self, action: &'m Move, goes_on: bool) -> (Option<&'m Position>, Text) {
        match action {
            Move::Rewrite { position, rule, .. } => (Some(position), text!["rewrite with ", *rule]),
            Move::Call { position, pattern, counters } => {
                let CheckedPattern { bound, results, .. } = &self.disproof.patterns[pattern.0];
                let with = (!counters.is_empty()).then(|| text![" with ", self.assignment(counters)]);
                if !results.is_empty() {
                    return (Some(position), text!["pattern ", pattern.0, with, goes_on.then_some(", which may give")]);
                }
                let chance = (!is_zero(bound)).then(|| text![", bound ", self.bound_at(bound, Some(counters))]);
                (Some(position), text!["pattern ", pattern.0, with, chance, goes_on.then_some("; if it stops:")])
            }
            Move::Evaluate { position } => (Some(position), text!["evaluate in any way; if that stops:"]),
            Move::Regroup { .. } => (None, text!["is the same term as"]),
            Move::End {} => (None, text!["may stop"]),
            Move::Return { .. } => (None, text!["is returned"]),
        }
    }

    fn assignment(&self, sums: &[Sum]) -> Text {
        let assign = |(counter, sum)| text![self.notation.counter(Counter(counter)), "$ := $", self.sum(sum)];
        formulas::operands(self.notation, sums.iter().enumerate().map(assign), "$, $")
    }

    fn sum(&self, Sum { constant, counters }: &Sum) -> Text {
        let constant = (*constant > 0 || counters.is_empty()).then(|| text![*constant]);
        let counters = counters.iter().map(|&counter| text![self.notation.counter(counter)]);
        formulas::operands(self.notation, counters.chain(constant), "$ + $")
    }

    fn bound(&self, bound: &Bound) -> Text {
        self.bound_at(bound, None)
    }

    /// The bound with a sum in the place of each counter.
    fn bound_at(&self, bound: &Bound, sums: Option<&[Sum]>) -> Text {
        let power = |(counter, base): (usize, &Rational)| {
            let exponent = match sums.and_then(|sums| sums.get(counter)) {
                Some(sum) => self.sum(sum),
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

fn is_zero(bound: &Bound) -> bool {
    bound.summands().all(|(factor, _)| factor.is_zero())
}

fn is_certain(bound: &Bound) -> bool {
    let summands: Vec<_> = bound.summands().collect();
    matches!(summands[..], [(factor, bases)] if factor.is_one() && bases.iter().all(One::is_one))
}
