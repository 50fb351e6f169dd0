//! Terms, rules, ADPs and pairs as formulas.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use surely_kernel::base::hash::{Map, Set};
use surely_kernel::base::ids::{Counter, PairId, RuleId};
use surely_kernel::estimates::Pair;
use surely_kernel::goals::AdpProblem;
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Symbol, Term, Var, View};

use super::document::Row;
use super::inline::{Span, Text};
use super::names;

/// The most symbols that are shown of one term, and of all branches of a rule.
const MAX_SYMBOLS: usize = 300;
/// From this length on, a tower of one unary symbol is written as a power.
const LEAST_TOWER: usize = 5;
const VARIABLES: [&str; 5] = ["x", "y", "z", "u", "v"];
const COUNTERS: [&str; 3] = ["n", "m", "k"];

/// The names of one document. No variable gets the name of a symbol.
#[derive(Default)]
pub(super) struct Notation {
    symbols: Set<String>,
    /// The user's names for the variables of each left side, so that pairs and ADPs inherit them.
    own_names: Map<Term, Vec<String>>,
    /// The symbols of a witness that stand for iterated contexts.
    pub powers: Map<Symbol, (Term, Counter)>,
    used_variables: RefCell<BTreeSet<String>>,
    pub has_towers: Cell<bool>,
    pub has_elisions: Cell<bool>,
}

/// What to point out in a term.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks<'a> {
    /// The annotated positions, in order.
    pub annotated: &'a [&'a [usize]],
    pub focus: Option<&'a [usize]>,
}

/// The variables of a term, by the left side that binds them. Without one, they get names from a fixed list.
pub(super) type Binder<'a> = Option<&'a Term>;

impl Notation {
    /// `other_symbols` are those that the certificate introduces.
    pub fn new<'a>(rules: &'a RuleSet, other_symbols: impl IntoIterator<Item = &'a Symbol>) -> Self {
        let sides = rules.iter().flat_map(|(_, rule)| rule.right_sides().chain([rule.lhs()]));
        let distinct: Set<&Symbol> =
            sides.flat_map(Term::subterms).filter_map(Term::root).chain(other_symbols).collect();
        let symbols: Set<String> = distinct.into_iter().map(|symbol| symbol.name().to_owned()).collect();
        let mut own_names = Map::default();
        for (_, rule) in rules.iter().rev() {
            let count = rule.right_sides().map(Term::variable_bound).fold(rule.lhs().variable_bound(), u32::max);
            let name = |var| rule.variable_name(Var(var)).filter(|name| !symbols.contains(*name));
            let spelled = (0..count).map(|var| Some(names::spelled(name(var)?).into_owned()));
            own_names.extend(spelled.collect::<Option<Vec<String>>>().map(|names| (rule.lhs().clone(), names)));
        }
        Self { symbols, own_names, ..Self::default() }
    }

    /// Gives the variables of the start term the user's names, unless one of them is a symbol's.
    pub fn name_variables(&mut self, term: &Term, variables: &[String]) {
        if !variables.iter().any(|name| self.symbols.contains(name)) {
            let spelled = variables.iter().map(|name| names::spelled(name).into_owned()).collect();
            self.own_names.insert(term.clone(), spelled);
        }
    }

    /// The names of the variables that were written so far.
    pub fn used_variables(&self) -> BTreeSet<String> {
        self.used_variables.take()
    }

    fn named(&self, name: String) -> Span {
        if !self.used_variables.borrow().contains(&name) {
            self.used_variables.borrow_mut().insert(name.clone());
        }
        Span::Variable(name)
    }

    fn fresh_name(&self, list: &[&str], index: usize, taken: &[String]) -> String {
        let mut name = list.get(index).map_or_else(|| format!("{}{index}", list[0]), |name| (*name).to_owned());
        while self.symbols.contains(&name) || taken.contains(&name) {
            name.push('\'');
        }
        name
    }

    fn names_of(&self, binder: Binder) -> &[String] {
        binder.and_then(|lhs| self.own_names.get(lhs)).map_or(&[], Vec::as_slice)
    }

    fn variable_among(&self, index: usize, names: &[String]) -> Span {
        self.named(names.get(index).cloned().unwrap_or_else(|| self.fresh_name(&VARIABLES, index, names)))
    }

    pub fn variable(&self, index: usize, binder: Binder) -> Span {
        self.variable_among(index, self.names_of(binder))
    }

    pub fn counter(&self, counter: Counter) -> Span {
        Span::Variable(self.fresh_name(&COUNTERS, counter.0, &[]))
    }

    pub fn term(&self, term: &Term, binder: Binder) -> Text {
        self.marked(term, binder, Marks::default())
    }

    /// The term with an annotation at its root.
    pub fn annotated(&self, term: &Term, binder: Binder) -> Text {
        self.marked(term, binder, Marks { annotated: &[&[]], focus: None })
    }

    pub fn marked(&self, term: &Term, binder: Binder, marks: Marks) -> Text {
        let mut text = Text::default();
        Walk::new(self, self.names_of(binder), marks).term(term, &mut text);
        text
    }

    /// The symbol applied to variables, which have no binder.
    pub fn generic(&self, symbol: &Symbol, annotated: bool) -> Text {
        let shown = symbol.arity().min(MAX_SYMBOLS);
        let arguments = Text::joined((0..shown).map(|index| self.variable(index, None)), "$, $");
        let arguments =
            (shown > 0).then(|| text!["$($", arguments, (shown < symbol.arity()).then_some("$, …$"), "$)$"]);
        text![symbol, annotated.then_some(Span::Annotation), arguments]
    }

    pub fn rule(&self, id: RuleId, rule: &Rule) -> Row {
        self.row(id, rule, |_| Vec::new())
    }

    /// `rule` must be the ADP with this number.
    pub fn adp(&self, problem: &AdpProblem, id: RuleId, rule: &Rule) -> Row {
        let row = self.row(id, rule, |branch| positions(problem, id, branch));
        if problem.flagged().contains(id) { row } else { row.noted("flag false") }
    }

    fn row<'a>(&self, id: RuleId, rule: &Rule, annotated: impl Fn(usize) -> Vec<&'a [usize]>) -> Row {
        let (names, mut right, mut budget) = (self.names_of(Some(rule.lhs())), Text::default(), MAX_SYMBOLS);
        for (index, branch) in rule.branches().iter().enumerate() {
            if !rule.is_sure() {
                right.push(if index == 0 { "${$" } else { "$, $" });
                if budget == 0 {
                    self.elide(&mut right);
                    break;
                }
                right.push(text![&branch.probability, "$: $"]);
            }
            let annotated = annotated(index);
            let mut walk = Walk { budget, ..Walk::new(self, names, Marks { annotated: &annotated, focus: None }) };
            walk.term(&branch.rhs, &mut right);
            budget = walk.budget;
        }
        right.push((!rule.is_sure()).then_some("$}$"));
        Row::new(self.term(rule.lhs(), Some(rule.lhs())), "→", right).labelled(id)
    }

    pub fn pair(&self, id: PairId, Pair { lhs, rhs }: &Pair) -> Row {
        Row::new(self.annotated(lhs, Some(lhs)), "→", self.annotated(rhs, Some(lhs))).labelled(id)
    }

    pub fn elide(&self, out: &mut Text) {
        self.has_elisions.set(true);
        out.push(Span::Math("…"));
    }
}

