//! Random systems, and small edits to systems.

use surely::Problem;
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::ids::RuleId;
use surely_kernel::statement::{Branch, Rule, RuleSet};
use surely_kernel::terms::{Position, Renumbering, Symbol, Term, Var, matches};
use surely_kernel::{Property, StartTerms, Statement, Strategy, System};

use super::dice::Dice;

/// A statement that can be edited. The weights of a rule need not sum to 1.
#[derive(Clone)]
pub(super) struct Draft {
    pub rules: Vec<(Term, Vec<(Rational, Term)>)>,
    pub strategy: Strategy,
    pub start: StartTerms,
}

/// The statement as a file, for the report of a finding.
pub(super) fn show(statement: &Statement) -> String {
    let from = statement.from.as_ref().map(|term| format!(" from {term:?}")).unwrap_or_default();
    format!("{}{}{from}\n", Problem::from(statement.clone()).to_wst().text(), statement.property.name())
}

pub(super) fn number(value: usize) -> Rational {
    Rational::from_integer(value.into())
}

pub(super) fn symbols_of(rules: &RuleSet) -> Vec<Symbol> {
    let mut symbols: Vec<&Symbol> = rules.symbols().collect();
    symbols.sort_unstable();
    symbols.dedup();
    symbols.into_iter().cloned().collect()
}

/// Each position with its subterm, in preorder.
pub(super) fn places(term: &Term) -> Vec<(Position, &Term)> {
    let (mut found, mut pending) = (Vec::new(), vec![(Position::default(), term)]);
    while let Some((position, term)) = pending.pop() {
        pending.extend(term.args().iter().enumerate().rev().map(|(index, arg)| (position.then(&[index]), arg)));
        found.push((position, term));
    }
    found
}

pub(super) fn variable_places(term: &Term) -> Vec<(Position, Var)> {
    places(term).into_iter().filter_map(|(position, inner)| Some((position, inner.as_var()?))).collect()
}

/// Each position at which a rule matches, with that rule.
pub(super) fn redexes(term: &Term, rules: &RuleSet) -> Vec<(Position, RuleId)> {
    let mut found = Vec::new();
    for (position, inner) in places(term) {
        let candidates = inner.root().into_iter().flat_map(|root| rules.with_root(root));
        let matching = candidates.filter(|(_, rule)| matches(rule.lhs(), inner).is_some());
        found.extend(matching.map(|(id, _)| (position.clone(), id)));
    }
    found
}

/// A term over `symbols` and `leaves`. Below `depth` it has only leaves and constants.
pub(super) fn random_term(dice: &mut Dice, symbols: &[Symbol], leaves: &[Term], depth: usize) -> Term {
    if dice.one_in(if depth == 0 { 1 } else { 3 })
        && !dice.one_in(4)
        && let Some(leaf) = dice.pick(leaves)
    {
        return leaf.clone();
    }
    let fitting: Vec<&Symbol> = symbols.iter().filter(|symbol| depth > 0 || symbol.arity() == 0).collect();
    let symbol = dice.pick(&fitting).map_or_else(|| Symbol::new("0", 0), |&symbol| symbol.clone());
    let args = (0..symbol.arity()).map(|_| random_term(dice, symbols, leaves, depth - 1)).collect();
    Term::app(symbol, args)
}

pub(super) fn variables(count: u32) -> Vec<Term> {
    (0..count).map(Var).map(Term::var).collect()
}

fn random_rule(
    dice: &mut Dice,
    defined: &[Symbol],
    constructors: &[Symbol],
    sure: bool,
) -> (Term, Vec<(Rational, Term)>) {
    let all = [defined, constructors].concat();
    let root = defined[dice.below(defined.len())].clone();
    let pattern = |_| {
        let (symbols, depth) = (if dice.one_in(8) { &all } else { constructors }, dice.of([0, 1, 1, 2]));
        random_term(dice, symbols, &variables(2), depth)
    };
    let mut lhs = Term::app(root.clone(), (0..root.arity()).map(pattern).collect());
    if !dice.one_in(5) {
        let mut fresh = (0..).map(Var).map(Term::var);
        lhs = lhs.map_variables(&mut |var| fresh.next().unwrap_or(Term::var(var)));
    }
    let leaves: Vec<Term> = lhs.variables().map(Term::var).chain(lhs.args().iter().cloned()).collect();
    let count = if sure { 1 } else { dice.of([1, 2, 2, 3]) };
    let branch = |_| {
        let depth = dice.of([0, 1, 2, 2, 3]);
        let rhs = if dice.one_in(3) {
            let root = defined[dice.below(defined.len())].clone();
            Term::app(root.clone(), (0..root.arity()).map(|_| random_term(dice, &all, &leaves, depth / 2)).collect())
        } else {
            random_term(dice, &all, &leaves, depth)
        };
        (number(dice.of([1, 1, 1, 2, 3])), rhs)
    };
    let branches = (0..count).map(branch).collect();
    (lhs, branches)
}