/// The annotated positions of a branch.
pub(super) fn positions(problem: &AdpProblem, adp: RuleId, branch: usize) -> Vec<&[usize]> {
    problem.annotations_in(adp, branch).iter().take(MAX_SYMBOLS).map(|mark| mark.position.0.as_slice()).collect()
}

/// Writes one term, in preorder. Its depth of recursion is bounded by the budget.
struct Walk<'a> {
    notation: &'a Notation,
    names: &'a [String],
    marks: Marks<'a>,
    path: Vec<usize>,
    budget: usize,
    /// Whether the term is a context, whose variable is the hole.
    is_context: bool,
}

impl<'a> Walk<'a> {
    fn new(notation: &'a Notation, names: &'a [String], marks: Marks<'a>) -> Self {
        Self { notation, names, marks, path: Vec::new(), budget: MAX_SYMBOLS, is_context: false }
    }

    fn is_annotated(&self) -> bool {
        self.marks.annotated.first() == Some(&self.path.as_slice())
    }

    fn is_focused(&self) -> bool {
        self.marks.focus == Some(self.path.as_slice())
    }

    fn term(&mut self, term: &Term, out: &mut Text) {
        if self.is_focused() {
            let mut inner = Text::default();
            self.marks.focus = None;
            self.term(term, &mut inner);
            return out.push(Span::Focus(inner));
        }
        if self.budget == 0 {
            return self.notation.elide(out);
        }
        self.budget -= 1;
        match term.view() {
            View::Var(_) if self.is_context => out.push(Span::Math("□")),
            View::Var(var) => out.push(self.notation.variable_among(var.0 as usize, self.names)),
            View::App(symbol, _) => self.application(symbol, term, out),
        }
    }

    fn application(&mut self, symbol: &Symbol, mut term: &Term, out: &mut Text) {
        let depth = self.path.len();
        if let Some((context, counter)) = self.notation.powers.get(symbol) {
            self.context(context, out);
            out.push(Span::Exponent(text![self.notation.counter(*counter)]));
        } else if self.is_annotated() {
            self.marks.annotated = &self.marks.annotated[1..];
            out.push(text![symbol, Span::Annotation]);
        } else {
            out.push(symbol);
            let (height, lowest) = self.tower(term);
            if height >= LEAST_TOWER {
                self.notation.has_towers.set(true);
                out.push(Span::Exponent(text![height]));
                term = lowest;
            } else {
                self.path.truncate(depth);
            }
        }
        self.arguments(term.args(), out);
        self.path.truncate(depth);
    }

    /// Descends through the unmarked occurrences of a unary root, and gives their number and the lowest.
    fn tower<'t>(&mut self, mut term: &'t Term) -> (usize, &'t Term) {
        let mut height = 1;
        while let [below] = term.args()
            && below.root() == term.root()
        {
            self.path.push(0);
            if self.is_annotated() || self.is_focused() {
                self.path.pop();
                break;
            }
            (height, term) = (height + 1, below);
        }
        (height, term)
    }

    fn arguments(&mut self, args: &[Term], out: &mut Text) {
        for (index, arg) in args.iter().enumerate() {
            out.push(Span::Math(if index == 0 { "(" } else { ", " }));
            let is_last_shown = self.budget == 0;
            self.path.push(index);
            self.term(arg, out);
            self.path.pop();
            if is_last_shown {
                break;
            }
        }
        out.push((!args.is_empty()).then_some(Span::Math(")")));
    }

    /// `s` for the context `s(□)`, and any other context in square brackets.
    fn context(&mut self, context: &Term, out: &mut Text) {
        if let (Some(symbol), 2) = (context.root(), context.size()) {
            return out.push(symbol);
        }
        let mut walk =
            Walk { is_context: true, budget: self.budget, ..Walk::new(self.notation, &[], Marks::default()) };
        out.push("$[$");
        walk.term(context, out);
        out.push("$]$");
        self.budget = walk.budget;
    }
}