impl Draft {
    /// A few rules over a few symbols. A third of the systems have no probabilities.
    pub fn random(dice: &mut Dice) -> Self {
        let mut defined =
            [("f", 1), ("a", 0), ("g", 2), ("h", 1), ("b", 0)].map(|(name, arity)| Symbol::new(name, arity));
        dice.shuffle(&mut defined);
        let constructors = [("0", 0), ("s", 1), ("c", 2), ("1", 0)].map(|(name, arity)| Symbol::new(name, arity));
        let (defined, constructors) = (&defined[..1 + dice.below(3)], &constructors[..2 + dice.below(3)]);
        let (count, sure) = (1 + dice.below(4), dice.one_in(3));
        let rules = (0..count).map(|_| random_rule(dice, defined, constructors, sure)).collect();
        let start = if dice.one_in(8) { StartTerms::Basic } else { StartTerms::All };
        Self { rules, strategy: dice.of([Strategy::Innermost, Strategy::Full]), start }
    }

    pub fn of(statement: &Statement) -> Self {
        let weighted = |branch: &Branch| (branch.probability.clone(), branch.rhs.clone());
        let rules = statement.system.rules().iter();
        let rules = rules.map(|(_, rule)| (rule.lhs().clone(), rule.branches().iter().map(weighted).collect()));
        Self { rules: rules.collect(), strategy: statement.strategy, start: statement.start }
    }

    /// Gives `None` if an edit has left no system, or a variable that occurs only on the right.
    pub fn statement(&self) -> Option<Statement> {
        let rule = |(lhs, branches): &(Term, Vec<(Rational, Term)>)| {
            let total: Rational = branches.iter().map(|(weight, _)| weight).sum();
            let branch = |(weight, rhs): &(Rational, Term)| Branch { probability: weight / &total, rhs: rhs.clone() };
            let rule = Rule::new(lhs.clone(), branches.iter().map(branch).collect(), Vec::new()).ok();
            rule.filter(|rule| !rule.has_extra_variable())
        };
        let system = System::new(self.rules.iter().map(rule).collect::<Option<_>>()?).ok()?;
        Some(Statement::new(system, self.strategy, self.start))
    }

    /// The same system with `rename` applied to each symbol.
    pub fn renamed(&self, rename: &impl Fn(&Symbol) -> Symbol) -> Self {
        fn image(term: &Term, rename: &impl Fn(&Symbol) -> Symbol) -> Term {
            let Some(root) = term.root() else { return term.clone() };
            Term::app(rename(root), term.args().iter().map(|arg| image(arg, rename)).collect())
        }
        let mut renamed = self.clone();
        for (lhs, branches) in &mut renamed.rules {
            *lhs = image(lhs, rename);
            branches.iter_mut().for_each(|(_, rhs)| *rhs = image(rhs, rename));
        }
        renamed
    }

    /// Most edits keep the numbers of the rules and branches, so that a step for one system fits the other.
    fn edit(&mut self, dice: &mut Dice, symbols: &[Symbol]) -> Option<()> {
        let index = dice.below(self.rules.len());
        let (lhs, branches) = self.rules.get_mut(index)?;
        let (branch, leaves) = (dice.below(branches.len()), variables(lhs.variable_bound()));
        let (weight, rhs) = branches.get_mut(branch)?;
        let (position, inner) =
            dice.pick(&places(rhs)).map(|(position, inner)| (position.clone(), (*inner).clone()))?;
        let stop = Term::app(Symbol::new("stop", 0), Vec::new());
        match dice.below(17) {
            0 => self.strategy = if self.strategy == Strategy::Full { Strategy::Innermost } else { Strategy::Full },
            1 | 2 => *weight *= number(dice.of([2, 3, 9])),
            3 => *weight /= number(dice.of([2, 3, 9])),
            4 => branches.iter_mut().for_each(|(weight, _)| *weight = number(1)),
            5 | 6 => *rhs = rhs.replace(&position.0, random_term(dice, symbols, &leaves, 1))?,
            7 => *rhs = rhs.replace(&position.0, dice.pick(inner.args())?.clone())?,
            8 => *rhs = rhs.replace(&position.0, stop)?,
            9 => *rhs = rhs.replace(&position.0, random_term(dice, symbols, &[inner], 1))?,
            10 => {
                let new = if dice.one_in(2) { stop } else { random_term(dice, symbols, &leaves, 2) };
                branches.push((number(1), new));
            }
            11 => drop(branches.remove(branch)),
            12 | 13 => {
                let position = dice.pick(&places(lhs))?.0.clone();
                *lhs = lhs.replace(&position.0, random_term(dice, symbols, &variables(lhs.variable_bound() + 1), 1))?;
            }
            16 => self.start = if self.start == StartTerms::All { StartTerms::Basic } else { StartTerms::All },
            14 => *lhs = Term::app(Symbol::new(&format!("idle{index}"), lhs.args().len()), lhs.args().to_vec()),
            _ => {
                let rule = (lhs.clone(), vec![(number(1), random_term(dice, symbols, &leaves, 2))]);
                self.rules.push(rule);
            }
        }
        Some(())
    }
}

pub(super) fn random_statement(dice: &mut Dice) -> Statement {
    Draft::random(dice).statement().expect("a random rule has only variables of its left side")
}

/// A call that is ground more often than not.
pub(super) fn start_term(statement: &Statement, dice: &mut Dice) -> Term {
    let rules = statement.system.rules();
    let mut symbols = symbols_of(rules);
    let roots: Vec<Symbol> = symbols.iter().filter(|symbol| rules.defines(symbol)).cloned().collect();
    let root = dice.pick(&roots).cloned().unwrap_or_else(|| Symbol::new("0", 0));
    if !dice.one_in(4) {
        symbols.retain(|symbol| !rules.defines(symbol));
    }
    let leaves = variables(dice.of([0, 0, 2]));
    let term = Term::app(root.clone(), (0..root.arity()).map(|_| random_term(dice, &symbols, &leaves, 3)).collect());
    Renumbering::default().apply(term).expect("the term is small")
}

/// Each kind of question about the system, under its strategy.
pub(super) fn questions(statement: &Statement, from: &Term) -> Vec<Statement> {
    let about =
        |start, property| Statement::new(statement.system.clone(), statement.strategy, start).with_property(property);
    let mut questions = vec![
        about(StartTerms::All, Property::Ast),
        about(StartTerms::All, Property::Sast),
        about(StartTerms::Basic, Property::Sast),
        about(StartTerms::All, Property::Complexity),
        about(StartTerms::Basic, Property::Complexity),
    ];
    for property in [Property::Ast, Property::Sast, Property::Probability] {
        questions.push(about(StartTerms::All, property).with_start_term(Some(from.clone())));
    }
    questions.retain(Statement::is_well_posed);
    questions
}

/// Any question about a random system.
pub(super) fn random_question(dice: &mut Dice) -> Statement {
    let statement = random_statement(dice);
    let questions = questions(&statement, &start_term(&statement, dice));
    dice.pick(&questions).expect("there are questions").clone()
}

/// The same question about a system that is one or two edits away.
pub(super) fn neighbour(statement: &Statement, dice: &mut Dice) -> Statement {
    let symbols = symbols_of(statement.system.rules());
    let attempt = |_| {
        let mut draft = Draft::of(statement);
        (0..dice.of([1, 1, 2])).try_for_each(|_| draft.edit(dice, &symbols))?;
        let edited = draft.statement()?.with_property(statement.property).with_start_term(statement.from.clone());
        (edited != *statement).then_some(edited)
    };
    (0..8).find_map(attempt).unwrap_or_else(|| statement.clone())
}
